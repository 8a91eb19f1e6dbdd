"""What the pythonfmu slaves of a wall and of a building share: the order of calls, the variables and the state.

The FMU carries this file, so it imports only the standard library.
"""

import sys
from collections.abc import Sequence
from contextlib import suppress
from math import inf, isfinite
from pathlib import Path
from typing import Any, ClassVar, Protocol

from pythonfmu.enums import Fmi2Status
from pythonfmu.fmi2slave import Fmi2Slave
from pythonfmu.logmsg import LogMsg

from ...errors import InputError, StepError, WallfmuError
from .guard import guarded, keep
from .resource import RESOURCE_NAME, Resource, Role, Row
from .slave_state import FOREIGN, SlaveState, read_state, write_state

_INSTANTIATED, _INITIALIZATION, _STEP, _TERMINATED = range(4)
_MODES = ("before initialization", "in initialization mode", "after initialization", "after termination")


def _slack(time: float) -> float:
    """Hosts recompute their times, and round differently."""
    return 1e-6 + 1e-9 * abs(time)


def _unknown(function: str, reference: int) -> InputError:
    return InputError(f"{function}: no variable has the value reference {reference % 2**32}")


class Model(Protocol):
    def outputs(self) -> Any: ...

    def save(self) -> bytes: ...

    def restore(self, state: bytes) -> None: ...


class Slave(Fmi2Slave):  # type: ignore[misc]
    """A subclass gives `subject`, `_load`, `_start` and `_step`."""

    subject: ClassVar[str]
    # Warnings, which the wrapper logs and clears after each call. Shared, so that it outlives any one slave.
    messages: ClassVar[list[object]] = []

    @guarded
    def __init__(self, **arguments: Any) -> None:
        """The wrapper also resets an instance by making a new slave."""
        keep(type(self), self.messages)  # for a failure that no guard sees; see __del__
        self.instance_name = arguments["instance_name"]
        folder = arguments["resources"]
        try:
            self._resource = resource = Resource.from_bytes(Path(folder, RESOURCE_NAME).read_bytes())
            self._model = self._load(resource)
        finally:
            with suppress(ValueError):
                sys.path.remove(folder)  # the wrapper adds it for every instance
            sys.path_importer_cache.pop(folder, None)

        self._rows = {row.reference: row for row in resource.rows}
        count = 1 + max(row.slot for row in resource.rows if row.role < Role.OUTPUT)
        self._given = self._with_starts([0.0] * count, Role.LOCKED)
        # Places in the given values followed by the outputs; and those that may be set at any time.
        self._places = {
            row.reference: len(self._given) + row.slot if row.role == Role.OUTPUT else row.slot for row in resource.rows
        }
        self._free = {row.reference: row.slot for row in resource.rows if row.role < Role.FIXED}
        self._mode, self._time, self._stop_time = _INSTANTIATED, 0.0, inf
        self._refresh()

    def __del__(self) -> None:
        """Ctrl-C can strike on entry to a method, before its guard. So an empty shell stays for the wrapper to free."""
        self.__dict__.clear()
        keep(self, self)

    def _load(self, resource: Resource) -> Model:
        raise NotImplementedError

    def _check_experiment(self, start_time: float, stop_time: float) -> None:
        """By default any times will do."""

    def _start(self) -> None:
        """Put the model in its initial state, at the present time and with the given values."""
        raise NotImplementedError

    def _step(self, step: float, end: float) -> None:
        """The step is above 0."""
        raise NotImplementedError

    def _refresh(self) -> None:
        self._stale = False
        self._start()

    def _get_log_queue(self) -> list[object]:
        return self.messages

    def _warn(self, message: str) -> None:
        """The call still returns OK, since some hosts take a warning status for an error."""
        self.messages.append(LogMsg(Fmi2Status.warning, "logStatusWarning", message))

    def _require(self, function: str, *modes: int) -> None:
        if self._mode not in modes:
            raise InputError(f"{function} may not be called {_MODES[self._mode]}")

    @guarded
    def setup_experiment(self, start_time: float, stop_time: float | None, tolerance: float | None) -> None:
        self._require("fmi2SetupExperiment", _INSTANTIATED)
        if not isfinite(start_time):
            raise InputError("fmi2SetupExperiment: the start time is not a finite number")
        stop_time = inf if stop_time is None else stop_time
        self._check_experiment(start_time, stop_time)
        self._time, self._stop_time, self._stale = start_time, stop_time, True

    @guarded
    def enter_initialization_mode(self) -> None:
        self._require("fmi2EnterInitializationMode", _INSTANTIATED)
        self._mode = _INITIALIZATION

    @guarded
    def exit_initialization_mode(self) -> None:
        self._require("fmi2ExitInitializationMode", _INITIALIZATION)
        self._refresh()
        self._mode = _STEP
        for row in self._rows.values():
            if row.role == Role.FIXED and row.note and self._given[row.slot] != row.start:
                self._warn(row.note)

    @guarded
    def terminate(self) -> None:
        self._require("fmi2Terminate", _STEP)
        self._mode = _TERMINATED

    @guarded
    def do_step(self, time: float, step: float) -> bool:
        """Fails by raising: returning False would end the host's run early, without an error."""
        if self._mode != _STEP:
            self._require("fmi2DoStep", _STEP)
        if time != self._time and not abs(time - self._time) <= _slack(self._time):
            raise StepError(f"the step starts at {time:.15g} s, but the {self.subject} is at {self._time:.15g} s")
        if not 0 <= step < inf:
            raise StepError(f"the step is {step:g} s long, and must be 0 or more")
        end = time + step
        if end > self._stop_time and end > self._stop_time + _slack(self._stop_time):
            raise StepError(
                f"the step ends at {end:.15g} s, past the stop time of {self._stop_time:.15g} s that the host set"
            )
        if step:
            self._step(step, end)
        self._time = end
        return True

    def _with_starts(self, given: list[float], last: Role) -> list[float]:
        """With start values for the variables whose role is `last` or an earlier one."""
        starts = {row.slot: row.start for row in self._rows.values() if row.role <= last}
        return [starts.get(slot, value) for slot, value in enumerate(given)]

    @guarded
    def get_real(self, references: Sequence[int]) -> list[float]:
        if self._stale:
            with suppress(WallfmuError):  # a bad parameter counts only when initialization ends
                self._refresh()
        values, places = [*self._given, *self._model.outputs()[:]], self._places
        try:
            return [values[places[reference]] for reference in references]
        except KeyError as error:
            raise _unknown("fmi2GetReal", error.args[0]) from None

    @guarded
    def set_real(self, references: Sequence[int], values: Sequence[float]) -> None:
        given, free = self._given.copy(), self._free  # a call that is refused changes nothing
        if self._mode != _STEP:
            self._require("fmi2SetReal", _INSTANTIATED, _INITIALIZATION)
            self._stale = True
        for index, reference in enumerate(references):
            if reference in free:
                given[free[reference]] = values[index]
            elif (row := self._row_to_set(reference, values[index])).role != Role.LOCKED:
                given[row.slot] = values[index]
        self._given = given

    def _row_to_set(self, reference: int, value: float) -> Row:
        row = self._rows.get(reference)
        if row is None:
            raise _unknown("fmi2SetReal", reference)
        if row.role >= Role.OUTPUT:
            raise InputError(f"{row.name} is computed and cannot be set")
        if row.role == Role.LOCKED and not abs(value - row.start) <= 1e-9 * abs(row.start):
            raise InputError(f"{row.name} is {row.start:g}, and cannot be {value:g}. {row.note}")
        if row.role == Role.FIXED and self._mode == _STEP and value != self._given[row.slot]:
            raise InputError(f"{row.name} cannot change after initialization")
        return row

    @guarded
    def _no_variables(self, references: Sequence[int], values: object = None) -> list[object]:
        if references:
            raise InputError("all variables of this FMU are real numbers")
        return []

    get_integer = get_boolean = get_string = set_integer = set_boolean = set_string = _no_variables

    @guarded
    def _get_fmu_state(self) -> bytes:
        state = SlaveState(self._mode, self._time, dict(enumerate(self._given)), self._model.save())
        return write_state(self._resource, state)

    @guarded
    def _set_fmu_state(self, saved: bytes) -> None:
        try:
            state = read_state(self._resource, saved)
            self._model.restore(state.engine)
        except InputError as error:
            cause = f"{FOREIGN}: {error}" if f"another {self.subject}" in str(error) else error
            raise InputError(f"fmi2SetFMUstate: {cause}") from None
        self._mode, self._time = state.mode, state.time
        self._given = [state.given.get(slot, value) for slot, value in enumerate(self._given)]
        self._stale = self._mode < _STEP

    # The wrapper calls these on the class, where no guard can reach the slave. So they must not fail.
    _fmu_state_to_bytes = _fmu_state_from_bytes = staticmethod(bytes)
