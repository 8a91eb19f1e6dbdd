"""Walls, loads and a small FMPy master for the FMU tests."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import ClassVar

import fmpy
import pytest

from wallfmu.model.wall import Wall

HERE = Path(__file__).parent
# Not INSTSONAME, which under conda is the static library.
LIBPYTHON = Path(sysconfig.get_config_var("LIBDIR") or "", f"libpython{sysconfig.get_config_var('LDVERSION')}.so.1.0")
STEP = 600.0

_POROUS = {
    "density": 1600,
    "specific_heat": 1000,
    "conductivity": 0.7,
    "sorption": {"model": "kunzel", "saturation": 200, "at_80": 10},
    "vapour_resistance": 8,
    "liquid": {"model": "absorption", "coefficient": 0.02},
}
_FIBROUS = _POROUS | {"density": 60, "conductivity": 0.04, "vapour_resistance": 2, "liquid": None}
WALLS = {
    "layered": Wall(
        name="Layered",
        exterior={"emissivity": 0.9},
        layers=[
            {"material": "porous", "thickness": 0.1},
            {"material": "fibrous", "thickness": 0.05},
            {"sd": 2.0},
        ],
        probes=[{"name": "mid", "depth": 0.05}],
        materials={"porous": _POROUS, "fibrous": _FIBROUS},
    ),
    "slab": Wall(
        name="Slab",
        interior={"fixed": True},
        layers=[{"material": "porous", "thickness": 0.05}],
        materials={"porous": _POROUS},
    ),
}
KINDS = {"python": {}, "native": {"native": True}, "native3": {"native": True, "fmi": 3}}


def loads(step):
    """Uneven air and a shower, in arithmetic that host.c repeats to the bit."""
    phase = step % 24
    return {"T_ext": 275 + 0.5 * phase, "RH_ext": 0.875 - phase / 64, "g_rain": 2**-12 if 5 <= phase < 9 else 0.0}


def needs(found, reason):
    """A missing host skips its tests, except in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(reason)


def run(*command, timeout=120, **keywords):
    """Run a program that must end cleanly."""
    result = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, errors="replace", timeout=timeout, **keywords
    )
    assert result.returncode == 0, f"exit code {result.returncode}\n{result.stdout[-2000:]}\n{result.stderr[-6000:]}"
    return result


def run_script(name, *arguments, **environment):
    """Run a script of this folder in a process of its own, so that a crash fails only its test."""
    environment = os.environ | {"PYTHONPATH": str(HERE.parent)} | environment
    return run(sys.executable, HERE / name, *arguments, env=environment)


class Master:
    """One instance of an unpacked FMU, under the same calls for both versions of FMI."""

    # FMPy sends all FMI 2 logs to the newest instance's callback, which must therefore outlive the others.
    log: ClassVar = []
    callbacks: ClassVar = []

    def __init__(self, folder, interface="CoSimulation", **keywords):
        self.description = description = fmpy.read_model_description(folder, validate=False)
        self.references = {variable.name: variable.valueReference for variable in description.modelVariables}
        self.output_names = [output.variable.name for output in description.outputs]
        self.is_fmi3 = description.fmiVersion == "3.0"
        self.time = 0.0
        self.fmu = fmu = fmpy.instantiate_fmu(
            str(folder), description, interface, logger=self.record, **{"debug_logging": self.is_fmi3} | keywords
        )
        self.callbacks.append(getattr(fmu, "callbacks", None))
        self.get_values = fmu.getFloat64 if self.is_fmi3 else fmu.getReal
        self.set_values = fmu.setFloat64 if self.is_fmi3 else fmu.setReal
        self.get_state, self.set_state, self.free_state, self.serialize, self.deserialize = (
            getattr(fmu, f"{verb}FMUState") for verb in ("get", "set", "free", "serialize", "deserialize")
        )

    @classmethod
    def record(cls, *call):
        cls.log.append(call[-1].decode())
        print(cls.log[-1])  # as FMPy's own logger would, for the tests that come later

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.fmu.freeInstance()

    def set(self, **values):
        self.set_values([self.references[name] for name in values], list(values.values()))

    def __getitem__(self, name):
        return self.get_values([self.references[name]])[0]

    def outputs(self):
        return self.get_values([self.references[name] for name in self.output_names])

    def initialize(self, time=0.0, stop=None):
        self.time = time
        if self.is_fmi3:
            self.fmu.enterInitializationMode(startTime=time, stopTime=stop)
        else:
            self.fmu.setupExperiment(startTime=time, stopTime=stop)
            self.fmu.enterInitializationMode()

    def start(self, time=0.0, stop=None, **values):
        self.set(**values)
        self.initialize(time, stop)
        self.fmu.exitInitializationMode()
        return self

    def step(self, step=STEP, **inputs):
        self.set(**inputs)
        self.fmu.doStep(self.time, step)
        self.time += step
        return self.outputs()

    def run(self, steps, first=0):
        return [self.step(**loads(step)) for step in range(first, first + steps)]

    def refuses(self, cause, call, *arguments, **keywords):
        """The call must fail with an error, and log the cause."""
        self.log.clear()
        with pytest.raises(fmpy.fmi1.FMICallException) as failure:
            call(*arguments, **keywords)
        assert failure.value.status == 3 or (failure.value.status == 4 and not self.has_own_entry)
        assert cause in "".join(self.log)

    @property
    def has_own_entry(self):
        """Without the launcher, pythonfmu calls every failure fatal."""
        return Path(self.fmu.dll._name).name.startswith(("wall", "building")) and sys.platform != "win32"
