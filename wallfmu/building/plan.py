"""The tables of a building file, and the mistakes that show without opening its walls."""

import os
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, Tag, ValidationInfo, model_validator

from ..climate.exposure import EXPOSURE_UNITS, Exposure, read_azimuth
from ..model import quantities
from ..model.laws import Humidity
from ..model.layer import Temperature
from ..model.schema import ChosenBy, NamePart, Section, at_most, check_format, has_unit, like, suggestion, within
from ..model.wall import HeatTransfer, VapourTransfer, Wall
from ..model.water import T_0

FORMAT = 1
HOURS = 24
IN_SI = "in SI"  # the context of a plan that we wrote ourselves, so that no number is in doubt
OUTDOORS, GROUND = "outdoors", "ground"
MAX_ROOMS, MAX_SURFACES = 2000, 9000  # a saved state has a part for each surface


def _by_hour(number: BeforeValidator, most_bare: float = np.inf, unit: str = "", example: str = "") -> PlainValidator:
    """One value, or one for each hour. A bare number above `most_bare` is more likely per hour than in `unit`."""

    def one(value: object, info: ValidationInfo) -> float:
        si = float(number.func(value))  # type: ignore[call-arg]
        if si > most_bare and not has_unit(value) and info.context != IN_SI:
            raise ValueError(f'a bare number is in {unit}, and {si:g} is a lot. Give its unit, as "{si:g} {example}".')
        return si

    def convert(value: object, info: ValidationInfo) -> float | tuple[float, ...]:
        if not isinstance(value, list | tuple | np.ndarray):
            return one(value, info)
        if len(value) != HOURS:
            raise ValueError(f"has {len(value)} values. Give one, or {HOURS}: one for each hour from midnight on.")
        values = []
        for hour, each in enumerate(value):
            try:
                values.append(one(each, info))
            except ValueError as error:
                raise ValueError(f"from {hour}:00 to {hour + 1}:00: {error}") from None
        return tuple(values)

    return PlainValidator(convert)


def _azimuth(value: object) -> object:
    return read_azimuth(value) if isinstance(value, str) else value


def _any_number(name: str) -> BeforeValidator:
    """Exposure checks its range."""
    return within(-np.inf, np.inf, EXPOSURE_UNITS[name])


Hourly = float | tuple[float, ...]
SetPoint = Annotated[Hourly, _by_hour(like(quantities.T_START))]
Area = Annotated[float, within(1e-6, 1e6, "m2")]
Azimuth = Annotated[float, _any_number("azimuth"), BeforeValidator(_azimuth)]
Tilt = Annotated[float, _any_number("tilt")]
Share = Annotated[float, within(0, 1, hint=quantities.FRACTION)]
WallOrName = Annotated[
    Annotated[Wall, Tag("<wall>")] | Annotated[str, Tag("<name>")],
    ChosenBy(lambda value: "<wall>" if isinstance(value, Mapping | Wall) else "<name>"),
    BeforeValidator(lambda value: os.fspath(value) if isinstance(value, os.PathLike) else value),
]


def by_hour(value: Hourly | None, absent: float = 0.0) -> np.ndarray:
    return np.broadcast_to(np.asarray(absent if value is None else value, dtype=float), HOURS)


class RoomInitial(Section):
    temperature: Temperature = 293.15
    relative_humidity: Humidity = 0.5


class Room(Section):
    name: NamePart
    volume: Annotated[float, within(1e-3, 1e7, "m3")]
    air_changes: Annotated[
        Hourly, _by_hour(within(0, 10, "1/s", 'Write changes an hour as "20 /h".'), 0.04, "changes a second", "/h")
    ] = 0.0
    heat_gain: Annotated[Hourly, _by_hour(within(-1e8, 1e8, "W"))] = 0.0
    radiant_share: Share = 0.5
    vapour_gain: Annotated[
        Hourly, _by_hour(within(0, 100, "kg/s", 'Give its unit, as "200 g/h".'), 0.01, "kg/s", "g/h")
    ] = 0.0
    heating: SetPoint | None = None
    cooling: SetPoint | None = None
    initial: RoomInitial = RoomInitial()

    @model_validator(mode="after")
    def _heating_is_below_cooling(self) -> Self:
        heating, cooling = by_hour(self.heating, -np.inf), by_hour(self.cooling, np.inf)
        if (heating > cooling).any():
            hour = int((heating > cooling).argmax())
            when = "" if (heating > cooling).all() else f" from {hour}:00 to {hour + 1}:00"
            raise ValueError(
                f"heating is set to {heating[hour] - T_0:g} °C{when}, which is above cooling at "
                f"{cooling[hour] - T_0:g} °C. The two would work against each other."
            )
        return self


class _Facing(Section):
    """What looks outdoors needs a direction."""

    azimuth: Azimuth | None = None
    tilt: Tilt = 90.0

    @property
    def exposure(self) -> Exposure:
        keys = (key for key in self.model_fields_set if key in Exposure.__dataclass_fields__)
        given: dict[str, Any] = {key: getattr(self, key) for key in keys if getattr(self, key) is not None}
        given.setdefault("azimuth", 0.0)  # a flat roof faces no way
        return Exposure(**given)

    @property
    def looks_outdoors(self) -> bool:
        return True

    @model_validator(mode="after")
    def _has_a_direction(self) -> Self:
        if self.exposure.tilt not in (0, 180) and self.azimuth is None and self.looks_outdoors:
            raise ValueError('needs an azimuth: where it faces, such as 180 or "S". For a flat roof, give tilt = 0.')
        return self


class Surface(_Facing):
    name: NamePart
    wall: WallOrName
    room: str
    area: Area
    beyond: str = OUTDOORS
    inputs: dict[str, Any] = Field(default_factory=dict)  # held constant
    absorptance: Annotated[float, _any_number("absorptance")] | None = None
    emissivity: Annotated[float, _any_number("emissivity")] | None = None
    albedo: Annotated[float, _any_number("albedo")] | None = None
    rain_coefficient: Annotated[float, _any_number("rain_coefficient")] | None = None
    rain_factor: Annotated[float, _any_number("rain_factor")] | None = None
    wind_coefficients: bool | None = None
    pressure_coefficient: Annotated[float, _any_number("pressure_coefficient")] | None = None
    stack_height: Annotated[float, _any_number("stack_height")] | None = None

    @property
    def looks_outdoors(self) -> bool:
        return self.beyond == OUTDOORS


class Window(_Facing):
    name: Annotated[str, Field(max_length=1000)] = ""
    room: str
    area: Area
    u_value: Annotated[float, within(0.01, 5.9, "W/(m2.K)", "A single pane has 5.8, and a triple glazing 0.7.")]
    g_value: Share
    albedo: Annotated[float, _any_number("albedo")] | None = None


class Opening(Section):
    rooms: tuple[str, ...]
    air_flow: Annotated[Hourly, _by_hour(within(0, 1e4, "m3/s"), 5, "m3/s", "m3/h")]

    @model_validator(mode="after")
    def _joins_two_rooms(self) -> Self:
        if len(self.rooms) != 2 or self.rooms[0] == self.rooms[1]:
            raise ValueError('rooms must be two different names, as in rooms = ["kitchen", "hall"]')
        return self


class RoomFaces(Section):
    """Replaces these keys of every face that looks into a room."""

    heat_transfer: HeatTransfer | None = None
    vapour_transfer: VapourTransfer | None = None
    emissivity: Share | None = None


class Plan(Section):
    """The content of a building file."""

    format: int = FORMAT
    name: Annotated[str, Field(max_length=1000)] = "Building"
    room_faces: RoomFaces = RoomFaces()
    rooms: Annotated[tuple[Room, ...], at_most(MAX_ROOMS)]
    surfaces: Annotated[tuple[Surface, ...], at_most(MAX_SURFACES)] = ()
    windows: Annotated[tuple[Window, ...], at_most(MAX_SURFACES)] = ()
    openings: Annotated[tuple[Opening, ...], at_most(MAX_SURFACES)] = ()

    @model_validator(mode="wrap")
    @classmethod
    def _format_is_known(cls, values: Any, handler: Any) -> Any:
        check_format(values, FORMAT)
        return handler(values)

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if mistake := next(self._mistakes(), None):
            raise ValueError(mistake)
        return self

    def _mistakes(self) -> Iterator[str]:
        if not self.rooms:
            yield "rooms: a building needs at least one room"
        for table, names in (("rooms", [r.name for r in self.rooms]), ("surfaces", [s.name for s in self.surfaces])):
            firsts: dict[str, int] = {}
            for number, name in enumerate(names, 1):
                if firsts.setdefault(name, number) != number:
                    yield f"{table}[{number}].name: {table}[{firsts[name]}] is named {name!r} too. Rename one."
        rooms = dict.fromkeys(room.name for room in self.rooms)
        for number, name in enumerate(rooms, 1):
            if name in (OUTDOORS, GROUND):
                yield f"rooms[{number}].name: {name!r} stands for what lies beyond a surface. Rename the room."

        beyond = rooms | dict.fromkeys((OUTDOORS, GROUND))
        named = [(f"surfaces[{n}].room", each.room, rooms) for n, each in enumerate(self.surfaces, 1)]
        named += [(f"surfaces[{n}].beyond", each.beyond, beyond) for n, each in enumerate(self.surfaces, 1)]
        named += [(f"windows[{n}].room", each.room, rooms) for n, each in enumerate(self.windows, 1)]
        named += [
            (f"openings[{n}].rooms", name, rooms) for n, each in enumerate(self.openings, 1) for name in each.rooms
        ]
        for place, name, choices in named:
            if name not in choices:
                yield f"{place}: unknown room {name!r:.70}. {suggestion(name, choices)}"

        enclosed = {name for surface in self.surfaces for name in (surface.room, surface.beyond)}
        for number, name in enumerate(rooms, 1):
            if name not in enclosed:
                yield f'rooms[{number}]: {name!r} has no surface. Give a table [[surfaces]] with room = "{name}".'
