"""What a Recorder reads from a Simulation or from an Envelope, as arrays with a row for each wall."""

from collections.abc import Sequence

import numpy as np

from ..model.wall import Wall
from ..model.water import Array
from .envelope import Envelope
from .profiles import FIELDS
from .simulation import Simulation


class OneWall:
    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self.walls: Sequence[Wall] = (simulation.wall,)
        self.input_names, self.output_names = simulation._input_names, simulation._output_names
        self._fields = [simulation._field_names.index(name) for name in FIELDS]

    @property
    def time(self) -> float:
        return self._simulation.time

    @property
    def last_step(self) -> float | None:
        return self._simulation._last_step

    def inputs(self) -> Array:
        return np.array([self._simulation._engine.settings[: len(self.input_names)]])

    def outputs(self) -> Array:
        return np.array([self._simulation._engine.outputs()[:]])

    def fields(self, depths: Array) -> Array:
        """Wall x depth x FIELDS."""
        values = self._simulation._engine.profile(depths[0].tolist())[:]
        return np.reshape(values, (*depths.shape, -1))[:, :, self._fields]

    def simulation(self, _: int) -> Simulation:
        return self._simulation


class ManyWalls:
    """A wall that lacks an input, an output or a depth has NaN there."""

    def __init__(self, envelope: Envelope) -> None:
        self._envelope = envelope
        self.walls: Sequence[Wall] = envelope.walls
        self.input_names, self.output_names = list(envelope.inputs), list(envelope.outputs)
        self._input_places = np.column_stack(list(envelope._input_places.values()))
        self._output_places = np.column_stack(list(envelope._output_places.values()))

    @property
    def time(self) -> float:
        return self._envelope.time

    @property
    def last_step(self) -> float | None:
        return self._envelope._now.step

    def inputs(self) -> Array:
        return self._envelope._now.settings[self._input_places]

    def outputs(self) -> Array:
        return self._envelope._now.outputs[self._output_places]

    def fields(self, depths: Array) -> Array:
        return np.stack(list(self._envelope.profiles(depths, FIELDS).values()), axis=-1)

    def simulation(self, index: int) -> Simulation:
        return self._envelope.simulation(index)
