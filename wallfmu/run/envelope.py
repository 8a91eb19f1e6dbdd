"""Many walls that take each step together."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, StepError
from ..kernel.binding import Kernel
from ..kernel.crew import Crew, Step, WallError
from ..kernel.packing import pack
from ..model.quantities import Kind
from ..model.schema import suggestion
from ..model.variables import SIDES, fields_of, inputs_of, outputs_of, settings_of
from ..model.wall import Wall
from ..model.water import Array
from .envelope_columns import Columns, places_of
from .envelope_state import join_walls, split_walls
from .saved import Choices, split_state, with_choices
from .simulation import Simulation, as_number, engine_of

# In the order of wf_try_step.
_CAUSES = [f"{stem}_{side}" for side in SIDES for stem in ("T", "p_v", "T_rad")]
_TOTALS = ("sensible", "radiation", "vapour", "carried_water", "carried_energy")
_RESPONSES = [(f"{stem}_total_{side}", cause) for side in SIDES for stem in _TOTALS for cause in _CAUSES]

_Following = tuple[tuple[str, Any, Any], ...]  # each T_rad that nobody gave, its places, and those of its air


class _Moment(NamedTuple):
    """What an envelope holds beside its walls' own states. The arrays never change once they stand here."""

    settings: Array
    outputs: Array
    responses: Array | None = None
    following: _Following = ()
    step: float | None = None  # the length of the step that led here


class Envelope:
    """Many walls with their areas, stepped in one call from arrays of inputs to arrays of outputs.

    Each of `walls` is a Wall, a wall file, a built-in wall's name, or a Simulation. A Simulation is copied as it is
    now, which gives that wall its own settings and start state. `areas` are in m², one for each wall.
    `threads` is by default the number of cores that this process may use. It changes no result.

    Every array has one value for each wall, in their order. Where a wall has no such input or output, that is NaN.
    Values are for one m² of wall, as in Simulation. Only one thread may call an envelope at a time.
    """

    def __init__(
        self,
        walls: Iterable[Wall | Simulation | str | os.PathLike[str]],
        areas: ArrayLike,
        *,
        threads: int | None = None,
    ) -> None:
        starts = _starts(walls)
        self._walls = tuple(wall for wall, _ in starts)
        self._areas = self._checked_areas(areas)
        self._threads = threads
        distinct = {id(wall): wall for wall in self._walls}
        described = {key: _describe(wall) for key, wall in distinct.items()}
        own = [described[id(wall)] for wall in self._walls]
        self._setting_counts = [len(each.settings) for each in own]
        self._crew = Crew([each.model for each in own], self._setting_counts, min(_count(threads), len(own)))
        self._setting_places = places_of([each.settings for each in own])
        self._input_places = {name: self._setting_places[name] for each in own for name in each.inputs}
        self._output_places = places_of([each.outputs for each in own])
        self._response_places = places_of([_RESPONSES] * len(own))
        self._lacking = {name: np.flatnonzero(places < 0) for name, places in self._setting_places.items()}
        self._fixed_names = {name for each in own for name in each.fixed}
        self._field_names = max((each.fields for each in own), key=len)  # the others lack only its last
        self._now: _Moment
        self._before: _Moment | None  # while the latest step can be undone
        self._load([state for _, state in starts])

    def __len__(self) -> int:
        return len(self._walls)

    def __repr__(self) -> str:
        return f"<Envelope of {len(self)} walls at {self.time:g} s>"

    def __reduce__(self) -> tuple[Any, ...]:
        """For copy and pickle: the kernel's memory cannot be shared."""
        return partial(type(self), threads=self._threads), (self._walls, self._areas), self.save_state()

    def __setstate__(self, state: bytes) -> None:
        self.restore_state(state)

    @property
    def walls(self) -> tuple[Wall, ...]:
        """The walls, in the order of every array."""
        return self._walls

    @property
    def areas(self) -> Array:
        """Each wall's area, in m². For example, `areas @ outputs["water"]` is all the stored water in kg."""
        return self._areas

    @property
    def time(self) -> float:
        """The time that all walls have reached, in seconds."""
        return self._crew.kernels[0].statistics()["time"]

    @property
    def inputs(self) -> Mapping[str, Array]:
        """The inputs now, by name: those that were last given, and the defaults of the others."""
        return Columns(self._now.settings, self._input_places)

    @property
    def outputs(self) -> Mapping[str, Array]:
        """The outputs now, by name. Later steps do not change what this returns."""
        return Columns(self._now.outputs, self._output_places)

    @property
    def response(self) -> Mapping[tuple[str, str], Array]:
        """How the heat and vapour of the latest step would change with the air. That step needs `response=True`.

        `response["vapour_total_int", "p_v_int"]` is the derivative of that total by that vapour pressure.
        The totals are `sensible_total`, `radiation_total`, `vapour_total`, `carried_water_total` and
        `carried_energy_total`. The air's states are `T`, `p_v` and `T_rad`. Each name ends in `_ext` or `_int`.
        The other five states are held still, so a change of `T` keeps the vapour pressure and not the RH.
        """
        if self._now.responses is None:
            raise InputError("the envelope has no response now. Call step with response=True first.")
        return Columns(self._now.responses, self._response_places)

    def step(
        self, seconds: float, *, response: bool = False, restart: bool = False, **inputs: ArrayLike
    ) -> Mapping[str, Array]:
        """Advance every wall as Simulation.step does, and return the outputs.

        Each input is one number for all walls that have it, or an array. Inputs keep their values until set again.
        With `response`, it also works out `Envelope.response`. If any wall fails, all walls stay as they were.
        Give `restart` where inputs that you hold have jumped. The walls then feel the jump at once, as in a run.
        """
        now = self._now
        settings = now.settings.copy()
        for name, value in inputs.items():
            values = self._checked_input(name, value)
            settings[self._setting_places[name]] = values
        settings[-1] = np.nan
        following = tuple(each for each in now.following if each[0] not in inputs)
        for _, radiant, air in following:
            settings[radiant] = settings[air]
        try:
            self._advance(Step(as_number("seconds", seconds), bool(restart)), settings, response, following)
        except WallError as error:
            raise StepError(f"{self._label(error.args[0])}: {error.args[1]}") from None
        return self.outputs

    def _advance(self, step: Step, settings: Array, response: bool, following: _Following = ()) -> _Moment:
        now = self._before if step.again and self._before else self._now
        outputs = np.empty_like(now.outputs)
        outputs[-1] = np.nan
        responses = np.empty(len(self) * len(_RESPONSES)) if response else None
        after = _Moment(settings, outputs, responses, following, step.seconds)
        try:
            self._now, self._before = now, None
            self._crew.step(step, settings, now.settings, outputs, responses)
        except BaseException:
            if step.again:  # Ctrl-C may have come before the kernel took the earlier step back
                self._crew.undo(now.settings)
            raise
        self._now, self._before = after, now
        return after

    def undo(self) -> None:
        """Take back the latest step, with its inputs. All is then as before that step, to the bit."""
        before = self._before
        if before is None:
            raise InputError("there is no step to undo. Only the latest step can be taken back, and only once.")
        self._now, self._before = before, None
        self._crew.undo(before.settings)

    def profiles(self, depths: ArrayLike, fields: Sequence[str] | None = None) -> dict[str, Array]:
        """The fields of Simulation.profile, or those named, each as an array of walls by depths.

        `depths` are in metres from the exterior face: one row for all walls, or a row for each. A wall with fewer
        depths than others fills the end of its row with NaN.
        """
        names = self._field_names if fields is None else list(fields)
        unknown = [name for name in names if name not in self._field_names]
        if unknown:
            raise InputError(f"unknown field {unknown[0]!r}. {suggestion(unknown[0], self._field_names)}")
        columns = {name: self._field_names.index(name) for name in names}
        at = self._checked_depths(depths)
        values = np.empty((*at.shape, max(columns.values(), default=0) + 1))
        try:
            self._crew.profile(at, values)
        except WallError as error:
            raise InputError(f"{self._label(error.args[0])}: {error.args[1]}") from None
        return {name: values[:, :, column] for name, column in columns.items()}

    def simulation(self, index: int) -> Simulation:
        """A copy of one wall as it is now. Walls count from 0."""
        if not isinstance(index, int | np.integer) or not -len(self) <= index < len(self):
            raise InputError(f"there is no wall {index!r:.40}. The walls count from 0 to {len(self) - 1}.")
        copy = Simulation(self._walls[index])
        copy.restore_state(self._state_of(index))
        return copy

    def save_state(self) -> bytes:
        """Everything needed to continue to the bit, inputs included. Later releases read it too."""
        return join_walls([self._state_of(index) for index in range(len(self))])

    def restore_state(self, state: bytes) -> None:
        """Continue from a state that an envelope of the same walls saved. If it does not fit, no wall changes."""
        states = split_walls(state, len(self))
        present = [kernel.save() for kernel in self._crew.kernels]
        self._before = None
        try:
            self._load(states)
        except BaseException:  # Ctrl-C too
            for kernel, own in zip(self._crew.kernels, present, strict=True):
                kernel.restore(own)
            raise

    def _load(self, states: Sequence[bytes]) -> None:
        """Each of `states` is that of a Simulation."""
        kernels, choices, times = self._crew.kernels, [], []
        for index, state in enumerate(states):
            try:
                own, chosen = split_state(state)
                kernels[index].restore(own)
            except InputError as error:
                raise InputError(f"{self._label(index)}: {error}") from None
            choices.append(chosen)
            times.append(kernels[index].statistics()["time"])
            if times[-1] != times[0]:
                raise InputError(f"{self._label(index)} is at {times[-1]:.10g} s, but wall 0 is at {times[0]:.10g} s")
        settings = [kernel.settings[:count] for kernel, count in zip(kernels, self._setting_counts, strict=True)]
        outputs = [kernel.outputs()[:] for kernel in kernels]
        following = self._following(choices)
        now = _Moment(np.concatenate([*settings, [np.nan]]), np.concatenate([*outputs, [np.nan]]), None, following)
        self._choices, self._now, self._before = choices, now, None

    def _following(self, choices: Sequence[Choices]) -> _Following:
        """Surroundings that nobody described are as warm as the air."""
        found = []
        for face, side in enumerate(SIDES):
            name = f"T_rad_{side}"
            pairs = zip(self._walls, choices, strict=True)
            follows = [wall.faces[face].emissivity > 0 and name not in chosen.given for wall, chosen in pairs]
            found.append((name, self._setting_places[name][follows], self._setting_places[f"T_{side}"][follows]))
        return tuple(found)

    def _state_of(self, index: int) -> bytes:
        chosen = self._choices[index]
        if self._now.step is not None:
            given = {f"T_rad_{side}" for side in SIDES} - {name for name, _, _ in self._now.following}
            chosen = chosen._replace(given=chosen.given | given, start_is_open=False)
        return with_choices(self._crew.kernels[index].save(), chosen)

    def _label(self, index: int) -> str:
        return f"wall {index} ({self._walls[index].name})"

    def _for_each_wall(self, name: str, value: ArrayLike) -> Array:
        try:
            values = np.asarray(value, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be numbers in SI units, not {value!r:.40}") from None
        if values.ndim and values.shape != (len(self._walls),):
            raise InputError(
                f"{name} has the shape {values.shape}. Give one number, or one for each of the {len(self)} walls."
            )
        return values

    def _checked_areas(self, areas: ArrayLike) -> Array:
        values = np.full(len(self), self._for_each_wall("areas", areas))
        wrong = np.flatnonzero(~(np.isfinite(values) & (values > 0)))
        if len(wrong):
            raise InputError(f"{self._label(wrong[0])}: its area must be above 0 m2, not {values[wrong[0]]:g}")
        values.flags.writeable = False
        return values

    def _checked_input(self, name: str, value: ArrayLike) -> Array:
        if name in self._fixed_names:
            raise InputError(f"{name} is fixed once a wall has started. Give Envelope a Simulation that has it.")
        if name not in self._setting_places:
            raise InputError(f"no wall has an input {name!r}. {suggestion(name, self._setting_places)}")
        values, lacking = self._for_each_wall(name, value), self._lacking[name]
        if len(lacking) and values.ndim:
            given = lacking[np.abs(values[lacking]) > 0]
            if len(given):
                raise InputError(f"{self._label(given[0])} has no input {name}. Its value must be 0 or NaN.")
        return values

    def _checked_depths(self, depths: ArrayLike) -> Array:
        try:
            at = np.array(depths, dtype=float, ndmin=2)
            at = np.ascontiguousarray(np.broadcast_to(at, (len(self), at.shape[1])))
        except (TypeError, ValueError):
            raise InputError(f"depths must be one row of numbers, or {len(self)} rows of the same length") from None
        is_blank = np.isnan(at)
        holed = np.flatnonzero((is_blank[:, :-1] & ~is_blank[:, 1:]).any(axis=1))
        if len(holed):
            raise InputError(f"{self._label(holed[0])}: NaN may stand only at the end of its depths")
        return at


class _Description(NamedTuple):
    model: bytes
    settings: list[str]  # those that a step may change
    fixed: list[str]
    inputs: list[str]
    outputs: list[str]
    fields: list[str]


def _describe(wall: Wall) -> _Description:
    settings = settings_of(wall)
    groups = (
        [each for each in settings if each.kind != Kind.START],
        [each for each in settings if each.kind == Kind.START],
        inputs_of(wall),
        outputs_of(wall),
        fields_of(wall),
    )
    return _Description(pack(wall), *([variable.name for variable in group] for group in groups))


def _starts(walls: Iterable[Wall | Simulation | str | os.PathLike[str]]) -> list[tuple[Wall, bytes]]:
    """Each wall and its state. What is given many times is worked out once."""
    if isinstance(walls, str | bytes | Wall | Mapping) or not isinstance(walls, Iterable):
        raise InputError(f"walls must be a list of walls, not a {type(walls).__name__}")
    given = list(walls)
    if not given:
        raise InputError("an envelope needs at least one wall")
    starts: dict[int, tuple[Wall, bytes]] = {}
    for index, each in enumerate(given):
        if id(each) in starts:
            continue
        try:
            simulation = each if isinstance(each, Simulation) else Simulation(each)
        except InputError as error:
            raise InputError(f"wall {index}: {error}") from None
        if not isinstance(engine_of(simulation), Kernel):
            raise InputError(f"wall {index} ({simulation.wall.name}): an envelope needs the engine 'kernel'")
        starts[id(each)] = simulation.wall, simulation.save_state()
    return [starts[id(each)] for each in given]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _count(threads: int | None) -> int:
    if threads is None:
        return usable_cores()
    if not isinstance(threads, int | np.integer) or threads < 1:
        raise InputError(f"threads must be a whole number from 1 up, not {threads!r:.40}")
    return int(threads)
