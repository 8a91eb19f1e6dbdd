"""Many walls in one call of the kernel, on several threads; see threads/crew.h."""

import ctypes
import os
import weakref
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from ctypes import c_double, c_int, c_size_t, c_void_p
from functools import cache
from typing import Any, NamedTuple

from ..model.water import Array
from .binding import LIBRARY, Kernel, _load, _Question, _question

_SIGNATURES: dict[str, list[Any]] = {  # the result, then the arguments
    "wf_crew_create": [c_void_p, c_size_t, c_void_p, c_void_p, c_size_t, _Question],
    "wf_crew_free": [None, c_void_p],
    "wf_crew_help": [None, c_void_p, c_size_t],
    "wf_crew_step": [None, c_void_p, c_double, c_int, c_int, *[c_void_p] * 5],
    "wf_crew_undo": [None, c_void_p, c_void_p],
    "wf_crew_profile": [c_size_t, c_void_p, c_size_t, c_void_p, c_size_t, c_void_p],
}


@cache
def _library() -> ctypes.CDLL:
    library = _load(LIBRARY)
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


class Step(NamedTuple):
    seconds: float
    restart: bool = False  # the inputs have jumped
    again: bool = False  # it takes the place of the latest step, which was the same but for its inputs


class WallError(Exception):
    """One of a crew's walls has failed. The arguments are its number and the kernel's message."""


class Crew:
    """Arrays are contiguous doubles, with the values of one wall after another."""

    def __init__(self, models: Sequence[bytes], setting_counts: Sequence[int], threads: int) -> None:
        self._c = c = _library()
        self._heard: list[BaseException] = []
        self._question = _question(self._heard)
        self.kernels = [Kernel(model, heard=self._heard) for model in models]
        count = len(models)
        walls, counts = (c_void_p * count)(*(each._wall for each in self.kernels)), (c_size_t * count)(*setting_counts)
        self._crew = c.wf_crew_create(count, walls, counts, threads, self._question)
        if not self._crew:
            raise MemoryError("out of memory for the envelope")
        weakref.finalize(self, c.wf_crew_free, self._crew).atexit = False
        self._threads = threads
        self._hire()

    def step(self, step: Step, settings: Array, before: Array, outputs: Array, responses: Array | None) -> None:
        """If it raises, for Ctrl-C too, the walls are as they were and have the settings `before`."""
        outcome, count = c_size_t(len(self.kernels) + 1), len(self.kernels)
        arrays = [None if array is None else _address(array) for array in (settings, before, outputs, responses)]
        self._call_helpers()
        try:
            self._c.wf_crew_step(self._crew, *step, *arrays, ctypes.byref(outcome))
            if self._heard:
                raise self._heard.pop()
        except BaseException:  # Python may see Ctrl-C only as the call returns
            if outcome.value == count:
                self.undo(before)
            raise
        if outcome.value < count:
            raise WallError(outcome.value, self.kernels[outcome.value]._message())

    def undo(self, before: Array) -> None:
        try:
            self._c.wf_crew_undo(self._crew, _address(before))
        except KeyboardInterrupt:  # it may have come before the call, and a second call does no harm
            self._c.wf_crew_undo(self._crew, _address(before))
            raise

    def profile(self, depths: Array, fields: Array) -> None:
        """`depths` is wall x depth, and `fields` wall x depth x field."""
        self._call_helpers()
        _, width, field_count = fields.shape
        failed = self._c.wf_crew_profile(self._crew, width, depths.ctypes.data, field_count, fields.ctypes.data)
        if failed < len(self.kernels):
            raise WallError(failed, self.kernels[failed]._message())

    def _hire(self) -> None:
        self._process = os.getpid()
        self._pool = ThreadPoolExecutor(self._threads, "wallfmu")  # it starts a thread only when given work
        self._empty_seats = list(range(1, self._threads))

    def _call_helpers(self) -> None:
        """They leave when no step has come for a while. The caller's thread does whatever they do not."""
        if self._threads > 1 and self._process != os.getpid():  # a fork copies no thread
            self._hire()
        for _ in range(len(self._empty_seats)):
            with suppress(RuntimeError):  # no thread can start, as when Python exits
                self._pool.submit(self._help, self._empty_seats.pop())

    def _help(self, seat: int) -> None:
        """As a method, it keeps the crew alive while it runs."""
        self._c.wf_crew_help(self._crew, seat)
        self._empty_seats.append(seat)


def _address(array: Array) -> int:
    """Quicker than array.ctypes."""
    return ctypes.addressof(c_double.from_buffer(array))  # type: ignore[arg-type]
