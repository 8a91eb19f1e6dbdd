"""Charts of hourly series. A long run is reduced to no more points than a chart has pixels."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ..climate.boundary import Boundary
from ..model.parts import Part
from ..model.water import Array
from ..plots.theme import BLUE, ORANGE, colour
from ..run import Results
from ..verdict.words import capital
from .axes import Calendar
from .chart import FULL, Chart, Line, Size, chart

_MOST_POINTS = 920


def layer_colour(part: Part) -> str:
    return colour(part.layers.start)


def numbered(part: Part) -> str:
    first, last = part.layers.start + 1, part.layers.stop
    numbers = f"{first}–{last}" if last > first else first
    return f"{numbers} {capital(part.name)}"


class Hours:
    """Lines and charts over a run's hourly times."""

    def __init__(self, time: Array, boundary: Boundary, since: float | None = None) -> None:
        self.time, self.calendar = time, Calendar(time, boundary, since)
        hours = len(time) - 1
        self.days = math.ceil(hours / 24 / _MOST_POINTS) if hours > _MOST_POINTS else 0  # in each point
        self.period = {0: "hour", 1: "day"}.get(self.days, f"{self.days} days")
        self.means = {0: "", 1: "daily means"}.get(self.days, f"means of {self.days} days")

    def averaged(self, title: str) -> str:
        return f"{title}, {self.means}" if self.days else title

    def hourly(self, label: str, tint: str, values: Array, how: Literal["mean", "max", "sum"] = "mean") -> Line:
        """Of a series as long as the results."""
        time = self.time
        if not self.days:
            return Line(label, tint, time, np.asarray(values))
        return self.reduced(label, tint, time[1:], values[1:], 24 * self.days, how)

    def reduced(self, label: str, tint: str, ends: Array, values: Array, size: int, how: str) -> Line:
        """One point for each `size` values, drawn on to both ends of the run."""
        start, firsts = self.time[0], np.arange(0, len(values), size)
        counts = np.diff(firsts, append=len(values))
        y = (np.maximum if how == "max" else np.add).reduceat(values, firsts) / (counts if how == "mean" else 1)
        edges = np.append(start, ends[firsts + counts - 1])
        return Line(label, tint, np.r_[start, (edges[1:] + edges[:-1]) / 2, ends[-1]], np.r_[y[0], y, y[-1]])

    def over_time(
        self,
        title: str,
        lines: Sequence[Line],
        size: Size,
        reach: Sequence[float] = (),
        limits: Sequence[tuple[float, str]] = (),
    ) -> Chart:
        return chart(title, self.calendar.axis(size[0] // 75), lines, size, reach=reach, limits=limits)


class Timeline(Hours):
    """The charts that need only a wall's results, and no verdict."""

    def __init__(self, results: Results, boundary: Boundary) -> None:
        super().__init__(results.time, boundary)
        self.results = results

    def rain(self, element: str) -> Chart:
        lines = [
            replace(self.hourly(label, tint, np.diff(self.results[name], prepend=0).clip(0), "sum"), style="area")
            for name, label, tint in (("rain_total", "arrives", BLUE), ("runoff_total", "runs off", ORANGE))
        ]
        return self.over_time(f"Rain on the {element}, mm per {self.period}", lines, (FULL, 140), reach=(0, 0.1))

    def stacked_water(self, parts: Sequence[Part]) -> Chart:
        """The top edge is the total."""
        lines: list[Line] = []
        for part in reversed(parts):
            held = np.sum([self.results[f"water_{position + 1}"] for position in part.layers], axis=0)
            own = self.hourly(numbered(part), layer_colour(part), held)
            floor = lines[-1].y if lines else np.zeros_like(own.y)
            lines.append(replace(own, y=floor + own.y, floor=floor, style="area"))
        return self.over_time(self.averaged("Water held, kg/m²"), lines[::-1], (FULL, 220))
