"""From a weather file to what reaches each surface and window."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..climate.boundary import Boundary, cautions_of
from ..climate.exposure import Exposure
from ..climate.from_weather import first_row, hours_to_run, make_climate, warnings_of
from ..climate.pressure import wind_pressure
from ..climate.surface import facing_sun, radiation, sunlight
from ..climate.weather import HOURS_A_YEAR, Weather, hours_a_year
from ..errors import InputError
from ..model.variables import drivers_of
from ..model.wall import Exterior
from ..model.water import Array
from . import glazing
from .layout import Layout
from .outdoors import NONE, Outdoors
from .plan import GROUND, OUTDOORS

_SOIL_RH = 0.99


class Site(NamedTuple):
    """The weather of a building, from its first day."""

    weather: Weather
    start: str | date | None

    @property
    def year(self) -> float:
        """In hours."""
        return hours_a_year(self.weather)

    def hours(self, years: float | None = None) -> int:
        """So many years as hours, by default all that the weather has."""
        return hours_to_run(self.weather, first_row(self.weather, self.start)[0], years, self.year)


def boundary_of(layout: Layout, index: int, site: Site, years: float | None = None) -> Boundary:
    """What an outdoor surface would get alone, but for the pressure, which follows its room."""
    wall, exposure = layout.walls[index], layout.plan.surfaces[index].exposure
    try:
        boundary = make_climate(wall, site.weather, exposure, "normal", years, site.start, layout.constants[index])
    except InputError as error:
        raise InputError(f"surfaces[{index + 1}].{error}") from None
    boundary.loads.columns.pop("dp_air", None)
    return boundary


def outdoors_of(layout: Layout, site: Site) -> tuple[Outdoors, list[str]]:
    """With what must be said of it."""
    weather, plan = site.weather, layout.plan
    first_hour, start_date = first_row(weather, site.start)
    hours = (first_hour + np.arange(site.hours())) % len(weather)
    columns: list[Array] = [weather.T[hours], weather.RH[hours]]
    known: dict[bytes, int] = {}

    def column(values: ArrayLike) -> int:
        series = np.broadcast_to(np.asarray(values, dtype=float), len(hours))
        number = known.setdefault(series.tobytes(), len(columns))
        if number == len(columns):
            columns.append(series)
        return number

    surfaces: dict[str, np.ndarray] = {}
    stacks, cautions = np.zeros(len(plan.surfaces)), dict.fromkeys(warnings_of(weather))
    shared: dict[object, dict[str, int]] = {}
    for index, (surface, wall, constants) in enumerate(zip(plan.surfaces, layout.walls, layout.constants, strict=True)):
        is_blown = surface.beyond == OUTDOORS and "dp_air" in drivers_of(wall) and "dp_air" not in constants
        key = (id(wall), surface.exposure, *constants.items())
        if key not in shared:
            loads: dict[str, ArrayLike] = {}
            if surface.beyond == OUTDOORS:
                boundary = boundary_of(layout, index, site)
                loads |= {name: each for name, each in boundary.loads.columns.items() if not name.endswith("_int")}
                cautions |= dict.fromkeys(_cautions(boundary, weather, f"surfaces[{index + 1}]"))
            if is_blown:
                loads["dp_air"] = wind_pressure(weather, surface.exposure)[hours]
            if surface.beyond == GROUND:
                T = constants["T_ext"] if "T_ext" in constants else _mean_of_year(weather, index)
                loads |= {"T_ext": T, "T_rad_ext": T, "RH_ext": _SOIL_RH}
            shared[key] = {name: column(values) for name, values in (loads | constants).items()}
        for name, number in shared[key].items():
            surfaces.setdefault(name, np.full(len(plan.surfaces), NONE))[index] = number
        stacks[index] = surface.exposure.stack_height if is_blown else 0

    facings = dict.fromkeys(window.exposure for window in plan.windows)
    lit = {facing: [column(series[hours]) for series in _at_window(weather, facing)] for facing in facings}
    windows = np.array([lit[window.exposure] for window in plan.windows], np.intp).reshape(-1, 3).T
    outdoors = Outdoors(np.column_stack(columns), surfaces, stacks, windows, start_date, bool(weather.whole_years))
    return outdoors, list(cautions)


def _cautions(boundary: Boundary, weather: Weather, place: str) -> Iterator[str]:
    """Those of the weather stand once. Those of one surface name it."""
    general = warnings_of(weather)
    is_sheltered = boundary.exposure is not None and (
        not boundary.exposure.rain_factor or boundary.exposure.tilt == 180
    )
    yield from cautions_of(replace(boundary, warnings=tuple(general), rain=None if is_sheltered else boundary.rain))
    yield from (f"{place}: {each}" for each in boundary.warnings if each not in general)


def _mean_of_year(weather: Weather, index: int) -> float:
    if len(weather) < HOURS_A_YEAR:
        raise InputError(
            f"surfaces[{index + 1}].beyond: the ground has the year's mean temperature, but the weather covers only "
            f'{len(weather) // 24} days. Give it, as in inputs = {{ T_ext = "10 degC" }}.'
        )
    return float(weather.T.mean())


def _at_window(weather: Weather, exposure: Exposure) -> Iterator[Array]:
    """The rows of `Outdoors.windows`. Sun is in W/m2 for a g-value of 1, and the sky lowers the T outside."""
    cosine = facing_sun(weather, exposure)
    direct = weather.direct * cosine
    diffuse = sunlight(weather, exposure) - direct
    for of_direct, of_diffuse in zip(glazing.direct_sun(cosine), glazing.diffuse_sun(), strict=True):
        yield direct * of_direct + diffuse * of_diffuse
    glass = replace(exposure, absorptance=0, emissivity=glazing.EMISSIVITY)
    yield weather.T + radiation(weather, glass, Exterior())["q_rad_ext"] / glazing.H_OUTSIDE
