"""A recording as the topics read it: its series at places and in parts, and the hours that count."""

from dataclasses import dataclass

import numpy as np

from ..climate.boundary import years_repeat
from ..climate.weather import HOUR
from ..model.parts import Part, parts_of
from ..model.variables import default_settings
from ..model.wall import Element
from ..model.water import Array
from ..run.depths import sample_depths
from ..run.recording import Recording, profiles_of, request_of
from .build_up import BuildUp, build_up
from .mould_index import mould_index
from .places import Place, depth_of, places_of
from .setting import element_of

DAY = 24 * HOUR


@dataclass(frozen=True)
class Scope:
    """The wall and the span of time that a verdict is about."""

    wall: BuildUp
    element: Element
    parts: list[Part]
    places: list[Place]
    duration: float
    years: float
    years_repeat: bool
    counted: float  # the seconds at the end of the run in which wet and frosty hours are counted
    faces_weather: bool  # False if it is stated to face a room or the ground, and no rain reaches it

    @property
    def covers_seasons(self) -> bool:
        return self.years >= 0.999

    @property
    def period(self) -> str:
        """The counted period, in words."""
        return "in the last year" if self.years_repeat else "in the run"

    @property
    def counted_years(self) -> float:
        """What a yearly limit is multiplied by."""
        return 1 if self.years_repeat else max(self.years, 1)


class Run:
    """A recording with its scope. A `brief` one holds only what the topics on flaws read."""

    def __init__(self, recording: Recording, brief: bool = False) -> None:
        self.recording, self.brief = recording, brief
        self.wall, self.results, self.profiles = recording.wall, recording.results, profiles_of(recording)
        self.boundary = boundary = recording.boundary
        request = request_of(recording)
        self.loads, self.settings, self.is_stepped = boundary.loads, request.settings, request.is_stepped
        self.year = year = boundary.year
        time = self.results.time
        duration, repeat = float(time[-1] - time[0]), years_repeat(boundary, roughly=request.is_stepped)
        # Where the years repeat, the last is the freest of the start values. Otherwise any of them may be the worst.
        counted = year if repeat else duration
        parts = parts_of(self.wall)
        places = places_of(self.wall, parts)
        element = element_of(self.wall, boundary)
        faces_weather = self.wall.beyond not in ("ground", "room") or bool(self.results["rain_total"][-1] > 0)
        span = (duration, duration / year, repeat, counted)
        self.scope = Scope(build_up(self.wall), element, parts, places, *span, faces_weather)
        # Each record stands for the hour that it ends. Those before the counted period count for nothing.
        self.hours = np.diff(np.maximum(time, time[-1] - counted), prepend=time[-1] - counted) / HOUR
        self.is_counted = self.hours > 0
        self.day_ends = time[np.append(np.arange(24, len(time) - 1, 24), len(time) - 1)]
        self.is_counted_day = self.day_ends > time[-1] - counted + 1e-3

    def state_at(self, place: Place) -> tuple[Array, Array]:
        """Hourly T and RH."""
        if place.kind == "interface":
            return self.profiles.at_side(depth_of(place, self.scope.parts))
        face = place.kind[:3]
        return self.results[f"T_surf_{face}"], self.results[f"RH_surf_{face}"]

    def mould_at(self, place: Place, mould_class: str) -> Array:
        """The hourly index."""
        T, RH = self.state_at(place)
        return np.append(0.0, mould_index(T[1:], RH[1:], mould_class))

    def in_part(self, part: Part, field: str) -> Array:
        """T, RH or w as hour x depth: in the counted period, at five depths of a part that is no membrane."""
        return self.profiles.sampled(field, sample_depths(part), int(self.is_counted.sum()))

    def water_in(self, part: Part) -> Array:
        """Hourly, kg/m2."""
        return np.asarray(sum(self.results[f"water_{position + 1}"] for position in part.layers))

    def load(self, name: str) -> Array:
        """An input at the end of each hour, as long as the results."""
        time = self.results.time
        if name not in self.loads.columns:
            return np.full(len(time), (default_settings(self.wall) | self.settings)[name])
        values = self.loads.columns[name]
        if name not in self.loads.hold:
            return np.interp(time, self.loads.time, values)
        return values[np.maximum(np.searchsorted(self.loads.time, time - 1e-3) - 1, 0)]


def daily_means(hourly: Array) -> Array:
    """Of a series as long as the results."""
    firsts = np.arange(0, len(hourly) - 1, 24)
    return np.asarray(np.add.reduceat(hourly[1:], firsts) / np.diff(firsts, append=len(hourly) - 1))
