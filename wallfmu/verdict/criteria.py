"""The run's figures beside the criteria of the standards. No standard was read, so none of this shows conformity."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

from .flaws import Flaws
from .mould_index import VISIBLE, ashrae_index
from .roles import insulated_inside
from .run import Run
from .topic import Topic, pick
from .topics.condensation import MUCH_CONDENSATE, Condensation
from .topics.interior_insulation import HIGHEST_RH, InteriorInsulation
from .topics.mould import Mould
from .topics.room_side import MONTHLY_RH, SHELTERED_RESISTANCE, RoomSide
from .topics.timber import Timber
from .topics.water import Drying

_RUNS_DOWN = 0.2  # kg/m2
_SETTLED = 0.01  # of the water held
_FROST_SATURATION = 0.3


@dataclass(frozen=True)
class Criterion:
    standard: str
    text: str
    unit: Literal["", "%", "kg/m²"]  # in which it is shown; a percentage is stored as a share
    limit: float
    evidence: Literal["second-hand", "memory"]  # read in a source that cites the standard, or not checked
    figure: float
    with_flaws: float | None = None


def criteria_of(run: Run, topics: Mapping[str, Topic], flaws: Flaws | None) -> list[Criterion]:
    """Only those that apply to this wall."""
    rows = list(_of_any_run(run, topics))
    if flaws and flaws.run:  # its rows are the same, but for a last one that only a wall with water has
        for position, flawed in enumerate(islice(_of_any_run(flaws.run, flaws.topics), len(rows))):
            rows[position] = replace(rows[position], with_flaws=flawed.figure)
    return sorted([*rows, *_of_the_given_wall(run, topics)], key=lambda each: each.standard)


def _of_any_run(run: Run, topics: Mapping[str, Topic]) -> Iterator[Criterion]:
    places = zip(run.scope.places, pick(topics, Mould).places, strict=True)
    # Its index is never above ours, so the places are tried from the worst down.
    highest = 0.0
    for place, mould in sorted((pair for pair in places if pair[0].judged), key=lambda pair: -pair[1].mould_index):
        if mould.mould_index > highest:
            T, RH = run.state_at(place)
            highest = max(highest, float(ashrae_index(T[1:], RH[1:], place.mould_class).max()))
    text = "Highest mould index at a judged place, at this standard's rate of growth"
    yield Criterion("ASHRAE 160", text, "", VISIBLE, "second-hand", highest)

    for wood in pick(topics, Timber).parts:
        text = f"Daily RH in the worst 10 mm of the {wood.name}, less the limit for its temperature"
        yield Criterion("WTA 6-8", text, "%", 0.0, "memory", wood.decay_margin)
        text = f"Moisture by mass in the worst 10 mm of the {wood.name}"
        yield Criterion("DIN 4108-3", text, "%", wood.limit, "second-hand", wood.peak)

    condensate, text = pick(topics, Condensation).loose_condensate, "Condensate that the materials cannot hold"
    yield Criterion("ISO 13788", text, "kg/m²", _RUNS_DOWN, "second-hand", condensate)
    yield Criterion("DIN 4108-3", text, "kg/m²", MUCH_CONDENSATE, "second-hand", condensate)
    ends = pick(topics, Drying).total.year_ends
    if len(ends) >= 2 and ends[-2] > 0:
        text = "Rise of the water held, between the last two ends of a year"
        yield Criterion("DIN 4108-3", text, "%", _SETTLED, "second-hand", ends[-1] / ends[-2] - 1)


def _of_the_given_wall(run: Run, topics: Mapping[str, Topic]) -> Iterator[Criterion]:
    room_side = pick(topics, RoomSide)
    if (sheltered := room_side.sheltered_RH) is not None:
        text = f"Monthly RH of the {room_side.face} surface, estimated for {SHELTERED_RESISTANCE:g} m² K/W"
        yield Criterion("ISO 13788", text, "%", MONTHLY_RH, "second-hand", sheltered)
    behind, part = pick(topics, InteriorInsulation), insulated_inside(run.scope.parts)
    if part and behind.highest_RH is not None and behind.highest_saturation is not None:
        text = "Daily RH behind the interior insulation"
        yield Criterion("WTA 6-5", text, "%", HIGHEST_RH, "second-hand", behind.highest_RH)
        if behind.highest_RH >= HIGHEST_RH and part.critical_saturation is not None:
            text = f"Or else, the saturation of the {part.name} there"
            yield Criterion("WTA 6-5", text, "%", _FROST_SATURATION, "second-hand", behind.highest_saturation)
