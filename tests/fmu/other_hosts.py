"""Drives fmusim, OMSimulator and PyFMI in their own processes. A test skips where its host is missing."""

import importlib.util
import os
import shutil
import sys
from dataclasses import dataclass

import pandas as pd
import pytest
from fmu.support import HERE, run


@dataclass
class Experiment:
    """The loads are indexed by time. A step of 0 leaves the choice to PyFMI."""

    loads: pd.DataFrame
    start: float
    stop: float
    step: float
    interface: str = "cs"


def program(name):
    return shutil.which(name) or pytest.skip(f"needs {name} on the PATH")


def python_with_pyfmi():
    """PyFMI comes from conda-forge, and so usually with a Python of its own."""
    own = sys.executable if importlib.util.find_spec("pyfmi") else None
    return os.environ.get("WALLFMU_PYFMI_PYTHON") or own or pytest.skip("needs pyfmi, or WALLFMU_PYFMI_PYTHON")


def fmusim(archive, experiment):
    times = ["--start-time", experiment.start, "--stop-time", experiment.stop, "--output-interval", experiment.step]
    files = ["--input-file", "loads.csv", "--output-file", "result.csv"]
    return [program("fmusim"), "--interface-type", experiment.interface, *times, *files, archive]


def omsimulator(archive, experiment):
    connections = "\n".join(f'oms_addConnection("m.s.loads.{name}", "m.s.wall.{name}")' for name in experiment.loads)
    script = f"""
        oms_newModel("m")
        oms_addSystem("m.s", {"oms_system_wc" if experiment.interface == "cs" else "oms_system_sc"})
        oms_addSubModel("m.s.loads", "loads.csv")
        assert(oms_addSubModel("m.s.wall", [[{archive}]]) == 0)
        {connections}
        oms_setResultFile("m", "result.csv")
        oms_setStartTime("m", {experiment.start})
        oms_setStopTime("m", {experiment.stop})
        oms_setFixedStepSize("m.s", {experiment.step})
        assert(oms_instantiate("m") == 0 and oms_initialize("m") == 0 and oms_simulate("m") == 0)
        oms_terminate("m")
        oms_delete("m")
    """
    archive.with_name("run.lua").write_text(script)
    return [program("OMSimulator"), archive.with_name("run.lua")]


def pyfmi(archive, experiment):
    times = experiment.start, experiment.stop, experiment.step
    files = "loads.csv", "result.csv"
    return [python_with_pyfmi(), HERE / "pyfmi_host.py", archive, experiment.interface, *times, *files]


def read_result(path):
    """The last row of each time, since hosts write more around an event."""
    result = pd.read_csv(path, index_col="time", skipinitialspace=True)
    return result[~result.index.duplicated(keep="last")]


def simulate(host, unpacked, experiment, folder):
    """The wall's variables by time, and all that the host printed."""
    experiment.loads.to_csv(folder / "loads.csv", index_label="time")
    printed = run(*host(unpacked.with_suffix(".fmu"), experiment), cwd=folder)
    result = read_result(folder / "result.csv").rename(columns=lambda name: name.removeprefix("m.s.wall."))
    return result, printed.stdout + printed.stderr
