"""Sums up a building: ranks its surfaces, and tells once what many of them share."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..run.building_recording import BuildingRecording
from .accuracy import BALANCE_LIMIT
from .words import LEVELS, Finding, count_of, duration_text, few_of

_MOST_CLAIMS = 4  # in a headline


def concerns(findings: Sequence[Finding]) -> list[Finding]:
    """The worst first. An all-clear that stays open for a short run or for doubtful rain is none."""
    found = (each for each in findings if each.level != "good" and not each.doubt)
    return sorted(found, key=lambda each: -LEVELS.index(each.level))


def risk(findings: Sequence[Finding], summary: Mapping[str, Any]) -> tuple[float, ...]:
    """Higher is worse. The level alone would not do: in a short run, all surfaces are Open."""
    levels = [each.level for each in concerns(findings) if each.topic != "rain"]
    counts = (levels.count(level) for level in ("bad", "unknown", "caution"))
    return (*counts, round(summary["mould_index"], 2), summary["room_side_RH"] or 0)


def surface_findings(surfaces: Mapping[str, Sequence[Finding]], recording: BuildingRecording) -> Iterator[Finding]:
    """`surfaces` has the findings of each, the worst surface first."""
    groups: dict[Finding, dict[str, Finding]] = {}
    for name, findings in surfaces.items():
        for finding in concerns(findings):
            groups.setdefault(replace(finding, detail="", layers=()), {})[name] = finding
    for shared, members in groups.items():
        name, first = next(iter(members.items()))
        claim = f"{shared.claim.removesuffix('.')} ({few_of(list(members))})."
        yield replace(shared, claim=claim, detail=f"In {name}: {first.detail}" if len(members) > 1 else first.detail)

    doubted = [name for name, findings in surfaces.items() if any(each.doubt == "rain" for each in findings)]
    if doubted and not any((each.topic, each.level) == ("rain", "unknown") for each in groups):
        claim = f"Doubtful rain leaves an all-clear open ({few_of(doubted)})."
        yield Finding("rain", "unknown", claim, "", "untrusted", doubt="rain")
    if any(finding.doubt == "short_run" for findings in surfaces.values() for finding in findings):
        duration = float(recording.time[-1] - recording.time[0])
        detail = f"A trend needs at least two whole years; this run has {duration_text(duration)}."
        if duration < 0.999 * recording.site.year:
            detail += " It does not cover all seasons, so no all-clear holds."
        claim = "The run is too short to tell whether the surfaces dry out."
        yield Finding("water", "unknown", claim, detail, "unknown", doubt="short_run")
    if calm := sum(not concerns(findings) for findings in surfaces.values()):
        share = "any surface" if calm == len(surfaces) else f"{calm:,} of the {count_of(len(surfaces), 'surface')}"
        yield Finding("surfaces", "good", f"This run shows no harm in {share}.", "", "no_harm")


def balance_finding(recording: BuildingRecording) -> Finding:
    water, energy = recording.water_balance, recording.energy_balance
    detail = f"Water balances to {water:.0e} and energy to {energy:.0e}."
    if not max(water, energy) <= BALANCE_LIMIT:
        return Finding("numerics", "unknown", "The building's balances do not close.", detail, "unbalanced")
    return Finding("numerics", "good", "The building's balances close.", detail, "balanced")


def building_headline(findings: Sequence[Finding]) -> str:
    """`findings` are the worst first. Good news beside a problem would only blur it."""
    has_problem = any(each.level == "bad" for each in findings)
    told = [each for each in findings if each.level in ("bad", "unknown") or not has_problem]
    if any(each.level == "caution" for each in told):
        told = [each for each in told if each.level != "good"]
    return " ".join([each.claim for each in told if (each.topic, each.level) != ("numerics", "good")][:_MOST_CLAIMS])
