"""What all findings share: their levels, and how they write numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

Level = Literal["good", "caution", "unknown", "bad"]
LEVELS: tuple[Level, ...] = ("good", "caution", "unknown", "bad")  # the last that occurs is the verdict's
LEVEL_WORDS = {"good": "Fine", "caution": "Watch", "unknown": "Open", "bad": "Problem"}


@dataclass(frozen=True)
class Finding:
    """One answer of a verdict. A program should read its fields: the sentences may change with any release."""

    topic: str
    """The question, such as "mould" or "frost"."""
    level: Level
    """One of "good", "caution", "unknown" and "bad". A report shows them as Fine, Watch, Open and Problem."""
    claim: str
    """The answer, as a short sentence."""
    detail: str
    """The figures behind it, in sentences."""
    code: str = ""
    """Which of the topic's answers this is, such as "visible" for mould."""
    layers: tuple[int, ...] = ()
    """The layers that it is about, counted from 1. Empty if it is about the whole wall."""
    doubt: Literal["short_run", "rain"] | None = None
    """What left an all-clear open: a run of less than a year, or rain data that cannot be trusted."""

    @property
    def text(self) -> str:
        """The claim and the detail."""
        return f"{self.claim} {self.detail}".strip()


def finding_as_dict(finding: Finding) -> dict[str, Any]:
    """As the verdict's JSON has it."""
    fields = {"code": finding.code, "layers": list(finding.layers), "doubt": finding.doubt}
    return {"topic": finding.topic, "level": finding.level, "text": finding.text, **fields}


def duration_text(seconds: float) -> str:
    for size, unit in ((365 * 86400, "year"), (86400, "day"), (3600, "hour"), (1, "second")):
        if seconds >= 0.999 * size:
            count = f"{seconds / size:.3g}" if seconds < 99 * size else f"{seconds / size:.0f}"
            return f"1 {unit}" if count == "1" else f"{count} {unit}s"
    return f"{seconds:.3g} seconds"


def amount(value: float) -> str:
    """Three digits or so, and never an exponent."""
    return f"{value:z,.{0 if abs(value) >= 100 else 1 if abs(value) >= 10 else 2}f}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def count_of(number: float, thing: str) -> str:
    return f"1 {thing}" if round(number) == 1 else f"{number:,.0f} {thing}s"


def few_of(names: Sequence[str], most: int = 3) -> str:
    """As "a, b and c", or "a, b and 4 more"."""
    shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
