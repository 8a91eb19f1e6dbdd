"""Step a wall from Python, or run it over arrays."""

import os
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, InputWarning
from ..kernel.binding import Kernel
from ..kernel.packing import pack
from ..model.engine import ENGINES, Engine
from ..model.loads import Loads, as_loads, on_calendar
from ..model.plausibility import probes_left_behind
from ..model.quantities import INPUT_KINDS, Kind
from ..model.schema import suggestion
from ..model.start_values import with_start_values
from ..model.variables import drivers_of, fields_of, outputs_of, settings_of
from ..model.wall import Wall, overruled_starts
from ..model.wall_file import as_wall
from ..model.water import Array
from ..reference.scope import given_by
from .results import Results
from .saved import Choices, StartState, date_as_text, date_from_text, split_state, start_from_saved, with_choices
from .schedule import batches, check_room, output_times

if TYPE_CHECKING:
    import pandas as pd

_RADIANT = ("T_rad_ext", "T_rad_int")
_COUNTERS = ("steps", "rejected_steps", "iterations", "node_steps")


class Simulation:
    """A wall in time, with the variables and behaviour of its FMU.

    `wall` is a Wall, a wall file or a built-in wall's name. `settings` are any of the FMU's inputs and parameters.
    Time starts at `start_time`; by default at 0, or with the first loads that are run.
    `start_state` is a saved state or its file. The wall then starts with its T and water, and with totals at 0.
    `start_values="ashrae160"` starts it with construction moisture, after that standard.
    """

    def __init__(
        self,
        wall: Wall | str | os.PathLike[str],
        *,
        engine: str = "kernel",
        start_time: float | None = None,
        start_state: StartState | None = None,
        start_values: str | None = None,
        **settings: float,
    ) -> None:
        if start_values is not None and (start_state is not None or "RH_start" in settings):
            raise InputError("start_values: cannot be combined with a saved state or RH_start. Leave one of them out.")
        self.wall = with_start_values(as_wall(wall), start_values)
        self._engine, self._engine_name = _make_engine(self.wall, engine), engine
        self._kinds = {setting.name: setting.kind for setting in settings_of(self.wall)}
        self._slots = {name: slot for slot, name in enumerate(self._kinds)}
        self._input_names = [name for name, kind in self._kinds.items() if kind in INPUT_KINDS]
        self._output_names = [output.name for output in given_by(engine, outputs_of(self.wall))]
        self._field_names = [field.name for field in given_by(engine, fields_of(self.wall))]
        self._start_is_open = start_time is None
        self._last_step: float | None = None  # its length, if a step led to the present state
        self._start_date: datetime | None = None  # of time 0, once dated loads have run
        self._given = set(settings).intersection(_RADIANT)
        self._unset = [name for name in drivers_of(self.wall) if name not in settings]
        self._set(settings, has_started=False)
        self._is_settled = start_state is not None
        self._start_state = b""  # kept for a recording, since a pipe cannot be read twice
        if start_state is None:
            if name := min(settings.keys() & overruled_starts(self.wall), default=None):
                raise InputError(f"{name} has no effect on a wall with a start profile. Leave one of them out.")
            self._engine.start(as_number("start_time", start_time or 0))
        else:
            if name := min(settings.keys() & {"T_start", "RH_start"}, default=None):
                raise InputError(
                    f"{name} has no effect on a wall that starts from a saved state. Leave one of them out."
                )
            self._start_state = start_from_saved(self._engine, start_state, as_number("start_time", start_time or 0))
        for position, layer in enumerate(self.wall.layers):
            is_changed = settings.get(f"thickness_{position + 1}", layer.thickness) != layer.thickness
            if is_changed and (note := probes_left_behind(self.wall, position)):
                warnings.warn(note, InputWarning, stacklevel=2)

    def __repr__(self) -> str:
        return f"<Simulation of {self.wall.name!r} at {self.time:g} s>"

    def __reduce__(self) -> tuple[Any, ...]:
        """For copy and pickle: the engine's memory cannot be shared."""
        return partial(type(self), engine=self._engine_name), (self.wall,), self.save_state()

    def __setstate__(self, state: bytes) -> None:
        self.restore_state(state)

    @property
    def time(self) -> float:
        """The time that the wall has reached, in seconds."""
        return self.statistics["time"]

    @property
    def outputs(self) -> dict[str, float]:
        """The FMU's outputs now."""
        return dict(zip(self._output_names, self._engine.outputs()[:], strict=True))

    @property
    def statistics(self) -> dict[str, float]:
        """The time, the nodes now and at most, and counts of steps and Newton iterations since the start."""
        return self._engine.statistics()

    def step(self, seconds: float, **inputs: float) -> dict[str, float]:
        """Advance as the FMU's do_step does, and return the outputs. Inputs keep their values until set again."""
        with self._undoing_settings_on_error():
            self._set(inputs, has_started=True)
            for radiant, air in self._following(inputs):
                self._engine.settings[self._slots[radiant]] = self._engine.settings[self._slots[air]]
            self._engine.step(length := as_number("seconds", seconds))
        self._last_step = length
        self._given.update(inputs.keys() & _RADIANT)
        self._unset = [name for name in self._unset if name not in inputs]
        self._start_is_open = False
        return self.outputs

    def run(
        self,
        loads: "Loads | Mapping[str, ArrayLike] | pd.DataFrame",
        *,
        step: float = 600.0,
        interval: float = 3600.0,
        hold: bool = False,
        depths: ArrayLike | None = None,
        progress: bool = False,
    ) -> Results:
        """Run to the end of `loads`: a Loads, or a mapping or table with `time` and inputs.

        Steps are at most `step` long. Outputs, and profiles at `depths`, are kept every `interval`.
        `hold` holds each row until the next in place of interpolating. Exactly the loads' rain arrives.
        """
        given = as_loads(loads, hold)
        for name in self._unset:
            if name not in given.columns and not self._engine.settings[self._slots[name]]:  # as after a restore
                cure = f"Give it a column, or pass {name}=VALUE to Simulation"
                warnings.warn(f"loads: there is no {name}, so it stays at 0. {cure}", InputWarning, stacklevel=2)
        results = self._run(given, step, interval, [] if depths is None else depths, progress)
        self._unset = []
        return results

    def _run(
        self,
        given: Loads,
        step: float,
        interval: float,
        depths: ArrayLike,
        progress: bool,
        take: Callable[[int, Array], None] | None = None,
        only: Collection[str] | None = None,
        field_count: int | None = None,
    ) -> Results:
        """With `take`, no fields are kept: it gets them in blocks, with their first row.

        `only` names the outputs that are kept, and only the first `field_count` fields are worked out.
        """
        if not self._start_is_open:
            given = on_calendar(given, self._start_date, self.time)
        if name := min(given.columns.keys() - self._input_names, default=None):
            raise InputError(f"loads: this wall has no input {name}. Its inputs are {', '.join(self._input_names)}.")
        loads = self._with_radiant_defaults(given)
        start = float(loads.time[0]) if self._start_is_open else self.time
        if not loads.time[0] - 1e-6 <= start < loads.end:
            raise InputError(
                f"the loads run from {loads.time[0]:.10g} to {loads.end:.10g} s, but the wall is at {start:.10g} s. "
                "Shift their times, or make a new Simulation."
            )
        step, interval = as_number("step", step), as_number("interval", interval)
        times = output_times(start, loads.end, step, interval)
        at = _depths(depths)
        names = [name for name in self._output_names if only is None or name in only]
        field_names = self._field_names[:field_count]
        check_room(len(times), len(names) + (0 if take else len(at) * len(field_names)))
        if self._start_is_open:
            self._start_with(loads)
        self._start_date, self._last_step = given.start_date or self._start_date, None
        # Small enough batches keep the bar moving.
        size = 8192 if isinstance(self._engine, Kernel) else 8
        kept = slice(None) if only is None else [self._output_names.index(name) for name in names]
        outputs = np.empty((len(names), len(times)))
        fields = np.empty((0 if take else len(times), len(at), len(field_names)))
        new_outputs = np.empty((min(size, len(times)), len(self._output_names)))
        new_fields = np.empty((len(new_outputs), *fields.shape[1:]))

        def keep(row: int, count: int) -> int:
            outputs[:, row : row + count] = new_outputs[:count, kept].T
            if take:
                take(row, new_fields[:count])
            else:
                fields[row : row + count] = new_fields[:count]
            return row + count

        self._record(new_outputs[0], at, new_fields[0])
        before, row = self.statistics, keep(0, 1)
        constants = {name: self._engine.settings[self._slots[name]] for name in self._input_names}
        days = (loads.end - start) / 86400
        with bar_of_days(days, progress) as bar:
            for batch in batches(loads, times, step, constants, size):
                self._engine.run(batch, new_outputs, at, new_fields)
                self._given.update(given.columns.keys() & _RADIANT)
                row = keep(row, int(batch.record.sum()))
                bar.update(min(batch.lengths.sum() / 86400, days - bar.n))

        statistics = statistics_since(before, self.statistics)
        by_field = {name: fields[:, :, index] for index, name in enumerate(field_names)} if len(at) else {}
        return Results(
            self.wall, times, dict(zip(names, outputs, strict=True)), statistics, at, by_field, self._start_date
        )

    def profile(self, depths: ArrayLike | None = None) -> "pd.DataFrame":
        """T, RH, w and the three fluxes, indexed by depth. By default at the nodes, with both sides of interfaces."""
        import pandas as pd

        shown = _depths(self._engine.mesh()[:] if depths is None else depths)
        at = shown.copy()
        if depths is None:
            at[:-1][np.diff(at) <= 1e-12 * at[1:]] *= 1 - 1e-11  # just short of the interface
        values = np.reshape(self._engine.profile(at.tolist())[:], (len(at), len(self._field_names)))
        return pd.DataFrame(values, index=pd.Index(shown, name="depth"), columns=self._field_names)

    def save_state(self) -> bytes:
        """Everything needed to continue to the bit, inputs and calendar included. Later releases read it too."""
        choices = Choices(self._given, self._start_is_open, self._is_settled, date_as_text(self._start_date))
        return with_choices(self._engine.save(), choices)

    def restore_state(self, state: bytes) -> None:
        """Continue from a state that a simulation of the same wall saved."""
        if not isinstance(state, bytes | bytearray | memoryview):
            raise InputError(f"a state is the bytes that save_state returned, not a {type(state).__name__}")
        state, choices = split_state(bytes(state))
        start_date = self._start_date if choices.calendar is None else date_from_text(choices.calendar)
        self._engine.restore(state)
        self._given, self._start_is_open, self._is_settled, _ = choices
        self._start_date, self._last_step = start_date, None

    def _set(self, values: Mapping[str, object], has_started: bool) -> None:
        for name, value in values.items():
            if name not in self._slots:
                raise InputError(f"unknown input or parameter {name!r}. {suggestion(name, self._slots)}")
            if has_started and self._kinds[name] == Kind.START:
                raise InputError(f"{name} is fixed once the wall has started. Pass it to Simulation.")
            self._engine.settings[self._slots[name]] = as_number(name, value)

    @contextmanager
    def _undoing_settings_on_error(self) -> Iterator[None]:
        before = list(self._engine.settings)
        try:
            yield
        except BaseException:  # Ctrl-C too
            self._engine.settings[:] = before
            raise

    def _start_with(self, loads: Loads) -> None:
        with self._undoing_settings_on_error():
            for name, column in loads.columns.items():
                self._engine.settings[self._slots[name]] = float(column[0])
            start = self._engine.restart if self._is_settled else self._engine.start
            start(float(loads.time[0]))
        self._start_is_open = False

    def _following(self, given: Collection[str]) -> list[tuple[str, str]]:
        """Surroundings that nobody described are as warm as the air, not frozen at the start temperature."""
        faces = zip(_RADIANT, ("T_ext", "T_int"), (self.wall.exterior, self.wall.interior), strict=True)
        return [(name, air) for name, air, face in faces if face.emissivity and name not in {*given, *self._given}]

    def _with_radiant_defaults(self, loads: Loads) -> Loads:
        columns, hold = dict(loads.columns), set(loads.hold)
        for radiant, air in self._following(loads.columns):
            columns[radiant] = columns.get(air, self._engine.settings[self._slots[air]])
            hold |= {radiant} if air in hold else set()
        return loads if len(columns) == len(loads.columns) else Loads(loads.time, columns, hold, loads.end)

    def _record(self, outputs: Array, depths: Array, fields: Array) -> None:
        outputs[:] = self._engine.outputs()[:]
        if len(depths):
            fields[:] = np.reshape(self._engine.profile(depths.tolist())[:], (len(depths), -1))[:, : fields.shape[1]]


def bar_of_days(days: float, is_shown: bool, title: str | None = None) -> Any:
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {n:.0f}/{total:.0f} days [{elapsed}<{remaining}]"
    return tqdm(desc=title, total=days, disable=not is_shown, bar_format=layout, leave=False)


def engine_of(simulation: Simulation) -> Engine:
    """For the package's own use: the engine is no part of the public API."""
    return simulation._engine


def run_loads(simulation: Simulation, loads: Loads, step: float, interval: float, progress: bool = False) -> Results:
    """`Simulation.run` for callers that have told of the unset inputs themselves."""
    return simulation._run(loads, step, interval, [], progress)


def statistics_since(before: Mapping[str, float], now: Mapping[str, float]) -> dict[str, float]:
    return {name: value - before[name] if name in _COUNTERS else value for name, value in now.items()}


def _make_engine(wall: Wall, name: str) -> Engine:
    if name not in ENGINES:
        raise InputError(f"unknown engine {name!r}. {suggestion(name, ENGINES)}")
    if name == "kernel":
        return Kernel(pack(wall))
    from ..reference import engine, packing

    return engine.ScipyEngine(packing.pack(wall, simplified=name == "scipy-simplified"))


def as_number(name: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number in SI units, not {value!r:.40}") from None


def _depths(depths: ArrayLike) -> Array:
    try:
        return np.array(depths, dtype=float).ravel()
    except (TypeError, ValueError):
        raise InputError("depths must be numbers, in metres from the exterior face") from None
