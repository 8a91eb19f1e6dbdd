"""Assembles an FMU."""

import os
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...building.layout import is_building
from ...errors import InputError
from ...files.atomic import atomic_path
from ...model.library import builtin_walls
from ...model.wall import Wall
from ...model.wall_file import as_wall, describes_building
from ...run.saved import StartState
from .binaries import Target, binary, targets_by_folder, warn_of_arm
from .bundle import KERNEL_WALL, SCIPY_WALL, python_files, pythonfmu_supports
from .contents import complete_wall_file, engine_start_state, licence, make_resource
from .description import build_description, identifier_of, model_description, subject_of
from .libraries import SHIMS
from .notices import notices_for
from .options import Options, chosen_platforms
from .page import wall_page
from .resource import RESOURCE_NAME
from .sources import source_files
from .variables import variables_of

if TYPE_CHECKING:
    from ...climate.weather import Weather


def build_fmu(
    wall: Wall | str | os.PathLike[str] | Mapping[str, Any],
    path: str | os.PathLike[str],
    *,
    native: bool = False,
    engine: str = "kernel",
    fmi: int = 2,
    platforms: Iterable[str] = (),
    humidity: str = "relative",
    coefficient_inputs: bool = False,
    start_state: StartState | None = None,
    weather: "Weather | str | os.PathLike[str] | None" = None,
    start: str | date | None = None,
    step: float | None = None,
) -> Path:
    """Write a wall or a building as an FMU at `path`, and return that path.

    - `wall`: a `Wall`, a wall file or the name of a built-in wall. For a building, the `source` of `Building`.
    - `native`: make an FMU that needs no Python to run. Otherwise it runs in Python, through pythonfmu.
    - `engine`: the solver. It is "kernel", or in an FMU that is not native also "scipy" or "scipy-simplified".
    - `fmi`: the version of the FMI standard. It is 2, or for a native FMU also 3.
    - `platforms`: those to add to this machine's: any of "win64", "linux64" and "darwin64", or "all". They need the
      ziglang package. Installed from a wheel, wallfmu does without it, and adds all platforms unasked.
    - `humidity`: how the inputs give the air's humidity: as "relative", "mass-fraction" or "vapour-pressure".
    - `coefficient_inputs`: make the surface coefficients `h_*` and `beta_*` inputs, in place of parameters.
    - `start_state`: a saved state or its file. The wall starts with the temperatures and the water of that state.
    - `weather`, `start` and `step`: as in `Building`, and only for one. A building needs `weather`, which its FMU
      carries. Of the other options it takes only `platforms`.
    """
    source: Any = wall
    path = Path(path)
    if path.suffix.lower() != ".fmu":
        raise InputError(f"{path}: an FMU's name must end in .fmu, or importers will not open it")
    of_wall: dict[str, Any] = {"fmi": fmi, "native": bool(native), "engine": engine, "humidity": humidity}
    of_wall["coefficient_inputs"] = bool(coefficient_inputs)
    of_building: dict[str, Any] = {"weather": weather, "start": start, "step": step}
    of_building = {name: value for name, value in of_building.items() if value is not None}

    if _is_for_building(source, weather is not None):
        from .building import building_files

        _refuse_for_building(of_wall, start_state)
        if weather is None:
            raise InputError("a building's FMU carries its weather. Give it, as with --weather FILE.")
        folders = targets_by_folder(chosen_platforms(platforms, False), fmi, pythonfmu_supports)
        files = building_files(source, folders, **of_building)
    else:
        options = Options(**of_wall)
        platforms = chosen_platforms(platforms, options.native)
        wall = as_wall(source)
        if name := next(iter(of_building), None):
            raise InputError(f"--{name} is for a building, and this is a wall. Its FMU takes its loads as inputs.")
        options = replace(options, start_state=engine_start_state(wall, engine, start_state))
        folders = targets_by_folder(platforms, fmi, lambda target: options.native or pythonfmu_supports(target))
        files = _wall_files(wall, options, folders)

    files["documentation/licenses/license.txt"] = licence()
    files |= {f"documentation/licenses/{name}": text for name, text in notices_for(folders).items()}
    if fmi == 2:
        warn_of_arm(folders, " With --fmi 3, the folder names the processor.")
    with atomic_path(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name)  # undated, so that the same input gives the same bytes
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path


def _is_for_building(source: object, has_weather: bool) -> bool:
    """What cannot be looked into, such as a missing file or a pipe, counts as a building if it comes with weather."""
    if isinstance(source, Mapping):
        return has_weather or describes_building(dict(source))
    if not isinstance(source, str | os.PathLike):
        return has_weather and not isinstance(source, Wall)
    is_known = os.path.isfile(source) or str(source) in builtin_walls()  # noqa: PTH113 (any text is no error here)
    return is_building(source) or (has_weather and not is_known)


def _refuse_for_building(of_wall: dict[str, Any], start_state: StartState | None) -> None:
    usual = {field.name: field.default for field in fields(Options)}
    given = [name for name, value in of_wall.items() if value != usual[name]]
    if start_state is not None:
        given.append("start_state")
    if given:
        raise InputError(
            f"--{given[0].replace('_', '-')} is for a wall. A building's FMU is always FMI 2.0 co-simulation in "
            "Python, and starts as its file says. Drop the option."
        )


def _wall_files(wall: Wall, options: Options, folders: dict[str, list[Target]]) -> dict[str, bytes]:
    variables = variables_of(wall, options)
    resource = make_resource(wall, options, variables)
    files = {
        "modelDescription.xml": model_description(subject_of(wall), options, variables, resource.guid),
        f"resources/{RESOURCE_NAME}": resource.to_bytes(),
        "documentation/index.html": wall_page(wall, options, variables, resource.guid),
        "documentation/wall.toml": complete_wall_file(wall),
    }
    if options.native:
        return files | _native_files(wall, options.fmi, folders)
    cargo = KERNEL_WALL if options.engine == "kernel" else SCIPY_WALL
    return files | python_files(cargo, identifier_of(wall), folders)


def _native_files(wall: Wall, fmi: int, folders: dict[str, list[Target]]) -> dict[str, bytes]:
    shim = SHIMS[fmi]
    files = source_files(identifier_of(wall), fmi)
    if fmi == 3:
        files["sources/buildDescription.xml"] = build_description(wall)
    for folder, targets in folders.items():
        files[f"binaries/{folder}/{identifier_of(wall)}{targets[0].suffix}"] = binary(shim, targets)
    return files
