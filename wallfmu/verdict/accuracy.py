"""Why a run can be trusted: its balances, its effort, and how it changes under tighter tolerances."""

from dataclasses import dataclass, replace

import numpy as np

from ..model.declarations import DEFAULT_ACCURACY, MESH_TOLERANCE
from ..run import Results
from ..run.request import Request
from .figures import Figures
from .findings import physical_findings
from .words import Finding

_FINER_MESH, _SHORTER_STEP = 10, 3
BALANCE_LIMIT = 1e-4


@dataclass(frozen=True)
class Tighter:
    """The largest changes in a second run, over all hours. T, RH and mould are those of the judged places."""

    step: float
    mesh_tolerance: float
    water: float
    T: float
    RH: float
    mould_index: float
    changed_findings: list[str]


@dataclass(frozen=True)
class Numerics:
    engine: str
    step: float
    mesh_tolerance: float
    time_tolerance: float
    water_balance: float
    energy_balance: float
    steps: int
    rejected_steps: int
    mean_nodes: float
    most_nodes: int
    tighter: Tighter | None
    from_saved_state: bool = False


def tightened(request: Request) -> Request:
    given = DEFAULT_ACCURACY | request.settings
    tolerances = {
        "mesh_tolerance": max(given["mesh_tolerance"] / _FINER_MESH, MESH_TOLERANCE.minimum),
        "time_tolerance": given["time_tolerance"] / _FINER_MESH,
    }
    step = min(request.step, given["max_step"], 3600) / _SHORTER_STEP
    return replace(request, step=step, settings=request.settings | tolerances)


def compare(figures: Figures, other: Figures, tight: Request) -> Tighter:
    judged = [pair for pair in zip(figures.places, other.places, strict=True) if pair[0].judged]
    changes = np.array([np.subtract(figures.run.state_at(a), other.run.state_at(b)) for a, b in judged])
    T, RH = np.abs(changes).max(axis=(0, 2)).tolist()
    levels = {finding.topic: finding.level for finding in physical_findings(figures)}
    return Tighter(
        step=tight.step,
        mesh_tolerance=tight.settings["mesh_tolerance"],
        water=float(np.abs(figures.run.results["water"] - other.run.results["water"]).max()),
        T=T,
        RH=RH,
        mould_index=max(abs(a.mould_index - b.mould_index) for a, b in judged),
        changed_findings=[each.topic for each in physical_findings(other) if each.level != levels.get(each.topic)],
    )


def numerics(results: Results, request: Request, tighter: Tighter | None) -> Numerics:
    given, counts = DEFAULT_ACCURACY | request.settings, results.statistics
    return Numerics(
        engine=request.engine,
        step=request.step,
        mesh_tolerance=float(given["mesh_tolerance"]),
        time_tolerance=float(given["time_tolerance"]),
        water_balance=float(results.water_balance),
        energy_balance=float(results.energy_balance),
        steps=int(counts["steps"]),
        rejected_steps=int(counts["rejected_steps"]),
        mean_nodes=counts["node_steps"] / max(counts["steps"], 1),
        most_nodes=int(counts["most_nodes"]),
        tighter=tighter,
        from_saved_state=bool(request.start_state),
    )


def numerical_finding(run: Numerics) -> Finding:
    detail = f"Water balances to {abs(run.water_balance):.0e} and energy to {abs(run.energy_balance):.0e}."
    if not max(abs(run.water_balance), abs(run.energy_balance)) <= BALANCE_LIMIT:
        return Finding("numerics", "unknown", "The run's balances do not close.", detail, "unbalanced")
    if run.tighter is None:
        detail += " No run with tighter tolerances was made."
        return Finding("numerics", "good", "The balances close.", detail, "balanced")
    detail += (
        f" With tighter tolerances, water changes by at most {run.tighter.water:.2g} kg/m² "
        f"and the mould index by {run.tighter.mould_index:.2f}."
    )
    if changed := run.tighter.changed_findings:
        claim = f"The finding on {' and '.join(changed).replace('_', ' ')} changes with tighter tolerances."
        detail += " Use a shorter step or a smaller mesh tolerance."
        return Finding("numerics", "unknown", claim, detail, "not_converged")
    return Finding("numerics", "good", "The findings hold with tighter tolerances.", detail, "converged")
