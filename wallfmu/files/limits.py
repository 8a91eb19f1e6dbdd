"""How large and how deeply nested a file may be, and quick ways to measure that before it is parsed.

docs/reference/limits.md lists these, with the limits of a wall's own keys.
"""

import re
from collections.abc import Iterable

import numpy as np

from ..errors import InputError

MB = 2**20

MAX_BYTES = 256 * MB  # of tables and weather, also once unpacked
MAX_CELLS = 20_000_000  # or values, or lines
MAX_COLUMNS = 16_384  # as in a spreadsheet
MAX_SHEET_ROWS = 1_048_576
MAX_ARCHIVE_PARTS = 10_000
MAX_WALL_CHARACTERS = 5_000_000
MAX_MATERIAL_BYTES = 64 * MB
MAX_MATERIAL_VALUES = 5_000_000
MAX_TREE_ELEMENTS = 1_000_000  # of XML that is held in memory whole
MAX_STATE_BYTES = 256 * MB
MAX_STATE_PARTS = 10_000
MAX_RECORDING_BYTES = 2048 * MB
MAX_JOURNAL_BYTES = 2048 * MB  # twice what the largest sweep writes
MAX_LIST_BYTES = MB
MAX_DEPTH = 32
MAX_DAYS = 73_000  # of a run

# Texts in quotes, and comments. One that is not closed ends with its line, so that the search stays linear.
_NOT_STRUCTURE = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|\'\'\'(?:[^\']++|\'(?!\'\'))*+\'{0,5}'
    r'|"(?:[^"\\\n]++|\\.)*+"?|\'[^\'\n]*+\'?|#[^\n]*+',
    re.DOTALL,
)
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # of depth, as signed bytes
_NO_BRACKET = bytes(set(range(256)) - set(b"[{]}"))
_LONG_KEY = re.compile(rf"(?:\.[^.,=\[\]{{}}\n]*+){{{MAX_DEPTH}}}")


def check_count(count: int, limit: int, what: str, place: str) -> None:
    if count > limit:
        raise InputError(f"{place}: has more than the limit of {limit:,} {what}")


def check_words(text: str, limit: int, what: str, place: str) -> None:
    """In pieces, as a list of all words would fill the memory."""
    count = 0
    for start in range(0, len(text) if len(text) > limit else 0, MB):
        count += len(text[start : start + MB].split())
        check_count(count, limit, what, place)


def check_nesting(text: str, place: str) -> None:
    """Of TOML or JSON: its brackets, and the parts of a dotted key."""
    structure = _NOT_STRUCTURE.sub("", text)
    brackets = np.frombuffer(structure.encode(errors="replace").translate(_STEPS, _NO_BRACKET), np.int8)
    if brackets.cumsum(dtype=np.int32).max(initial=0) > MAX_DEPTH or _LONG_KEY.search(structure):
        raise _too_deep(place)


def count_xml(pieces: Iterable[bytes], limit: int, what: str, place: str) -> int:
    """Checks the number of elements and their nesting, and returns that number."""
    count, depth, last = 0, 0, b""
    for piece in pieces:
        text = last + piece.replace(b"\0", b"")  # which makes the tags of UTF-16 those of ASCII
        codes, last = np.frombuffer(text, np.uint8), text[-1:]
        is_tag, second = codes[:-1] == ord("<"), codes[1:]
        is_slash = codes == ord("/")
        opens = is_tag & ~is_slash[1:] & (second != ord("?")) & (second != ord("!"))
        closes = (is_tag & is_slash[1:]) | (is_slash[:-1] & (second == ord(">")))
        count += int(np.count_nonzero(opens))
        check_count(count, limit, what, place)
        depths = depth + np.append(0, np.where(opens[opens | closes], 1, -1).cumsum())
        if depths.max() > MAX_DEPTH:
            raise _too_deep(place)
        depth = int(depths[-1])
    return count


def _too_deep(place: str) -> InputError:
    return InputError(f"{place}: is nested too deeply: the limit is {MAX_DEPTH} levels")
