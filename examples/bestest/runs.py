"""Runs the cases, and works out the figures that the standard asks for."""

import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wallfmu import Building, Exposure, InputWarning, Weather
from wallfmu.building.building import coupling_of
from wallfmu.climate.surface import sunlight
from wallfmu.model.water import T_0

HERE = Path(__file__).parent
PUBLISHED = tomllib.loads((HERE / "published.toml").read_text(encoding="utf-8"))
WEATHER, LATITUDE = "USA_CO_Denver.Intl.AP.725650_TMY3.epw", 39.83
ROWS_AN_HOUR = 4  # one for each default step
KWH = 3.6e6  # J


def building(case: str, weather: Weather, u_value: float | None = None) -> Building:
    """As its file has it, or with another `u_value` for its windows."""
    plan = tomllib.loads((HERE / f"{case}.toml").read_text(encoding="utf-8"))
    for surface in plan["surfaces"]:
        surface["wall"] = HERE / surface["wall"]
    for window in plan["windows"]:
        window["u_value"] = u_value or window["u_value"]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(The r|R)ain ", InputWarning)  # none reaches these walls
        return Building(plan, weather, start="12-01", threads=1)


def sun(weather: Weather) -> dict[str, float]:
    """In kWh/m2 a year. Only light counts as passing a window, and not the heat that its panes give inward."""
    found = {side: sunlight(weather, Exposure(side)).sum() for side in ("south", "east", "west", "north")}
    coupling = coupling_of(building("600", weather))
    passed = coupling.outdoors.table[:, coupling.outdoors.windows[0, 0]].sum()
    found["through_south_windows"] = coupling.layout.plan.windows[0].g_value * passed
    return {name: float(total) / 1000 for name, total in found.items()}


def run(case: str, weather: Weather, u_value: float | None = None) -> dict[str, float]:
    """The case's published quantities, over a year that follows a December."""
    model = building(case, weather, u_value)
    model.run(days=31)
    results = model.run(years=1, interval=3600 / ROWS_AN_HOUR)
    found = {}
    for load in ("heating", "cooling"):
        hourly = np.diff(results[f"{load}_total_room"][::ROWS_AN_HOUR]) / KWH
        found |= {f"annual_{load}": hourly.sum() / 1000, f"peak_{load}": hourly.max()}
    for room in results.rooms:
        T, prefix = results[f"T_{room}"] - T_0, "" if room == "room" else f"{room}_"
        hourly = ((T[:-1] + T[1:]) / 2).reshape(-1, ROWS_AN_HOUR).mean(axis=1)
        found |= {f"{prefix}{kind}_temperature": getattr(hourly, kind)() for kind in ("max", "min", "mean")}
    return {name: float(found[name]) for name in PUBLISHED["cases"][case]}


def is_within(value: float, published: Mapping[str, list[float]], kind: str) -> bool:
    """`kind` is "programs" or "limits"."""
    return published[kind][0] <= value <= published[kind][1]


def misses_limits(case: str, found: Mapping[str, float]) -> list[str]:
    """The quantities that do. Only annual loads have limits."""
    limited = {name: each for name, each in PUBLISHED["cases"][case].items() if "limits" in each}
    return [name for name, published in limited.items() if not is_within(found[name], published, "limits")]
