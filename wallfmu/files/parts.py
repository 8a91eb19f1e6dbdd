"""The container of saved states and of the kernel's model: counted, named parts. kernel/c/parts.c is its twin.

    tag            8 characters, of which the last is the format's version
    count          of the parts, 8 bytes
    each part      the sizes of its name and its content, 4 bytes each; the name; the content
    checksum       the CRC-32 of all before it, 8 bytes

Names and contents are padded with zeros to whole 8 bytes. Numbers are little-endian, and contents are mostly doubles.
The pythonfmu FMU carries this file, so it imports only the standard library.
"""

import struct
import zlib
from collections.abc import Iterable, Mapping

from ..errors import InputError

TAG_SIZE = 8
DAMAGED = "this state is damaged or cut short"

_WORD = struct.Struct("<Q")
_SIZES = struct.Struct("<2I")


def join_parts(tag: bytes, parts: Mapping[str, bytes]) -> bytes:
    pieces = [tag, _WORD.pack(len(parts))]
    for name, content in parts.items():
        pieces += [_SIZES.pack(len(name), len(content)), _padded(name.encode("ascii")), _padded(content)]
    checksum = 0
    for piece in pieces:  # a building's recording is too large to copy twice
        checksum = zlib.crc32(piece, checksum)
    return b"".join([*pieces, _WORD.pack(checksum)])


def is_whole(joined: bytes) -> bool:
    return len(joined) >= TAG_SIZE + 8 and joined[-8:] == _WORD.pack(zlib.crc32(memoryview(joined)[:-8]))


def split_parts(joined: bytes) -> dict[str, bytes]:
    """The caller judges the tag."""
    parts, at, end = {}, TAG_SIZE + 8, len(joined) - 8
    if not is_whole(joined) or end < at:
        raise InputError(DAMAGED)
    count = _WORD.unpack_from(joined, TAG_SIZE)[0]
    for _ in range(count):
        if at >= end:
            break
        name_size, size = _SIZES.unpack_from(joined, at)
        name_at = at + _SIZES.size
        content_at = name_at + name_size + -name_size % 8
        parts[joined[name_at : name_at + name_size].decode("latin-1")] = joined[content_at : content_at + size]
        at = content_at + size + -size % 8
    if at != end or len(parts) != count:
        raise InputError(DAMAGED)
    return parts


def split_saved(state: bytes, tag: bytes, owner: str) -> dict[str, bytes]:
    """What a user hands back from the `save_state` of that `owner`, such as "a Building"."""
    if not isinstance(state, bytes | bytearray | memoryview):
        raise InputError(f"a state is the bytes that save_state returned, not a {type(state).__name__}")
    state = bytes(state)
    if not state.startswith(tag[:-1]):
        raise InputError(f"this is not a state saved by {owner}")
    parts = split_parts(state)
    if state[:TAG_SIZE] != tag:
        raise InputError("this state has a newer format. Upgrade wallfmu.")
    return parts


def doubles(values: Iterable[float]) -> bytes:
    numbers = tuple(values)
    return struct.pack(f"<{len(numbers)}d", *numbers)


def read_number(parts: Mapping[str, bytes], name: str, absent: float | None = None) -> float:
    """A part that is one number. Without a value for `absent`, it must be there."""
    if name not in parts and absent is not None:
        return absent
    if len(parts.get(name, b"")) != 8:
        raise InputError(DAMAGED)
    return float(struct.unpack("<d", parts[name])[0])


def _padded(content: bytes) -> bytes:
    return content + bytes(-len(content) % 8)
