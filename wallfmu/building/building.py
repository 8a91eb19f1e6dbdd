"""Run or step a building from Python."""

import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ..climate.boundary import Boundary
from ..climate.calendar import DAY
from ..climate.formats.weather_file import read_weather
from ..climate.from_weather import first_row
from ..climate.weather import HOUR, Weather
from ..errors import InputError, InputWarning
from ..files.limits import MAX_DAYS
from ..model.loads import Loads
from ..model.schema import suggestion
from ..run.recorder import Recorder
from ..run.recording import Recording
from ..run.schedule import check_room, output_times
from ..run.simulation import as_number, bar_of_days
from . import state as saved
from .coupling import DEFAULT_STEP, SAME_TIME, Coupling
from .dry import as_it_stands
from .from_weather import Site, boundary_of, outdoors_of
from .layout import Layout, load_layout
from .plan import OUTDOORS
from .results import BuildingResults
from .variables import Reader, as_node_inputs, inputs_of, outputs_of


class Building:
    """Rooms with their walls and windows under weather, in time.

    `source` is a building file, a built-in building's name, or a dict with the file's keys. `weather` is a file, or
    what `read_weather` returns. Time 0 is midnight on the day `start`, by default the weather's first. Whole years of
    weather repeat. Steps are at most `step` seconds long, and stop at each full hour.

    In a `dry` building the walls hold no water and take none, as in most energy programs. By default, every 25
    surfaces add one to the `threads`, up to the number of cores. That changes no result.
    """

    def __init__(
        self,
        source: str | os.PathLike[str] | Mapping[str, Any],
        weather: Weather | str | os.PathLike[str],
        *,
        start: str | date | None = None,
        step: float = DEFAULT_STEP,
        dry: bool = False,
        threads: int | None = None,
    ) -> None:
        step = as_number("step", step)
        if not 1e-3 <= step < np.inf:
            raise InputError(f"step must be a number of seconds, at least 0.001, not {step:g}")
        if not isinstance(dry, bool):
            raise InputError(f"dry: must be True or False, not {dry!r:.40}")
        read: object = source  # a copy gets the layout that is already read, and repeats no warning
        layout = read if isinstance(read, Layout) else load_layout(source)
        self._site = Site(weather if isinstance(weather, Weather) else read_weather(weather), start)
        first_row(self._site.weather, start)  # a wrong day is no mistake in the building's file
        try:
            self._units = {output.name: output.unit for output in outputs_of(layout.plan)}
            outdoors, self._cautions = outdoors_of(layout, self._site)
        except InputError as error:
            raise InputError(f"{layout.place}: {error}") from None
        self._inputs = {each.name: (slot, each) for slot, each in enumerate(inputs_of(layout.plan))}
        self._coupling = Coupling(layout, outdoors, min(step, HOUR), dry, threads)
        self._options: dict[str, Any] = {"start": start, "step": step, "dry": dry, "threads": threads}
        self._read = Reader(self._coupling)
        for sentence in self._cautions if layout is not read else ():
            warnings.warn(sentence, InputWarning, stacklevel=2)

    def __repr__(self) -> str:
        return f"<Building {self.name!r} at {self.time:g} s>"

    def __reduce__(self) -> tuple[Any, ...]:
        """For copy and pickle: the kernel's memory cannot be shared."""
        return partial(type(self), **self._options), (self._coupling.layout, self._site.weather), self.save_state()

    def __setstate__(self, state: bytes) -> None:
        self.restore_state(state)

    @property
    def name(self) -> str:
        """The name in its file."""
        return self._coupling.layout.plan.name

    @property
    def time(self) -> float:
        """The time that the building has reached, in seconds."""
        return self._coupling.now.time

    @property
    def outputs(self) -> dict[str, float]:
        """The outputs now, by name."""
        return dict(zip(self._units, self._read().tolist(), strict=True))

    def step(self, seconds: float, **inputs: float) -> dict[str, float]:
        """Advance by any length of time, and return the outputs.

        `Q_ROOM` adds heat to a room's air, in W, and `G_ROOM` adds vapour, in kg/s. Inputs start at 0 and keep their
        values until set again. If it fails, the building is after the last of its own steps that succeeded.
        """
        seconds, now = as_number("seconds", seconds), self._coupling.now
        if not 0 <= seconds < np.inf:
            raise InputError(f"seconds must be 0 or more, not {seconds:g}")
        values = np.delete(now.inputs, self._coupling.nodes.radiant)
        for name, given in inputs.items():
            if name not in self._inputs:
                raise InputError(f"unknown input {name!r}. {suggestion(name, self._inputs)}")
            slot, quantity = self._inputs[name]
            values[slot] = as_number(name, given)
            if problem := quantity.problem(values[slot]):
                raise InputError(f"{name}: {problem}")
        self._coupling.advance(now.time + seconds, as_node_inputs(values))
        return self.outputs

    def run(
        self,
        *,
        days: float | None = None,
        years: float | None = None,
        interval: float = HOUR,
        record: bool = False,
        progress: bool = False,
    ) -> BuildingResults:
        """Run on for so many `days` or `years`, by default for the weather's length. Keep outputs every `interval`.

        With `record`, the results have a Recording of each surface, which `assess` judges.
        """
        coupling, interval = self._coupling, as_number("interval", interval)
        times = output_times(self.time, self._end(days, years), coupling.max_step, interval)
        check_room(len(times), len(self._units))
        rows = np.empty((len(times), len(self._units)))
        rows[0], steps, trials = self._read(), coupling.steps, coupling.trials
        recorder = Recorder(coupling.walls.envelope, max_step=coupling.max_step) if record else None
        with bar_of_days((times[-1] - times[0]) / DAY, progress, "dry" if coupling.dry else None) as bar:
            for row, time in enumerate(times[1:].tolist(), 1):
                coupling.advance(time, coupling.now.inputs, recorder.sample if recorder else None)
                rows[row] = self._read()
                bar.update((time - times[0]) / DAY - bar.n)
        return BuildingResults(
            self.name,
            tuple(room.name for room in self._coupling.layout.plan.rooms),
            times,
            dict(zip(self._units, rows.T, strict=True)),
            dict(self._units),
            {"steps": coupling.steps - steps, "trials": coupling.trials - trials},
            coupling.outdoors.start_date,
            dict(self._recordings(recorder)) if recorder else {},
        )

    def save_state(self) -> bytes:
        """Everything needed to continue to the bit, inputs included. Later releases read it too."""
        return saved.save(self._coupling)

    def restore_state(self, state: bytes) -> None:
        """Continue from a state of the same rooms and surfaces, and the same first day.

        Gains, set points, windows and the weather may differ. If the state does not fit, nothing changes.
        """
        saved.restore(self._coupling, state)

    def _end(self, days: float | None, years: float | None) -> float:
        site, last = self._site, self._coupling.end
        if days is not None and years is not None:
            raise InputError("give days or years, but not both")
        if days is not None:
            if isinstance(days, bool) or not isinstance(days, Real) or not 0 < days <= MAX_DAYS:
                raise InputError(f"days: must be a number above 0 and at most {MAX_DAYS:,}, not {days!r:.40}")
            end = self.time + DAY * days
        elif years is not None:
            end = self.time + HOUR * site.hours(years)
        else:
            end = min(self.time + HOUR * site.hours(), last)
        if end > last + SAME_TIME or end <= self.time + SAME_TIME:
            left = (last - self.time) / DAY
            raise InputError(f"the weather has only {left:g} days left, and cannot repeat as it is not whole years")
        return end

    def _recordings(self, recorder: Recorder) -> Iterator[tuple[str, Recording]]:
        layout, site, hours = self._coupling.layout, self._site, np.ceil(self.time / HOUR - 1e-9)
        calendar = Loads([0], {}, end=self.time, start_date=self._coupling.outdoors.start_date)
        indoors = Boundary(calendar, site.weather.name, year=HOUR * site.year, files=site.weather.files)
        for index, surface in enumerate(layout.plan.surfaces):
            is_outdoors = surface.beyond == OUTDOORS and not self._coupling.dry
            boundary = boundary_of(layout, index, site, hours / site.year) if is_outdoors else indoors
            yield surface.name, recorder.recording(index, boundary=boundary)


def coupling_of(building: Building) -> Coupling:
    """For the package's own use. It has the layout and the outdoors."""
    return building._coupling


def site_of(building: Building) -> Site:
    return building._site


def cautions_of(building: Building) -> list[str]:
    """All that it has warned of."""
    return [*building._coupling.layout.warnings, *building._cautions]


def dry_twin(building: Building) -> Building:
    """The same building with dry walls. It goes on from this one's time, temperatures, air and inputs."""
    moist = building._coupling
    layout = moist.layout
    if building.time:
        envelope = moist.walls.envelope
        layout = replace(layout, walls=tuple(as_it_stands(envelope.simulation(k)) for k in range(len(envelope))))
    dry = Coupling(layout, moist.outdoors, moist.max_step, True, building._options["threads"], building.time)
    dry.go_to(dry.now._replace(values=moist.now.values, inputs=moist.now.inputs, hour_start=moist.now.hour_start))
    twin = object.__new__(Building)
    vars(twin).update(vars(building), _coupling=dry, _read=Reader(dry))
    twin._options = building._options | {"dry": True}
    return twin
