"""The documentation page that each FMU carries."""

from collections.abc import Sequence
from math import isfinite
from pathlib import Path

from jinja2 import FileSystemLoader

from ...model.features import features_of
from ...model.wall import Wall
from ...plots.pages import environment
from .options import Options
from .resource import Role
from .variables import FmuVariable

_HEADINGS = {
    Role.INPUT: "Inputs",
    Role.TUNABLE: "Parameters that may change between steps",
    Role.FIXED: "Parameters that are set before the start",
    Role.LOCKED: "Parameters that cannot be changed",
    Role.OUTPUT: "Outputs",
}


def wall_page(wall: Wall, options: Options, variables: Sequence[FmuVariable], guid: str) -> bytes:
    layers = [(layer, None if layer.is_membrane else wall.material_of(layer)) for layer in wall.layers]
    return page("wall.html", variables, guid, wall=wall, options=options, features=features_of(wall), layers=layers)


def page(template: str, variables: Sequence[FmuVariable], guid: str, **content: object) -> bytes:
    """The template extends documentation.html, which lists the variables."""
    pages = environment(FileSystemLoader(Path(__file__).with_name("templates")))
    pages.filters["number"] = lambda value: f"{value:g}" if value is not None and isfinite(value) else ""
    groups = {heading: [v for v in variables if v.role == role] for role, heading in _HEADINGS.items()}
    return pages.get_template(template).render(guid=guid, groups=groups, **content).encode(errors="replace")
