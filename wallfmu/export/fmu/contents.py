"""What an FMU and a Modelica package both carry: the wall's resource file, its wall file, and the licence."""

import hashlib
import importlib.metadata
import uuid
from pathlib import Path

import tomli_w

from ...model.wall import Wall
from ...run import Simulation
from ...run.saved import StartState
from .description import model_description, subject_of
from .libraries import PACKAGE
from .options import Options
from .resource import Resource
from .variables import FmuVariable


def engine_start_state(wall: Wall, engine: str, source: StartState | None) -> bytes:
    """Refuses a state that does not fit, and brings an old one to today's format."""
    return b"" if source is None else Simulation(wall, engine=engine, start_time=0, start_state=source).save_state()


def make_resource(wall: Wall, options: Options, variables: list[FmuVariable]) -> Resource:
    rows, model = [variable.row for variable in variables], _model(wall, options.engine)
    return Resource(_guid(wall, options, variables), options.engine, options.humidity, rows, model, options.start_state)


def licence() -> bytes:
    in_checkout = PACKAGE.parent / "LICENSE"
    if (PACKAGE.parent / "pyproject.toml").is_file() and in_checkout.is_file():
        return in_checkout.read_bytes()
    return str(importlib.metadata.distribution("wallfmu").read_text("licenses/LICENSE")).encode()


def complete_wall_file(wall: Wall) -> bytes:
    """With the built-in materials written out, since a later version may revise them."""
    materials = {layer.material: wall.material_of(layer).to_dict() for layer in wall.layers if not layer.is_membrane}
    return tomli_w.dumps(wall.to_dict() | {"materials": materials}).encode(errors="replace")


def _model(wall: Wall, engine: str) -> bytes:
    if engine == "kernel":
        from ...kernel.packing import pack

        return pack(wall)
    from ...reference import packing

    return packing.pack(wall, simplified=engine == "scipy-simplified")


def _guid(wall: Wall, options: Options, variables: list[FmuVariable]) -> str:
    """Follows the wall, the options and the source code, but nothing that differs between machines.

    Version 1 states are tied to its first half, which therefore is the same in every release.
    """
    lasting = hashlib.sha256(wall.state_key + f"{options.engine} {options.humidity}".encode())
    description = model_description(subject_of(wall), options, variables, "")
    digest = hashlib.sha256(f"{wall.identity} {options}".encode() + description)
    digest.update(options.start_state)
    digest.update(source_code("model", "export/fmu", "kernel" if options.engine == "kernel" else "reference"))
    return str(uuid.UUID(bytes=lasting.digest()[:8] + digest.digest()[:8]))


def source_code(*folders: str) -> bytes:
    """All of it in these folders of the package, for a guid to follow."""
    paths = (path for folder in folders for path in sorted((PACKAGE / folder).rglob("[!.]*"), key=Path.as_posix))
    return b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in paths if path.suffix in (".py", ".c", ".h"))
