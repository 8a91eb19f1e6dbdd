"""An envelope's saved state, version 1: the container of `files.parts`, with a Simulation's state for each wall."""

from collections.abc import Sequence

from ..errors import InputError
from ..files.parts import DAMAGED, doubles, join_parts, read_number, split_saved

_TAG = b"WFENVEL1"


def join_walls(states: Sequence[bytes]) -> bytes:
    walls = {f"wall.{index}": state for index, state in enumerate(states)}
    return join_parts(_TAG, {"wall.count": doubles([len(states)])} | walls)


def split_walls(state: bytes, count: int) -> list[bytes]:
    """Parts of other names are passed over."""
    parts = split_saved(state, _TAG, "an Envelope")
    saved_count = read_number(parts, "wall.count")
    if saved_count != count:
        raise InputError(f"this state was saved from an envelope of {saved_count:g} walls, and this one has {count}")
    names = [f"wall.{index}" for index in range(count)]
    if not all(name in parts for name in names):
        raise InputError(DAMAGED)
    return [parts[name] for name in names]
