"""A building's pythonfmu slave. The FMU carries this file.

It imports only the standard library at first, so that it can say which package the host's Python lacks.
"""

import sys
from importlib.util import find_spec
from math import isfinite

from ...errors import InputError
from .resource import Resource
from .slave import Model, Slave

_PACKAGES = ("numpy", "scipy", "pydantic")


class BuildingSlave(Slave):
    subject = "building"

    def _load(self, resource: Resource) -> Model:
        try:
            from .building_engine import BuildingEngine
        except ImportError as error:
            missing = [name for name in _PACKAGES if find_spec(name) is None]
            cause = f"has no {' and no '.join(missing)}" if missing else f"cannot load them: {error}"
            raise InputError(
                f"this FMU needs numpy, scipy and pydantic 2, and the Python in {sys.prefix} {cause}"
            ) from None
        self._engine = BuildingEngine(resource.model)
        return self._engine

    def _start(self) -> None:
        self._engine.start(self._time)

    def _check_experiment(self, start_time: float, stop_time: float) -> None:
        """A late stop time is no error, since some hosts give one that they never reach."""
        self._engine.check_time("the start time is", start_time)
        if isfinite(stop_time) and self._engine.lacks_weather(stop_time):
            self._warn(f"the run will fail before its stop time of {stop_time:.10g} s: {self._engine.extent()}")

    def _step(self, step: float, end: float) -> None:
        before = self._engine.time
        try:
            self._engine.advance(end, self._given)
        except BaseException:
            if self._engine.time != before:  # so that the host cannot try again from where the building no longer is
                self._time = self._engine.time
            raise
