"""A building as its FMU's slave needs it. The FMU carries this file, and all that it imports."""

from collections.abc import Sequence

import numpy as np

from ...building import state as saved
from ...building.coupling import SAME_TIME, Coupling
from ...building.variables import Reader, as_node_inputs, inputs_of
from ...climate.calendar import DAY
from ...errors import InputError
from ...files.limits import MAX_DAYS
from ...model.library import builtin_materials, builtin_membranes, physics_in_version_1
from .building_resource import unpack

_ROUNDING = 1e-3  # s by which a host that adds up its steps may pass the weather's end

# FMUs share this code, and the folder of the first may be gone when the next one needs these files.
for read_once in (builtin_materials, builtin_membranes, physics_in_version_1):
    read_once()


class BuildingEngine:
    def __init__(self, model: bytes) -> None:
        self._layout, self._outdoors, self._max_step = unpack(model)
        self._inputs = inputs_of(self._layout.plan)
        self._outputs: list[float] | None = None
        self._make(0.0)

    @property
    def time(self) -> float:
        return self._coupling.now.time

    def lacks_weather(self, time: float) -> bool:
        return not self._outdoors.repeats and not -SAME_TIME < time < self._coupling.end + _ROUNDING

    def extent(self) -> str:
        end = self._coupling.end
        return (
            f"the weather covers 0 to {end:.10g} s, or {end / DAY:g} days, and cannot repeat as it is not whole years"
        )

    def check_time(self, what: str, time: float) -> None:
        if self.lacks_weather(time):
            raise InputError(f"{what} {time:.10g} s, but {self.extent()}")
        if abs(time) > MAX_DAYS * DAY:  # far beyond, a double cannot tell the steps apart
            raise InputError(f"{what} {time:.10g} s, which is more than {MAX_DAYS:,} days from the weather's first")

    def start(self, time: float) -> None:
        """For a building that has not stepped. It keeps its initial state, and gets the weather of that time."""
        if time != self.time:
            self._make(time)

    def advance(self, end: float, inputs: Sequence[float]) -> None:
        """If it fails, the building is after the last of its own steps that succeeded."""
        self.check_time("the step ends at", end)
        for quantity, value in zip(self._inputs, inputs, strict=True):
            if problem := quantity.problem(value):
                raise InputError(f"{quantity.name}: {problem}")
        self._outputs = None
        self._coupling.advance(min(end, self._coupling.end), as_node_inputs(np.array(inputs)))

    def outputs(self) -> list[float]:
        """Some hosts ask for one at a time."""
        if self._outputs is None:
            self._outputs = self._read().tolist()
        return self._outputs

    def save(self) -> bytes:
        return saved.save(self._coupling)

    def restore(self, state: bytes) -> None:
        self._outputs = None
        saved.restore(self._coupling, state)

    def _make(self, time: float) -> None:
        coupling = Coupling(self._layout, self._outdoors, self._max_step, time=time)
        self._outputs = None
        self._coupling, self._read = coupling, Reader(coupling)
