"""Whether liquid water or ice collects inside the wall or on its interior surface, and how long dew lies outside."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...model.water import T_0, saturation_pressure
from ..places import Place
from ..roles import cladding_of, sealed_foams
from ..run import Run, Scope
from ..topic import Topic
from ..words import Finding, Level, amount

CONDENSING_RH = 0.99  # isotherms are so steep above it that real materials hold liquid long before RH reaches 1
MUCH_CONDENSATE = 0.5  # kg/m2; DIN 4108-3, as notes on it report

_SOME_CONDENSATE = 0.01  # kg/m2
_BRIEF, _WET_ROOM_SIDE = 24, 100  # hours a year


@dataclass(frozen=True)
class PlaceHumidity:
    """Of the counted period."""

    lowest_T: float
    mean_RH: float
    highest_RH: float
    condensation_hours: float
    highest_T: float


@dataclass(frozen=True)
class Condensation(Topic):
    name = "condensation"

    condensate_peak: float  # of the counted period
    loose_condensate: float  # the same, without that in sealed foam, a drained cavity or soil
    is_frozen: bool  # all of the wall that is ever wet is below 0 °C whenever it is
    places: list[PlaceHumidity]
    may_drain: bool  # the peak is as much as some layer holds

    @classmethod
    def measure(cls, run: Run) -> Self:
        parts, condensate = run.scope.parts, run.results["condensate"]
        cladding = [] if run.wall.beyond == "room" else cladding_of(parts)
        harmless = [*sealed_foams(parts), *(part for part in cladding if part.kind == "air")]
        harmless += [part for part in parts if part.kind == "soil"]
        loose = condensate - sum(run.water_in(part) for part in harmless)
        peak, loose_peak = (max(float(each[run.is_counted].max()), 0.0) for each in (condensate, loose))
        may_drain = any(layer.holds is not None and peak >= 0.999 * layer.holds for layer in run.wall.layers)
        states = (run.state_at(place) for place in run.scope.places[1:])
        thawed = [(T[wet] >= T_0).any() for T, RH in states if (wet := run.is_counted & (RH >= CONDENSING_RH)).any()]
        places = [_at_place(run, place) for place in run.scope.places]
        return cls(peak, loose_peak, bool(thawed) and not any(thawed), places, may_drain)

    def finding(self, scope: Scope) -> Finding:
        hours = [(place, each.condensation_hours) for place, each in zip(scope.places, self.places, strict=True)]
        room_side, room_hours = max((pair for pair in hours[::-1] if pair[0].is_in_room), key=lambda pair: pair[1])
        condensate, years = self.loose_condensate, scope.counted_years
        wet_room = room_hours >= _WET_ROOM_SIDE * years
        judged = [pair for pair in hours if pair[0].judged]
        wet, wet_hours = (room_side, room_hours) if wet_room else max(judged, key=lambda pair: pair[1])
        limit = f"{100 * CONDENSING_RH:g} % RH"
        if wet_hours:
            detail = f"There is {limit} or more {wet.where} for {wet_hours:,.0f} h {scope.period}."
        else:
            detail = f"The judged places stay below {limit} {scope.period}."
        if skipped := sorted({str(place.skipped) for place, count in hours[1:] if count and not place.judged}):
            detail += f" Joints that are {' or '.join(skipped)} are not counted."
        if self.may_drain and (wet_hours or condensate):
            detail += " Condensate that has drained is not counted here, but as run-off."
        if condensate >= _SOME_CONDENSATE:
            detail += f" Up to {amount(condensate)} kg/m² is more than the materials can hold"
            detail += "." if self.is_frozen else ", and may run down."
        if scope.faces_weather and (dew := hours[0][1]):
            detail += f" Dew or rime forms on the exterior surface for {dew:,.0f} h."
        if condensate < _SOME_CONDENSATE and wet_hours < _BRIEF * years and not room_hours:
            if wet_hours:
                return Finding(self.name, "good", "Condensation is brief.", detail, "brief", (wet.layer,))
            return Finding(self.name, "good", f"No condensation inside the {scope.element}.", detail, "none")
        code, claim = "inside", f"{'Ice' if self.is_frozen else 'Liquid water'} collects inside the {scope.element}."
        if wet.is_in_room and wet_hours:
            code, claim = "room_side", f"The {wet.label} {'ices up' if self.is_frozen else 'gets wet'}."
        level: Level = "bad" if wet_room or condensate >= MUCH_CONDENSATE else "caution"
        return Finding(self.name, level, claim, detail, code, (wet.layer,) if wet_hours else ())


def _at_place(run: Run, place: Place) -> PlaceHumidity:
    T, RH = run.state_at(place)
    condensing = RH >= CONDENSING_RH
    if place.kind == "exterior" and not place.is_in_room:
        # Below the air's dew point. The surface's own RH would miss the dew that a render soaks up.
        vapour = run.load("RH_ext") * saturation_pressure(run.load("T_ext"))
        is_raining = np.diff(run.results["rain_total"], prepend=0) > 1e-6
        condensing = (vapour > (1 + 1e-9) * saturation_pressure(T)) & ~is_raining & (not run.wall.exterior.fixed)
    return PlaceHumidity(
        lowest_T=float(T[run.is_counted].min()),
        mean_RH=float(np.average(RH, weights=run.hours)),
        highest_RH=float(RH[run.is_counted].max()),
        condensation_hours=float(run.hours[condensing].sum()),
        highest_T=float(T[run.is_counted].max()),
    )
