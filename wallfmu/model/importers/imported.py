"""The result of an import, and materials as text that pastes into a wall file."""

import re
import textwrap
import unicodedata
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field

import tomli_w

from ..material import Material
from ..plausibility import contradictions

_WIDTH = 116


@dataclass(frozen=True)
class Import:
    materials: dict[str, Material] = field(default_factory=dict)
    notes: dict[str, list[str]] = field(default_factory=dict)  # for each material, what was left out or assumed
    skipped: list[str] = field(default_factory=list)  # what could not be imported, with the cause

    def add(self, title: str, material: Material, notes: list[str]) -> None:
        name = unused_key(title, self.materials)
        self.materials[name] = material
        self.notes[name] = [*notes, *(f"Doubtful: {sentence}" for sentence in contradictions(material))]
        if not material.mould_class:
            self.notes[name].append("The file gives no mould class. Set mould_class, or reports take sensitive.")


def unused_key(title: str, taken: Container[str]) -> str:
    name = stem = key_for(title)
    copies = 1
    while name in taken:
        copies += 1
        name = f"{stem}_{copies}"
    return name


def key_for(title: str) -> str:
    """A name that is easy to type: "Climate Board (until 2001)" becomes climate_board_until_2001."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", title).lower())) or "material"


def as_toml(materials: Mapping[str, Material], notes: Mapping[str, Sequence[str]] | None = None) -> str:
    """One [materials.NAME] table each, under its notes as comments."""
    blocks = []
    for name, material in materials.items():
        table = tomli_w.dumps({"materials": {name: material.to_dict()}})
        comments = as_comments((notes or {}).get(name, ()))
        blocks.append(comments + re.sub(r"(?m)^(\w+) = \[\n((?: +\S+,\n)+)\]", _reflow, table))
    return "\n".join(blocks)


def as_comments(notes: Sequence[str]) -> str:
    printable = ("".join(filter(str.isprintable, note)) for note in notes)
    return "".join(
        textwrap.fill(note, _WIDTH, initial_indent="# ", subsequent_indent="#   ") + "\n" for note in printable
    )


def _reflow(array: re.Match[str]) -> str:
    """tomli_w gives each number a line of its own, which makes pages of a curve."""
    key, numbers = array[1], " ".join(array[2].split())
    if len(key) + len(numbers) < _WIDTH:
        return f"{key} = [{numbers.removesuffix(',')}]"
    lines = textwrap.fill(numbers, _WIDTH, break_on_hyphens=False)
    return f"{key} = [\n{textwrap.indent(lines, '    ')}\n]"
