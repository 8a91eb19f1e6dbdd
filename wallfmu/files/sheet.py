"""The rows of an .xlsx workbook, as the text that a CSV file would hold."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time, timedelta
from functools import partial
from typing import Any

from ..errors import InputError
from . import limits
from .limits import MAX_CELLS, MB, check_count
from .rows import Row

# openpyxl reads these as it goes, or not at all. Any other part it holds in memory whole.
_STREAMED = re.compile(r"xl/(worksheets/[^/]*$|sharedStrings|calcChain|charts/|drawings/|pivotCache/)")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_sheets(data: bytes, place: str) -> dict[str, list[Row]]:
    """By name, the sheets that hold anything. A row's line is its number in the sheet."""
    import openpyxl

    try:
        _check_size(data, place)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets, count = {}, 0
            for sheet in book.worksheets:
                sheets[sheet.title], count = _rows(sheet, count, place)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{place}: is a damaged workbook ({error!s:.80}). Save the sheet as CSV") from None
    return {name: rows for name, rows in sheets.items() if rows}


def _check_size(data: bytes, place: str) -> None:
    """Before openpyxl, which takes minutes to reach the limit."""
    check_count(data.count(b"PK\x01\x02"), limits.MAX_ARCHIVE_PARTS, "parts", place)
    archive, count = zipfile.ZipFile(io.BytesIO(data)), 0
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_BYTES:
        raise InputError(f"{place}: unpacks to more than the limit of {limits.MAX_BYTES / MB:g} MB")
    for part in (part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))):
        with archive.open(part) as file:
            pieces = iter(partial(file.read, MB), b"")
            if _STREAMED.match(part.filename):
                count += limits.count_xml(pieces, MAX_CELLS, "cells", place)
            else:
                limits.count_xml(pieces, limits.MAX_TREE_ELEMENTS, f"elements in {part.filename:.60}", place)
        check_count(count, MAX_CELLS, "cells", place)


def _rows(sheet: Any, count: int, place: str) -> tuple[list[Row], int]:
    """With the `count` of all cells so far. It includes the empty ones that the file leaves out."""
    sheet.reset_dimensions()  # some loggers state a wrong size
    rows, width = [], 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        check_count(line, limits.MAX_SHEET_ROWS, "rows in a sheet", place)
        check_count(count := count + len(cells) + 1, MAX_CELLS, "cells", place)
        if any(texts := ["" if cell.value is None else _text(cell) for cell in cells]):
            rows.append(Row(line, texts))
            width = max(width, len(texts))
    count += sum(width - len(row.cells) for row in rows)
    check_count(count, MAX_CELLS, "cells", place)
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows], count


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):  # stored as a fraction of a day, so a few microseconds off
        whole = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        return whole.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, int | float) and cell.number_format.endswith("0%"):
        return f"{100 * value:.15g} %"
    return str(value).strip()
