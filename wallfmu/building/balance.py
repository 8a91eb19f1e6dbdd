"""The rooms' balances over one step, with the walls made linear: what the nodes become, and which of them are held."""

from typing import NamedTuple

import numpy as np

from ..model.water import Array, saturation_pressure
from .network import Hour
from .nodes import Nodes

_MOST_SWITCHES = 50  # of the plant, in one solve
_SAME = 1e-4  # K or Pa


class Guess(NamedTuple):
    values: Array
    held: Array  # -1 where the plant holds a node at its lowest value, 1 where it or saturation does at its highest
    scales: Array  # 1 K for a temperature, and the saturation pressure for vapour


def bounded(nodes: Nodes, hour: Hour, free: Array) -> Guess:
    """`free` are the values that the nodes would have without plant and without condensation."""
    values, scales = np.minimum(np.maximum(free, hour.lowest), hour.highest), nodes.ones.copy()
    scales[nodes.vapour] = most = saturation_pressure(values[nodes.air])
    np.minimum(free[nodes.vapour], most, out=values[nodes.vapour])
    return Guess(values, np.sign(free - values), scales)


def corrected(nodes: Nodes, hour: Hour, guess: Guess, unmet: Array, matrix: Array) -> Guess:
    """The balances lack `unmet` at the `guess`, and have the derivatives in `matrix`.

    It solves with some nodes held, and goes on until those are the ones that need it: a primal-dual active set.
    """
    start, stiffness = guess.values, matrix[nodes.diagonal]
    for _ in range(_MOST_SWITCHES):
        is_held = guess.held.astype(bool)
        change = nodes.solve(matrix, np.where(is_held, guess.values - start, -unmet), is_held)
        solved, plant = start + change, unmet + nodes.times(matrix, change)
        guess = bounded(nodes, hour, solved - plant / stiffness)
        if not np.count_nonzero(abs(guess.values - solved) > _SAME):
            break
    return guess
