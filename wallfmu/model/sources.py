"""What brings water or heat into a layer, other than through its two sides. See docs/theory/physics.md."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Tag, model_validator

from .quantities import THICKNESS
from .schema import ChosenBy, NamePart, Section, like, suggestion, within

_PER_HOUR = 'A bare number is per second. For changes an hour, write it as "20 /h".'
_PER_HOUR_AND_PASCAL = 'A bare number is per second. The usual leak is "0.007 m3/(m2 h Pa)".'


class _Zone(Section):
    """A source fills its layer, or the given thickness at the layer's exterior or interior side."""

    kind: str
    outer: Annotated[float, like(THICKNESS)] | None = None
    inner: Annotated[float, like(THICKNESS)] | None = None

    @model_validator(mode="after")
    def _has_one_zone(self) -> Self:
        if self.outer and self.inner:
            raise ValueError("give outer or inner, not both. For two zones, give two sources.")
        return self


class Ventilation(_Zone):
    kind: Literal["ventilation"]
    air_changes: Annotated[float, within(0, 1, "1/s", _PER_HOUR)]
    side: Literal["exterior", "interior"] = "exterior"


class RainLeak(_Zone):
    kind: Literal["rain_leak"]
    share: Annotated[float, within(0, 1, hint='It is a fraction: write 1 % as 0.01 or "1 %".')]


class AirLeak(_Zone):
    kind: Literal["air_leak"]
    permeance: Annotated[float, within(0, 5e-4, "m3/(m2.s.Pa)", _PER_HOUR_AND_PASCAL)]
    height: Annotated[float, within(0, 200, "m", "It is that of the connected heated space.")] = 5.0


class Feed(_Zone):
    """Heat or water whose amount is an input of the wall."""

    kind: Literal["heat", "water"]
    name: NamePart


KINDS = ("ventilation", "rain_leak", "air_leak", "heat", "water")


def _kind(value: object) -> object:
    return value.get("kind") if isinstance(value, Mapping) else getattr(value, "kind", None)


def _tag(value: object) -> str:
    return "<feed>" if _kind(value) in ("heat", "water") else f"<{_kind(value)}>"


def _has_kind(value: Any) -> Any:
    if _kind(value) is None:
        raise ValueError(
            f'needs a kind, as in {{ kind = "rain_leak", share = "1 %" }}. Choose from: {", ".join(KINDS)}.'
        )
    if _kind(value) not in KINDS:
        raise ValueError(f"unknown kind {_kind(value)!r:.60}. {suggestion(_kind(value), KINDS)}")
    return value


Source = Annotated[
    Annotated[Ventilation, Tag("<ventilation>")]
    | Annotated[RainLeak, Tag("<rain_leak>")]
    | Annotated[AirLeak, Tag("<air_leak>")]
    | Annotated[Feed, Tag("<feed>")],
    ChosenBy(_tag),
    BeforeValidator(_has_kind),
]
