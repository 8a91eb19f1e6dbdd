"""The figures of a building's rooms, and what moisture changed in them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ..climate.weather import HOUR
from ..model.parts import parts_of, solids
from ..model.water import L_V, Array
from ..run.building_recording import BuildingRecording, RoomHours
from ..run.recording import request_of
from .words import Finding, amount, duration_text, few_of

DRY_RH, DAMP_RH = 0.3, 0.65
KWH = 3.6e6  # J

_OFTEN = 0.1  # of the hours; this project's choice
_SOME_FOG = 0.01  # kg
_NO_ENERGY = 0.005 * KWH


class Period:
    """The rows that count: those of the last year, which is the freest of the start values, or of a shorter run."""

    def __init__(self, recording: BuildingRecording) -> None:
        time, year = recording.time, recording.site.year
        self.first = int(np.searchsorted(time, time[-1] - year - 1e-3))
        self.time = time[self.first :]
        self.hours = np.diff(self.time) / HOUR  # each row after the first stands for the hour that it ends
        self.duration = float(self.time[-1] - self.time[0])
        self.often = _OFTEN * self.duration / HOUR
        self.covers_seasons = self.duration >= 0.999 * year
        self.words = "in the last year" if self.first else f"in {duration_text(self.duration)}"

    def of(self, values: Array) -> Array:
        """A value for each of `hours`."""
        return values[self.first + 1 :]

    def gain(self, total: Array) -> float:
        return float(total[-1] - total[self.first])

    def daily_swings(self, RH: Array) -> Array:
        """From the lowest hour to the highest, for each whole day."""
        days = int(self.hours.sum() + 1e-6) // 24
        return np.asarray(np.ptp(self.of(RH)[: 24 * days].reshape(days, 24), axis=1))


@dataclass(frozen=True)
class RoomFigures:
    """Of the period."""

    heating: float  # J
    cooling: float
    lowest_T: float
    highest_T: float
    lowest_RH: float
    mean_RH: float
    highest_RH: float
    hours_dry: float
    hours_damp: float
    daily_swing: float | None  # of RH, as a mean over the days. None without a whole day
    condensed: float  # kg


def room_figures(room: RoomHours, period: Period) -> RoomFigures:
    T, RH, swings = period.of(room.T), period.of(room.RH), period.daily_swings(room.RH)
    return RoomFigures(
        heating=period.gain(room.heating),
        cooling=period.gain(room.cooling),
        lowest_T=float(T.min()),
        highest_T=float(T.max()),
        lowest_RH=float(RH.min()),
        mean_RH=float(np.average(RH, weights=period.hours)),
        highest_RH=float(RH.max()),
        hours_dry=float(period.hours[RH < DRY_RH].sum()),
        hours_damp=float(period.hours[RH > DAMP_RH].sum()),
        daily_swing=float(swings.mean()) if len(swings) else None,
        condensed=period.gain(room.condensed),
    )


def room_findings(rooms: Mapping[str, RoomFigures], period: Period) -> Iterator[Finding]:
    sides = (
        ("damp", f"above {100 * DAMP_RH:g} % RH", {name: room.hours_damp for name, room in rooms.items()}),
        ("dry", f"below {100 * DRY_RH:g} % RH", {name: room.hours_dry for name, room in rooms.items()}),
    )
    calm = []
    for code, limit, hours in sides:
        names = sorted(hours, key=lambda name: -hours[name])
        detail = f"It is {limit} for {hours[names[0]]:,.0f} h {period.words} in {names[0]}"
        if over := [name for name in names if hours[name] > period.often]:
            detail += f", which is {100 * hours[names[0]] / period.hours.sum():.0f} % of the time."
            where = "all rooms" if len(over) == len(rooms) > 1 else few_of(over)
            yield Finding("room_air", "caution", f"The air is often {code} in {where}.", detail, code)
        else:
            calm.append(f"{limit} for {hours[names[0]]:,.0f} h")
    if len(calm) == len(sides):
        claim = f"The air stays mostly between {100 * DRY_RH:g} and {100 * DAMP_RH:g} % RH."
        detail = f"At the most, a room is {' and '.join(calm)} {period.words}."
        yield Finding("room_air", "good", claim, detail, "within")
    foggy = sorted((name for name in rooms if rooms[name].condensed >= _SOME_FOG), key=lambda n: -rooms[n].condensed)
    if foggy:
        detail = (
            f"In {foggy[0]}, {amount(rooms[foggy[0]].condensed)} kg condenses out of the air {period.words}. "
            "The model takes that water away, but in a real room it wets the coldest surfaces."
        )
        yield Finding("fog", "caution", f"The air reaches saturation in {few_of(foggy)}.", detail, "saturated")


@dataclass(frozen=True)
class Totals:
    """Of all rooms."""

    heating: float
    cooling: float
    daily_swing: float | None  # the mean


def totals_of(rooms: Iterable[RoomFigures]) -> Totals:
    rooms = list(rooms)
    swings = [room.daily_swing for room in rooms if room.daily_swing is not None]
    heating, cooling = sum(room.heating for room in rooms), sum(room.cooling for room in rooms)
    return Totals(heating, cooling, float(np.mean(swings)) if swings else None)


@dataclass(frozen=True)
class MoistureEffect:
    """The building beside its dry twin, in the period."""

    moist: Totals
    dry: Totals
    water_lost: float  # kg, by the layers that ended drier than they began. Soil is left out
    water_gained: float  # kg, by the others
    from_start_values: bool  # the period begins at them

    @property
    def claim(self) -> str:
        """The differences, in words."""
        energies = (
            ("heating", self.moist.heating, self.dry.heating),
            ("cooling", self.moist.cooling, self.dry.cooling),
        )
        changes = [_energy_change(*each) for each in energies if max(each[1:]) >= _NO_ENERGY]
        sentences = [f"Moisture {' and '.join(changes)}." if changes else "No heating or cooling is used."]
        if self.moist.daily_swing is not None and self.dry.daily_swing is not None:
            sentences.append(
                f"The rooms' RH swings by {100 * self.moist.daily_swing:.1f} points a day, "
                f"against {100 * self.dry.daily_swing:.1f} with dry walls."
            )
        return " ".join(sentences)

    def caveat(self, period: Period) -> str:
        """How much of the difference may be passing."""
        water = (
            f"layers that dried lost {amount(self.water_lost)} kg of water {period.words}, and others gained "
            f"{amount(self.water_gained)} kg. Evaporating what was lost takes "
            f"{amount(L_V * self.water_lost / KWH)} kWh, from indoors or outdoors."
        )
        if not self.from_start_values:
            return f"Any drying that still goes on is part of this difference: {water}"
        return (
            f"The start values are part of this difference: {water} "
            f"Run {'more years' if period.covers_seasons else 'at least two years'} to see the lasting effect."
        )


def moisture_effect(
    recording: BuildingRecording, period: Period, rooms: Iterable[RoomFigures], dry_rooms: Iterable[RoomFigures]
) -> MoistureEffect:
    # By the layer, since rain in a facade would hide that the plaster behind it dries.
    gains = [
        surface.area * sum(period.gain(surface.recording.results[f"water_{position + 1}"]) for position in part.layers)
        for surface in recording.surfaces.values()
        for part in solids(parts_of(surface.recording.wall))
        if part.kind != "soil"
    ]
    lost, gained = float(sum(-gain for gain in gains if gain < 0)), float(sum(gain for gain in gains if gain > 0))
    is_continued = all(request_of(surface.recording).start_state for surface in recording.surfaces.values())
    is_early = period.time[0] - (0 if is_continued else recording.time[0]) < 0.999 * recording.site.year
    return MoistureEffect(totals_of(rooms), totals_of(dry_rooms), lost, gained, bool(is_early))


def _energy_change(name: str, moist: float, dry: float) -> str:
    if abs(moist - dry) < _NO_ENERGY:
        return f"leaves {name} as it is"
    share = f" ({100 * abs(moist - dry) / dry:,.1f} %)" if dry >= _NO_ENERGY else ""
    return f"{'raises' if moist > dry else 'lowers'} {name} by {amount(abs(moist - dry) / KWH)} kWh{share}"
