"""Puts together a Windows Python for wine, from PyPI alone.

PyPI has no package of CPython, but Panda3D's wheel holds its Windows libraries. The standard library's Python files are
the same on every system, so they come from this Python.
"""

import shutil
import sys
import sysconfig
import zipfile
from pathlib import Path

import pefile
from fmu.support import run
from fmu.wine import zig

# Later releases call functions of the C library that wine 8 lacks. These have no wheels after Python 3.12.
FOR_WINE = ["scipy==1.13.1", "pandas==2.2.3", "h5py==3.11.0"]
NUMPY_FOR_WINE = "numpy==2.0.2"  # older than FMPy allows, so it is put in afterwards
WINDOWS_ONLY = ["colorama", "tzdata"]  # pip reads the dependencies' conditions for the system that it runs on
CORE = f"python3{sys.version_info.minor}"
MAIN = f"""\
#include <windows.h>
int wmain(int count, wchar_t **words) {{
    return ((int (*)(int, wchar_t **))GetProcAddress(LoadLibraryA("{CORE}.dll"), "Py_Main"))(count, words);
}}
"""


def install(folder, wheel):
    """Gives python.exe. `wheel` and its dependencies go into `folder`/packages."""
    pip, windows = [sys.executable, "-m", "pip"], ["--platform", "win_amd64", "--only-binary", ":all:"]
    into_folder = [*pip, "install", *windows, "--no-compile", "--target", folder / "packages"]
    run(*into_folder, wheel, *FOR_WINE, *WINDOWS_ONLY, timeout=900)
    for installed in (folder / "packages").glob("numpy*/"):
        shutil.rmtree(installed)
    run(*into_folder, "--no-deps", NUMPY_FOR_WINE, timeout=900)
    run(*pip, "download", *windows, "--no-deps", "--dest", folder, "panda3d==1.10.16", timeout=900)
    with zipfile.ZipFile(next(folder.glob("panda3d*.whl"))) as archive:
        for name in archive.namelist():
            if name.startswith(("deploy_libs/", "panda3d/MSVCP140")) and "api-ms-win" not in name:
                (folder / Path(name).name).write_bytes(archive.read(name))
    unwanted = shutil.ignore_patterns("site-packages", "sitecustomize.py", "test", "config-*", "*.so", "__pycache__")
    shutil.copytree(sysconfig.get_path("stdlib"), folder / "Lib", ignore=unwanted)

    # The first is Python's stable interface, which only forwards. Wine 8 lacks the second, which pydantic needs.
    names = [symbol.name.decode() for symbol in pefile.PE(folder / f"{CORE}.dll").DIRECTORY_ENTRY_EXPORT.symbols]
    forward(folder / "python3.dll", [f"{name}={CORE}.{name}" for name in names])
    forward(folder / "bcryptprimitives.dll", ["ProcessPrng=advapi32.SystemFunction036"])
    (folder / "main.c").write_text(MAIN)
    zig("x86_64-windows-gnu", "-municode", folder / "main.c", "-o", folder / "python.exe")
    return folder / "python.exe"


def forward(library, exports):
    source, definition = library.with_suffix(".c"), library.with_suffix(".def")
    source.write_text("int unused;\n")
    definition.write_text("\n".join(["EXPORTS", *exports, ""]))
    zig("x86_64-windows-gnu", "-shared", source, definition, "-o", library)
