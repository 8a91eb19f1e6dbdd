"""Whether the interior surface stays below 80 % RH as a monthly mean."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from ...model.water import T_0, Array, saturation_pressure
from ..build_up import surface_resistance
from ..run import Run, Scope, daily_means
from ..topic import Topic
from ..words import Finding, Level

# ISO 13788.
MONTHLY_RH = 0.8
SHELTERED_RESISTANCE = 0.25  # m2 K/W, as in a corner or behind a curtain

_MONTH = 30  # days


@dataclass(frozen=True)
class RoomSide(Topic):
    """The highest means over 30 days of the counted period. Months below 0 °C are left out, as nothing grows then."""

    name = "room_side"

    surface_RH: float | None
    sheltered_RH: float | None  # estimated for the higher surface resistance
    air_RH: float | None  # of the room, when the surface is dampest
    face: Literal["interior", "exterior"] = "interior"  # of a partition, the damper one

    @classmethod
    def measure(cls, run: Run) -> Self:
        sides = [cls._of_face(run, "interior")]
        if run.scope.places[0].is_in_room:
            sides.append(cls._of_face(run, "exterior"))
        return max(sides, key=lambda side: ((side.surface_RH or 0) > MONTHLY_RH, side.sheltered_RH or 0))

    @classmethod
    def _of_face(cls, run: Run, face: Literal["interior", "exterior"]) -> Self:
        def monthly(hourly: Array) -> Array:
            days = daily_means(hourly)[run.is_counted_day]
            if run.scope.years_repeat:  # so that a month may span the year's end
                days = np.append(days, days[: _MONTH - 1])
            length = min(_MONTH, len(days))
            return np.convolve(days, np.full(length, 1 / length), "valid")

        side = face[:3]
        T, RH = (monthly(run.results[f"{name}_surf_{side}"]) for name in ("T", "RH"))
        if not (is_warm := T > T_0).any():
            return cls(None, None, None)
        air_T, air_RH = run.load(f"T_{side}"), run.load(f"RH_{side}")
        worst = int(np.where(is_warm, RH, -1).argmax())
        sheltered = RH
        own, U = surface_resistance(getattr(run.wall, face)), run.scope.wall.U_value
        if 0 < own < SHELTERED_RESISTANCE and U:
            # In a steady state, the surface lies below the air in proportion to its share of the whole resistance.
            factor = SHELTERED_RESISTANCE / (1 / U - own + SHELTERED_RESISTANCE) / (own * U)
            colder = monthly(air_T) - factor * (monthly(air_T) - T)
            sheltered = np.clip(RH * saturation_pressure(T) / saturation_pressure(colder), RH, 1)
        return cls(float(RH[worst]), float(sheltered[is_warm].max()), float(monthly(air_RH)[worst]), face)

    def finding(self, scope: Scope) -> Finding | None:
        if self.surface_RH is None or self.sheltered_RH is None or self.air_RH is None:
            return None
        span = "its dampest 30 days" if scope.duration >= _MONTH * 86400 else "the run"
        subject = f"The {self.face} face, which is the damper," if scope.places[0].is_in_room else "It"
        detail = (
            f"{subject} averages {100 * self.surface_RH:.0f} % RH over {span}, and about "
            f"{100 * self.sheltered_RH:.0f} % in corners and behind curtains; the limit is {100 * MONTHLY_RH:g} %."
        )
        if self.surface_RH > MONTHLY_RH:
            if self.air_RH > MONTHLY_RH:
                detail += f" The room's air itself is at {100 * self.air_RH:.0f} %."
            # A cold store or a wash room is damp on purpose, and lined for it.
            is_meant = self.air_RH > MONTHLY_RH and not scope.parts[-1 if self.face == "interior" else 0].is_sensitive
            is_brief = scope.duration < _MONTH * 86400
            level: Level = "caution" if is_meant or is_brief else "bad"
            return Finding(self.name, level, "The room side is damp enough for mould.", detail, "damp")
        if self.sheltered_RH > MONTHLY_RH:
            return Finding(self.name, "caution", "The room side may grow mould in corners.", detail, "corners")
        return Finding(self.name, "good", "The room side stays dry.", detail, "dry")
