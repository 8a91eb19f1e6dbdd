"""A building's FMU in hosts other than FMPy. Each must give the results of `Building` in Python."""

import importlib.util
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from fmu import other_hosts
from fmu.buildings import DAY, loads
from fmu.c_host import SCENARIOS, compile_c, final_outputs, host_environment, host_words
from fmu.support import HERE, LIBPYTHON, STEP, Master, needs, run, run_script

pytestmark = pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")

SLOW = pytest.mark.slow
# With what each needs in turn.
PACKAGES = {
    "numpy": ["numpy", "numpy.libs"],
    "scipy": ["scipy", "scipy.libs"],
    "pydantic": ["pydantic", "pydantic_core", "annotated_types", "typing_extensions.py", "typing_inspection"],
}


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    needs(LIBPYTHON.exists(), "this Python has no shared library for a C host to load")
    flags = "-DBUILDING", "-Wall", "-Wextra", "-Werror"
    return compile_c(tmp_path_factory.mktemp("host") / "host", *flags, HERE / "host.c")


@SLOW
@pytest.mark.parametrize("scenario", [*SCENARIOS, "abandon"])
def test_two_buildings_in_a_c_host(host, buildings, scenario):
    names = ["hut", "flat"]
    words = [word for name in names for word in host_words(buildings.fmu(name))]
    result = run(host, scenario, *words, env=host_environment(PYTHONMALLOC="debug"))
    assert final_outputs(result) == [buildings.after(name, 48) for name in names]


@SLOW
@pytest.mark.parametrize("scenario", ["cycles", "abandon"])
def test_a_building_on_threads_may_be_freed_or_left_at_any_time(host, buildings, scenario):
    result = run(host, scenario, *host_words(buildings.fmu("tower")), env=host_environment(PYTHONMALLOC="debug"))
    assert final_outputs(result) == [buildings.after("tower", 48)]


def test_it_needs_three_packages_and_names_those_that_are_missing(host, buildings, tmp_path):
    """The Python is a new environment without wallfmu, into which the packages are linked one by one."""
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare")
    own, theirs = Path(pd.__file__).parents[1], next(tmp_path.glob("bare/lib/*/site-packages"))
    command = [host, "run", *host_words(shutil.copytree(buildings.fmu("flat"), tmp_path / "Wände 墙"))]
    bare = {"WALLFMU_PYTHON": str(tmp_path / "bare" / "bin" / "python"), "OPENBLAS_NUM_THREADS": "1"}
    for package, cause in zip(PACKAGES, ["numpy and no scipy and no pydantic", None, "pydantic"], strict=True):
        if cause:
            result = subprocess.run(command, env=bare, capture_output=True, text=True)
            assert result.returncode == 1  # the host's own, after a null instance
            assert f"bare has no {cause}\n" in result.stderr
        for name in PACKAGES[package]:
            (theirs / name).symlink_to(own / name)
    assert final_outputs(run(*command, env=bare)) == [buildings.after("flat", 48)]


@SLOW
def test_a_building_runs_on_the_code_of_one_whose_folder_has_gone(buildings, tmp_path):
    """Only the second has built-in materials."""
    first = shutil.copytree(buildings.fmu("hut"), tmp_path / "first")
    program = """
import shutil, sys
from fmu.support import Master
Master(sys.argv[1]).start().step()
shutil.rmtree(sys.argv[1])
print(Master(sys.argv[2]).start().step()[2])
"""
    result = run(sys.executable, "-c", program, first, buildings.fmu("shed"), cwd=HERE.parent)
    assert float(result.stdout) == buildings.in_python("shed").step(STEP)["stored_energy"]


@SLOW
def test_buildings_and_walls_in_libcosim(buildings, built):
    needs(importlib.util.find_spec("libcosimpy"), "needs the libcosimpy package")
    names = ["hut", "flat", "flat", "tower"]
    folders = [*map(buildings.fmu, names), built("python")]
    result = run_script("cosim_host.py", 24, 275, *(folder.with_suffix(".fmu") for folder in folders))
    *of_buildings, of_wall = json.loads(result.stdout.splitlines()[-1])
    assert of_buildings == [buildings.after(name, 24, lambda _: {"Q_hall": 275}) for name in names]
    with Master(built("native")) as master:
        master.start(T_ext=275.0, g_rain=1e-5)
        assert of_wall == [master.step() for _ in range(24)][-1][:25]


@SLOW
@pytest.mark.parametrize("start", [0, DAY])
@pytest.mark.parametrize("importer", [other_hosts.pyfmi, other_hosts.omsimulator])
def test_other_hosts(buildings, tmp_path, importer, start):
    python = other_hosts.python_with_pyfmi() if importer is other_hosts.pyfmi else sys.executable
    if subprocess.run([python, "-c", "import pydantic"], capture_output=True).returncode:
        pytest.skip("needs pydantic in the Python of PyFMI")
    steps = range(-round(start / STEP), 49)  # OMSimulator misreads a table that begins after time 0
    table = pd.DataFrame(map(loads, steps), index=[start + STEP * step for step in steps])
    experiment = other_hosts.Experiment(table, start, start + 48 * STEP, STEP)
    result, _ = other_hosts.simulate(importer, buildings.fmu("flat"), experiment, tmp_path)
    with Master(buildings.fmu("flat")) as master:
        master.start(start)
        wanted = pd.DataFrame([master.step(**loads(step)) for step in range(48)], columns=master.output_names)
    # PyFMI's Python may have other builds of numpy and scipy, and OMSimulator writes 12 digits.
    differences = abs(result[master.output_names].to_numpy()[1:] - wanted) / abs(wanted).max().clip(1e-9)
    print(f"It differs by {differences.max(axis=None):.1g}")
    assert differences.max(axis=None) < 1e-9
