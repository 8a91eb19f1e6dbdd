"""What a Simulation adds to its engine's saved state, and states as the start of a run."""

import os
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ..errors import InputError
from ..files.limits import MAX_STATE_BYTES, MAX_STATE_PARTS, check_count
from ..files.parts import DAMAGED, TAG_SIZE, doubles, is_whole, join_parts, read_number, split_parts
from ..files.text import read_bytes
from ..model.engine import Engine, start_from

StartState = bytes | str | os.PathLike[str]

_GIVEN, _START_IS_OPEN, _IS_SETTLED = "simulation.given_", "simulation.start_is_open", "simulation.is_settled"
_FMU_TAGS = (b"WFSHIM_2", b"WFSLAVE2")
_CALENDAR = "simulation.start_date"

# In version 1 this followed the engine's bytes, and then came one byte of flags and its complement.
_TRAILER_1 = b"WFPY1"
_GIVEN_1, _START_IS_OPEN_1 = {"T_rad_ext": 1, "T_rad_int": 2}, 4


class Choices(NamedTuple):
    given: set[str]  # the radiant temperatures that the user has set
    start_is_open: bool  # whether the first loads may still set the start time
    is_settled: bool = False  # whether it began from a saved state, which those loads must then keep
    calendar: str | None = None  # the date of time 0, or "" for none. Older states do not say


def with_choices(state: bytes, choices: Choices) -> bytes:
    own = {_GIVEN + name: True for name in sorted(choices.given)}
    own |= {_START_IS_OPEN: choices.start_is_open, _IS_SETTLED: choices.is_settled}
    parts = {name: doubles([flag]) for name, flag in own.items()} | {_CALENDAR: (choices.calendar or "").encode()}
    return join_parts(state[:TAG_SIZE], split_parts(state) | parts)


def date_as_text(date: datetime | None) -> str:
    """With the name of its time zone, since the offset alone does not tell when the clocks change."""
    if date is None:
        return ""
    zone = getattr(date.tzinfo, "key", None) or getattr(date.tzinfo, "zone", None)  # of zoneinfo, or of pytz
    return f"{date.isoformat()} {zone or ''}".strip()


def date_from_text(text: str) -> datetime | None:
    if not text:
        return None
    moment, _, zone = text.partition(" ")
    try:
        date = datetime.fromisoformat(moment)
    except ValueError:
        raise InputError(DAMAGED) from None
    with suppress(KeyError, ValueError, OSError):  # without the zone, the offset still gives the right moment
        return date.astimezone(ZoneInfo(zone)) if zone else date
    return date


def split_state(state: bytes) -> tuple[bytes, Choices]:
    """The bytes for the engine, which says what is wrong with them if anything is."""
    if state[:-2].endswith(_TRAILER_1) and sum(state[-2:]) == 255:
        given = {name for name, bit in _GIVEN_1.items() if state[-2] & bit}
        return state[: -2 - len(_TRAILER_1)], Choices(given, bool(state[-2] & _START_IS_OPEN_1))
    parts = _parts_if_whole(state, "simulation.")
    given = {name.removeprefix(_GIVEN) for name in parts if name.startswith(_GIVEN)}
    start_is_open, is_settled = (bool(read_number(parts, name, absent=0)) for name in (_START_IS_OPEN, _IS_SETTLED))
    calendar = parts[_CALENDAR].decode(errors="replace") if _CALENDAR in parts else None
    return state, Choices(given, start_is_open, is_settled, calendar)


def _parts_if_whole(state: bytes, wanted: str) -> dict[str, bytes]:
    """Empty if no name can start with `wanted`, since splitting takes longer than the kernel needs to restore."""
    if not state[:TAG_SIZE].endswith(b"2") or not is_whole(state):
        return {}
    check_count(int.from_bytes(state[TAG_SIZE : TAG_SIZE + 8], "little"), MAX_STATE_PARTS, "parts", "this state")
    try:
        return split_parts(state) if wanted.encode() in state else {}
    except InputError:
        return {}


def start_from_saved(engine: Engine, source: StartState, time: float) -> bytes:
    """`source` is a state or its file, from a Simulation or serialized by an FMU. Returns its content."""
    is_file = isinstance(source, str | os.PathLike)
    if not is_file and not isinstance(source, bytes | bytearray | memoryview):
        raise InputError(f"start_state: give a saved state or its file, not a {type(source).__name__}")
    if isinstance(source, str | os.PathLike) and not os.path.exists(source):  # noqa: PTH110  it takes any name
        raise InputError(f"{source!s}: no such file. `wallfmu run --save-state FILE` writes one.")
    state = read_bytes(source, MAX_STATE_BYTES) if isinstance(source, str | os.PathLike) else bytes(source)
    try:
        inner = _parts_if_whole(state, "engine.").get("engine.state") if state[:TAG_SIZE] in _FMU_TAGS else None
        start_from(engine, inner or split_state(state)[0], time)
    except InputError as error:
        raise InputError(f"{source!s}: {error}" if is_file else f"start_state: {error}") from None
    return state
