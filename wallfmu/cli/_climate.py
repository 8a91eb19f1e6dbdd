"""The options that choose a wall's loads, for every command that runs one."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ..errors import InputError, InputWarning
from ..files.limits import MAX_DAYS
from ..files.units import to_si

if TYPE_CHECKING:
    from ..climate import Boundary, Exposure
    from ..model.wall import Wall

Command = TypeVar("Command", bound=Callable[..., Any])


def _measure(unit: str, name: str) -> Callable[[Any], float]:
    """An option's type: a number in `unit`, which may be written with another, as 600 or "10 min"."""

    def convert(value: Any) -> float:
        try:
            return to_si(str(value), unit)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    convert.__name__ = name  # click shows it in the help
    return convert


def _direction(value: Any) -> float:
    from ..climate.exposure import read_azimuth

    try:
        return read_azimuth(str(value))
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


def _named_values(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str] | None:
    values: dict[str, str] = {}
    example = "q_source_pipes=20" if option.name == "set" else '"T_ext=Temp [degC]"'
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not value or name in values:
            raise click.BadParameter(f"{text!r:.80}: write NAME=VALUE, once for each name, as in {example}")
        values[name] = value
    return values or None


SECONDS = _measure("s", "seconds")
FRACTION = _measure("1", "fraction")
_DEGREES = _measure("degree", "degrees")
COLUMN: dict[str, Any] = {
    "metavar": "NAME=HEADING",
    "multiple": True,
    "callback": _named_values,
    "help": 'Take NAME from a column of the file\'s own, as "T_ext=Temp" or "T_ext=Temp [degC]". May be repeated.',
}

# None stands for "not given": the defaults have their one home in Exposure and make_climate.
_LOADS: dict[str, dict[str, Any]] = {
    "loads": {"metavar": "FILE.csv", "help": "A table with a time column and a column for each input that it sets."},
    "hold": {"is_flag": True, "help": "Hold each row of the loads until the next, instead of interpolating."},
}
_FILES: dict[str, dict[str, Any]] = {
    "column": COLUMN,
    "allow_gaps": {"is_flag": True, "help": "Bridge long gaps in the loads, or in the weather's wind."},
}
_WEATHER: dict[str, dict[str, Any]] = {
    "weather": {
        "metavar": "FILE",
        "help": "In place of --loads: EPW, WAC, C6B, MOS, a CSV file of TMY3, NSRDB, PVGIS or SolarAnywhere, or with "
        "--site a station's table.",
    },
    "site": {"metavar": "PLACE", "help": 'Latitude, longitude and time zone, as "60.81 N, 23.50 E, UTC+2".'},
    "light_offset": {"type": SECONDS, "help": 'How much later than its rows the light is, as "30 min".'},
    "rain": {"metavar": "FILE", "help": "A gauge's record by the hour or the day, in place of the weather's rain."},
    "yearly_rain": {"metavar": "DEPTH", "help": 'Estimate the rain of each hour from a total, as "800 mm".'},
    "indoor": {
        "metavar": "CLIMATE",
        "help": 'normal (the default) or high moisture load, ashrae160, ashrae160-heating, "21 degC, 50 %", '
        '"20..24 degC, 40..60 %" from winter to summer, or a file.',
    },
    "years": {"type": float, "metavar": "N", "help": "Years to run; the weather repeats. Default: the file's length."},
    "start": {"metavar": "DAY", "help": 'First day, such as "1 Oct" or 2025-10-01. Default: that of the file.'},
    "set": {
        "metavar": "NAME=VALUE",
        "multiple": True,
        "callback": _named_values,
        "help": "Hold the input of a heat or water source, or dp_air, at a value. May be repeated.",
    },
}
_EXPOSURE: dict[str, dict[str, Any]] = {
    "azimuth": {
        "type": _direction,
        "metavar": "DEGREES",
        "help": "Where the wall faces: 0 north, 90 east, 180 south, 270 west; or N, NE, ...",
    },
    "tilt": {"type": _DEGREES, "help": "90 (the default) is a wall, 0 a flat roof, 180 a floor."},
    "absorptance": {"type": FRACTION, "help": "The share of sunlight that the face absorbs. Default: 0.6."},
    "emissivity": {"type": FRACTION, "help": "The face's emissivity, if the wall file sets none. Default: 0.9."},
    "rain_coefficient": {
        "type": _measure("s/m", "s/m"),
        "help": "Driving rain over horizontal rain times wind: 0.07 mid-facade, 0.2 free-standing. Default: 0.1.",
    },
    "rain_factor": {"type": FRACTION, "metavar": "FACTOR", "help": "Multiplies the rain on the wall; 0 is sheltered."},
    "wind_coefficients": {"is_flag": True, "help": "Let the exterior surface coefficients follow the wind."},
    "pressure_coefficient": {
        "type": FRACTION,
        "metavar": "FACTOR",
        "help": "For a wall with air flow: the share of a head-on wind's pressure that acts on it. Default: 0.6.",
    },
    "stack_height": {
        "type": _measure("m", "metres"),
        "help": "Height above the neutral level, for a wall with air flow. Default: 2.5.",
    },
}
_OPTIONS = _LOADS | _WEATHER | _FILES | _EXPOSURE


def climate_options(command: Command) -> Command:
    """Add the options to a command, which takes them as `**options` and hands them to `ClimateChoice`."""
    for name, attributes in reversed(_OPTIONS.items()):
        command = click.option(_flag(name), name, default=None, **attributes)(command)
    return command


def verdict_options(command: Command) -> Command:
    """What `assess` takes as `flaws` and `start_values`."""
    flaws = click.option(
        "--flaws/--no-flaws", default=True, help="Also run with the usual leaks of rain and air, or not."
    )
    start = click.option(
        "--start-values",
        type=click.Choice(["ashrae160"]),
        help="Start with construction moisture, after ASHRAE 160. Not checked against the standard.",
    )
    return flaws(start(command))


class ClimateChoice:
    """The climate options as given. An option that would have no effect is refused."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.given = {name: options[name] for name in _OPTIONS if options[name] is not None}
        if ("loads" in self.given) == ("weather" in self.given):
            raise click.UsageError("Give either --loads FILE.csv, or --weather FILE.epw with --azimuth.")
        own, other = (_LOADS, "weather") if "loads" in self.given else (_WEATHER | _EXPOSURE, "loads")
        for name in self.given:
            if name not in own | _FILES:
                raise click.UsageError(f"{_flag(name)} works only with --{other}.")
        self.days: float | None = options.get("days")
        if self.days is not None and self.given.keys() & {"years", "loads"}:
            raise click.UsageError("--days works only with --weather, and in place of --years.")
        if self.days is not None and not 0 < self.days <= MAX_DAYS:
            raise InputError(f"--days: must be above 0 and at most {MAX_DAYS:,}, not {self.days:g}")

    @property
    def files(self) -> list[str]:
        """The paths that may be read, which no output must replace."""
        return [self.given[name] for name in ("loads", "weather", "indoor", "rain") if name in self.given]

    def exposure(self, **changes: Any) -> "Exposure":
        from ..climate import Exposure

        values = {name: self.given[name] for name in _EXPOSURE if name in self.given} | changes
        if "azimuth" not in values and values.get("tilt") not in (0, 180):
            raise click.UsageError(
                "--weather needs --azimuth: where the wall faces, such as 180 or S for south. For a flat roof, give "
                "--tilt 0."
            )
        values.setdefault("azimuth", 0.0)  # a flat roof faces no way
        return Exposure(**values)

    @property
    def run_options(self) -> dict[str, Any]:
        """The keyword arguments of `make_climate`."""
        keywords = {"indoor": "indoor", "years": "years", "start": "start", "set": "inputs"}
        options = {keyword: self.given[name] for name, keyword in keywords.items() if name in self.given}
        return options | ({"indoor_columns": columns} if (columns := self._columns()[1]) else {})

    @property
    def reading_options(self) -> dict[str, Any]:
        """The keyword arguments of `read_weather`."""
        names = ("site", "light_offset", "allow_gaps", "rain", "yearly_rain")
        options = {name: self.given[name] for name in names if name in self.given}
        return options | ({"columns": columns} if (columns := self._columns()[0]) else {})

    def _columns(self) -> tuple[dict[str, str], dict[str, str]]:
        """Those of the weather and its gauge, and those of the indoor file. A plain name is for the first table."""
        outdoors, indoors = {}, {}
        for name, heading in self.given.get("column", {}).items():
            if "site" not in self.given and "rain" in self.given and name in ("time", "date"):
                outdoors[f"rain_{name}"] = heading
            elif name.lower() in ("time_int", "date_int"):
                indoors[name[:4]] = heading
            elif name.lower().endswith("_int") or ("site" not in self.given and name in ("T", "RH", "time", "date")):
                indoors[name] = heading
            else:
                outdoors[name] = heading
        if indoors and not os.path.exists(self.given.get("indoor", "")):  # noqa: PTH110 (any text is no error here)
            raise click.UsageError(f"--column {next(iter(indoors))} needs a file: give --indoor FILE, or --site.")
        return outdoors, indoors

    def read(self, wall: "Wall") -> "Boundary":
        from ..climate import make_climate, read_loads, read_weather
        from ..climate.boundary import as_boundary
        from ..climate.from_weather import first_row, hours_to_run
        from ..climate.weather import hours_a_year

        if "weather" in self.given:
            exposure = self.exposure()
            weather = read_weather(self.given["weather"], **self.reading_options)
            length: dict[str, Any] = {"years": 24 * self.days / hours_a_year(weather)} if self.days else {}
            if self.days and not weather.whole_years:  # or else the message would speak of years
                left = hours_to_run(weather, first_row(weather, self.given.get("start"))[0], None, 0) / 24
                if self.days > left:
                    raise InputError(f"--days: the weather has only {left:g} days from the start, and cannot repeat")
            return make_climate(wall, weather, exposure, **self.run_options, **length)
        if self.given["loads"].lower().endswith((".epw", ".wac", ".c6b")):
            raise InputError(f"{self.given['loads']}: is a weather file. Give it with --weather, not --loads.")
        hold, allow_gaps = "hold" in self.given, "allow_gaps" in self.given
        return as_boundary(read_loads(self.given["loads"], hold, allow_gaps, wall, self.given.get("column")))


def warn(message: str) -> None:
    click.echo(f"{click.style('Warning:', fg='yellow', bold=True)} {message}", err=True)


def print_climate(climate: "Boundary") -> None:
    from ..climate.boundary import cautions_of

    click.echo(str(climate))
    for sentence in cautions_of(climate):
        warn(sentence)


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Show warnings about the user's files as plain lines."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        yield


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
