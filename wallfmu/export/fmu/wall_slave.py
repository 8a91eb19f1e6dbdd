"""A wall's pythonfmu slave. It behaves as the native shim in c/ does, and the tests hold the two to the same bits.

The FMU carries this file. With the kernel engine it needs only the standard library.
"""

import sys
from collections.abc import Callable
from math import nan
from typing import Any

from ...errors import InputError, StepError, WallfmuError
from ...model.engine import Engine, start_from
from .resource import GIVEN_SETTINGS, MOLAR_MASS_RATIO, P_AIR, Resource, Role
from .slave import Slave

_LONG_STEP = 7200.0  # s; twice the rows of a weather file


def _load_engine(resource: Resource) -> tuple[Engine, Callable[[float], Any]]:
    """The engine and its saturation pressure. An FMU carries only the one that it uses."""
    if resource.engine == "kernel":
        from ...kernel.binding import Kernel

        kernel = Kernel(resource.model)
        return kernel, kernel.saturation_pressure
    try:
        from ...model.water import saturation_pressure
        from ...reference.engine import ScipyEngine
    except ModuleNotFoundError as error:
        raise InputError(f"this FMU's engine needs numpy and scipy, and {sys.prefix} has no {error.name}") from None
    return ScipyEngine(resource.model), saturation_pressure


class WallSlave(Slave):
    subject = "wall"

    def _load(self, resource: Resource) -> Engine:
        self._engine, self._saturation_pressure = _load_engine(resource)
        self._humidity, self._has_warned = resource.humidity, False
        slots = {row.key: row.slot for row in resource.rows if row.role < Role.OUTPUT}
        self._airs = [(slots[f"T_{side}"], slots[f"RH_{side}"]) for side in ("ext", "int")]
        return self._engine

    def _step(self, step: float, end: float) -> None:
        self._call_engine(self._engine.step, step, self._given)
        if step > _LONG_STEP and not self._has_warned:
            self._has_warned = True
            self._warn(
                f"a step of {step / 3600:.3g} h sees the inputs only once, and so misses the weather within it. "
                "Unless they are steady, use steps of 600 s or so."
            )

    def _start(self) -> None:
        """Before the first step a host's inputs may be mere guesses, such as 0 K. Their start values then stand in."""
        try:
            self._call_engine(self._start_engine, self._time, self._given)
        except WallfmuError:
            self._call_engine(self._start_engine, self._time, self._with_starts(self._given, Role.INPUT))

    def _start_engine(self, time: float) -> None:
        if self._resource.start_state:
            start_from(self._engine, self._resource.start_state, time)
        else:
            self._engine.start(time)

    def _call_engine(self, action: Callable[[float], None], seconds: float, given: list[float]) -> None:
        settings = given[GIVEN_SETTINGS:]
        if self._humidity != "relative":
            for T, RH in self._airs:
                settings[RH - GIVEN_SETTINGS] = self._relative(given[RH], given[T])
        self._engine.settings[:] = settings
        try:
            action(seconds)
        except WallfmuError as error:
            if self._humidity == "relative" or "RH_" not in str(error):
                raise
            exterior, interior = (self._given[RH] for _, RH in self._airs)
            source = f"p_v_ext = {exterior:g} and p_v_int = {interior:g}, in Pa"
            if self._humidity == "mass-fraction":
                p_air = self._given[P_AIR]
                source = f"X_ext = {exterior:g} and X_int = {interior:g}, in kg/kg, and p_air = {p_air:g}, in Pa"
            fix = "Check the unit, and that the air is not far above saturation at its temperature."
            raise StepError(f"{str(error).split('. ')[0]}. RH comes from {source}. {fix}") from None

    def _relative(self, humidity: float, T: float) -> float:
        try:
            if self._humidity == "mass-fraction":
                p_air = self._given[P_AIR]
                if not 1e4 <= p_air <= 1e6:
                    raise StepError(f"p_air is {p_air:g}, outside 1e4 to 1e6: it must be in Pa")
                humidity = p_air * humidity / (MOLAR_MASS_RATIO + (1 - MOLAR_MASS_RATIO) * humidity)
            return humidity / float(self._saturation_pressure(T))
        except ZeroDivisionError:
            return nan  # the engine then names the input that is wrong
