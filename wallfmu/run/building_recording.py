"""A building's run as plain data, whichever program made it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..climate.boundary import Boundary
from ..climate.weather import HOUR
from ..errors import InputError
from ..model.water import Array
from .recording import Recording
from .request import Origin

_SAME_TIME = 0.01  # s


class RoomHours(NamedTuple):
    """A value for each time of the recording. The last three are totals, of which only differences count."""

    T: Array
    RH: Array
    heating: Array  # J
    cooling: Array  # J
    condensed: Array  # kg, out of saturated air


class PlacedSurface(NamedTuple):
    room: str  # which its interior face looks into
    beyond: str  # a room's name, "outdoors" or "ground"
    area: float
    recording: Recording


@dataclass(frozen=True, eq=False, repr=False)
class BuildingRecording:
    """A building's rooms hour by hour, with and without moisture, and a `Recording` of each surface.

    It comes from `BuildingVerdict.recording` or from `load_recording`. `assess_building` judges it.
    """

    name: str
    """The building's name."""
    site: Boundary
    """The outdoor air as the loads `T_ext` and `RH_ext`, with the calendar, the run's description and its warnings."""
    time: Array
    """The start, each hour's end, and the end, in seconds. The surfaces have the same times."""
    rooms: Mapping[str, RoomHours]
    """For each room by name: arrays `T` and `RH`, and the totals `heating`, `cooling` and `condensed`."""
    dry_rooms: Mapping[str, RoomHours]
    """The same, with walls that hold no water."""
    surfaces: Mapping[str, PlacedSurface]
    """For each surface by name: its `room`, `beyond`, `area` and `recording`."""
    energy_balance: float
    """As in `BuildingResults`."""
    water_balance: float
    """As in `BuildingResults`."""
    origin: Origin
    """The `command` and the `files` that made the run."""

    def __post_init__(self) -> None:
        if not self.surfaces or self.rooms.keys() != self.dry_rooms.keys():
            raise InputError("a building's recording needs a surface, and the same rooms with and without moisture")
        if not {"T_ext", "RH_ext"} <= self.site.loads.columns.keys():
            raise InputError("site: needs the loads T_ext and RH_ext")
        for name, surface in self.surfaces.items():
            time = surface.recording.results.time
            if len(time) != len(self.time) or abs(time - self.time).max() > _SAME_TIME:
                raise InputError(f"surface {name}: its times are not those of the rooms")

    def __repr__(self) -> str:
        days = (self.time[-1] - self.time[0]) / (24 * HOUR)
        return f"<BuildingRecording of {self.name!r}: {len(self.surfaces)} surfaces, {days:.4g} days>"
