"""Put weather, exposure and indoor climate together into one wall's loads."""

import os
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from numbers import Real

import numpy as np

from ..errors import InputError
from ..files.dates import MONTHS, month_number
from ..model.loads import Loads
from ..model.wall import Wall, has_air_flow
from ..model.wall_file import as_wall
from .boundary import Boundary
from .calendar import parts
from .constants import describe_constants, read_constants, unset_sources
from .contact import water_contact
from .exposure import Exposure, as_exposure, element_at
from .formats.weather_file import read_weather
from .indoor import indoor_climate
from .pressure import stack_pressure, wind_pressure
from .rain import describe_rain, rain_on_face, report_rain
from .surface import emissivity, radiation, wind_coefficients
from .weather import HOUR, HOURS_A_YEAR, Weather, hours_a_year

MAX_YEARS = 200


def make_climate(
    wall: Wall | str | os.PathLike[str],
    weather: Weather | str | os.PathLike[str],
    exposure: Exposure | float | str,
    indoor: str | os.PathLike[str] = "normal",
    years: float | None = None,
    start: str | date | None = None,
    inputs: Mapping[str, float | str] | None = None,
    indoor_columns: Mapping[str, str] | None = None,
) -> Boundary:
    """The loads on `wall`, each held for its hour. Time 0 is midnight on the day of the start.

    `wall` may be a file or a built-in name, `weather` a file, and `exposure` an azimuth such as 225 or "SW".
    `indoor` is "normal", "high", "ashrae160" or "ashrae160-heating", a setting such as "21 degC, 50 %" or
    "20..24 degC, 40..60 %", or a file.
    `years` is by default the weather's length; whole years of weather repeat. `start` is a date, "10-01" or "1 Oct".
    `indoor_columns` maps T_int, RH_int and time to the headings of an indoor file.
    `inputs` holds the wall's sources at constant values, as in {"q_source_pipes": 20}, or its dp_air.
    """
    wall, exposure = as_wall(wall), as_exposure(exposure)
    weather = weather if isinstance(weather, Weather) else read_weather(weather)
    first_hour, start_date = first_row(weather, start)
    year = hours_a_year(weather)
    count = hours_to_run(weather, first_hour, years, year)
    hours = (first_hour + np.arange(count)) % len(weather)

    rain = rain_on_face(weather, exposure)
    outdoors = {"T_ext": weather.T, "RH_ext": weather.RH, "g_rain": rain / HOUR}
    outdoors |= radiation(weather, exposure, wall.exterior)
    if exposure.wind_coefficients:
        outdoors |= wind_coefficients(weather, exposure, wall.exterior)
    inside = indoor_climate(indoor, weather, hours, indoor_columns)
    columns = {name: values[hours] for name, values in outdoors.items()} | {"T_int": inside.T, "RH_int": inside.RH}
    if wall.interior.emissivity:
        columns["T_rad_int"] = inside.T
    constants = read_constants(wall, {} if inputs is None else inputs, columns)
    has_pressure = has_air_flow(wall) and "dp_air" not in constants
    if has_pressure:
        stack = stack_pressure(columns["T_ext"], inside.T, exposure.stack_height)
        columns["dp_air"] = wind_pressure(weather, exposure)[hours] + stack
    for name in columns.keys() - {"g_rain", "beta_ext"}:
        columns[name] = columns[name].round(6)  # 262.05 in a written file, not 262.04999999999995
    columns |= {name: np.full(count, value) for name, value in constants.items()}
    # Held like this, the loads are the same for every host and step. Interpolated ones would not be: some hosts set
    # an FMU's columns to their value at the step's start, and others to that at its end.
    loads = Loads(np.arange(count) * HOUR, columns, hold=True, end=count * HOUR, start_date=start_date)

    report = report_rain(weather, rain)
    warnings = [*warnings_of(weather), *inside.warnings]
    if wall.exterior.fixed:
        warnings.append(
            "The exterior face is fixed at the air's T and RH, so sun, sky and rain have no effect on it. "
            "Hours at 100 % RH act as contact with water instead."
        )
    warnings += water_contact(wall, loads)
    warnings += _misfits(wall, exposure)
    warnings += unset_sources(wall, constants)
    for name in ("pressure_coefficient", "stack_height"):
        if not has_pressure and getattr(exposure, name) != getattr(Exposure, name):
            cause = "dp_air is set" if has_air_flow(wall) else "no air flows through this wall"
            warnings.append(f"The {name.replace('_', ' ')} has no effect, as {cause}.")
    unit = "year" if count == year else "years"
    length = f"{count / year:.4g} {unit}" if count >= year else f"{count / 24:.4g} days"
    description = {
        "Weather": f"{weather.name}, {length} from {start_date.day} {MONTHS[start_date.month - 1]}",
        "Exterior face": _face(wall, exposure),
        "Indoors": inside.description,
        "Rain": describe_rain(report, element_at(exposure.tilt)),
    }
    if has_pressure:
        description["Air pressure"] = (
            f"from the wind, with a head-on coefficient of {exposure.pressure_coefficient:g}, and from the stack "
            f"effect at {exposure.stack_height:g} m above the neutral level"
        )
    if constants:
        description["Constant inputs"] = describe_constants(wall, constants)
    return Boundary(
        loads,
        weather.name,
        exposure,
        report,
        description,
        tuple(warnings),
        year * HOUR,
        weather.generated,
        inside.file_warnings,
        (*weather.files, *inside.files),
    )


def warnings_of(weather: Weather) -> list[str]:
    """Those that hold for any wall."""
    if weather.whole_years or len(weather) >= HOURS_A_YEAR:
        return list(weather.warnings)
    return [*weather.warnings, f"The weather covers only {len(weather) // 24} days, not the seasons of a year."]


def _misfits(wall: Wall, exposure: Exposure) -> Iterator[str]:
    """Where the weather is applied in a way that the wall's keys contradict."""
    if wall.element not in (None, element := element_at(exposure.tilt)):
        yield (
            f"It is stated to be a {wall.element}, but at a tilt of {exposure.tilt:g}° it is run and judged as a "
            f"{element}. Give a tilt: 0 is a flat roof, 90 a wall and 180 a floor."
        )
    if wall.beyond in ("ground", "room"):
        yield (
            f'It has beyond = "{wall.beyond}", but its exterior face gets the weather here. '
            "Give the conditions at that face as loads."
        )


def first_row(weather: Weather, start: str | date | None) -> tuple[int, datetime]:
    """The first hour's row, and its date."""
    if start is None:
        return 0, weather.starts[0].item()
    years, months, days = parts(weather.starts)
    year, month, day = (start.year, start.month, start.day) if isinstance(start, date) else _day(str(start))
    matches = (months == month) & (days == day)
    if not matches.any():
        raise InputError(f"start: the weather has no day {day} in month {month}")
    in_year = matches & (years == year)
    if year and len(weather) > HOURS_A_YEAR + 24 and not in_year.any():
        first, last = weather.starts[[0, -1]].astype("datetime64[D]")
        raise InputError(f"start: the weather runs from {first} to {last}, without {start}")
    row = int((in_year if in_year.any() else matches).argmax())
    try:
        return row, datetime(year or int(years[row]), month, day)
    except ValueError:
        raise InputError(f"start: {start} is not a date") from None


def _day(text: str) -> tuple[int, int, int]:
    """Year (0 if none is given), month and day."""
    if match := re.fullmatch(r"\s*(?:([12]\d{3})-)?(\d\d?)-(\d\d?)\s*", text):
        return int(match[1] or 0), int(match[2]), int(match[3])
    if match := re.fullmatch(r"\s*(?:(\d\d?)[-. ]*)?([A-Za-z]{3,9})(?(1)|(?:[- ]*(\d\d?))?)\s*", text):
        try:
            return 0, month_number(match[2]), int(match[1] or match[3] or 1)
        except ValueError:
            pass
    raise InputError(f'start: {text!r:.40} is not a day. Write 1 October as "1 Oct", 10-01 or 2025-10-01.')


def hours_to_run(weather: Weather, first_hour: int, years: float | None, year: float) -> int:
    """The run's hours."""
    left = len(weather) - (0 if weather.whole_years else first_hour)
    if years is None:
        return left
    if not isinstance(years, Real):
        raise InputError(f"years: must be a number, not {years!r:.40}")
    if not 0 < years <= MAX_YEARS:
        raise InputError(f"years: must be above 0 and at most {MAX_YEARS}, not {years:g}")
    count = max(1, round(years * year))
    if count > left and not weather.whole_years:
        raise InputError(
            f"years: the weather has only {left // 24} days from the start, and cannot repeat as it is not whole years"
        )
    return count


def _face(wall: Wall, exposure: Exposure) -> str:
    coefficients = "follow the wind" if exposure.wind_coefficients else "from the wall file"
    factor = f" times {exposure.rain_factor:g}" if exposure.rain_factor != 1 else ""
    return (
        f"{exposure}; absorptance {exposure.absorptance:g}, emissivity {emissivity(exposure, wall.exterior):g}, "
        f"rain coefficient {exposure.rain_coefficient:g} s/m{factor}; surface coefficients {coefficients}"
    )
