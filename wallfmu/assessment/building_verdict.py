"""What `assess_building` returns: the findings on rooms and surfaces, as text, as data and as a page."""

import os
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from ..building.results import BuildingResults
from ..run.building_recording import BuildingRecording
from ..verdict.building import balance_finding, building_headline, concerns, surface_findings
from ..verdict.findings import worst_level
from ..verdict.rooms import (
    DAMP_RH,
    DRY_RH,
    KWH,
    MoistureEffect,
    Period,
    RoomFigures,
    moisture_effect,
    room_figures,
    room_findings,
)
from ..verdict.words import LEVELS, Finding, Level, amount, few_of, finding_as_dict
from ..version import installed_version
from .verdict import Verdict, marked, write_json, write_page

if TYPE_CHECKING:
    from ..present.building_page import BuildingEntry

FORMAT = 1

_MOST_PRINTED = 20  # surfaces


@dataclass(eq=False, repr=False)
class BuildingVerdict:
    """What `assess_building` found. Print it, or write it with `to_html` or `to_json`."""

    recording: BuildingRecording
    """The runs that were judged. Save it with `save_recording`."""
    surfaces: Mapping[str, Verdict]
    """A Verdict for each surface by name, the riskiest first."""
    results: BuildingResults | None
    """The building's outputs, each hour. None if a recording was judged."""
    rooms: Mapping[str, RoomFigures] = field(init=False)
    """Each room's figures by name, such as `heating` and `hours_damp`. They are of the last year, or a shorter run."""
    dry_rooms: Mapping[str, RoomFigures] = field(init=False)
    """The same, with walls that hold no water."""
    findings: list[Finding] = field(init=False)
    """Those of the rooms, and what is not Fine in the surfaces. The worst comes first."""
    _period: Period = field(init=False)
    _effect: MoistureEffect = field(init=False)

    def __post_init__(self) -> None:
        recording = self.recording
        self._period = period = Period(recording)
        self.rooms = {name: room_figures(hours, period) for name, hours in recording.rooms.items()}
        self.dry_rooms = {name: room_figures(hours, period) for name, hours in recording.dry_rooms.items()}
        self._effect = moisture_effect(recording, period, self.rooms.values(), self.dry_rooms.values())
        of_surfaces = surface_findings({name: each.findings for name, each in self.surfaces.items()}, recording)
        found = [*of_surfaces, *room_findings(self.rooms, period), balance_finding(recording)]
        self.findings = sorted(found, key=lambda finding: -LEVELS.index(finding.level))

    @property
    def level(self) -> Level:
        """The worst of the findings: "good", "caution", "unknown" or "bad"."""
        return worst_level(self.findings)

    @property
    def headline(self) -> str:
        """The findings that matter most, in a few sentences."""
        return building_headline(self.findings)

    @property
    def warnings(self) -> list[str]:
        """All that was doubted in the building, its weather and its walls."""
        own, places = self.recording.site.warnings, dict[str, list[str]]()
        for name, verdict in self.surfaces.items():
            for sentence in verdict.figures.climate.warnings:
                places.setdefault(sentence, []).append(name)
        others = (sentence for sentence in places if not any(each.endswith(sentence) for each in own))
        return [*own, *(f"{few_of(places[sentence])}: {sentence}" for sentence in others)]

    def __repr__(self) -> str:
        return f"<BuildingVerdict {self.level}: {self.headline}>"

    def __str__(self) -> str:
        lines = [textwrap.fill(self.headline, 100), *(marked(each.level, each.text) for each in self.findings)]
        headings = ["Heating, kWh", "Cooling, kWh", f"h below {100 * DRY_RH:g} %", f"h above {100 * DAMP_RH:g} % RH"]
        rows = [
            [name, amount(room.heating / KWH), amount(room.cooling / KWH)]
            + [f"{hours:,.0f}" for hours in (room.hours_dry, room.hours_damp)]
            for name, room in self.rooms.items()
        ]
        lines.append(text_table([f"Rooms {self._period.words}", *headings], rows))
        lines.append(textwrap.fill(f"{self._effect.claim} {self._effect.caveat(self._period)}", 100))
        lines.append("Surfaces, the riskiest first")
        for name, verdict in list(self.surfaces.items())[:_MOST_PRINTED]:
            claims = " ".join(each.claim for each in concerns(verdict.findings))
            lines.append(marked(verdict.level, f"{name}: {claims or 'This run shows no harm.'}"))
        if (others := len(self.surfaces) - _MOST_PRINTED) > 0:
            lines.append(f"  The report lists {others:,} more.")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """Every figure as plain data, in SI."""
        recording, placed = self.recording, self.recording.surfaces
        return {
            "format": FORMAT,
            "kind": "building",
            "wallfmu": installed_version(),
            "name": recording.name,
            "level": self.level,
            "headline": self.headline,
            "findings": [finding_as_dict(each) for each in self.findings],
            "warnings": self.warnings,
            "description": dict(recording.site.description),
            "duration": float(recording.time[-1] - recording.time[0]),
            "counted": self._period.duration,
            "rooms": {name: asdict(room) for name, room in self.rooms.items()},
            "dry_rooms": {name: asdict(room) for name, room in self.dry_rooms.items()},
            "moisture_effect": asdict(self._effect),
            "surfaces": {
                name: {key: getattr(placed[name], key) for key in ("room", "beyond", "area")}
                | {"verdict": verdict.to_dict()}
                for name, verdict in self.surfaces.items()
            },
            "energy_balance": recording.energy_balance,
            "water_balance": recording.water_balance,
            "origin": asdict(recording.origin),
        }

    def to_json(self, path: str | os.PathLike[str]) -> None:
        """Write what `to_dict` gives."""
        write_json(self.to_dict(), path)

    def to_html(self, path: str | os.PathLike[str], *, project: str = "", author: str = "") -> None:
        """Write the report: one page that needs no other file. It shows the three riskiest surfaces in full."""
        from ..present.building_page import render_building

        write_page(render_building(self._entry(), project, author), path)

    def _repr_html_(self) -> str:
        from ..present.building_page import render_building_for_notebook

        return render_building_for_notebook(self._entry())

    def _entry(self) -> "BuildingEntry":
        from ..present.building_page import BuildingEntry

        return BuildingEntry(
            recording=self.recording,
            period=self._period,
            rooms=self.rooms,
            dry_rooms=self.dry_rooms,
            effect=self._effect,
            findings=self.findings,
            warnings=self.warnings,
            surfaces={name: verdict._entry() for name, verdict in self.surfaces.items()},
        )


def text_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """For a terminal. The first column has names, and the others numbers."""
    table = [headings, *([f"  {name}", *cells] for name, *cells in rows)]
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    return "\n".join("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in table)
