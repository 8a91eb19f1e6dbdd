"""The kernel against EnergyPlus HAMT, hamopy and the scipy engine, as their users call them."""

import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from math import inf
from statistics import fmean

import numpy as np

from wallfmu import Loads, Simulation
from wallfmu.model.water import Array

from .cases import HOUR, PROBE_DEPTH, Case, hamstad5, hamstad5_wall
from .compiled import reference
from .energyplus import START_T, WALLS, run_energyplus
from .error import Series, worst
from .part import Findings, Options, Table, figure, on_one_core, seconds

_HEADER = ["Solver", "Step", "CPU time", "Times ours", "Error", "Largest in"]
_SETTLING = 240  # hours left out of the error: EnergyPlus begins with a warm-up day
_MESHES = ([100, 20, 20], [20, 4, 8])  # elements in each layer: hamopy's own for this benchmark, and a thrifty one


class _Comparison:
    """One table and one panel of the plot. The first solver is ours."""

    def __init__(self, findings: Findings, name: str, title: str, exact: Series) -> None:
        self.table, self.exact, self.ours = Table(name, _HEADER), exact, 0.0
        self.curves = findings.curves[title] = {}
        findings.tables.append(self.table)

    def add(self, solver: str, step: str, spent: float, series: Series, detail: str = "") -> None:
        self.ours = self.ours or spent
        error, output = worst(series, self.exact)
        self.table.add(solver + detail, step, seconds(spent), figure(spent / self.ours), figure(error), f"`{output}`")
        self.curves.setdefault(solver, []).append((spent, error))


def measure(options: Options) -> Findings:
    findings = Findings()
    with on_one_core():
        _against_energyplus(findings, options)
    _against_python(findings, options)
    return findings


def run_simulation(case: Case, step: float, engine: str = "kernel", repeats: int = 1) -> tuple[float, Series]:
    """The least CPU time of `Simulation.run`, and its outputs."""
    least = inf
    for _ in range(repeats):
        simulation = Simulation(case.wall, engine=engine)
        began = time.process_time()
        results = simulation.run(case.loads, step=step)
        least = min(least, time.process_time() - began)
    return least, {name: values[1:] for name, values in results.outputs.items()}


def _against_energyplus(findings: Findings, options: Options) -> None:
    if not find_spec("pyenergyplus"):
        findings.missing.append("EnergyPlus, which is not installed")
        return
    days, wall = 20 if options.quick else 365, hamstad5_wall(START_T)

    def energyplus(minutes: int, in_pauses: Callable[[], object] = lambda: None) -> tuple[float, Series]:
        run = partial(run_energyplus, wall, days, minutes)
        total, series = run(True, options.scratch / f"hamt{minutes}", in_pauses)
        return (total - run(False, options.scratch / f"ctf{minutes}")[0]) / WALLS, series

    runs = {3: energyplus(3)}

    def settled(series: Series) -> Series:
        return {name: values[_SETTLING:] for name, values in series.items() if name in runs[3][1]}

    air = {name: runs[3][1][name] for name in ("T_ext", "RH_ext", "T_int", "RH_int")}
    loads = Loads(HOUR * np.arange(24 * days + 1), {name: np.append(air[name][0], air[name]) for name in air})
    case = Case("Chicago", wall, loads)
    exact = settled(reference(case, cells=600, steps_an_hour=15))
    # The long run averages over the machine's fast and slow spells, so our short ones are spread over the same spells.
    spent, series = run_simulation(case, 600)
    ours = [spent]
    runs[10] = energyplus(10, lambda: ours.append(run_simulation(case, 600)[0]))
    comparison = _Comparison(findings, "energyplus", f"Chicago air, {days} days", exact)
    comparison.add("wallfmu", "10 min", fmean(ours), settled(series))
    for minutes, (spent, series) in runs.items():
        comparison.add("EnergyPlus HAMT", f"{minutes} min", spent, settled(series))


def _against_python(findings: Findings, options: Options) -> None:
    days = 3 if options.quick else 60
    case = hamstad5(days)
    comparison = _Comparison(findings, "hamstad5", f"HAMSTAD 5, {days} days", reference(case, cells=1000))
    add = comparison.add
    add("wallfmu", "1 h", *run_simulation(case, HOUR, repeats=15))
    add("scipy engine", "1 h", *run_simulation(case, HOUR, "scipy"))
    if not find_spec("hamopy"):
        findings.missing.append("hamopy, which is not installed")
        return
    for mesh in _MESHES:
        add("hamopy", "1 h", *run_hamopy(case, mesh), f", {sum(mesh)} elements")


def run_hamopy(case: Case, elements: list[int]) -> tuple[float, Series]:
    """HAMSTAD 5 with hamopy's own data for the three materials."""
    from hamopy import algorithm, classes
    from hamopy.materials import hamstad

    wall, air = case.wall, {name: float(values[0]) for name, values in case.loads.columns.items()}
    materials = [getattr(hamstad, f"BM5_{str(layer.material).removeprefix('hamstad5_')}") for layer in wall.layers]
    mesh = classes.Mesh(materials, [layer.thickness for layer in wall.layers], elements)
    faces = [
        classes.Boundary(T=air[f"T_{side}"], HR=air[f"RH_{side}"], h_t=face.heat_transfer, h_m=face.vapour_transfer)
        for side, face in (("ext", wall.exterior), ("int", wall.interior))
    ]
    start = {"T": wall.initial.temperature, "HR": wall.initial.relative_humidity}
    clock = classes.Time("variable", delta_t=HOUR, delta_max=HOUR, t_max=case.loads.end)
    began = time.process_time()
    result = algorithm.calcul(mesh, faces, start, clock)
    spent = time.process_time() - began

    def hourly(values: Array) -> Array:
        return np.asarray(np.interp(HOUR * np.arange(1, case.hours + 1), result["t"], values))

    nodes = {"surf_ext": 0, "surf_int": -1, "behind": abs(result["x"] - PROBE_DEPTH).argmin()}
    series = {
        f"{a}_{place}": hourly(result[b][:, nodes[place]]) for place in nodes for a, b in (("T", "T"), ("RH", "HR"))
    }
    return spent, series | {
        "g_vap_int": hourly(wall.interior.vapour_transfer * (faces[1].p_v(0) - result["PV"][:, -1]))
    }
