"""Find out before a long run that its files cannot be written, or would replace something."""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError
from .atomic import is_stream

PathLike = str | os.PathLike[str]


def check_outputs(outputs: Iterable[PathLike], inputs: Iterable[PathLike]) -> None:
    """Refuse an output that is a folder, is not writable, is one of the inputs, or is named twice. Writes nothing."""
    taken = [(Path(path), "an input of this run") for path in inputs if os.path.isfile(path)]  # noqa: PTH113
    for output in outputs:
        path = Path(output)
        try:
            if path.is_dir() or str(output).endswith(("/", os.sep)):
                raise InputError(f"{output}: is a folder. Give the name of a file.")
            if path.exists() and not path.is_file():
                continue  # a pipe or a device
            for other, what in taken:
                if path.resolve() == other.resolve() or (path.exists() and other.exists() and path.samefile(other)):
                    raise InputError(f"{output}: is {what}, and would be overwritten. Choose another name.")
            if is_stream(path):
                continue  # a file that the shell has opened
            if path.exists() and not os.access(path, os.W_OK):
                raise InputError(f"{output}: cannot be written: the file is read-only")
            # Folders that do not exist yet are made when the file is written.
            tempfile.TemporaryFile(dir=next(parent for parent in path.resolve().parents if parent.exists())).close()
        except (OSError, RuntimeError) as error:  # before Python 3.13, a loop of links is a RuntimeError
            raise InputError(f"{output}: cannot be written: {getattr(error, 'strerror', None) or error}") from None
        taken.append((path, "also another output of this run"))
