"""The axes of the page's charts: round numbers, powers of ten, and the calendar."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import ArrayLike

from ..climate.boundary import YEAR, Boundary
from ..climate.weather import HOUR
from ..files.dates import MONTHS
from ..model.water import Array

_DAY = 24 * HOUR
_TYPICAL_YEAR = 2001  # as which weather without a year of its own is dated
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: list[tuple[float, str]]  # a line break in a label starts a second line

    def share(self, values: ArrayLike) -> Array:
        return np.asarray((np.asarray(values, dtype=float) - self.low) / (self.high - self.low))


def round_step(span: float, count: int) -> float:
    power = 10.0 ** math.floor(math.log10(span / count))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power * count >= span * (1 - 1e-9))


def number_axis(low: float, high: float, count: int = 5, exact: bool = False) -> Axis:
    """Unless `exact`, it is widened to round numbers."""
    if high - low <= 1e-4 * max(abs(low), abs(high), 1e-6):
        margin = 0.05 * abs(high) or 1.0
        low, high = low - margin if low else 0.0, high + margin
    step = round_step(high - low, count)
    if not exact:
        low, high = step * math.floor(low / step + 1e-6), step * math.ceil(high / step - 1e-6)
    values = step * np.arange(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
    return Axis(low, high, [(value, f"{value:z.6g}".replace("-", "−")) for value in values.tolist()])


def power_axis(low: float, high: float) -> Axis:
    """For values that are given as their logarithms."""
    low, high = math.floor(low), max(math.ceil(high), math.floor(low) + 1)
    powers = range(int(high), int(low) - 1, -math.ceil((high - low) / 4))
    return Axis(low, high, [(power, "10" + str(power).translate(_SUPERSCRIPT)) for power in powers])


class Calendar:
    """Dates of a run's times. Repeated weather has no leap days, and a typical year has no number.

    Where `time` is only the end of a run, its years count from `since`.
    """

    def __init__(self, time: Array, boundary: Boundary, since: float | None = None) -> None:
        self.since = float(time[0] if since is None else since)
        self.first, self.last, self.year = float(time[0]), float(time[-1]), boundary.year
        zero = boundary.loads.start_date
        self.zero = zero.replace(tzinfo=None) if zero and zero.year + self.last / YEAR < 9990 else None
        has_weather = boundary.exposure is not None or any(file.role == "weather" for file in boundary.files)
        is_weather = has_weather and self.zero is not None
        self.is_typical = is_weather and zero is not None and zero.year == _TYPICAL_YEAR
        self.skips_leap_days = (
            is_weather and self.year == YEAR and zero is not None and (zero.month, zero.day) != (2, 29)
        )

    def date(self, time: float) -> str:
        if self.zero is None:
            return f"day {int((time - self.first) // _DAY) + 1}"
        moment = self._moment(time)
        day = f"{moment.day} {MONTHS[moment.month - 1][:3]}"
        return f"{day} of {self._year(time)}" if self.is_typical else f"{day} {moment.year}"

    def axis(self, count: int) -> Axis:
        """With about so many ticks."""
        span = self.last - self.first
        if self.zero is None or span < 3 * _DAY:
            units = ((self.year, 1.5, "years"), (_DAY, 3, "days"), (HOUR, 0, "hours"))
            unit, name = next((size, name) for size, least, name in units if span >= least * size)
            ticks = number_axis(0, span / unit, count, exact=True).ticks
            ticks[0] = (0, f"0\n{name}")
            return Axis(self.first, self.last, [(self.first + unit * at, text) for at, text in ticks])
        if span < 100 * _DAY:
            times = np.arange(self.first, self.last + 1, _DAY * math.ceil(span / _DAY / count)).tolist()
            days = [(time, self._moment(time)) for time in times]
            return Axis(self.first, self.last, [(at, f"{day.day} {MONTHS[day.month - 1][:3]}") for at, day in days])
        return Axis(self.first, self.last, self._months(count))

    def _months(self, count: int) -> list[tuple[float, str]]:
        start, months = self._moment(self.first), 12 * (self.last - self.first) / YEAR
        step = next((step for step in (1, 2, 3, 6, 12) if months <= step * count), 0)
        step = step or 12 * round(round_step(months / 12, count))
        ticks, shown = [], ""
        for number in range(start.month - 1 if self.is_typical else 0, start.month + int(months) + 1, step):
            time = self._time(start.year + number // 12, number % 12 + 1)
            if self.first - 1 <= time < self.last - 1:
                month, year = MONTHS[number % 12][:3], self._year(time)
                ticks.append((time, month if year == shown else f"{month}\n{year}"))
                shown = year
        return ticks

    def _year(self, time: float) -> str:
        return (
            f"year {int((time - self.since + 1e-3) // self.year) + 1}"
            if self.is_typical
            else str(self._moment(time).year)
        )

    def _moment(self, time: float) -> datetime:
        assert self.zero is not None
        if not self.skips_leap_days:
            return self.zero + timedelta(seconds=time)
        new_year = datetime(_TYPICAL_YEAR, 1, 1)
        years, rest = divmod((self.zero.replace(year=_TYPICAL_YEAR) - new_year).total_seconds() + time, YEAR)
        return (new_year + timedelta(seconds=rest)).replace(year=self.zero.year + int(years))

    def _time(self, year: int, month: int) -> float:
        assert self.zero is not None
        if not self.skips_leap_days:
            return (datetime(year, month, 1) - self.zero).total_seconds()
        within = datetime(_TYPICAL_YEAR, month, 1) - self.zero.replace(year=_TYPICAL_YEAR)
        return within.total_seconds() + (year - self.zero.year) * YEAR
