"""The syntax of EnergyPlus input: .idf text, or epJSON, which is brought to the same objects."""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...errors import InputError
from ...files.limits import MAX_MATERIAL_VALUES, check_count, check_nesting

HAMT = "materialproperty:heatandmoisturetransfer:"

# The epJSON keys in the order of the .idf fields.
_FIELDS = {
    "material": ("roughness", "thickness", "conductivity", "density", "specific_heat"),
    "material:nomass": ("roughness", "thermal_resistance"),
    "material:airgap": ("thermal_resistance",),
    "construction": ("outside_layer", *(f"layer_{number}" for number in range(2, 11))),
    f"{HAMT}settings": ("porosity",),
}
_PAIRS = {
    f"{HAMT}sorptionisotherm": ("relative_humidity_fraction", "moisture_content"),
    f"{HAMT}suction": ("moisture_content", "liquid_transport_coefficient"),
    f"{HAMT}redistribution": ("moisture_content", "liquid_transport_coefficient"),
    f"{HAMT}diffusion": ("relative_humidity_fraction", "water_vapor_diffusion_resistance_factor"),
    f"{HAMT}thermalconductivity": ("moisture_content", "thermal_conductivity"),
}


class Object(NamedTuple):
    kind: str  # in lower case
    name: str
    fields: list[str]  # after the name
    place: str


def read_objects(text: str, place: str) -> list[Object]:
    check_count(sum(map(text.count, ",;[{")), MAX_MATERIAL_VALUES, "values", place)
    return list(_from_json(text, place) if text.lstrip().startswith("{") else _from_idf(text, place))


def _from_idf(text: str, place: str) -> Iterator[Object]:
    """Fields end with a comma, objects with a semicolon, and comments run from ! to the end of the line."""
    *bodies, rest = re.sub(r"(?m)!.*|^##.*", "", text).split(";")
    line = 1
    for body in [*bodies, rest]:
        start = line + body[: len(body) - len(body.lstrip())].count("\n")
        line += body.count("\n")
        kind, *fields = (word.strip() for word in body.split(","))
        if "\n" in kind:
            raise InputError(f"{place}, line {start}: {kind.splitlines()[0]!r:.60} is no object. Comments start with !")
        if body is rest and kind:
            raise InputError(f"{place}, line {start}: {kind!r:.60} has no closing semicolon. Is the file cut short?")
        if fields:
            yield Object(kind.lower(), fields[0], fields[1:], f"{place}, line {start} ({kind}, {fields[0]:.100})")


def _from_json(text: str, place: str) -> Iterator[Object]:
    check_nesting(text, place)
    try:
        model = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{place}, line {error.lineno}: is not valid JSON: {error.msg}") from None
    for kind, objects in model.items():
        if not kind.lower().startswith(("material", "construction", "windowmaterial")):
            continue
        if not isinstance(objects, dict) or not all(isinstance(keys, dict) for keys in objects.values()):
            raise InputError(f"{place}: {kind:.100} must hold objects by their names, as in epJSON")
        for title, keys in objects.items():
            name = _text(keys.get("material_name", keys.get("name", title)))
            yield Object(kind.lower(), name, _fields(kind.lower(), keys), f"{place} ({kind:.100}, {name:.100})")


def _fields(kind: str, keys: dict[str, Any]) -> list[str]:
    names = _FIELDS.get(kind, ())
    if kind in _PAIRS:
        count = next((key for key in keys if key.startswith("number_of")), "")
        pairs = [f"{name}_{number}" for number in range(1, len(keys) + 1) for name in _PAIRS[kind]]
        names = (count, *pairs)
    return [_text(keys.get(name, "")) for name in names]


def _text(value: Any) -> str:
    """JSON can escape half of a character, which no file can hold."""
    return unicodedata.normalize("NFC", str(value)).strip().encode(errors="replace").decode()
