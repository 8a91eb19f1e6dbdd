"""Where in the wall a verdict looks: the surfaces, the joints between parts, and a few depths in each part."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from ..model.kinds import IMPERVIOUS, MASONRY
from ..model.parts import Part, layer_name, parts_of, solids
from ..model.wall import Wall
from ..run.depths import inside
from .mould_index import CLASSES
from .roles import cladding_of

Kind = Literal["exterior", "interface", "interior"]
Skip = Literal["wet by design", "bonded"]

_THICK_PAINT = 2.0  # m of sd
_CLOSED = {*MASONRY, *IMPERVIOUS, "foam", "membrane"}  # they leave neither air nor food in a joint


@dataclass(frozen=True)
class Place:
    name: str  # by the names in the wall file
    kind: Kind
    depth: float
    layer: int  # on whose side it lies, counted from 1
    mould_class: str  # the more sensitive of those that meet here
    class_assumed: bool  # the material gives none
    judged: bool
    label: str  # in plain words
    skipped: Skip | None  # why it is not judged

    @property
    def is_in_room(self) -> bool:
        """The interior surface, or either surface of a partition."""
        return self.judged and self.kind != "interface"

    @property
    def where(self) -> str:
        return f"{self.label} ({1000 * self.depth:.4g} mm)" if self.kind == "interface" else f"on the {self.label}"


def depth_of(place: Place, parts: list[Part]) -> float:
    """Just inside the part on whose side the place lies."""
    part = next(part for part in parts if place.layer - 1 in part.layers)
    return float(inside(part, [place.depth - part.start])[0])


def weathered_timber(parts: list[Part]) -> list[Part]:
    """Boards before a ventilated cavity. Under a tight sheet they are a deck, which must stay dry."""
    cladding = cladding_of(parts)
    is_bare = sum(part.sd for part in cladding) < _THICK_PAINT
    return [part for part in solids(cladding)[:1] if part.kind == "timber" and is_bare]


def places_of(wall: Wall, parts: list[Part] | None = None) -> list[Place]:
    """From exterior to interior. A membrane parts two places, one on each side."""
    parts = parts or parts_of(wall)
    is_partition = wall.beyond == "room"
    cladding, boards = ([], []) if is_partition else (cladding_of(parts), weathered_timber(parts))

    def place(name: str, kind: Kind, label: str, boundary: int, pair: list[Part], skipped: Skip | None) -> Place:
        touching = solids(pair)
        worst = min((part.mould_class for part in touching), key=list(CLASSES).index)
        is_assumed = worst not in (part.solid.mould_class for part in touching)
        layer = touching[-1].layers.start + 1 if touching[-1].layers.start >= boundary else touching[-1].layers.stop
        return Place(name, kind, wall.interfaces[boundary], layer, worst, is_assumed, not skipped, label, skipped)

    def skip(outer: Part, inner: Part) -> Skip | None:
        if any(part.is_sensitive and part not in boards for part in (outer, inner)):
            return None
        if outer in cladding or "soil" in (outer.kind, inner.kind):
            return "wet by design"
        return "bonded" if {outer.kind, inner.kind} <= _CLOSED else None

    filled = solids(parts)
    outside: Skip | None = None if is_partition else "wet by design"
    places = [place("exterior surface", "exterior", "exterior surface", 0, filled[:1], outside)]
    for outer, inner in pairwise(parts):
        boundary = inner.layers.start
        name = " | ".join(map(layer_name, wall.layers[boundary - 1 : boundary + 1]))
        label = f"between the {outer.name} and the {inner.name}"
        places.append(place(name, "interface", label, boundary, [outer, inner], skip(outer, inner)))
    return [*places, place("interior surface", "interior", "interior surface", len(wall.layers), filled[-1:], None)]
