"""Write a file so that it is either whole or absent, and keeps the permissions of the one that it replaces."""

import os
import re
import secrets
import shutil
import signal
import stat
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_MOST_LINKS = 40


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block ends well."""
    target = Path(path)
    try:
        with tidying_on_signals():
            if (descriptor := _descriptor_of(target)) is not None:
                yield from _into_descriptor(descriptor)
            elif is_stream(target):
                yield target
            else:
                yield from _in_place_of(target.resolve())  # write through a link
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def is_stream(path: Path) -> bool:
    """A pipe, a device, or a file that is open already, as /dev/stdout is. These must not be replaced."""
    return _descriptor_of(path) is not None or (path.exists() and not path.is_file() and not path.is_dir())


def keep_permissions(old: Path, new: Path) -> None:
    """As far as this user and the file system allow. Another group does not gain the rights of the old one."""
    if not old.is_file():
        return
    before, mode = old.stat(), stat.S_IMODE(old.stat().st_mode)
    if hasattr(os, "chown"):
        for owner, group in ((-1, before.st_gid), (before.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    if hasattr(os, "setxattr"):
        with suppress(OSError):
            os.setxattr(new, "system.posix_acl_access", os.getxattr(old, "system.posix_acl_access"))
    with suppress(OSError):
        new.chmod(mode if new.stat().st_gid == before.st_gid else mode & ~stat.S_IRWXG)


@contextmanager
def tidying_on_signals() -> Iterator[None]:
    """A signal that would end the process at once first unwinds the block, as Ctrl-C does, and then ends it."""
    received: list[int] = []

    def unwind(number: int, frame: object) -> None:
        received.append(number)
        if len(received) == 1:  # a second one must not cut the tidying short
            raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()  # no other may set a handler
    taken = [number for number in _ENDING_SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


def _in_place_of(target: Path) -> Iterator[Path]:
    scratch = target.with_name(f".{secrets.token_hex(4)}.partial")
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        scratch.touch(0o600 if target.is_file() else 0o666)  # what replaces a private file is private from its start
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())  # some file systems report a full disk only here
        keep_permissions(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _descriptor_of(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(path.parent)
        if folder in ("/dev/fd", f"/proc/{os.getpid()}/fd") and re.fullmatch("[0-9]{1,9}", path.name):
            return int(path.name)
        if not path.is_symlink():
            break
        path = folder / path.readlink()
    return None


def _into_descriptor(descriptor: int) -> Iterator[Path]:
    """Opening it anew by its name would empty a file that the shell has opened for appending."""
    with tempfile.TemporaryDirectory() as folder:
        yield (scratch := Path(folder, "partial"))
        sys.stdout.flush()
        with scratch.open("rb") as source, os.fdopen(descriptor, "wb", closefd=False) as sink:
            shutil.copyfileobj(source, sink)
