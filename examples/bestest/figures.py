"""wallfmu's results among those of the reference programs."""

from collections.abc import Mapping

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wallfmu.plots.theme import AXIS, BLUE, INK

from .runs import PUBLISHED

# Each title, with the end of the names of the quantities that it shows.
PANELS = {
    "Heating, MWh a year": "annual_heating",
    "Cooling, MWh a year": "annual_cooling",
    "Peak heating, kW": "peak_heating",
    "Peak cooling, kW": "peak_cooling",
    "Highest temperature, °C": "max_temperature",
    "Mean temperature, °C": "mean_temperature",
    "Lowest temperature, °C": "min_temperature",
}


def among_programs(results: Mapping[str, Mapping[str, float]]) -> Figure:
    figure = Figure(figsize=(11, 6))
    titles = list(PANELS)
    axes = figure.subplot_mosaic([titles[:4], [*titles[4:], "key"]])
    for title, ending in PANELS.items():
        for case, found in results.items():
            for name in (name for name in found if name.endswith(ending)):
                label = f"{case}\nsunspace" if name.startswith("sunspace") else case
                _one(axes[title], label, found[name], PUBLISHED["cases"][case][name])
        axes[title].set_title(title)
        axes[title].grid(axis="x", visible=False)
        axes[title].use_sticky_edges = False
        axes[title].autoscale_view()
    handles, labels = axes[titles[0]].get_legend_handles_labels()
    key = dict(zip(labels, handles, strict=True))
    axes["key"].legend(key.values(), key, loc="center")
    axes["key"].set_axis_off()
    return figure


def _one(ax: Axes, case: str, value: float, published: Mapping[str, list[float]]) -> None:
    low, high = published["programs"]
    ax.bar(case, high - low, 0.6, low, color=AXIS, label="Range of the reference programs")
    if "limits" in published:
        ax.plot([case] * 2, published["limits"], "_", color=INK, ms=24, label="Limits of the standard")
    ax.plot(case, value, "o", color=BLUE, ms=5, label="wallfmu")
