"""`like`: a material that starts from another, and gives only the keys that differ."""

from collections.abc import Mapping
from typing import Any

from .library_files import library_tables
from .schema import Section, suggestion


def with_built_in_base(table: Mapping[str, Any]) -> dict[str, Any]:
    built_in, name = library_tables("materials"), table["like"]
    if not isinstance(name, str) or name not in built_in:
        if isinstance(name, str) and name in library_tables("membranes"):
            raise ValueError(f"like: {name!r} is a membrane. For one of your own, give its layer an sd.")
        fix = suggestion(name, built_in) or "Name a built-in material, or one under [materials]."
        raise ValueError(f"like: unknown material {name!r:.60}. {fix}")
    base = with_built_in_base(built_in[name]) if "like" in built_in[name] else built_in[name]
    return _merged(base, table, name) | {"like": name}


def with_own_bases(tables: Mapping[str, Any]) -> dict[str, Any]:
    """A wall's materials, where a `like` that is left names a built-in one. A material's own name means that too."""

    def base_of(name: str) -> str | None:
        base = tables[name].get("like") if isinstance(tables[name], Mapping) else None
        return base if isinstance(base, str) and base != name and base in tables else None

    resolved = {name: table for name, table in tables.items() if base_of(name) is None}
    for first in tables:
        chain, name = {}, first  # each with its base
        while name not in resolved:
            chain[name] = base = str(base_of(name))
            if base in chain:
                circle = [*chain, base] if len(chain) < 8 else [first, "...", name, base]
                raise ValueError(f"materials.{name}.like: {' is like '.join(circle)}, in a circle")
            name = base
        for name, base in reversed(chain.items()):
            start = resolved[base].to_dict() if isinstance(resolved[base], Section) else resolved[base]
            own = {key: value for key, value in tables[name].items() if key != "like"}
            resolved[name] = _merged(start, own, base) if isinstance(start, Mapping) else own
    return {name: resolved[name] for name in tables}


def _merged(base: Mapping[str, Any], own: Mapping[str, Any], name: str) -> dict[str, Any]:
    """A law with a `model` replaces the base's. One without changes only the keys that it has."""
    merged = dict(base) | {"source": f"{name}, with changes"}
    if "liquid" in own and (own["liquid"] is None or isinstance(base.get("redistribution"), Mapping)):
        merged.pop("redistribution", None)  # it was measured beside the other uptake curve
    for key, value in own.items():
        is_partial = isinstance(value, Mapping) and "model" not in value and isinstance(base.get(key), Mapping)
        if key == "liquid" and isinstance(value, Mapping) and value.keys() == {"coefficient"}:
            merged[key] = {"model": "absorption", **value}  # whichever law the base has
        else:
            merged[key] = {**base[key], **value} if is_partial else value
    return merged
