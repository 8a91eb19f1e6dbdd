"""Whether mould grows, by the VTT index at each place."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...climate.boundary import whole_years
from ..mould_index import CLASSES, MICROSCOPIC, VISIBLE
from ..places import Place
from ..run import Run, Scope
from ..topic import Topic
from ..words import Finding, duration_text

_MOULD_GAIN = 0.1  # a year


@dataclass(frozen=True)
class PlaceMould:
    mould_index: float  # the peak of the whole run, in the place's own class
    mould_by_class: dict[str, float]
    mould_gain: float | None  # over the last year
    mould_starts: float | None  # seconds until the index first reaches 1


@dataclass(frozen=True)
class Mould(Topic):
    name = "mould"

    places: list[PlaceMould]

    @classmethod
    def measure(cls, run: Run) -> Self:
        return cls([_at_place(run, place) for place in run.scope.places])

    def finding(self, scope: Scope) -> Finding:
        judged = [pair for pair in zip(scope.places, self.places, strict=True) if pair[0].judged]
        place, worst = max(judged, key=lambda pair: _rank(*pair))
        in_room, visible, grows, _, index = _rank(place, worst)
        gains = (worst.mould_gain or 0) > _MOULD_GAIN
        kind = place.mould_class.replace("_", " ") + (", assumed" if place.class_assumed else "")
        peak = f"peaks at {index:.1f} {place.where}, class {kind}"
        if index < 0.05:
            surfaces = "both its surfaces" if scope.places[0].is_in_room else "its interior surface"
            peak = f"stays near 0 inside the {scope.element} and on {surfaces}"
        detail = f"The index {peak}. Growth starts at 1 and is visible from 3."
        if worst.mould_starts is not None:
            detail += f" It reaches 1 after {duration_text(worst.mould_starts)}."
        if gains:
            detail += f" It rose by {worst.mould_gain:.1f} in the last year, so it may go higher."
        layers = (place.layer,)
        if in_room:
            return Finding(self.name, "bad", f"Mould is likely {place.where}.", detail, "room_side", layers)
        if visible:
            return Finding(self.name, "bad", f"Mould is likely inside the {scope.element}.", detail, "visible", layers)
        if grows:
            claim = f"Microscopic mould may grow inside the {scope.element}."
            return Finding(self.name, "caution", claim, detail, "microscopic", layers)
        if gains:
            claim = "No mould grows yet, but its index is rising."
            return Finding(self.name, "caution", claim, detail, "rising", layers)
        claim = "No mould is predicted." if scope.covers_seasons else "No mould grows."
        return Finding(self.name, "good", claim, detail, "none")


def _at_place(run: Run, place: Place) -> PlaceMould:
    time, year = run.results.time, run.year
    if run.brief and not place.judged:
        return PlaceMould(0.0, {}, None, None)
    index = run.mould_at(place, place.mould_class)
    classes = () if run.brief else CLASSES
    peaks = {name: (index if name == place.mould_class else run.mould_at(place, name)).max() for name in classes}
    started = np.flatnonzero(index >= MICROSCOPIC)
    return PlaceMould(
        mould_index=float(index.max()),
        mould_by_class={name: float(peak) for name, peak in peaks.items()},
        mould_gain=float(index[-1] - np.interp(time[-1] - year, time, index)) if whole_years(time, year) else None,
        mould_starts=float(time[started[0]] - time[0]) if started.size else None,
    )


def _rank(place: Place, mould: PlaceMould) -> tuple[bool, bool, bool, bool, float]:
    # The room's air touches the interior surface, so growth there matters before it can be seen.
    index, gain = mould.mould_index, mould.mould_gain or 0
    grows = index >= MICROSCOPIC
    return grows and place.is_in_room, index >= VISIBLE, grows, not grows and gain > _MOULD_GAIN, index
