"""What makes an archive a pythonfmu FMU: its wrapper, and the part of this package that runs its model."""

import ast
import hashlib
import importlib.metadata
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ...errors import InputError
from .binaries import Target, binary
from .libraries import KERNEL, LAUNCHER, PACKAGE

_WRAPPERS = {"linux": "linux64/libpythonfmu-export.so", "win32": "win64/pythonfmu-export.dll"}
_PYTHONFMU_MODULES = ("fmi2slave", "_version", "default_experiment", "enums", "logmsg", "variables")

_ENTRY = '''\
"""pythonfmu runs this for every instance, and takes the slave class that it finds."""

import ctypes

# Each time, pythonfmu also drops a reference to these globals that it does not own.
ctypes.pythonapi.Py_IncRef(ctypes.py_object(globals()))

from {package}.export.fmu.{module} import {slave}
'''

_DEPENDENCIES = """\
This FMU needs Python 3.11 or later, with its shared library.{packages}

On Linux it uses the host's own Python, or else the interpreter that WALLFMU_PYTHON names, or else python3 on PATH. It
also needs glibc 2.32 and the C++ library of GCC 12. On Windows, python3.dll must be on PATH.

A wall's FMU that is built with `wallfmu build --native` needs none of these.
"""


class Cargo(NamedTuple):
    """The part of this package that one kind of FMU carries."""

    module: str  # in this folder
    slave: str  # its class
    engine: str  # the file that the slave imports as it loads its model
    has_kernel: bool = True
    packages: str = ""  # that the host's Python must have
    data: tuple[str, ...] = ()  # patterns of further files


KERNEL_WALL = Cargo("wall_slave", "WallSlave", "kernel/binding.py")
SCIPY_WALL = KERNEL_WALL._replace(engine="reference/engine.py", has_kernel=False, packages="numpy and scipy")
BUILDING = Cargo(
    "building_slave",
    "BuildingSlave",
    "export/fmu/building_engine.py",
    packages="numpy, scipy and pydantic",
    data=("model/data/materials/*.toml", "model/data/*.json"),
)


def pythonfmu_supports(target: Target) -> bool:
    return target.system in _WRAPPERS and target.machine == "x86_64"


def python_files(cargo: Cargo, identifier: str, folders: dict[str, list[Target]]) -> dict[str, bytes]:
    """By their paths in the archive."""
    pythonfmu = importlib.metadata.distribution("pythonfmu")
    home = Path(str(pythonfmu.locate_file("pythonfmu")))
    files, package = {}, _own_modules(cargo)
    data = (path for pattern in cargo.data for path in PACKAGE.glob(pattern))
    package |= {path.relative_to(PACKAGE).as_posix(): path.read_bytes() for path in data}

    # Inside the package, pythonfmu's modules neither hide nor depend on those that the host has installed.
    package["export/fmu/slave.py"] = package["export/fmu/slave.py"].replace(b"from pythonfmu.", b"from .pythonfmu.")
    package |= {f"export/fmu/pythonfmu/{name}.py": (home / f"{name}.py").read_bytes() for name in _PYTHONFMU_MODULES}
    package["export/fmu/pythonfmu/LICENSE"] = (pythonfmu.read_text("licenses/LICENSE") or "MIT").encode()
    package |= {str(folder / "__init__.py"): b"" for name in package for folder in PurePosixPath(name).parents}

    for folder, targets in folders.items():
        target = targets[0]
        if not pythonfmu_supports(target):
            cure = "A building has no other kind of FMU." if cargo is BUILDING else "Build the native FMU (--native)."
            raise InputError(f"pythonfmu has no binary for {target.folder(3)}. {cure}")
        wrapper = home / "resources" / "binaries" / _WRAPPERS[target.system]
        entry = f"binaries/{folder}/{identifier}{target.suffix}"
        if target.system == "linux":
            files[entry] = binary(LAUNCHER, targets)
            files[f"binaries/{folder}/{wrapper.name}"] = wrapper.read_bytes()
        else:
            files[entry] = wrapper.read_bytes()
        if cargo.has_kernel:
            package[KERNEL.stem + target.suffix] = binary(KERNEL, targets)

    # All FMUs in a process share one table of modules, so the package is named for its content.
    digests = (name.encode() + hashlib.sha256(content).digest() for name, content in sorted(package.items()))
    name = f"wallfmu_{hashlib.sha256(b''.join(digests)).hexdigest()[:16]}"
    files |= {f"resources/{name}/{path}": content for path, content in package.items()}
    files[f"resources/{name}_entry.py"] = _ENTRY.format(package=name, module=cargo.module, slave=cargo.slave).encode()
    packages = f" It must have {cargo.packages}." if cargo.packages else ""
    files["documentation/externalDependencies.txt"] = _DEPENDENCIES.format(packages=packages).encode()
    files["documentation/licenses/license-pythonfmu.txt"] = package["export/fmu/pythonfmu/LICENSE"]
    files["resources/slavemodule.txt"] = f"{name}_entry".encode()
    return files


def _own_modules(cargo: Cargo) -> dict[str, bytes]:
    """The slave, its engine, and all that they import from this package when they load."""
    modules, waiting = {}, [PACKAGE / f"export/fmu/{cargo.module}.py", PACKAGE / cargo.engine]
    while waiting:
        path = waiting.pop()
        name = path.relative_to(PACKAGE).as_posix()
        if name in modules:
            continue
        modules[name] = path.read_bytes()
        for node in ast.parse(modules[name]).body:
            if isinstance(node, ast.ImportFrom) and node.level:
                source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                imported = [source / alias.name for alias in node.names] if source.is_dir() else [source]
                waiting += [module.with_suffix(".py") for module in imported]
    return modules
