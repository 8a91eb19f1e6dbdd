"""A building file with its walls read, and checked for their places in it."""

import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ..climate.constants import read_constants
from ..climate.exposure import Exposure, element_at
from ..errors import InputError, InputWarning
from ..files.fingerprint import Fingerprint, fingerprint
from ..model.library import builtin_buildings, builtin_walls
from ..model.variables import drivers_of
from ..model.wall import Wall
from ..model.wall_file import describes_building, load_wall, read_toml
from .plan import GROUND, OUTDOORS, Plan, Surface

EXTERIOR, INTERIOR = 0, 1
SIDE_KEYS = ("exterior", "interior")

_MOST_CONVECTION = 6.0  # W/(m2 K); ISO 6946 has 0.7 to 5 in a room, and about 5 more for radiation
_MOST_IN_A_ROOM = 12.0  # with radiation
_MOST_VAPOUR_TRANSFER = 1e-7  # kg/(m2 s Pa); it goes with convection, at about 7e-9 for each W/(m2 K)
_FOR_ROOMS = (
    "To set all faces in rooms at once, add a table [room_faces] with heat_transfer = 3, emissivity = 0.9 and "
    "vapour_transfer = 2e-8."
)
_OF_ROOMS = ("T_int", "RH_int", "T_rad_int", "q_rad_int", "h_int", "beta_int")
_OF_EXTERIOR = ("T_ext", "RH_ext", "T_rad_ext", "q_rad_ext", "g_rain", "h_ext", "beta_ext")
_ONLY_OUTDOORS = [key for key in Exposure.__dataclass_fields__ if key not in ("azimuth", "tilt")]

BuildingSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


class RoomFace(NamedTuple):
    """A face that looks into a room. Surfaces and rooms count from 0."""

    surface: int
    side: int
    room: int
    area: float
    emissivity: float
    is_floor: bool


@dataclass(frozen=True, eq=False)
class Layout:
    plan: Plan
    place: str  # how a message names the file
    walls: tuple[Wall, ...]  # of each surface; surfaces that have the same wall share the object
    constants: tuple[dict[str, float], ...]  # the inputs that each surface holds, in SI
    files: tuple[Fingerprint, ...] = ()
    paths: tuple[Path, ...] = ()  # of those files
    warnings: tuple[str, ...] = ()

    @cached_property
    def room_numbers(self) -> dict[str, int]:
        return {room.name: number for number, room in enumerate(self.plan.rooms)}

    @cached_property
    def faces(self) -> list[RoomFace]:
        faces = []
        for number, (surface, wall) in enumerate(zip(self.plan.surfaces, self.walls, strict=True)):
            # The tilt is that of the exterior face, which is a floor when it looks up.
            for side, room, floor_tilt in ((INTERIOR, surface.room, 180), (EXTERIOR, surface.beyond, 0)):
                if room in self.room_numbers:
                    emissivity, is_floor = wall.faces[side].emissivity, surface.tilt == floor_tilt
                    faces.append(RoomFace(number, side, self.room_numbers[room], surface.area, emissivity, is_floor))
        return faces


def is_building(source: str | os.PathLike[str]) -> bool:
    """Whether this is a building file or a built-in building. A pipe is not read, so it counts as a wall."""
    path = Path(source)
    if os.path.isfile(path):  # noqa: PTH113 (any text is no error here)
        try:
            return describes_building(read_toml(path, str(source), "a wall or building file"))
        except InputError:
            return False
    return str(source) in builtin_buildings()


def load_layout(source: BuildingSource) -> Layout:
    """From a building file, a built-in building's name, or the file's content. Warns of what may be a mistake."""
    if isinstance(source, Mapping):
        place, folder, paths, plan = "building", Path(), [], Plan.parse(source, "building")
    elif isinstance(source, str | os.PathLike):
        place, path = str(source), _path_of(source)
        content = read_toml(path, place, "a building file")
        if "layers" in content:
            raise InputError(f"{place}: is a wall file, but a building file is needed here")
        folder, paths, plan = path.parent, [path], Plan.parse(content, place)
    else:
        raise InputError(f"a building is a file, a built-in name or a dict of the file's keys, not {source!r:.60}")

    read: dict[object, Wall] = {}
    placed: dict[object, Wall] = {}
    doubts: dict[tuple[object, str], str] = {}  # each with its first place
    walls, constants = [], []
    for number, surface in enumerate(plan.surfaces, 1):
        key, here = surface.wall if isinstance(surface.wall, str) else id(surface.wall), f"surfaces[{number}]"
        try:
            if key not in read:
                read[key] = _read_wall(surface, folder, paths)
            use = (
                key,
                surface.beyond if surface.beyond in (OUTDOORS, GROUND) else "room",
                element_at(surface.tilt),
                frozenset(surface.model_fields_set & {"beyond", "tilt"}),
            )
            if use not in placed:
                placed[use] = _placed(read[key], surface, plan)
                for doubt in _of_faces(placed[use], surface, plan):
                    doubts.setdefault((key, doubt), here)
            constants.append(_constants(placed[use], surface))
        except InputError as error:
            raise InputError(f"{place}: {here}.{error}") from None
        walls.append(placed[use])
        doubts |= {(number, doubt): here for doubt in _of_surface(walls[-1], surface)}
    sentences = tuple(f"{here}.{doubt}" for (_, doubt), here in doubts.items())
    for sentence in sentences:
        warnings.warn(f"{place}: {sentence}", InputWarning, stacklevel=3)
    own = paths[0] if not isinstance(source, Mapping) else None
    files = tuple(fingerprint("building" if path is own else "wall", path) for path in paths if path.is_file())
    return Layout(plan, place, tuple(walls), tuple(constants), files, tuple(paths), sentences)


def _path_of(source: str | os.PathLike[str]) -> Path:
    path, buildings = Path(source), builtin_buildings()
    if str(source) != path.stem or path.is_file():
        return path
    if path.stem not in buildings:
        raise InputError(f"{source}: no such file or built-in building. Built-in buildings: {', '.join(buildings)}.")
    return buildings[path.stem]


def _read_wall(surface: Surface, folder: Path, paths: list[Path]) -> Wall:
    if isinstance(surface.wall, Wall):
        return surface.wall
    path = folder / surface.wall.replace("\\", "/")  # as it is written on Windows
    is_file = os.path.isfile(path)  # noqa: PTH113 (any text is no error here)
    if not is_file and surface.wall not in builtin_walls():
        raise InputError(
            f"wall: {surface.wall!r:.200} is neither a file beside the building's nor a built-in wall. "
            f"Built-in walls: {', '.join(builtin_walls())}."
        )
    if is_file:
        paths.append(path)
    try:
        return load_wall(path if is_file else builtin_walls()[surface.wall])
    except InputError as error:
        raise InputError(f"wall: {error}") from None


def _sides_in_rooms(surface: Surface) -> list[int]:
    return [INTERIOR] if surface.beyond in (OUTDOORS, GROUND) else [INTERIOR, EXTERIOR]


def _placed(wall: Wall, surface: Surface, plan: Plan) -> Wall:
    """With the building's keys for faces in rooms, and with what a verdict must know of its place."""
    changes: dict[str, Any] = {SIDE_KEYS[side]: plan.room_faces.to_dict() for side in _sides_in_rooms(surface)}
    if wall.beyond not in (None, OUTDOORS) and "beyond" not in surface.model_fields_set:
        cure = 'beyond = "ground"' if wall.beyond == GROUND else "that room's name as beyond"
        raise InputError(f'beyond: is missing, but {_label(surface)} states beyond = "{wall.beyond}". Give {cure}.')
    changes["beyond"] = surface.beyond if surface.beyond in (OUTDOORS, GROUND) else "room"
    if surface.beyond != OUTDOORS:
        changes["element"] = element_at(surface.tilt) if "tilt" in surface.model_fields_set else wall.element
    return wall.replace(**changes)


def _label(surface: Surface) -> str:
    return surface.wall.name if isinstance(surface.wall, Wall) else surface.wall


def _of_faces(wall: Wall, surface: Surface, plan: Plan) -> Iterator[str]:
    """Refuses a face that would be wrong in a room, and gives doubts about one that is only rough."""
    for side in _sides_in_rooms(surface):
        face = wall.faces[side]
        h, start = face.heat_transfer, f"wall: the {SIDE_KEYS[side]} face of {_label(surface)}"
        if face.fixed:
            raise InputError(f"{start} is fixed, but a face in a room needs a heat_transfer. Remove the key fixed.")
        if (
            side == EXTERIOR
            and face.vapour_transfer > _MOST_VAPOUR_TRANSFER
            and plan.room_faces.vapour_transfer is None
        ):
            yield f"{start} looks into a room, but has a vapour_transfer as in wind. {_FOR_ROOMS}"
        if h <= _MOST_CONVECTION:
            continue
        if plan.room_faces.heat_transfer is not None:
            if face.emissivity:
                yield (
                    f"{start} gets a heat_transfer of {h:g} W/(m2 K) from [room_faces]. Unless a fan stirs the air, "
                    "that h already holds radiation, which its emissivity counts again. Convection alone is about 3."
                )
            continue
        if side == EXTERIOR and h > _MOST_IN_A_ROOM:
            raise InputError(
                f"{start} looks into a room, but its heat_transfer of {h:g} W/(m2 K) is that of wind and radiation "
                f"outdoors. Give it the values of an interior face. {_FOR_ROOMS}"
            )
        start = f"{start} has a heat_transfer of {h:g} W/(m2 K), so that h already holds radiation."
        if face.emissivity:
            raise InputError(
                f"{start} Its emissivity would count that twice. Give h for convection alone. {_FOR_ROOMS}"
            )
        yield f"{start} The face thus gives all its heat to the air, and none to other faces. {_FOR_ROOMS}"


def _constants(wall: Wall, surface: Surface) -> dict[str, float]:
    settable = ("T_ext", "RH_ext") if surface.beyond == GROUND else ()
    try:
        constants = read_constants(wall, surface.inputs, {*_OF_ROOMS, *_OF_EXTERIOR} - {*settable})
    except InputError as error:
        raise InputError(f"inputs: {error}") from None
    from_weather = ["dp_air"] if surface.beyond == OUTDOORS else []
    if "dp_air" in drivers_of(wall) and surface.beyond != OUTDOORS and constants.get("dp_air", 1):
        raise InputError(
            f"wall: {_label(surface)} lets air through, but nothing gives its input dp_air away from the weather. "
            "For still air, add inputs = { dp_air = 0 }. For air between rooms, add a table [[openings]]."
        )
    if lacking := [name for name in drivers_of(wall) if name not in (*constants, *from_weather)]:
        raise InputError(
            f"wall: {_label(surface)} needs the input {lacking[0]}, and nothing gives it. "
            f"Hold it at a value with inputs = {{ {lacking[0]} = 0 }}."
        )
    return constants


def _of_surface(wall: Wall, surface: Surface) -> Iterator[str]:
    if surface.beyond == OUTDOORS:
        return
    for key in _ONLY_OUTDOORS:
        if getattr(surface, key) is not None:
            yield f"{key}: has no effect, as no weather reaches this surface."
    has_soil = not wall.layers[0].is_membrane and wall.material_of(wall.layers[0]).kind == "soil"
    if surface.beyond == GROUND and not has_soil and "T_ext" not in surface.inputs:
        yield (
            "beyond: the ground is held at the weather's mean temperature right at this wall, so the heat loss is too "
            'high. Start the wall with a layer of soil, or give inputs = { T_ext = "12 degC" } with your own value.'
        )
