"""Read and write wall files, which are TOML."""

import os
import tomllib
import warnings
from pathlib import Path
from typing import Any

from ..errors import InputError, InputWarning
from ..files.atomic import atomic_path
from ..files.limits import MAX_WALL_CHARACTERS, MB, check_count, check_nesting
from ..files.text import read_text
from .library import builtin_buildings, builtin_walls
from .material import Material
from .plausibility import doubts
from .wall import Wall


def load_wall(source: str | os.PathLike[str]) -> Wall:
    """Read a wall file, or the built-in wall of that name."""
    content = _content(source)
    wall = Wall.parse(content, str(source))
    with_unit = [n for n, layer in enumerate(content["layers"], 1) if isinstance(layer.get("thickness"), str)]
    for doubt in doubts(wall, with_unit):
        warnings.warn(f"{source}: {doubt}", InputWarning, stacklevel=2)
    return wall


def load_materials(source: str | os.PathLike[str]) -> dict[str, Material]:
    """Those that a wall uses or defines. The file may hold materials alone, as an import writes them."""
    content = _content(source)
    if "materials" in content and "layers" not in content:
        return Wall.parse(content | {"layers": [{"material": "air", "thickness": 0.1}]}, str(source)).materials
    wall = load_wall(source)
    used = {str(layer.material): wall.material_of(layer) for layer in wall.layers if not layer.is_membrane}
    return used | {name: material for name, material in wall.materials.items() if name not in used}


def as_wall(wall: Wall | str | os.PathLike[str]) -> Wall:
    """A Wall as it is, or from a wall file or a built-in name."""
    if isinstance(wall, Wall):
        return wall
    if not isinstance(wall, str | os.PathLike):
        raise InputError(f"a wall is a Wall, a wall file or the name of a built-in wall, not a {type(wall).__name__}")
    return load_wall(wall)


def _content(source: str | os.PathLike[str]) -> dict[str, Any]:
    path = Path(source)
    if str(source) == path.stem and not path.is_file():
        walls = builtin_walls()
        if path.stem in builtin_buildings():
            raise InputError(f"{source}: is a building, but a wall is needed here. Built-in walls: {', '.join(walls)}.")
        if path.stem not in walls:
            raise InputError(f"{source}: no such file or built-in wall. Built-in walls: {', '.join(walls)}.")
        path = walls[path.stem]
    content = read_toml(path, str(source), "a wall file")
    if describes_building(content):
        raise InputError(f"{source}: is a building file, but a wall file is needed here")
    return content


def describes_building(content: dict[str, Any]) -> bool:
    return "layers" not in content and bool(content.keys() & {"rooms", "surfaces"})


def read_toml(path: Path, source: str, kind: str) -> dict[str, Any]:
    """With its keys in lower case. Messages call the file `source`, and say that it should be that `kind`."""
    text = read_text(path, 4 * MAX_WALL_CHARACTERS + MB)  # as UTF-32 would need
    check_count(len(text), MAX_WALL_CHARACTERS, f"characters for {kind}", source)
    check_nesting(text, source)
    try:
        return dict(_lower_keys(_parse(text), source))
    except RecursionError:  # dotted keys within brackets, each within the limit
        raise InputError(f"{source}: is nested too deeply to be {kind}") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"{source}: is not valid TOML: {error}. Numbers take a decimal point; text and values with units "
            'take straight quotes, as in thickness = "120 mm".'
        ) from None


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # Text pasted from a web page has no-break spaces, which TOML allows only within quotes.
        return tomllib.loads(text.replace("\u00a0", " "))


def _lower_keys(content: Any, place: str, are_names: bool = False) -> Any:
    """Keys may be in any letter case, except the names of materials and of a wall's inputs."""
    if isinstance(content, list):
        return [_lower_keys(entry, place) for entry in content]
    if not isinstance(content, dict):
        return content
    lowered = {}
    for given, value in content.items():
        key = given if are_names else given.strip().lower()
        if key in lowered:
            raise InputError(f"{place}: the key {given!r:.60} is given twice, in different spellings. Keep one.")
        lowered[key] = _lower_keys(value, place, are_names=key in ("materials", "inputs") and not are_names)
    return lowered


def save_wall(wall: Wall, path: str | os.PathLike[str]) -> None:
    """Write `wall` as a wall file, with every value in SI."""
    import tomli_w  # a building's FMU carries this file, and does without the package

    with atomic_path(path) as scratch:
        scratch.write_text(tomli_w.dumps(wall.to_dict()), encoding="utf-8")
