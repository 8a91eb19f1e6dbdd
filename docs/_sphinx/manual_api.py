"""The reference of the API: autodoc over `wallfmu.__all__`, showing only what a user may rely on."""

import inspect
import re
from typing import Any

from pydantic import BaseModel
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

import wallfmu
from wallfmu.model.water import Array
from wallfmu.run.series import Series

# By the package that defines a name. A package that is missing here comes last, under "Other".
HEADINGS = {
    "model": "Walls, materials and loads",
    "plots": "Walls, materials and loads",
    "climate": "Weather and climate",
    "run": "Running walls",
    "building": "Buildings",
    "assessment": "Judging a run",
    "verdict": "Judging a run",
    "studies": "Studies",
    "export": "Exporting a wall",
    "demo": "The demo",
    "errors": "Errors and warnings",
}
_PYDANTICS = ("model_config", "model_post_init", "model_fields", "model_computed_fields")


def entry(name: str) -> str:
    member = getattr(wallfmu, name)
    if not inspect.isclass(member):
        return f".. autofunction:: wallfmu.{name}\n"
    text = f".. autoclass:: wallfmu.{name}\n   :members:\n   :undoc-members:\n"
    if issubclass(member, Series):
        text += "   :inherited-members:\n"
    if issubclass(member, BaseModel):  # its signature lists the fields, and the wall file's page explains them
        text += f"   :exclude-members: {', '.join([*member.model_fields, *_PYDANTICS])}\n"
    return text


def api_page() -> str:
    sections: dict[str, list[str]] = {heading: [] for heading in [*HEADINGS.values(), "Other"]}
    for name in sorted(wallfmu.__all__):
        package = getattr(wallfmu, name).__module__.split(".")[1]
        sections[HEADINGS.get(package, "Other")].append(entry(name))
    return "".join(
        f"\n## {heading}\n\n```{{eval-rst}}\n" + "\n".join(entries) + "```\n"
        for heading, entries in sections.items()
        if entries
    )


def public_signature(
    app: Sphinx, what: str, name: str, member: Any, options: Any, arguments: str | None, returned: str | None
) -> tuple[str | None, str | None] | None:
    """Names what a function returns without its private module. Hides a constructor that has private arguments."""
    if what == "class" and arguments:
        return "" if re.search(r"[( ]_\w", arguments) else arguments.replace("<factory>", "..."), None
    if inspect.isfunction(member) and member.__annotations__.get("return") is not None:
        full = stringify_annotation(member.__annotations__["return"])
        return arguments, re.sub(r"[\w.]+\.(?=\w)", "", full.replace(stringify_annotation(Array), "ndarray"))
    return None


def list_arguments(app: Sphinx, what: str, name: str, member: Any, options: Any, lines: list[str]) -> None:
    """Docstrings explain an argument as "name: what it is". Make such lines a list, which keeps them apart."""
    function = member.__init__ if inspect.isclass(member) else member
    if inspect.isfunction(function):
        known = inspect.signature(function).parameters
        for number, line in enumerate(lines):
            names, colon, text = line.partition(": ")
            if colon and all(one in known for one in names.split(", ")):
                lines[number] = f":{names}: {text}"


def keep_bars(app: Sphinx, what: str, name: str, member: Any, options: Any, lines: list[str]) -> None:
    """In a docstring, |x| is an absolute value, and not reStructuredText's substitution."""
    lines[:] = [re.sub(r"(`[^`]*`)|\|(?=\S)", lambda match: match[1] or "\\|", line) for line in lines]


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-signature", public_signature)
    app.connect("autodoc-process-docstring", list_arguments)
    app.connect("autodoc-process-docstring", keep_bars)
    return {"parallel_read_safe": True}
