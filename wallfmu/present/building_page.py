"""A building's verdict as a self-contained HTML page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..run.building_recording import BuildingRecording, PlacedSurface
from ..verdict.building import building_headline, concerns
from ..verdict.findings import worst_level
from ..verdict.rooms import DAMP_RH, DRY_RH, KWH, MoistureEffect, Period, RoomFigures
from ..verdict.words import LEVELS, Finding
from .page import Entry, letterhead, template, wall_context
from .room_charts import RoomCharts

_MOST_IN_FULL = 3  # each takes some 200 kB, and ten printed pages


@dataclass(frozen=True)
class BuildingEntry:
    """What the page needs of the verdict."""

    recording: BuildingRecording
    period: Period
    rooms: Mapping[str, RoomFigures]
    dry_rooms: Mapping[str, RoomFigures]
    effect: MoistureEffect
    findings: list[Finding]
    warnings: list[str]
    surfaces: Mapping[str, Entry]  # the riskiest first


def render_building(entry: BuildingEntry, project: str, author: str) -> str:
    placed = entry.recording.surfaces
    rows = [_row(name, placed[name], each) for name, each in entry.surfaces.items()]
    walls = [
        wall_context(entry.surfaces[row["name"]]) | {"title": f"{row['name']}: {row['wall']}", "place": row["place"]}
        for row in rows[:_MOST_IN_FULL]
    ]
    return template("building.html").render(
        **vars(entry),
        **letterhead(project, author),
        level=worst_level(entry.findings),
        headline=building_headline(entry.findings),
        charts=RoomCharts(entry.recording, entry.period, entry.rooms, entry.dry_rooms),
        rows=rows,
        walls=walls,
        kWh=KWH,
        band=(DRY_RH, DAMP_RH),
    )


def render_building_for_notebook(entry: BuildingEntry) -> str:
    return template("notebook.html").render(
        name=entry.recording.name,
        level=worst_level(entry.findings),
        headline=building_headline(entry.findings),
        findings=entry.findings,
        note=f"{entry.effect.claim} {entry.effect.caveat(entry.period)}",
        warnings=entry.warnings,
    )


def _row(name: str, surface: PlacedSurface, entry: Entry) -> dict[str, Any]:
    return {
        "name": name,
        "wall": surface.recording.wall.name,
        "place": _place(surface),
        "level": worst_level(entry.findings),
        "concerns": concerns(entry.findings),
        "findings": sorted(entry.findings, key=lambda finding: -LEVELS.index(finding.level)),
        "summary": entry.summary,
        "not_modelled": entry.figures.not_modelled,
    }


def _place(surface: PlacedSurface) -> str:
    area, exposure = f"{surface.area:,.4g} m²", surface.recording.boundary.exposure
    if surface.beyond == surface.room:
        return f"{area} with both faces in {surface.room}"
    if surface.recording.wall.beyond == "room":
        return f"{area}, interior face in {surface.room}, exterior face in {surface.beyond}"
    return f"{area} of {surface.room}, {exposure or f'against the {surface.beyond}'}"
