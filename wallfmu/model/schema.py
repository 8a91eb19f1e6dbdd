"""Validation shared by all parts of a wall file: numbers with units and ranges, and messages that name the key."""

import difflib
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    GetCoreSchemaHandler,
    SerializeAsAny,
    ValidationError,
    model_validator,
)
from pydantic_core import CoreSchema, ErrorDetails, PydanticSerializationError

from ..errors import InputError
from ..files.units import to_si
from .quantities import Quantity
from .water import RHO_AIR

MAX_TABLE_POINTS = 10_000
_MOST_PROBLEMS = 8
_WRONG_TYPE = {
    "missing": "is missing",
    "string_type": "must be text in quotes",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "tuple_type": "must be a list: [1, 2] for values, [[double brackets]] for sections",
    "dict_type": "must be a table of keys and values",
    "model_type": "must be a table of keys and values",
}


def like(quantity: Quantity) -> BeforeValidator:
    """Accept a bare SI number, or text with a unit, within the quantity's range."""

    def convert(value: object) -> float:
        if isinstance(value, str):
            value = to_si(value, quantity.unit)
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ValueError(f"must be a number, not {value!r:.40}")
        try:
            number = float(value)
        except OverflowError:
            raise ValueError("is far too large") from None
        if problem := quantity.problem(number):
            raise ValueError(problem)
        return number

    return BeforeValidator(convert)


def within(minimum: float, maximum: float, unit: str = "1", hint: str = "") -> BeforeValidator:
    return like(Quantity("", unit, "", minimum, maximum, hint))


def has_unit(value: object) -> bool:
    return isinstance(value, str) and not re.fullmatch(r"[-+.,\deE\s]*", value)


def of_air(minimum: float, maximum: float, unit: str, volume_unit: str) -> BeforeValidator:
    """Like `within`, for a flow of air that is in kilograms, but that data sheets give in cubic metres."""
    by_mass = within(minimum, maximum, unit, f'For a volume, give its unit, as in "0.1 {volume_unit}".')

    def convert(value: object) -> object:
        if has_unit(value):
            with suppress(ValueError):
                value = RHO_AIR * to_si(str(value), volume_unit.replace(" h ", " s "))
        return by_mass.func(value)  # type: ignore[call-arg]

    return BeforeValidator(convert)


def _fits_variable_names(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_]{1,60}", name):
        raise ValueError(
            f"{name!r:.70} becomes part of variable names. Use up to 60 letters a-z, digits and underscores."
        )
    return name


NamePart = Annotated[str, AfterValidator(_fits_variable_names)]


def at_most(count: int) -> BeforeValidator:
    """Refuse an overlong list before its entries are read."""

    def check(values: object) -> object:
        if isinstance(values, Collection) and not isinstance(values, str) and len(values) > count:
            raise ValueError(f"has {len(values)} entries; the limit is {count}")
        return values

    return BeforeValidator(check)


@dataclass(frozen=True)
class ChosenBy:
    """Marks a union whose member is the one with the Tag that `tag_of` gives for a value."""

    tag_of: Callable[[Any], str | None]

    def __get_pydantic_core_schema__(self, union: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        # With a Discriminator alone, a dump calls `tag_of` again, and pydantic drops a Ctrl-C that comes meanwhile.
        as_is = SerializeAsAny()  # type: ignore[type-arg]
        return handler.generate_schema(Annotated[union, Discriminator(self.tag_of), as_is])


def check_format(values: object, newest: int) -> None:
    """Call it before all else: a newer format's keys would otherwise be reported as mistakes."""
    version = values.get("format", newest) if isinstance(values, Mapping) else newest
    if isinstance(version, str) and re.fullmatch("[0-9]{1,9}", version):
        version = int(version)
    if type(version) is not int or version < 1:
        raise ValueError(f"format: {version!r:.40} is not a format number. Write format = {newest}.")
    if version > newest:
        raise ValueError(f"format: {version} is newer than this wallfmu reads ({newest}). Upgrade wallfmu.")


def suggestion(word: object, choices: Collection[str]) -> str:
    """The likely fix for a name that is not among `choices`."""
    by_lower = {choice.lower(): choice for choice in choices}
    if close := difflib.get_close_matches(str(word)[:100].strip().lower(), by_lower, n=1):
        return f"Did you mean {by_lower[close[0]]!r}?"
    return f"Choose from: {', '.join(choices)}." if len(choices) <= 15 else ""


def _describe(error: ErrorDetails) -> str:
    # Positions count from 1, as the FMU's layers do. Tags in <brackets> only select a law.
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"])
    key = "".join(part for part in parts if not (part.startswith(".<") and part.endswith(">"))).lstrip(".")
    cause = str(error["ctx"]["error"]) if error["type"] == "value_error" else _WRONG_TYPE.get(error["type"])
    return f"{key}: {cause or error['msg']}" if key else cause or error["msg"]


def _refusal(place: str, error: ValidationError) -> InputError:
    lines = [f"{place}: {_describe(details)}" for details in error.errors()[:_MOST_PROBLEMS]]
    if error.error_count() > _MOST_PROBLEMS:
        lines.append(f"... and {error.error_count() - _MOST_PROBLEMS} more")
    return InputError("\n".join(lines))


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _RaisesInputError(ModelMetaclass):
    """Only direct construction passes here, so errors in nested parts keep their full key."""

    def __call__(cls, *unnamed: Any, **values: Any) -> Any:
        if unnamed:
            raise InputError(f"{cls.__name__} takes keywords only, the keys of the wall file")
        try:
            return super().__call__(**values)
        except ValidationError as error:
            raise _refusal(cls.__name__, error) from None


class Section(BaseModel, metaclass=_RaisesInputError):
    """A table of a wall file. Immutable, so that what was validated stays valid."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        if isinstance(values, Mapping):
            for key in values:
                if key not in cls.model_fields:
                    raise ValueError(f"unknown key {key!r:.60}. {suggestion(key, cls.model_fields)}")
        return values

    @classmethod
    def parse(cls, values: object, place: str) -> Self:
        """Validate plain data; `place` starts each error message."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise _refusal(place, error) from None

    def model_dump(self, **options: Any) -> dict[str, Any]:
        """As pydantic's, which would turn a Ctrl-C in one of our serializers into an error of its own."""
        try:
            return super().model_dump(**options)
        except PydanticSerializationError as error:
            if isinstance(error.__cause__, KeyboardInterrupt):
                raise error.__cause__ from None
            raise

    def to_dict(self) -> dict[str, Any]:
        """Plain data in SI that `parse` accepts."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed. A dict for a section changes only the keys that it has."""
        content = self.to_dict()
        for key, change in changes.items():
            old = getattr(self, key, None)
            # A law's keys depend on its model, so a new model replaces the law.
            merges = isinstance(change, dict) and isinstance(old, Section | dict) and "model" not in change
            content[key] = content.get(key, {}) | change if merges else change
        return self.parse(content, type(self).__name__)
