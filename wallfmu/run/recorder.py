"""Records walls that the user's own loop steps, as a room or a host does."""

from collections.abc import Iterator, Sequence
from copy import copy, deepcopy
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from ..climate.boundary import Boundary, as_boundary, means_agree
from ..climate.weather import HOUR
from ..errors import InputError
from ..model.declarations import DEFAULT_ACCURACY
from ..model.loads import Loads
from ..model.quantities import INPUT_KINDS, Follows, Kind
from ..model.variables import inputs_of, outputs_of, settings_of
from ..model.water import Array
from .envelope import Envelope
from .profiles import Profiles
from .recording import Recording
from .request import Origin, Request, check_sizes_are_the_walls
from .results import Results
from .schedule import output_times
from .simulation import Simulation, as_number, statistics_since
from .stepped import ManyWalls, OneWall

_SAME_TIME = 1e-3  # s; the sum of a year's steps may round by less
_ROWS_AT_ONCE = 168
_AS_RECORDED = "as recorded, in hourly means"


class _Seen(NamedTuple):
    time: float
    outputs: Array
    fields: Array


class Recorder:
    """Makes a `Recording` of a `Simulation` that you step yourself, or of each wall of an `Envelope`.

    Call `sample` after every step. A recording has the wall's state at each full hour since the Recorder was made, and
    each hour's mean inputs.

    Steps may have any length up to `max_step`, which is at most an hour. If yours are shorter, say so: the walls are
    then read only next to each full hour, which is quicker.
    """

    def __init__(self, walls: Simulation | Envelope, *, max_step: float = HOUR) -> None:
        if not isinstance(walls, Simulation | Envelope):
            raise InputError(f"walls: give the Simulation or the Envelope that you step, not {walls!r:.60}")
        self._max_step = as_number("max_step", max_step)
        if not 0 < self._max_step <= HOUR:
            raise InputError(f"max_step: must be above 0 and at most {HOUR:g} s, not {self._max_step:g}")
        self._source = source = OneWall(walls) if isinstance(walls, Simulation) else ManyWalls(walls)
        firsts = enumerate(source.outputs())
        self._tracks = [_Track(source.simulation(index), source.output_names, row) for index, row in firsts]
        self._depths = np.full((len(source.walls), max(len(each.profiles.depths) for each in self._tracks)), np.nan)
        for row, track in zip(self._depths, self._tracks, strict=True):
            row[: len(track.profiles.depths)] = track.profiles.depths

        self._start = self._time = source.time
        self._inputs, self._longest_step = source.inputs(), 0.0
        self._seen = self._look()
        self._rows, self._waiting = 1, [self._seen]  # the last rows, which are handed to the tracks in blocks
        self._means: list[Array] = []
        self._hour = _Mean()

    def sample(self) -> None:
        """Take note of the step that has just been made. Do not call it for a step that you will undo."""
        before, now, step = self._time, self._source.time, self._source.last_step
        inputs, earlier = self._source.inputs(), self._seen
        if now == before:
            if self._longest_step and not np.array_equal(inputs, self._inputs, equal_nan=True):
                raise InputError(f"the step to {now:.10g} s was made again after its sample. Sample no trial step.")
            return
        if step is None or abs(before + step - now) > _SAME_TIME:
            raise InputError(
                f"the wall is at {now:.10g} s, but was last sampled at {before:.10g} s, and no single step led from "
                "there. Advance it by step alone, and sample after every step that you keep."
            )
        if step > self._max_step + _SAME_TIME:
            raise InputError(f"a step of {step:g} s is longer than the Recorder's max_step of {self._max_step:g} s")
        self._time, self._inputs, self._longest_step = now, inputs, max(self._longest_step, step)
        # Reading costs more than a step. It is needed at a full hour, and on both sides of a step that passes one.
        if now >= self._next_row - _SAME_TIME or now + self._max_step > self._next_row + _SAME_TIME:
            self._seen = self._look()
        while (hour := self._next_row) <= now + _SAME_TIME:
            back = 0.0 if hour >= now - _SAME_TIME else (now - hour) / (now - earlier.time)
            outputs = self._seen.outputs + back * (earlier.outputs - self._seen.outputs)
            fields = self._seen.fields + back * (earlier.fields - self._seen.fields)
            self._hour.add(inputs, hour - before)
            self._end_row(_Seen(hour, outputs, fields))
            before = hour if back else now
        if now > before:
            self._hour.add(inputs, now - before)

    def recording(self, index: int | None = None, *, boundary: Boundary | None = None) -> Recording:
        """All that has been sampled so far. You may go on stepping and sampling afterwards.

        `index` chooses a wall of an Envelope, counted from 0. If its exterior inputs came from `make_climate`, give
        that `boundary`. The verdict then knows the place, the dates, the tilt, and whether the rain can be trusted.
        """
        index = self._checked(index)
        self.sample()
        if self._time == self._start:
            raise InputError("nothing has been recorded: step the wall, and call sample after each step")
        rows, means, waiting, end = self._rows, self._means, self._waiting, self._next_row - HOUR
        track = self._tracks[index]
        if self._time - end > _SAME_TIME or rows == 1:  # the last hour is not whole, so its row will change
            rows, means, waiting = rows + 1, [*means, self._hour.value()], [*waiting, self._look()]
            track, end = deepcopy(track), self._time
        track = track.first(rows)
        track.take(rows, waiting, index)
        profiles, request, statistics = track.profiles, track.request, track.statistics
        track.outputs.flags.writeable = False
        by_name = dict(zip(track.names, track.outputs, strict=True))

        simulation, time = self._source.simulation(index), output_times(self._start, end, HOUR, HOUR)
        given = None if boundary is None else as_boundary(boundary)
        loads = _loads(simulation, time, _columns(self._source.input_names, means, index), by_name["rain_total"])
        own = _boundary(loads, given)
        statistics = statistics_since(statistics, simulation.statistics)
        results = Results(simulation.wall, time, by_name, statistics, profiles.depths, {}, own.loads.start_date)
        origin = Origin("Stepped from Python, and recorded by wallfmu.Recorder", list(own.files))
        settings = {name: value for name, value in request.settings.items() if name not in DEFAULT_ACCURACY}
        settings |= {name: simulation._engine.settings[simulation._slots[name]] for name in DEFAULT_ACCURACY}  # tunable
        request = replace(request, step=max(self._longest_step, _SAME_TIME), settings=settings, origin=origin)
        return Recording(own, results, simulation.save_state(), profiles, request)

    @property
    def _next_row(self) -> float:
        return self._start + HOUR * self._rows

    def _checked(self, index: int | None) -> int:
        count = len(self._source.walls)
        if index is None and count == 1:
            return 0
        if not isinstance(index, int | np.integer) or not 0 <= index < count:
            raise InputError(f"index: give the number of a wall, from 0 to {count - 1}, not {index!r:.40}")
        return int(index)

    def _look(self) -> _Seen:
        return _Seen(self._time, self._source.outputs(), self._source.fields(self._depths))

    def _end_row(self, seen: _Seen) -> None:
        if len(self._waiting) == _ROWS_AT_ONCE:
            for index, track in enumerate(self._tracks):
                track.take(self._rows, self._waiting, index)
            self._waiting = []
        self._rows += 1
        self._waiting.append(seen)
        self._means.append(self._hour.value())
        self._hour = _Mean()


class _Track:
    """One wall's rows. They are only added to, so that recordings can share their memory."""

    def __init__(self, start: Simulation, names: Sequence[str], first_row: Array) -> None:
        self.request, self.statistics, self.names = _request_of(start), start.statistics, start._output_names
        self.profiles = Profiles.empty(start.wall, 1, 1, for_maps=True)
        self.outputs = np.empty((len(self.names), 1))
        self._columns = [names.index(name) for name in self.names]
        totals = {output.name for output in outputs_of(start.wall) if output.follows == Follows.NOTHING}
        # Totals count from the recording's start.
        self._zeros = np.where([name in totals for name in self.names], first_row[self._columns], 0.0)

    def take(self, rows: int, block: list[_Seen], index: int) -> None:
        """`block` has the last of so many `rows`, for all walls."""
        self._make_room(rows)
        first = rows - len(block)
        self.outputs[:, first:rows] = (
            np.array([each.outputs[index] for each in block])[:, self._columns] - self._zeros
        ).T
        self.profiles.take(first, np.array([each.fields[index] for each in block])[:, : len(self.profiles.depths)])

    def first(self, rows: int) -> Self:
        self._make_room(rows)
        part = copy(self)
        part.profiles, part.outputs = self.profiles.first(rows), self.outputs[:, :rows]
        return part

    def _make_room(self, rows: int) -> None:
        if rows > self.profiles.rows:
            self.profiles = self.profiles.resized(rows + rows // 4)
            self.outputs = np.pad(self.outputs, ((0, 0), (0, self.profiles.rows - self.outputs.shape[1])))


def _columns(names: Sequence[str], rows: list[Array], index: int) -> dict[str, Array]:
    return dict(zip(names, np.array([row[index] for row in rows]).T.copy(), strict=True))


def _loads(simulation: Simulation, time: Array, means: dict[str, Array], rain_total: Array) -> Loads:
    wall = simulation.wall
    columns = {each.name: np.clip(means[each.name], each.minimum, each.maximum) for each in inputs_of(wall)}
    columns["g_rain"] = np.maximum(np.diff(rain_total) / np.diff(time), 0)  # exactly the rain that came
    for name, face in zip(("T_rad_ext", "T_rad_int"), wall.faces, strict=True):
        if not face.emissivity:  # it is then ignored, and may hold anything
            del columns[name]
    return Loads(time[:-1], columns, hold=True, end=time[-1], start_date=simulation._start_date)


def _boundary(loads: Loads, given: Boundary | None) -> Boundary:
    """The recorded loads, with what `given` knows of their origin."""
    if given is None:
        return Boundary(loads, "Recorded loads", description={"Inputs": _AS_RECORDED})
    loads.start_date = given.loads.start_date or loads.start_date
    days = (loads.end - loads.time[0]) / (24 * HOUR)
    rows = {"Indoors" if given.exposure else "Inputs": _AS_RECORDED, "Recorded": f"{days:.4g} days of it"}
    warnings = (*given.warnings, *_departures(loads, given.loads))
    return replace(given, loads=loads, description=given.description | rows, warnings=warnings)


def _departures(recorded: Loads, given: Loads) -> Iterator[str]:
    """A loop that forgets the rain or the sky must not pass for one that had the weather's."""
    edges = np.append(recorded.time, recorded.end)
    seconds = np.where((edges[:-1] >= given.time[0]) & (edges[1:] <= given.end), np.diff(edges), 0)
    if not seconds.any():
        return
    for name, values in recorded.columns.items():
        if name in given.columns and not name.endswith("_int"):
            got, meant = (np.average(each, weights=seconds) for each in (values, given.over_steps(name, edges)[0]))
            if not means_agree(name, np.array([got]), np.array([meant])):
                yield f"The wall got another {name} than this weather has: a mean of {got:.4g} in place of {meant:.4g}."


class _Mean:
    """Over time. It sums the departures from the first values, so that a constant stays exact."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def add(self, values: Array, seconds: float) -> None:
        if not self.seconds:
            self._first, self._sum = values, np.zeros_like(values)
        self._sum += (values - self._first) * seconds
        self.seconds += seconds

    def value(self) -> Array:
        return self._first + self._sum / self.seconds


def _request_of(simulation: Simulation) -> Request:
    """What the second run, with the usual flaws, needs to start as this one does."""
    values = zip(settings_of(simulation.wall), simulation._engine.settings, strict=True)
    changed = {each: value for each, value in values if each.kind not in INPUT_KINDS and value != each.default}
    check_sizes_are_the_walls({each.name: value for each, value in changed.items()})
    has_begun = simulation._is_settled or simulation.statistics["steps"] > 0
    settings = {each.name: value for each, value in changed.items() if not has_begun or each.kind != Kind.START}
    state = simulation.save_state() if has_begun else b""
    return Request(simulation._engine_name, settings=settings, start_state=state, is_stepped=True)
