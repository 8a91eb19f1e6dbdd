"""`wallfmu run` as a user meets it: the time of a run with its report, and the memory of a long verdict."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from wallfmu import save_wall

from .cases import hamstad5_wall
from .error import Series, worst
from .part import Findings, Options, Table, figure, seconds

_WEATHER = "USA_FL_Orlando.Intl.AP.722050_TMY3.epw"  # of the EnergyPlus package's files, it has the most rain
_FINER = ("--step", 60, "--mesh-tolerance", 3e-4)

# A child's peak memory starts from its parent's, so a small process stands between the benchmark and the command.
_METER = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.run(sys.argv[1:], stdout=sys.stderr).returncode
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float  # by the clock
    megabytes: float  # resident, at the peak


def _wallfmu(*arguments: object) -> Cost:
    return metered(sys.executable, "-m", "wallfmu", *arguments)


def metered(*words: object) -> Cost:
    command = [str(word) for word in words]
    done = subprocess.run([sys.executable, "-c", _METER, *command], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command[2:])} failed:\n{done.stderr}")
    spent, peak = map(float, done.stdout.split())
    return Cost(spent, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def _results(path: Path, rows: int | None = None) -> Series:
    return {str(name): column.to_numpy() for name, column in pd.read_csv(path, nrows=rows).items()}


def measure(options: Options) -> Findings:
    if sys.platform == "win32":
        return Findings(missing=["`wallfmu run`, whose memory is read in a way that Windows lacks"])
    if not find_spec("pyenergyplus"):
        return Findings(missing=["`wallfmu run`, whose weather comes with EnergyPlus, which is not installed"])
    from pyenergyplus.dataset import weatherdir

    years, long_years, checked_years, rounds = (1, 2, 0.1, 1) if options.quick else (5, 50, 1, 3)
    wall, results, finer, report = (options.scratch / name for name in ("w.toml", "r.csv", "finer.csv", "r.html"))
    save_wall(hamstad5_wall(), wall)
    run = ("run", wall, "--weather", Path(weatherdir, _WEATHER), "--azimuth", 225)
    peak = _wallfmu(*run, "--years", long_years).megabytes
    _wallfmu(*run, "--years", checked_years, *_FINER, "-o", finer)
    least = min(_wallfmu(*run, "--years", years, "-o", results, "--report", report).seconds for _ in range(rounds))
    exact = _results(finer)
    error = worst(_results(results, len(exact["water"])), exact)[0]

    table = Table("long-runs", ["Work", "Years", "Measure", "Value", "Error"])
    table.add("`wallfmu run` with results and a report", years, "Time by the clock", seconds(least), figure(error))
    table.add("`wallfmu run` for a verdict", long_years, "Peak memory", f"{figure(peak)} MB", "")
    return Findings([table])
