"""Bring a weather file's rows to whole days of hours."""

from dataclasses import replace

import numpy as np

from ..model.water import Array
from .calendar import ONE_HOUR, Stamps, is_leap_day, seconds, time_of_day
from .formats.record import Record
from .weather import HOUR, HOURS_A_YEAR

MOST_YEARS = 200
FEWEST_HOURS = 21  # of a first or last day, for it to be completed and not left out


def by_the_hour(record: Record) -> Record:
    """Hours without a row get NaN. A 29 February without rows is left out, as in the file."""
    own = record.middles.astype("datetime64[h]")
    if (own[-1] - own[0]).astype(int) > min(MOST_YEARS * 8784, 100 * len(own) + 8784):
        row = int(np.diff(own).argmax()) + 1
        raise record.error(row, f"the date leaps ahead to {record.middles[row]!s:.10}. Is it wrong?")
    hours = np.arange(own[0], own[-1] + ONE_HOUR)
    if len(hours) != len(own) or record.step != HOUR:
        logged = np.isin(hours.astype("datetime64[D]"), own.astype("datetime64[D]"))
        hours = hours[logged | ~is_leap_day(hours)]
    index = np.searchsorted(hours, own)
    if record.step < HOUR:
        record.notes.append(f"The rows, {record.step / 60:.3g} minutes apart, are averaged by the hour.")
    # The light of a moment, or of an hour that ends at half past, is not that of the hour's middle.
    lag = float(np.median(_mean(index, time_of_day(record.middles).astype(float) % HOUR)[np.unique(index)])) - HOUR / 2
    rows = np.minimum(np.searchsorted(index, np.arange(len(hours))), len(own) - 1)
    hourly = replace(
        record,
        middles=hours.astype("datetime64[s]") + seconds(HOUR / 2),
        values={name: _combined(name, index, record) for name in record.values},
        lines=None if record.lines is None else np.asarray(record.lines)[rows].tolist(),
        step=HOUR,
        light_offset=record.light_offset + lag,
    )
    return _whole_days(hourly)


def _mean(index: np.ndarray, values: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.bincount(index, np.nan_to_num(values)) / np.bincount(index, np.isfinite(values)))


def _combined(name: str, index: np.ndarray, record: Record) -> Array:
    values = record[name]
    if name == "rain":
        known = np.bincount(index, np.isfinite(values)) > 0
        return np.where(known, np.bincount(index, np.nan_to_num(values)), np.nan)
    if name == "wind_direction" and record.step < HOUR:  # that of the mean wind
        angle, weight = np.radians(values), np.nan_to_num(record["wind_speed"]) + 1e-6
        return np.asarray(np.degrees(np.arctan2(*(_mean(index, weight * f(angle)) for f in (np.sin, np.cos)))) % 360)
    return _mean(index, values)


def _whole_days(record: Record) -> Record:
    """From midnight to midnight. Whole years that begin within a day are turned, so that they still repeat."""
    before, after = (
        int(time_of_day(record.middles[:1])[0] // HOUR),
        23 - int(time_of_day(record.middles[-1:])[0] // HOUR),
    )
    if not before and not after:
        return record
    rows = np.arange(len(record))
    if before and (len(record) - is_leap_day(record.middles).sum()) % HOURS_A_YEAR == 0:
        moved = 24 - before
        ending = record.middles[-1] + seconds(HOUR * np.arange(1, moved + 1))
        return _taken(record, np.roll(rows, -moved), np.append(record.middles[moved:], ending))

    lead = before if 24 - before >= FEWEST_HOURS else before - 24
    tail = after if 24 - after >= FEWEST_HOURS else after - 24
    wanted = np.arange(-lead, len(record) + tail)
    if len(wanted) < 24:
        raise record.error(len(record) - 1, "the weather must cover a whole day, from midnight to midnight")
    record.note(-min(lead, 0) - min(tail, 0), "The run takes whole days, so it leaves out {} at the file's ends.")
    nearest = np.clip(wanted, 0, len(record) - 1)
    days = _taken(record, nearest, record.middles[nearest] + seconds(HOUR * (wanted - nearest)))
    for values in days.values.values():
        values[wanted != nearest] = np.nan
    return days


def _taken(record: Record, rows: np.ndarray, middles: Stamps) -> Record:
    lines = None if record.lines is None else np.asarray(record.lines)[rows].tolist()
    return replace(
        record, middles=middles, lines=lines, values={name: own[rows] for name, own in record.values.items()}
    )
