"""Runs the cases of ASHRAE 140 beside the reference programs. Exits with 1 if an annual load misses its limits."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from wallfmu import InputError, Weather, read_weather
from wallfmu.plots.common import style

from ..page import ROOT, Page, page_options
from . import figures, runs

# The glazing's resistance between the case's own coefficients: 17.8 outside, and inside 2.4 with 4.1 for radiation.
SHELTERED_U = 2.45
UNITS = {"annual": "MWh", "peak": "kW"}  # by a name's first word; the others are temperatures


def cells(name: str, value: float, published: Mapping[str, list[float]]) -> list[str]:
    """The value, in bold if it is outside either range, and then the programs' range and the limits."""
    digits = 2 if name.partition("_")[0] in UNITS else 1 if name.endswith("temperature") else 0
    ours = f"{value:,.{digits}f}"
    ranges = [" to ".join(f"{end:,.{digits}f}" for end in published.get(kind, ())) for kind in ("programs", "limits")]
    return [ours if all(runs.is_within(value, published, kind) for kind in published) else f"**{ours}**", *ranges]


def label(name: str) -> str:
    return f"{name.replace('_', ' ').capitalize()}, {UNITS.get(name.partition('_')[0], '°C')}"


def sun(page: Page, weather: Weather) -> None:
    rows = [
        [name.replace("_", " ").capitalize(), *cells(name, value, runs.PUBLISHED["sun"][name])[:2]]
        for name, value in runs.sun(weather).items()
    ]
    page.table("sun", ["Sun, kWh/m² a year", "wallfmu", "Programs"], rows)


def cases(page: Page, weather: Weather) -> dict[str, dict[str, float]]:
    results, published = {}, runs.PUBLISHED["cases"]
    for case in published:
        print(f"Running {case}", flush=True)
        results[case] = runs.run(case, weather)
    rows = [
        [case, label(name), *cells(name, value, published[case][name])]
        for case, found in results.items()
        for name, value in found.items()
    ]
    page.table("cases", ["Case", "Quantity", "wallfmu", "Programs", "Limits"], rows)
    with style():
        page.figure("bestest", figures.among_programs(results))
    return results


def with_sheltered_windows(page: Page, weather: Weather, results: Mapping[str, Mapping[str, float]]) -> None:
    """Repeats each case that has a figure outside the programs' range, and shows what misses in either run."""
    rows = []
    for case, found in results.items():
        published = runs.PUBLISHED["cases"][case]
        if all(runs.is_within(value, published[name], "programs") for name, value in found.items()):
            continue
        print(f"Running {case} with U = {SHELTERED_U}", flush=True)
        again = runs.run(case, weather, SHELTERED_U)
        for name, ranges in published.items():
            if not all(runs.is_within(each[name], ranges, kind) for each in (found, again) for kind in ranges):
                rows.append([case, label(name), cells(name, found[name], ranges)[0], *cells(name, again[name], ranges)])
    page.table("windows", ["Case", "Quantity", "As shipped", f"With U = {SHELTERED_U}", "Programs", "Limits"], rows)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m examples.bestest", description=__doc__)
    parser.add_argument(
        "--weather",
        type=Path,
        default=ROOT.parent / "shared" / "data" / "bestest" / runs.WEATHER,
        help=f"the file {runs.WEATHER} (see docs/evidence/buildings.md); default: in ../shared/data/bestest",
    )
    page_options(parser, "benchmark-results")
    options = parser.parse_args(arguments)
    try:
        weather = read_weather(options.weather)
    except InputError as error:
        parser.error(f"{error}\nName the file {runs.WEATHER} with --weather.")
    if len(weather) != 8760 or abs(weather.latitude - runs.LATITUDE) > 0.01:
        parser.error(f"{options.weather} is not the cases' year in Denver. They need {runs.WEATHER}.")

    page = Page("buildings", options)
    sun(page, weather)
    results = cases(page, weather)
    with_sheltered_windows(page, weather, results)
    return int(any(runs.misses_limits(case, found) for case, found in results.items()))


if __name__ == "__main__":
    raise SystemExit(main())
