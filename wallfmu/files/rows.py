"""Split a table's text into rows of cells, whichever separator it was saved with."""

import csv
import io
import re
from typing import NamedTuple

from ..errors import InputError
from .limits import MAX_CELLS, MAX_COLUMNS, check_count, check_words

_HINT = re.compile(r'\s*"?sep=(.)"?[ \t]*\n', re.IGNORECASE)  # a first line that tells Excel the separator
_STARTS_WITH_NUMBER = re.compile(r'[\s,;|"]*[-+.]?\d')
_SEPARATORS = {"\t": r"[^,;\s]\s*\t", ";": ";", "|": r"\|", ",": ","}  # a comma may be a decimal mark, so it is last
# Spaces that part no cells: before a unit in brackets, and between a date, its time of day and AM or PM.
_WITHIN_A_CELL = re.compile(
    r"(?<=\w) +(?=[\[(])|(?<=\d) (?=\d\d?:\d\d)|(?<=:\d\d) (?=[AaPp][Mm]\b|\d{1,4}[-/.]\w+[-/.]\d)"
)
_SHEET_ERROR = re.compile(r"#(#+$|N/?[AV]$|[A-Z/0]+[!?]$)")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith(("#", "//")) and not _SHEET_ERROR.match(self.cells[0])


def split_rows(text: str, place: str, quotes: bool = True) -> tuple[list[Row], str]:
    """The rows that hold anything, with their cells trimmed, and the separator.

    `quotes=False` is for formats in which a quotation mark is ordinary text.
    """
    if hint := _HINT.match(text):
        separator, text = hint[1], "\n" * hint[0].count("\n") + text[hint.end() :]
    else:
        separator = _find_separator(text)
    if separator == " ":
        check_words(text, MAX_CELLS, "cells", place)
    else:
        check_count(text.count(separator) + text.count("\n"), MAX_CELLS, "cells", place)
    if separator == ",":  # a spreadsheet that expects semicolons leaves them at the end of each line
        text = "\n".join(line.rstrip(";") for line in text.split("\n"))
    if separator == " ":
        text = _WITHIN_A_CELL.sub("\u00a0", text.replace("\t", " "))

    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, quotechar='"' if quotes else None
    )
    rows, line = [], 1
    try:
        for cells in reader:
            if len(cells) > MAX_COLUMNS:
                check_count(len(cells), MAX_COLUMNS, "columns", f"{place}, line {line}")
            # A stray quotation mark would swallow the rows below it without a trace.
            if reader.line_num > line and any(_swallows_rows(cell, separator) for cell in cells):
                raise csv.Error
            cells = [cell.strip() for cell in cells]
            if any(cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{place}, line {line}: a quotation mark is not closed, or a cell is too long for a table"
        ) from None
    return rows, separator


def _swallows_rows(cell: str, separator: str) -> bool:
    return any(separator in line and _STARTS_WITH_NUMBER.match(line) for line in cell.split("\n")[1:])


def _find_separator(text: str) -> str:
    lines = [line for line in text[:100_000].split("\n")[:500] if line.strip()]
    lines = [line for line in lines if _STARTS_WITH_NUMBER.match(line)] or lines
    lines = [re.sub(r'"[^"]*"', "x", line[:2000]).strip().rstrip(";") for line in lines]
    for separator, pattern in _SEPARATORS.items():
        if 2 * sum(bool(re.search(pattern, line)) for line in lines) > len(lines):
            return separator
    return " "
