"""Weighs the topics' findings against each other, and sums them up."""

from dataclasses import replace

from .figures import Figures
from .words import LEVELS, Finding, Level


def physical_findings(figures: Figures) -> list[Finding]:
    scope, rain = figures.scope, figures.climate.rain
    doubtful_rain = rain.finding(scope).level == "unknown"

    def weighed(finding: Finding, is_seasonal: bool, needs_rain: bool) -> Finding:
        if finding.level == "good" and is_seasonal and not scope.covers_seasons:
            return _short(finding)
        # A problem without the rain stays one with it, but an all-clear does not.
        return replace(finding, level="unknown", doubt="rain") if finding.level == "good" and needs_rain else finding

    found = [(topic, finding) for topic in figures.topics.values() if (finding := topic.finding(scope))]
    if figures.run.is_stepped and not scope.faces_weather:  # a building knows where its surfaces are
        found = [(topic, finding) for topic, finding in found if topic is not rain]
    findings = [weighed(finding, topic.seasonal, doubtful_rain) for topic, finding in found]
    if figures.flaws and (flawed := figures.flaws.finding(scope, [finding for _, finding in found])):
        leaks_rain = rain.trusted is False and any(leak.kind == "rain_leak" for leak in figures.flaws.leaks)
        findings.append(weighed(flawed, True, doubtful_rain or leaks_rain))
    return findings


def _short(finding: Finding) -> Finding:
    claim = f"{finding.claim.removesuffix('.')} in this short run."
    detail = f"{finding.detail} The run does not cover all seasons."
    return replace(finding, level="unknown", claim=claim, detail=detail, doubt="short_run")


def worst_level(findings: list[Finding]) -> Level:
    return max((finding.level for finding in findings), key=LEVELS.index)


def headline(findings: list[Finding]) -> str:
    """What makes the answer unreliable, what is bad, the answers on water and mould, and what else to watch."""
    answers = [each for each in findings if each.topic in ("water", "mould")]
    doubts = [each for each in findings if each.level == "unknown" and each.topic in ("rain", "numerics")]
    bad = [each for each in findings if each.level == "bad"]
    watch = [each for each in findings if each.level == "caution"]
    if bad:  # good news beside a problem would only blur it
        answers, watch = (
            [each for each in answers if each.level != "good"],
            [each for each in watch if each.topic == "rain"],
        )
    first, *rest = (each.claim for each in dict.fromkeys([*bad, *answers, *watch]))
    if doubts:
        first = f"As simulated, {first[0].lower()}{first[1:]}"
    return " ".join([*(each.claim for each in doubts), first, *rest])
