"""A recording's file, in the container of files/parts.py. That of a wall has these parts:

    about            JSON: the wall, the boundary's origin and calendar, the request, and the names of the columns
    time             the start, each hour's end, and the end
    output.N         the output of that number, for each time
    loads.time       the rows of the loads
    loads.N          the column of that number, for each row
    profiles.NAME    the arrays of run/profiles.py
    start_state, end_state

That of a building has another tag, and these:

    about            JSON: the site's boundary, the origin, the balances, and the names and places of rooms and surfaces
    time, loads.time, loads.N    as above, for the site
    rooms, dry_rooms room x the fields of RoomHours x time
    surface.N        the whole file of that surface's recording

Arrays are doubles, but for the profiles in time, which have 4 bytes a value. Unknown parts are passed over.
"""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, PositiveFloat, ValidationError

from ..climate.boundary import Boundary
from ..climate.exposure import Exposure
from ..climate.rain import RainReport
from ..climate.weather import HOUR
from ..errors import InputError
from ..files.atomic import atomic_path
from ..files.fingerprint import Fingerprint
from ..files.limits import MAX_RECORDING_BYTES, MAX_STATE_PARTS, MAX_WALL_CHARACTERS, MB, check_count, check_nesting
from ..files.parts import TAG_SIZE, is_whole, join_parts, split_parts
from ..files.text import read_bytes
from ..model.library import builtin_materials
from ..model.loads import Loads
from ..model.variables import outputs_of
from ..model.wall import Wall
from ..reference.scope import given_by
from ..version import installed_version
from .building_recording import BuildingRecording, PlacedSurface, RoomHours
from .profiles import FIELDS, Profiles
from .recording import Recording, profiles_of, request_of
from .request import Origin, Request
from .results import Results
from .saved import date_as_text, date_from_text
from .schedule import output_times

FORMAT = 1

_TAG, _BUILDING_TAG = b"WFRECRD", b"WFRECBD"
_STATISTICS = {"steps", "rejected_steps", "node_steps", "most_nodes"}  # that a verdict reports


class _Strict(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class _Loads(_Strict):
    columns: list[str]
    hold: list[str]
    end: float
    start_date: str


class _Boundary(_Strict):
    name: str
    exposure: Exposure | None
    rain: RainReport | None
    description: dict[str, str]
    warnings: tuple[str, ...]
    year: PositiveFloat
    generated: bool
    file_warnings: tuple[str, ...]
    files: tuple[Fingerprint, ...]


class _WithBoundary(_Strict):
    boundary: _Boundary
    loads: _Loads


class _About(_WithBoundary):
    wall: dict[str, Any]
    library_materials: dict[str, Any]  # as they were, since a later release may correct them
    request: Request
    outputs: list[str]
    statistics: dict[str, float]


class _AboutBuilding(_WithBoundary):
    name: str
    rooms: list[str]
    surfaces: dict[str, tuple[str, str, PositiveFloat]]  # the room, what lies beyond, and the area
    energy_balance: float
    water_balance: float
    origin: Origin


def save_recording(recording: Recording | BuildingRecording, path: str | os.PathLike[str]) -> None:
    """Write a recording to one file, which `load_recording` and `wallfmu judge` read. Later releases read it too."""
    if not isinstance(recording, Recording | BuildingRecording):
        raise InputError(f"recording: give what record returns, or a verdict's recording, not {recording!r:.60}")
    content = _wall_as_bytes(recording) if isinstance(recording, Recording) else _building_as_bytes(recording)
    check_size(path, len(content))
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)


def check_size(path: str | os.PathLike[str], size: float) -> None:
    if size > MAX_RECORDING_BYTES:
        raise InputError(
            f"{path}: would be larger than the limit of {MAX_RECORDING_BYTES / MB:,.0f} MB. "
            "Record a shorter run, or fewer probes or surfaces."
        )


def _wall_as_bytes(recording: Recording) -> bytes:
    wall, results, request = recording.wall, recording.results, request_of(recording)
    used = (str(layer.material) for layer in wall.layers if not layer.is_membrane)
    about = {
        "wall": wall.to_dict(),
        "library_materials": {name: builtin_materials()[name].to_dict() for name in used if name not in wall.materials},
        "request": {name: value for name, value in vars(request).items() if name != "start_state"},
        "outputs": list(results.outputs),
        "statistics": dict(results.statistics),
    }
    arrays = {"time": results.time}
    arrays |= {f"output.{number}": values for number, values in enumerate(results.outputs.values())}
    arrays |= {f"profiles.{name}": values for name, values in vars(profiles_of(recording)).items()}
    states = {"start_state": request.start_state, "end_state": recording.end_state}
    return join_parts(_TAG + str(FORMAT).encode(), _parts(about, recording.boundary, arrays) | states)


def _building_as_bytes(recording: BuildingRecording) -> bytes:
    about = {name: getattr(recording, name) for name in ("name", "energy_balance", "water_balance", "origin")}
    about["rooms"] = list(recording.rooms)
    about["surfaces"] = {name: (each.room, each.beyond, each.area) for name, each in recording.surfaces.items()}
    arrays = {"time": recording.time}
    for part, rooms in (("rooms", recording.rooms), ("dry_rooms", recording.dry_rooms)):
        arrays[part] = np.array([rooms[name] for name in recording.rooms], dtype=float)
    parts = _parts(about, recording.site, arrays)
    for number, surface in enumerate(recording.surfaces.values()):
        parts[f"surface.{number}"] = _wall_as_bytes(surface.recording)
    return join_parts(_BUILDING_TAG + str(FORMAT).encode(), parts)


def _parts(about: dict[str, Any], boundary: Boundary, arrays: Mapping[str, NDArray[Any]]) -> dict[str, bytes]:
    """Adds the boundary to both."""
    loads = boundary.loads
    about = about | {
        "wallfmu": installed_version(),
        "boundary": {name: getattr(boundary, name) for name in _Boundary.model_fields},
        "loads": {
            "columns": list(loads.columns),
            "hold": sorted(loads.hold),
            "end": loads.end,
            "start_date": date_as_text(loads.start_date),
        },
    }
    arrays = {**arrays, "loads.time": loads.time}
    arrays |= {f"loads.{number}": values for number, values in enumerate(loads.columns.values())}
    parts = {"about": json.dumps(about, default=_plain).encode()}
    return parts | {name: values.astype(values.dtype.newbyteorder("<")).tobytes() for name, values in arrays.items()}


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else asdict(value)


def load_recording(path: str | os.PathLike[str]) -> Recording | BuildingRecording:
    """Read a file that `save_recording` or `wallfmu run --record` wrote, of a wall or of a building."""
    content = read_bytes(path, MAX_RECORDING_BYTES)
    is_building = content.startswith(_BUILDING_TAG)
    _check_container(content, _BUILDING_TAG if is_building else _TAG, str(path))
    try:
        parts = split_parts(content)
        del content  # the parts are a copy
        return _building(parts) if is_building else _recording(parts)
    except ValidationError as error:
        problem = error.errors()[0]
        cause = f"{'.'.join(map(str, problem['loc']))}: {problem['msg']}"
    except ValueError as error:  # an InputError, or text that is no JSON
        cause = str(error)
    raise InputError(f"{path}: this recording cannot be read: {cause}")


def _check_container(content: bytes, tag: bytes, place: str) -> None:
    if not content.startswith(tag):
        raise InputError(f"{place}: is not a recording. `wallfmu run --record FILE` writes one.")
    if not is_whole(content):
        raise InputError(f"{place}: this recording is damaged or cut short")
    if (version := content[len(tag) : TAG_SIZE].decode("latin-1")) != str(FORMAT):
        raise InputError(f"{place}: has format {version!a}, but this wallfmu reads format {FORMAT}. Upgrade wallfmu.")
    check_count(int.from_bytes(content[TAG_SIZE : TAG_SIZE + 8], "little"), MAX_STATE_PARTS, "parts", place)


def _json(parts: Mapping[str, bytes]) -> Any:
    text = parts.get("about", b"").decode()
    check_count(len(text), 2 * MAX_WALL_CHARACTERS, "characters", "about")
    check_nesting(text, "about")
    return json.loads(text)


def _boundary(parts: Mapping[str, bytes], about: _WithBoundary) -> Boundary:
    rows, start_date = _array(parts, "loads.time"), date_from_text(about.loads.start_date)
    columns = {name: _array(parts, f"loads.{number}", len(rows)) for number, name in enumerate(about.loads.columns)}
    return Boundary(Loads(rows, columns, about.loads.hold, about.loads.end, start_date), **dict(about.boundary))


def _time(parts: Mapping[str, bytes], loads: Loads, step: float) -> NDArray[Any]:
    time = _array(parts, "time")
    if not np.array_equal(time, output_times(float(loads.time[0]), loads.end, step, HOUR)):
        raise InputError("its times are not the hours of its loads")
    return time


def _recording(parts: Mapping[str, bytes]) -> Recording:
    about = _About.model_validate(_json(parts))
    wall, request = _wall(about), replace(about.request, start_state=parts.get("start_state", b""))
    boundary = _boundary(parts, about)
    time = _time(parts, boundary.loads, request.step)
    needed = {output.name for output in given_by(request.engine, outputs_of(wall))} | _STATISTICS
    if lacking := needed - {*about.outputs, *about.statistics}:
        raise InputError(f"it lacks {min(lacking)}")
    outputs = {name: _array(parts, f"output.{number}", len(time)) for number, name in enumerate(about.outputs)}
    profiles = _profiles(parts, len(time))
    results = Results(wall, time, outputs, about.statistics, profiles.depths, {}, boundary.loads.start_date)
    return Recording(boundary, results, parts.get("end_state", b""), profiles, request)


def _building(parts: dict[str, bytes]) -> BuildingRecording:
    about = _AboutBuilding.model_validate(_json(parts))
    site = _boundary(parts, about)
    time = _time(parts, site.loads, HOUR)
    tables = (
        _array(parts, name, len(about.rooms), len(RoomHours._fields), len(time)) for name in ("rooms", "dry_rooms")
    )
    rooms, dry_rooms = (dict(zip(about.rooms, map(RoomHours._make, table), strict=True)) for table in tables)
    surfaces = {}
    for number, (name, place) in enumerate(about.surfaces.items()):
        content = parts.pop(f"surface.{number}", b"")
        _check_container(content, _TAG, f"surface {name}")
        surfaces[name] = PlacedSurface(*place, _recording(split_parts(content)))
    balances = about.energy_balance, about.water_balance
    return BuildingRecording(about.name, site, time, rooms, dry_rooms, surfaces, *balances, about.origin)


def _wall(about: _About) -> Wall:
    """With the materials that it was run with, also where the library's have changed since."""
    library = builtin_materials()
    changed = {
        name: table
        for name, table in about.library_materials.items()
        if name not in library or library[name].to_dict() != table
    }
    wall = Wall.parse(about.wall, "wall")
    return wall.replace(materials=changed) if changed else wall


def _profiles(parts: Mapping[str, bytes], rows: int) -> Profiles:
    depths, sides, samples = (_array(parts, f"profiles.{name}") for name in ("depths", "sides", "samples"))
    return Profiles(
        depths,
        sides,
        samples,
        _array(parts, "profiles.start", len(FIELDS), len(depths)),
        _array(parts, "profiles.day_sums", len(FIELDS), len(range(1, rows, 24)), len(depths), kind="<f4"),
        _array(parts, "profiles.at_sides", 2, len(sides), rows, kind="<f4"),
        _array(parts, "profiles.at_samples", len(FIELDS), -1, len(samples), kind="<f4"),
    )


def _array(parts: Mapping[str, bytes], name: str, *shape: int, kind: str = "<f8") -> NDArray[Any]:
    try:
        values = np.frombuffer(parts[name], kind).reshape(shape or -1)
    except (KeyError, ValueError):
        raise InputError(f"{name} is missing or has the wrong size") from None
    if not values.size or not np.isfinite(values).all():
        raise InputError(f"{name} is empty, or holds something that is not a number")
    return values.copy()
