"""DELPHIN's binary weather files (.c6b), as SIM-VICUS's climate library writes them. All is little-endian."""

import re

import numpy as np

from ...errors import InputError
from ...files.limits import MAX_CELLS, check_count
from ...model.water import Array
from ..calendar import DAY, without_leap_days
from ..weather import HOUR, HOURS_A_YEAR
from .record import Record, Site
from .rhythm import usual_step

MARK = b"CLDFRLZ!"
MISSING = -9999
MOST_KEYS = 1000

_VECTORS = ("T", "RH", "direct", "diffuse", "wind_direction", "wind_speed", "infrared", "pressure", "rain", "time")


class _Cursor:
    """No length in the file is trusted: each is held against the bytes that are left."""

    def __init__(self, data: bytes, place: str) -> None:
        self.data, self.place, self.position = data, place, len(MARK)
        self.values = 0  # read so far

    def take(self, count: int, what: str) -> bytes:
        if count > len(self.data) - self.position:
            raise InputError(f"{self.place}, byte {self.position}: ends within {what}. It is cut short or damaged")
        self.position += count
        return self.data[self.position - count : self.position]

    def integer(self, what: str) -> int:
        return int.from_bytes(self.take(4, what), "little")

    def vector(self, what: str) -> Array:
        values = np.frombuffer(self.take(8 * self.integer(what), what), "<f8")
        self.values += len(values)
        check_count(self.values, MAX_CELLS, "values", self.place)
        with np.errstate(invalid="ignore"):
            return np.where((abs(values) < 1e12) & (np.trunc(values) != MISSING), values, np.nan)


def read(data: bytes, place: str, site: Site | None) -> Record:
    cursor = _Cursor(data, place)
    if (version := cursor.integer("the version") & 0xFF) != 1:  # the next byte is the minor version
        raise InputError(f"{place}: is a .c6b file of version {version}; only version 1 can be read")
    cursor.integer("the header")
    keys = _keys(cursor)
    site = site or Site.parse([keys.get(key, "") for key in ("LATITUDE", "LONGITUDE", "TIMEZONE")], place)
    values = {name: cursor.vector(f"the values of {name}") for name in _VECTORS}
    times = values.pop("time")
    del values["pressure"]

    count = len(times) or HOURS_A_YEAR
    for name, column in values.items():
        if len(column) not in (0, count):
            raise InputError(f"{place}: has {len(column):,} values of {name}, but {count:,} times")
    # Older files have zeros for what they lack.
    values = {name: column for name, column in values.items() if column.any() or name in ("direct", "diffuse")}
    values = {name: column for name, column in values.items() if len(column)}
    if not len(times):  # an hourly year, whose light and rain are the means of the hour before
        middles, step = (np.arange(count) + 0.5) * HOUR, HOUR
    elif not (abs(times) <= 200 * 366 * DAY).all():
        raise InputError(f"{place}: has times that are missing, or more than 200 years from its start")
    else:  # with times, all values are those of a moment
        middles, step = times, usual_step(times, lambda row, cause: InputError(f"{place}, time {row + 1}: {cause}"))
    if "rain" in values:
        values["rain"] = values["rain"] * step / HOUR

    year = keys.get("STARTYEAR", "").strip()
    first_year = int(year) if len(times) and re.fullmatch("(1[89]|2[01])[0-9][0-9]", year) else 2001
    name = ", ".join(filter(None, (_english(keys.get(key, "")) for key in ("CITY", "COUNTRY"))))
    return Record(place, name[:200], site, without_leap_days(first_year, middles), values, step=step)


def _keys(cursor: _Cursor) -> dict[str, str]:
    if (count := cursor.integer("the header")) > MOST_KEYS:
        raise InputError(f"{cursor.place}: is damaged: its header cannot have {count:,} entries")
    entries = [cursor.take(cursor.integer("the header"), "the header") for _ in range(count)]
    return {key: value for key, _, value in (entry.decode("utf-8", "replace").partition("=") for entry in entries)}


def _english(text: str) -> str:
    """From "DE: Deutschland |EN: Germany"."""
    parts = ["".join(filter(str.isprintable, part)).strip() for part in text[:1000].split("|")]
    return re.sub(r"^[A-Za-z]{2}:\s*", "", next((part for part in parts if part.upper().startswith("EN:")), parts[0]))
