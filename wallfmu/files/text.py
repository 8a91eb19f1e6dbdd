"""Read a text file in whichever encoding it was saved."""

import codecs
import os
import re
import warnings
from pathlib import Path

from ..errors import InputError, InputWarning
from .limits import MAX_BYTES, MAX_CELLS, MB, check_count

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "is a zip archive or a spreadsheet (.xlsx, .ods). Unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "is a spreadsheet (.xls) or another Office file. Save the sheet as CSV",
    b"\x1f\x8b": "is compressed with gzip. Unpack it first",
    b"%PDF-": "is a PDF, not a text file",
    b"{\\rtf": "is rich text (RTF). Save it as plain text",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a]")
# Bytes that are not UTF-8, as "surrogateescape" marks them. Western words have few of them in a row.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_NOT_UTF_8 = re.compile("[\udc80-\udcff].*")  # to the end of its line
_OTHER_SCRIPT = re.compile("[\udc80-\udcff]{4}")


def read_text(path: str | os.PathLike[str], max_bytes: int = MAX_BYTES) -> str:
    return decode(read_bytes(path, max_bytes), str(path))


def read_bytes(path: str | os.PathLike[str], max_bytes: int = MAX_BYTES) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a file's name is needed, not {path!r:.60}")
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size  # 0 for a pipe, which is read until it has given too much
            pieces = []
            while size <= max_bytes and (piece := file.read(16 * MB)):
                pieces.append(piece)
                size = max(size, sum(map(len, pieces)))
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except (OSError, ValueError) as error:
        cause = "it is a folder" if Path(path).is_dir() else getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {cause}") from None
    if size > max_bytes:
        raise InputError(f"{path}: is larger than the limit of {max_bytes / MB:,.0f} MB")
    return b"".join(pieces)


def decode(data: bytes, path: str) -> str:
    """The text, with "\\n" ending each line and no byte-order mark.

    Reads UTF-8, UTF-16 and UTF-32, and takes anything else as Windows-1252.
    """
    for start, cause in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"{path}: {cause}")

    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError as error:
        raise InputError(
            f"{path}: byte {error.start + 1} is not {encoding.upper()} text: the file is "
            "damaged, cut short or in another encoding. Save it as UTF-8"
        ) from None
    # Marks also turn up inside files that were joined; Ctrl-Z ends files from DOS tools.
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\x1a")
    check_count(text.count("\n"), MAX_CELLS, "lines", path)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{path}, line {line}: holds binary data: this is not a text file, or it is damaged")
    if text.isascii():
        return text
    if other := _OTHER_SCRIPT.search(text):
        line = text.count("\n", 0, other.start()) + 1
        cause = "the text is neither UTF-8 nor Windows-1252, so names will be garbled. Save it as UTF-8"
        warnings.warn(f"{path}, line {line}: {cause}", InputWarning, stacklevel=2)
    return _NOT_UTF_8.sub(lambda found: found[0].translate(_WINDOWS_1252), text)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: mostly ASCII, so every other byte is zero.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and not even.count(0):
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and not odd.count(0):
        return "utf-16-be"
    return "utf-8"
