"""The exact room as two FMUs, coupled by the recipe in real hosts."""

import os
import re
import shutil
import sys
import sysconfig
import zipfile

import exact
import fmpy.ssp.simulation
import fmpy.ssp.ssd
import in_hosts
import pytest
from coupling.support import ROOT, needs_package
from exact import DAY, DAYS, largest_error, last_day
from fmpy.fmi1 import FMICallException
from fmu.other_hosts import program, read_result
from fmu.support import LIBPYTHON, needs, run
from in_hosts import STEP
from lxml import etree

import wallfmu

slow = pytest.mark.slow
LIMIT = 0.1  # points of RH, at any step of the last day


def test_the_ssp_is_valid_and_names_what_its_fmus_have(tmp_path):
    ssp = in_hosts.write_ssp(tmp_path / "room.ssp")
    with zipfile.ZipFile(ssp) as archive:
        archive.extractall(tmp_path)
    root = etree.parse(tmp_path / "SystemStructure.ssd").getroot()
    fmpy.ssp.ssd.validate_tree(root, "SystemStructureDescription.xsd")
    assert float(root.find("{*}DefaultExperiment").get("stopTime")) == DAYS * DAY
    air, wall = fmpy.ssp.ssd.read_ssd(ssp).system.elements
    for component in (air, wall):
        variables = fmpy.read_model_description(tmp_path / component.source).modelVariables
        assert {(each.name, each.kind) for each in component.connectors} <= {(v.name, v.causality) for v in variables}


def test_fmpy_gives_a_connected_temperature_as_0_kelvin(tmp_path, capsys):
    """Why the SSP connects none."""
    wall = wallfmu.build_fmu(exact.HERE / "wall.toml", tmp_path / "wall.fmu", native=True)
    description = """<SystemStructureDescription xmlns="{}" version="1.0" name="loop"><System name="loop">
        <Elements><Component name="wall" source="wall.fmu"><Connectors>
            <Connector name="T_int" kind="input"/><Connector name="T_surf_int" kind="output"/>
        </Connectors></Component></Elements>
        <Connections>
            <Connection startElement="wall" startConnector="T_surf_int" endElement="wall" endConnector="T_int"/>
        </Connections></System></SystemStructureDescription>"""
    with zipfile.ZipFile(tmp_path / "loop.ssp", "w") as archive:
        archive.writestr("SystemStructure.ssd", description.format(fmpy.ssp.ssd.ns["ssd"]))
        archive.write(wall, "wall.fmu")
    with pytest.raises(FMICallException):
        fmpy.ssp.simulation.simulate_ssp(str(tmp_path / "loop.ssp"), stop_time=STEP, step_size=STEP)
    assert "T_int = 0 is outside" in capsys.readouterr().out


@slow
@pytest.mark.parametrize(("host", "package"), [("ssp", "fmpy"), ("libcosim", "libcosimpy")])
def test_the_host_follows_the_series(host, package, tmp_path):
    needs_package(package)
    output = run(sys.executable, ROOT / "examples/room/in_hosts.py", host, cwd=tmp_path).stdout
    print(output)
    assert float(re.search(r"49.71 %. The largest error is ([.\d]+)", output)[1]) < LIMIT


@slow
@pytest.mark.skipif(sys.platform != "linux", reason="runs valgrind")
def test_the_fmu_of_the_air_uses_no_freed_memory_up_to_the_exit(tmp_path):
    """Such a fault aborts the host only now and then. valgrind sees it each time."""
    needs(shutil.which("valgrind"), "needs valgrind")
    script = "import sys, fmpy; [fmpy.simulate_fmu(sys.argv[1], stop_time=40, output_interval=20) for _ in range(2)]"
    command = "valgrind", "--undef-value-errors=no", sys.executable, "-c", script
    zone, _ = in_hosts.exact_room()
    (air,) = in_hosts.build_fmus(zone, [], tmp_path)
    log = run(*command, air, timeout=900, env=os.environ | {"PYTHONMALLOC": "malloc"}).stderr
    assert "ERROR SUMMARY" in log
    assert not re.search(r"inside a block of size \S+ free'd", log), log  # the loader's reads past an end are harmless


@slow
@pytest.mark.skipif(sys.platform != "linux", reason="preloads Python's library")
def test_omsimulator_runs_the_ssp(tmp_path):
    command = program("OMSimulator"), f"--stopTime={DAYS * DAY}", "--emitEvents=false", "--resultFile=room.csv"
    python = {"LD_PRELOAD": str(LIBPYTHON), "PYTHONPATH": sysconfig.get_path("platlib")}  # for the air's FMU
    run(*command, in_hosts.write_ssp(tmp_path / "room.ssp"), cwd=tmp_path, env=os.environ | python)
    day = last_day(read_result(tmp_path / "room.csv")["ExactRoom.room.air.RH_int"], "open")
    print(exact.summary(day))
    assert len(day) == DAY / STEP
    assert largest_error(day) < LIMIT
