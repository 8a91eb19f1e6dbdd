"""One verdict or several as a self-contained HTML page."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

import jinja2

from ..files.dates import MONTHS
from ..model.parts import RATING_RH, plain_name
from ..plots.pages import environment
from ..verdict.accuracy import Numerics
from ..verdict.figures import Figures
from ..verdict.findings import headline, worst_level
from ..verdict.mould_index import CLASSES, MICROSCOPIC, SLOWEST_DECLINE, VISIBLE
from ..verdict.topics.condensation import CONDENSING_RH
from ..verdict.words import LEVEL_WORDS, LEVELS, Finding, amount, capital, duration_text
from . import inputs, sections
from .comparison import overlays
from .histories import Histories
from .svg import as_svg
from .timeline import layer_colour, numbered

_LIMITS = {
    "rating": RATING_RH,
    "condensing": CONDENSING_RH,
    "microscopic": MICROSCOPIC,
    "visible": VISIBLE,
    "decline": SLOWEST_DECLINE,
}


@dataclass(frozen=True)
class Entry:
    """What the page needs of one verdict."""

    figures: Figures
    numerics: Numerics
    findings: list[Finding]
    summary: dict[str, Any]
    origin: dict[str, Any]


def render(entries: Sequence[Entry], project: str, author: str) -> str:
    walls = [wall_context(entry) for entry in entries]
    titles = [wall["wall"].name for wall in walls]
    for number, wall in enumerate(walls):
        wall["title"] = f"{number + 1}. {titles[number]}" if len(walls) > 1 else titles[number]
    return template("report.html").render(
        walls=walls,
        overlays=overlays([wall["title"] for wall in walls], [wall["histories"] for wall in walls]),
        topics=list(dict.fromkeys(finding.topic for entry in entries for finding in entry.findings)),
        **letterhead(project, author),
    )


def letterhead(project: str, author: str) -> dict[str, str]:
    today = date.today()
    return {"project": project, "author": author, "today": f"{today.day} {MONTHS[today.month - 1]} {today.year}"}


def render_for_notebook(entry: Entry) -> str:
    """The findings alone, styled inline so as to leave the notebook's own look alone."""
    figures = entry.figures
    note = f"Not modelled: {'; '.join(figures.not_modelled)}."
    own = {"name": figures.wall.name, "note": note, "warnings": figures.climate.warnings}
    return template("notebook.html").render(wall_context(entry) | own)


def wall_context(entry: Entry) -> dict[str, Any]:
    figures, run = entry.figures, entry.figures.run
    histories = Histories(figures)
    return vars(figures) | {
        "scope": figures.scope,
        "place": figures.climate.description.get("Surface", ""),  # in a building
        "findings": sorted(entry.findings, key=lambda finding: -LEVELS.index(finding.level)),
        "level": worst_level(entry.findings),
        "headline": headline(entry.findings),
        "numerics": entry.numerics,
        "summary": entry.summary,
        "origin": entry.origin,
        "histories": histories,
        "calendar": histories.calendar,
        "maps": sections.maps(run, histories.calendar),
        "profiles": sections.profiles(run),
        "starts": inputs.starts(run),
        "faces": inputs.faces(run),
        "curves": inputs.material_curves(run),
    }


def template(name: str) -> jinja2.Template:
    return _templates().get_template(name)


@cache
def _templates() -> jinja2.Environment:
    pages = environment(jinja2.PackageLoader(__package__))
    pages.filters |= {"amount": amount, "duration": duration_text, "digits": _digits, "percent": _percent}
    pages.filters |= {"colour": layer_colour, "numbered": numbered, "plain": plain_name, "capital": capital}
    pages.filters |= {"wall_file": inputs.wall_file, "span": _span, "svg": as_svg}
    pages.globals |= {"words": LEVEL_WORDS, "classes": list(CLASSES), "limits": _LIMITS}
    return pages


def _digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 999.5 else f"{value:.3g}"


def _percent(share: float | None, decimals: int = 1) -> str:
    return "–" if share is None else f"{100 * share:z.{decimals}f}"


def _span(ends: tuple[float, float], scale: float = 1) -> str:
    return " to ".join(dict.fromkeys(f"{scale * end:z.1f}" for end in ends))
