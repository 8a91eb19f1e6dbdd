"""resources/wall.bin: the variables and the engine's model, for all kinds of slave. c/shim_resource.h has the layout.

A building's FMU has the same file, with the model of building_resource.py.

The pythonfmu FMU carries this file, so it imports only the standard library.
"""

import struct
import zlib
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Self

from ...errors import InputError
from ...model.engine import ENGINES
from .options import HUMIDITIES

RESOURCE_NAME = "wall.bin"
LARGEST_RESOURCE = 2**28  # bytes, that c/shim_resource.c reads
MOLAR_MASS_RATIO = 0.621945  # water to dry air

# The values that a host gives: four of the FMU's own, then the engine's settings.
P_AIR, SAMPLE_PERIOD, EMISSIVITY_EXT, EMISSIVITY_INT, GIVEN_SETTINGS = range(5)

_MAGIC, _VERSION = b"WALLFMU\0", 2
_HEADER = struct.Struct("<8s4I40sQ")
_ROW = struct.Struct("<d3Ii80s80s224s")
_SEAL = struct.Struct("<I")


class Role(IntEnum):
    INPUT = 0
    TUNABLE = 1
    FIXED = 2
    LOCKED = 3  # a parameter that hosts may read, and set only to the value that it has
    OUTPUT = 4
    TIME = 5


class Row(NamedTuple):
    start: float
    reference: int
    role: int
    slot: int
    place_1: int  # among the given values of a version 1 state, or -1
    name: str
    key: str  # its name in saved states
    note: str  # for a host that changes this parameter: a warning, or why it is locked


def seal(content: bytes) -> bytes:
    return content + _SEAL.pack(zlib.crc32(content))


def unseal(sealed: bytes) -> bytes:
    """The content, or nothing if the seal is broken."""
    content = sealed[: -_SEAL.size]
    return content if seal(content) == sealed else b""


@dataclass(frozen=True)
class Resource:
    guid: str
    engine: str
    humidity: str
    rows: list[Row]
    model: bytes
    start_state: bytes

    def to_bytes(self) -> bytes:
        choices = ENGINES.index(self.engine), HUMIDITIES.index(self.humidity)
        header = _HEADER.pack(_MAGIC, _VERSION, *choices, len(self.rows), self.guid.encode(), len(self.start_state))
        rows = (_ROW.pack(*row[:-3], *map(str.encode, row[-3:])) for row in self.rows)
        return seal(b"".join([header, *rows, self.start_state, self.model]))

    @classmethod
    def from_bytes(cls, sealed: bytes) -> Self:
        content = unseal(sealed)
        if len(content) < _HEADER.size or _HEADER.unpack_from(content)[:2] != (_MAGIC, _VERSION):
            raise InputError(f"{RESOURCE_NAME} is damaged: unpack or build the FMU again")
        engine, humidity, count, guid, state_size = _HEADER.unpack_from(content)[2:]
        end = _HEADER.size + count * _ROW.size
        rows = [Row._make((*row[:-3], *map(_text, row[-3:]))) for row in _ROW.iter_unpack(content[_HEADER.size : end])]
        start_state, model = content[end : end + state_size], content[end + state_size :]
        return cls(_text(guid), ENGINES[engine], HUMIDITIES[humidity], rows, model, start_state)


def _text(padded: bytes) -> str:
    return padded.rstrip(b"\0").decode()
