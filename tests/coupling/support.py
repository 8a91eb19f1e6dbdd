import importlib.util
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from fmu.support import needs

ROOT = Path(__file__).parents[2]


def needs_package(name, hint=None):
    needs(importlib.util.find_spec(name), f"needs the package {hint or name}")


def in_own_process(function, *arguments):
    """libcosim and the air's pythonfmu cannot then take the other tests down with them."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result(timeout=600)
