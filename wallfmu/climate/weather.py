"""Hourly weather at one place, checked and without gaps."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..files.fingerprint import Fingerprint
from ..model.water import SIGMA, Array
from .calendar import Stamps, is_leap_day

if TYPE_CHECKING:
    import pandas as pd

HOUR = 3600.0
HOURS_A_YEAR = 8760


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """Hourly weather at one place, as `read_weather` returns it. Each array has one value for each hour."""

    name: str
    """The name of the place."""
    latitude: float
    """In degrees north."""
    starts: Stamps
    """When each hour starts, in local standard time. A typical year is dated 2001."""
    T: Array
    """The air temperature, in K."""
    RH: Array
    """The relative humidity over liquid water, from 0 to 1."""
    wind_speed: Array
    """In m/s."""
    wind_direction: Array
    """Where the wind comes from, in degrees clockwise from north."""
    direct: Array
    """Sunlight on a plane that faces the sun, in W/m²."""
    diffuse: Array
    """Sunlight from the sky on the horizontal, in W/m²."""
    infrared: Array
    """Long-wave radiation from the sky on the horizontal, in W/m²."""
    sun_zenith: Array
    """In degrees, at the time that the light belongs to. As a rule that is the middle of the hour."""
    sun_azimuth: Array
    """In degrees clockwise from north, at the same time."""
    precipitation: Array
    """In mm in the hour. It is 0 where it is not known."""
    rain_doubts: tuple[str, ...] = ()
    """Why the rain cannot be trusted, in sentences. Empty if it can."""
    warnings: tuple[str, ...] = ()
    """What else was missing or was repaired, in sentences."""
    generated: bool = False
    """Whether the weather is made up."""
    rain_estimated: bool = False
    """Whether the hours of the rain are a guess from a daily or a yearly total."""
    files: tuple[Fingerprint, ...] = ()
    """The role, name and SHA-256 of each file that it was read from."""

    def __len__(self) -> int:
        return len(self.starts)

    def __repr__(self) -> str:
        return f"<Weather: {self.name}, {len(self)} hours>"

    @cached_property
    def times(self) -> "pd.DatetimeIndex":
        """`starts` for pandas, which a run does not otherwise load."""
        import pandas as pd

        return pd.DatetimeIndex(self.starts)

    @cached_property
    def whole_years(self) -> int:
        """The number of years if the last hour leads back into the first, so that they can repeat; otherwise 0."""
        leap_hours = int(is_leap_day(self.starts).sum())
        years, rest = divmod(len(self) - leap_hours, HOURS_A_YEAR)
        return 0 if rest else years


def hours_a_year(weather: Weather) -> float:
    return len(weather) / weather.whole_years if weather.whole_years else HOURS_A_YEAR


def sky_infrared(T: Array, RH: Array, cloud: Array) -> Array:
    """Long-wave radiation from the sky in W/m2, with `cloud` the opaque cover in tenths.

    After Clark and Allen (1978) and Walton (1983), as given in the EnergyPlus weather file data dictionary.
    """
    magnus = np.log(np.maximum(RH, 0.01)) + 17.269 * (T - 273.15) / (T - 35.85)
    dew_point = 273.15 + 237.3 * magnus / (17.269 - magnus)
    clear = 0.787 + 0.764 * np.log(dew_point / 273)
    return np.asarray(clear * (1 + 0.0224 * cloud - 0.0035 * cloud**2 + 0.00028 * cloud**3) * SIGMA * T**4)
