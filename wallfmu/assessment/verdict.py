"""What `assess` returns: the findings on a wall, as text, as data and as a page."""

import json
import os
import textwrap
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..climate.boundary import Boundary
from ..errors import InputError
from ..files.atomic import atomic_path
from ..files.fingerprint import fingerprint
from ..model.loads import Loads
from ..run import Results
from ..run.recording import Recording, request_of, with_request
from ..run.request import Origin
from ..verdict import accuracy
from ..verdict.figures import Figures
from ..verdict.findings import headline, physical_findings, worst_level
from ..verdict.topic import pick
from ..verdict.topics.corrosion import Corrosion
from ..verdict.topics.room_side import RoomSide
from ..verdict.topics.timber import Timber
from ..verdict.topics.water import Drying
from ..verdict.words import LEVEL_WORDS, Finding, Level, finding_as_dict
from ..version import installed_version

if TYPE_CHECKING:
    from ..present.page import Entry

FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """What `assess` found. Print it, or write it with `to_html` or `to_json`."""

    results: Results
    """The outputs, each hour."""
    climate: Boundary | Loads
    """The Boundary of a run under weather, and otherwise the Loads."""
    figures: Figures
    """The figures behind the findings. `to_dict` gives them as plain data."""
    numerics: accuracy.Numerics
    """The run's steps, tolerances and balances."""
    end_state: bytes = b""
    """The wall's state at the end, as `Simulation.save_state` gives it."""
    _origin: Origin = field(default_factory=Origin)

    @property
    def recording(self) -> Recording:
        """The run that was judged. Save it with `save_recording`."""
        recording = self.figures.run.recording
        return with_request(recording, replace(request_of(recording), origin=self._origin))

    @property
    def findings(self) -> list[Finding]:
        """One for each topic that applies to this wall."""
        return [*physical_findings(self.figures), accuracy.numerical_finding(self.numerics)]

    @property
    def level(self) -> Level:
        """The worst of the findings: "good", "caution", "unknown" or "bad"."""
        return worst_level(self.findings)

    @property
    def headline(self) -> str:
        """The findings that matter most, in a few sentences."""
        return headline(self.findings)

    def __repr__(self) -> str:
        return f"<Verdict {self.level}: {self.headline}>"

    def __str__(self) -> str:
        lines = [textwrap.fill(self.headline, 100), *(marked(each.level, each.text) for each in self.findings)]
        if features := self.figures.wall.features:
            lines.append(textwrap.fill(" ".join(["Included:", *features]), 100))
        lines.append(textwrap.fill(f"Not modelled: {'; '.join(self.figures.not_modelled)}.", 100))
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """Every figure as plain data, in SI."""
        return {
            "format": FORMAT,
            "wallfmu": installed_version(),
            "level": self.level,
            "headline": self.headline,
            "findings": [finding_as_dict(each) for each in self.findings],
            **self.figures.to_dict(),
            "numerics": asdict(self.numerics),
            "origin": asdict(self._origin),
        }

    def summary(self) -> dict[str, float | str | bool | None]:
        """One flat row with the same keys for every wall, for a table of variants."""
        figures = self.figures
        judged = [place for place in figures.places if place.judged]
        mouldiest = max(judged, key=lambda place: place.mould_index)
        flawed = pick(figures.flaws.topics, Timber).parts if figures.flaws and figures.flaws.run else []
        return {
            "level": self.level,
            "U_value": figures.wall.U_value,
            "sd": figures.wall.sd,
            "rain_total": figures.climate.rain.on_wall,
            "rain_trusted": figures.climate.rain.trusted,
            "rain_estimated": figures.climate.rain.estimated,
            "water_end": figures.water.end,
            "water_peak": figures.water.peak,
            "water_last_year_change": figures.water.last_year_change,
            "water_trend": figures.of(Drying).worst(figures.scope)[1].trend,
            "mould_index": mouldiest.mould_index,
            "mould_depth": mouldiest.depth if mouldiest.mould_index else None,
            "condensation_hours": max(place.condensation_hours for place in judged),
            "condensate_peak": figures.condensate_peak,
            "frost_hours": max(layer.frost_hours for layer in figures.layers if layer),
            "water_balance": self.numerics.water_balance,
            "energy_balance": self.numerics.energy_balance,
            "flaws_level": next((each.level for each in self.findings if each.topic == "flaws"), None),
            "timber_moisture": max((wood.peak for wood in figures.of(Timber).parts), default=None),
            "timber_moisture_with_flaws": max((wood.peak for wood in flawed), default=None),
            "room_side_RH": figures.of(RoomSide).surface_RH,
            "freeze_cycles": float(max(layer.freeze_cycles for layer in figures.layers if layer)),
            "metal_wet_hours": max((metal.wet_hours for metal in figures.of(Corrosion).parts), default=None),
            "dew_hours": 0.0 if figures.places[0].is_in_room else figures.places[0].condensation_hours,
        }

    def to_json(self, path: str | os.PathLike[str]) -> None:
        """Write what `to_dict` gives."""
        write_json(self.to_dict(), path)

    def to_html(
        self, path: str | os.PathLike[str], *, beside: "Iterable[Verdict]" = (), project: str = "", author: str = ""
    ) -> None:
        """Write the report: one page that needs no other file. It sets the verdicts in `beside` next to this one."""
        from ..present.page import render

        verdicts = [self, *(beside if isinstance(beside, Iterable) else [beside])]
        for other in verdicts:
            if not isinstance(other, Verdict):
                raise InputError(f"beside: give what assess returns, not {other!r:.60}")
        write_page(render([each._entry() for each in verdicts], project, author), path)

    def _repr_html_(self) -> str:
        from ..present.page import render_for_notebook

        return render_for_notebook(self._entry())

    def _entry(self) -> "Entry":
        from ..present.page import Entry

        return Entry(self.figures, self.numerics, self.findings, self.summary(), asdict(self._origin))


def marked(level: Level, text: str) -> str:
    """For a terminal."""
    mark = f"  {LEVEL_WORDS[level]:9}"
    return textwrap.fill(text, 100, initial_indent=mark, subsequent_indent=" " * len(mark))


def write_json(content: dict[str, Any], path: str | os.PathLike[str]) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(json.dumps(content, indent=2, allow_nan=False) + "\n", encoding="ascii")


def write_page(page: str, path: str | os.PathLike[str]) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")


def with_command(verdict: Verdict, command: str, wall_file: str) -> Verdict:
    """A report repeats the command line, and names the wall's file."""
    files = [fingerprint("wall", wall_file)] if Path(wall_file).is_file() else []
    return replace(verdict, _origin=replace(verdict._origin, command=command, files=files + verdict._origin.files))
