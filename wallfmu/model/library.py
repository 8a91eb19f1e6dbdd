"""The built-in materials, membranes, walls and buildings, which are the files under data/."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from .library_files import DATA, library_tables
from .material import Material, Membrane


@cache
def builtin_materials() -> dict[str, Material]:
    return {name: Material.parse(table, f"built-in {name}") for name, table in library_tables("materials").items()}


@cache
def builtin_membranes() -> dict[str, Membrane]:
    return {name: Membrane.parse(table, f"built-in {name}") for name, table in library_tables("membranes").items()}


def builtin_walls() -> dict[str, Path]:
    """The file of each built-in wall."""
    return {file.stem: file for file in sorted((DATA / "walls").glob("*.toml"))}


def builtin_buildings() -> dict[str, Path]:
    """The file of each built-in building. Its own walls lie beside it."""
    return {file.parent.name: file for file in sorted((DATA / "buildings").glob("*/building.toml"))}


@cache
def physics_in_version_1() -> dict[str, Any]:
    """Each material's physics and each membrane's sd, as version 1 states knew them. That file never changes."""
    return dict(json.loads((DATA / "physics_in_version_1.json").read_text(encoding="ascii")))
