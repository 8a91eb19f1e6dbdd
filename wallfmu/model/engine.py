"""What the Python API and the pythonfmu FMU need from a solver."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

# An FMU's resource file stores an engine as its position, so this only grows at the end.
ENGINES = ("kernel", "scipy", "scipy-simplified")


class Batch(NamedTuple):
    """Spans of time over which the inputs are straight, as contiguous numpy arrays with a row for each."""

    lengths: Any
    parts: Any  # a span is taken in so many equal steps
    inputs: Any  # at its end
    slopes: Any
    record: Any  # whether its end is recorded


class Engine(Protocol):
    """Values are in the order of `variables`. A call that fails leaves the state as it was."""

    @property
    def settings(self) -> Any:
        """A mutable sequence of floats: the inputs and parameters."""

    def start(self, time: float) -> None: ...

    def restart(self, time: float) -> None:
        """Take the present T and water as the start state, with totals and counts at 0."""

    def step(self, step: float, slopes: Sequence[float] | None = None) -> None:
        """The settings hold the inputs at the step's end; `slopes` gives their rates of change before it."""

    def run(self, batch: Batch, outputs: Any, depths: Any, fields: Any) -> None:
        """Many steps, with exactly the rain's integral. Fills a row of `outputs` and `fields` after each `record`.

        `fields` is time x depth x field, and may leave out the last fields.
        """

    def outputs(self) -> Any:
        """A sequence of floats, valid until the next call."""

    def profile(self, depths: Sequence[float]) -> Any:
        """A flat sequence of floats: `variables.fields_of` for each depth."""

    def mesh(self) -> Any:
        """The depth of each node."""

    def statistics(self) -> dict[str, float]: ...

    def save(self) -> bytes:
        """In the container of `files.parts`. `restore` passes over parts that others have added."""

    def restore(self, state: bytes) -> None: ...


def start_from(engine: Engine, state: bytes, time: float) -> None:
    """Start from the T and water of a saved state, under the settings that the engine has now."""
    settings = list(engine.settings)
    engine.restore(state)
    engine.settings[:] = settings
    engine.restart(time)
