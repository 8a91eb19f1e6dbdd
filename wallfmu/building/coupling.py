"""Steps the rooms and their walls together, by Newton's method on the rooms' balances.

A trial step tells what the walls take at some values of the nodes, and how that changes with them. The books hold only
what the walls really took. So whatever a step leaves unmet is owed, and the next step pays it. At the end of each hour
and of each call nothing is owed: the air has paid it all.
"""

from collections.abc import Callable
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ..climate.weather import HOUR
from ..errors import InputError, StepError
from ..kernel.crew import Step
from ..model.water import T_0, Array, saturation_pressure
from .balance import Guess, bounded, corrected
from .layout import Layout
from .network import COLDEST, HOTTEST, Network, nodes_of
from .outdoors import Outdoors
from .walls import Walls

DEFAULT_STEP = 900.0
SAME_TIME = 1e-6  # s

# How far paying what is owed may move the air, in K and in RH: after any step, and where it is paid.
_ROUGH, _SHARP = (0.5, 0.015), (0.005, 3e-4)
_MOST_TRIALS = 8
_SHORTEST_STEP = 0.01  # s, to which a step is halved before it fails
_LARGEST_GROWTH = 5.0  # of one step over the last, as in the kernel
# The first guess takes the walls to respond more than they do, and their drift to fade. Otherwise the guesses swing in
# rooms with light linings. These two calmed linings from steel sheet to concrete, with the fewest trials.
_CAUTION, _PERSISTENCE = 1.5, 0.6
_NO_VAPOUR = -1.0  # Pa


class Moment(NamedTuple):
    """The rooms after a step. Arrays have a value for each node, and never change once they stand here."""

    time: float
    values: Array
    held: Array  # as in a Guess
    inputs: Array  # what the user adds each second
    hour_start: Array  # each room's temperature as this hour began
    owed: Array  # to the walls, and not yet taken from the values
    # Since the start:
    taken: Array  # by the walls
    supplied: Array  # by the network and the inputs
    added: Array  # by heating
    removed: Array  # by cooling and by condensation
    sun: Array  # into each room
    # Of the last step:
    step: float  # its length, or 0 if the inputs have jumped since
    flowed: Array  # what was supplied
    took: Array  # what the walls took
    rate: Array  # at which they took it at its end
    felt: Array  # the values that they had for that, with the glow
    drift: Array  # the part of that rate's change that the change of what they felt does not explain
    admittance: Array  # the matrix of that rate's derivatives, as it was last worked out


class Coupling:
    """`now` and the walls always stand at the same time, also after a failure. They start at `time`."""

    def __init__(
        self,
        layout: Layout,
        outdoors: Outdoors,
        max_step: float,
        dry: bool = False,
        threads: int | None = None,
        time: float = 0.0,
    ) -> None:
        self.layout, self.outdoors, self.max_step, self.dry = layout, outdoors, max_step, dry
        self.nodes = nodes = nodes_of(layout)
        self.network = Network(layout, outdoors, nodes, dry)
        self.walls = Walls(layout, outdoors, nodes, self.network.blown, dry, threads, time)
        self.steps = self.trials = 0
        self._capacities = nodes.matrix(nodes.diagonal, self.network.capacities)
        self._per_capacity = 1 / np.where(self.network.capacities > 0, self.network.capacities, np.inf)
        rough, self._sharp = (np.repeat([T, T, RH], nodes.rooms) for T, RH in (_ROUGH, _SHARP))
        heat, _, vapour = self.network.capacities.reshape(3, -1)
        self._most_owed = rough * np.concatenate([heat, heat, vapour])
        self._least = np.repeat([COLDEST, COLDEST, _NO_VAPOUR], nodes.rooms)
        self._most = np.repeat([HOTTEST, HOTTEST, np.inf], nodes.rooms)
        self._room = np.tile(np.arange(nodes.rooms), 3)
        self._none = none = np.zeros(nodes.size)

        T = np.array([room.initial.temperature for room in layout.plan.rooms])
        RH = np.array([room.initial.relative_humidity for room in layout.plan.rooms])
        T_rad = self.walls.radiant_temperatures(layout, T)
        start = Moment._make([none] * len(Moment._fields))._replace(time=time, step=0.0, hour_start=T, sun=0 * T)
        self.walls.step(Step(max_step), np.concatenate([T, T_rad, RH]), response=True)
        values, admittance = np.concatenate([T, T_rad, RH * saturation_pressure(T)]), self.walls.slopes() / max_step
        self.walls.envelope.undo()  # that was only to learn the admittance
        self.go_to(start._replace(values=values, felt=values, admittance=admittance))

    def go_to(self, moment: Moment) -> None:
        """The walls must already stand at its time."""
        self.now, self._hour_number = moment, -1

    @property
    def end(self) -> float:
        """Of the weather."""
        return np.inf if self.outdoors.repeats else HOUR * len(self.outdoors.table)

    def advance(self, end: float, inputs: Array, after_step: Callable[[], None] | None = None) -> None:
        """To the time `end`, in steps that stop at each full hour. `inputs` are held all the way."""
        if end > self.end + SAME_TIME:
            raise InputError(
                f"the weather ends after {self.end / (24 * HOUR):g} days, and cannot repeat as it is not whole years"
            )
        if inputs is not self.now.inputs and not np.array_equal(inputs, self.now.inputs):
            self.now = self.now._replace(inputs=inputs, step=0.0)
        while self.now.time < end - SAME_TIME:
            time, number = self.now.time, floor((self.now.time + SAME_TIME) / HOUR)
            if time < number * HOUR + SAME_TIME:
                self.now = self.now._replace(hour_start=self.now.values[self.nodes.air], step=0.0)
            if number != self._hour_number:
                self._hour = self.network.hour(number, self.now.hour_start)
                self.walls.hold(self._hour)
                self._hour_number = number
                self._meet_set_points()
            self._sources = self._hour.sources + inputs
            stop = (number + 1) * HOUR if end > (number + 1) * HOUR - SAME_TIME else end
            count = ceil((stop - time) / self.max_step - 1e-9)
            for part in range(1, count):
                self._cover(time + (stop - time) * part / count, False, after_step)
            self._cover(stop, True, after_step)

    def _meet_set_points(self) -> None:
        """Ideal plant does so at once, even if the air would have got there by itself within the step."""
        now, hour = self.now, self._hour
        if not np.count_nonzero((now.values < hour.lowest) | (now.values > hour.highest)):
            return
        values = bounded(self.nodes, hour, now.values).values
        plant = self.network.capacities * (values - now.values)
        added, removed = now.added + np.maximum(plant, 0), now.removed - np.minimum(plant, 0)
        self.now = now._replace(values=values, added=added, removed=removed)

    def _cover(self, end: float, is_last: bool, after_step: Callable[[], None] | None) -> None:
        """A wall that changes its mesh between two trials can keep them from converging. That fades with the step."""
        before, envelope = self.now, self.walls.envelope
        try:
            self.now = self._stepped(end, is_last) or before
        finally:  # after Ctrl-C too
            if self.now is before and envelope.time > (before.time + end) / 2:
                envelope.undo()
        if self.now is before:
            self._cover((before.time + end) / 2, False, after_step)
            self._cover(end, is_last, after_step)
            return
        self.steps += 1
        if after_step:
            after_step()

    def _stepped(self, end: float, is_last: bool) -> Moment | None:
        """By BDF2, as the walls do. None if it does not converge."""
        now, nodes, hour, capacities = self.now, self.nodes, self._hour, self.network.capacities
        step = end - now.time
        ratio = step / now.step if step <= _LARGEST_GROWTH * now.step else 0.0
        # What flows in this step is `span` times its rate at the end, and `rho` times what flowed in the last.
        span, rho = step * (1 + ratio) / (1 + 2 * ratio), ratio**2 / (1 + 2 * ratio)
        losses, lagging = span * hour.conductances, rho * now.took
        own, admittance = self._capacities + losses, now.admittance
        # What would flow if the values stayed as they are.
        given = span * self._sources + rho * now.flowed - nodes.times(losses, now.values)

        guess, is_off = Guess(now.values, now.held, nodes.ones), nodes.ones
        expected = now.rate + _PERSISTENCE * now.drift
        if not ratio:
            expected += nodes.times(admittance, now.values + hour.glow - now.felt)
        unmet = now.owed + span * expected + lagging - given
        for trial in range(_MOST_TRIALS):
            caution = _CAUTION if ratio and not trial else 1.0
            tried, guess = guess, corrected(nodes, hour, guess, unmet, own + caution * span * admittance)
            if trial == 1:
                # Rooms that were near enough stay as they are, and their walls need not step again.
                moves = np.bincount(self._room, is_off).astype(bool)[self._room]
                guess = Guess(*np.where(moves, guess, tried))
            # The response costs a third of a step. It changes slowly, so an old one serves until it fails to.
            taken = self.walls.step(Step(step, not ratio, trial > 0), guess.values / guess.scales, response=trial > 1)
            self.trials += 1
            if trial > 1:
                admittance = self.walls.slopes() / span
            change, took = guess.values - now.values, taken - now.taken
            flowed = given - nodes.times(losses, change)
            unmet = now.owed + took + capacities * change - flowed
            plant = np.where(guess.held * unmet < 0, unmet, self._none)
            final, owed = guess, unmet - plant
            is_off = abs(owed) > self._most_owed * guess.scales
            if is_last:
                settled, settling = self._settled(guess, unmet)
                is_off |= abs(settled.values - guess.values) > self._sharp * guess.scales
            if not np.count_nonzero(is_off):
                if is_last:
                    final, plant, owed = settled, settling, self._none
                break
        else:
            self._check(guess.values)
            if step > _SHORTEST_STEP:
                return None
            room = self.layout.plan.rooms[self._room[is_off.argmax()]]
            raise StepError(
                f"at {now.time:.10g} s, in room {room.name}: the balances do not converge, even in tiny steps"
            )
        self._check(final.values)

        added = np.maximum(plant, self._none)
        rate, felt = (took - lagging) / span, guess.values + hour.glow
        return Moment(
            time=end,
            values=final.values,
            held=guess.held,
            inputs=now.inputs,
            hour_start=now.hour_start,
            owed=owed,
            taken=taken,
            supplied=now.supplied + flowed,
            added=now.added + added,
            removed=now.removed + (added - plant),
            sun=now.sun + step * hour.sun,
            step=step,
            flowed=flowed,
            took=took,
            rate=rate,
            felt=felt,
            drift=rate - now.rate - _CAUTION * nodes.times(admittance, felt - now.felt),
            admittance=admittance,
        )

    def _settled(self, guess: Guess, unmet: Array) -> tuple[Guess, Array]:
        """The values at which nothing is owed, and what the plant then gives. The air pays for the radiant node."""
        nodes = self.nodes
        free = guess.values - unmet * self._per_capacity
        free[nodes.air] -= unmet[nodes.radiant] * self._per_capacity[nodes.air]
        settled = bounded(nodes, self._hour, free)
        return settled, self.network.capacities * (settled.values - free)

    def _check(self, values: Array) -> None:
        if not np.count_nonzero((values <= self._least) | (values >= self._most)):
            return
        (T, T_rad, p_v), drawn = values.reshape(3, -1), self.now.inputs[self.nodes.vapour] < 0
        for number, room in enumerate(self.layout.plan.rooms):
            place = f"at {self.now.time:.10g} s, in room {room.name}"
            if ends := {T[number], T_rad[number]} & {COLDEST, HOTTEST}:
                raise StepError(
                    f"{place}: the temperature passes {min(ends) - T_0:.0f} °C, where the model ends. "
                    "Check its gains, its inputs and its windows."
                )
            # Without that input, a step may undershoot a little after a strong airing.
            if p_v[number] <= _NO_VAPOUR and drawn[number]:
                raise StepError(f"{place}: G_{room.name} draws more vapour than the air has")
