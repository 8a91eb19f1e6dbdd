"""A verdict's charts over time."""

from collections.abc import Iterator
from dataclasses import replace

from ..model.parts import solids
from ..model.water import T_0, Array
from ..plots.theme import BLUE, ORANGE, RED, colour
from ..verdict.figures import Figures
from ..verdict.mould_index import MICROSCOPIC, VISIBLE
from ..verdict.places import Place
from ..verdict.topics.timber import LIMITS, judged_timber, worst_moisture
from ..verdict.words import capital
from .chart import FULL, HALF, THIRD, Chart, Line
from .timeline import Timeline, layer_colour, numbered

MOST_PANELS = 12
MOULD_LIMITS = ((MICROSCOPIC, "microscopic growth"), (VISIBLE, "visible growth"))

_MOST_LINES = 8


class Histories(Timeline):
    def __init__(self, figures: Figures) -> None:
        self.figures, self.run = figures, figures.run
        super().__init__(self.run.results, self.run.boundary)

    def daily_peaks(self, label: str, tint: str, values: Array) -> Line:
        return self.reduced(label, tint, self.run.day_ends, values, self.days or 1, "max")

    def climate(self) -> Iterator[Chart]:
        faces_weather = self.run.scope.faces_weather
        outside, inside = ("outdoors", "indoors") if faces_weather else ("exterior side", "interior side")
        for quantity, title, scale, zero in (("T", "Air temperature, °C", 1, T_0), ("RH", "Air humidity, %", 100, 0)):
            lines = [
                self.hourly(label, tint, scale * (self.run.load(f"{quantity}_{face}") - zero))
                for face, label, tint in (("ext", outside, BLUE), ("int", inside, ORANGE))
            ]
            yield self.over_time(self.averaged(title), lines, (FULL, 140))
        if faces_weather:
            yield self.rain(self.run.scope.element)

    def water(self) -> Chart:
        return self.stacked_water(solids(self.run.scope.parts))

    def contents(self) -> Iterator[Chart]:
        """Each part's mean: by mass where the trade's limits are, and otherwise by volume."""
        for part in solids(self.run.scope.parts)[:MOST_PANELS]:
            by_mass = part.kind in ("timber", "wood_board", "plant_fibre")
            scale, unit = (100 / part.mass, "% by mass") if by_mass else (1 / part.thickness, "kg/m³")
            line = self.hourly("", layer_colour(part), scale * self.run.water_in(part))
            yield self.over_time(f"{numbered(part)}, {unit}", [line], (THIRD, 140), reach=(0,))

    def timber(self) -> Iterator[Chart]:
        flawed = self.figures.flaws.run if self.figures.flaws else None
        for part in judged_timber(self.run.scope.parts)[:MOST_PANELS]:
            lines = [
                self.daily_peaks("worst 10 mm", BLUE, 100 * worst_moisture(self.run, part)),
                self.hourly("whole thickness", ORANGE, 100 * self.run.water_in(part) / part.mass),
            ]
            if flawed:
                twin = flawed.scope.parts[self.run.scope.parts.index(part)]
                line = self.daily_peaks("worst 10 mm, with the usual flaws", RED, 100 * worst_moisture(flawed, twin))
                lines.append(replace(line, style="dashed"))
            limits = [(100 * LIMITS[part.kind], "limit")]
            yield self.over_time(f"{numbered(part)}, % by mass", lines, (FULL, 200), limits=limits)

    def states(self) -> Iterator[Chart]:
        """T and RH at each judged place and each probe."""
        places = [(place_title(each), *self.run.state_at(each)) for each in self.figures.places if each.judged]
        for probe in self.run.wall.probes:
            title = f"Probe {probe.name}, {1000 * probe.depth:.4g} mm"
            places.append((title, self.results[f"T_{probe.name}"], self.results[f"RH_{probe.name}"]))
        for title, T, RH in places[: 4 * MOST_PANELS]:
            yield self.over_time(f"{title}: RH, %", [self.hourly("", BLUE, 100 * RH)], (HALF, 130), limits=[(80, "")])
            yield self.over_time("Temperature, °C", [self.hourly("", ORANGE, T - T_0)], (HALF, 130))

    def mould(self) -> Chart:
        """The judged places, or the worst of them if there are many."""
        worst = sorted((each for each in self.figures.places if each.judged), key=lambda each: -each.mould_index)
        lines = [
            self.hourly(place_title(place), colour(number), self.run.mould_at(place, place.mould_class), "max")
            for number, place in enumerate(sorted(worst[:_MOST_LINES], key=lambda place: place.depth))
        ]
        title = "Mould index, each place in its own class"
        return self.over_time(title, lines, (FULL, 200), reach=(0, 3.5), limits=MOULD_LIMITS)


def place_title(place: Place) -> str:
    return capital(place.label)
