"""The unknowns of the rooms, and sparse matrices over them.

Each room has three nodes. A vector holds the air's temperature in all rooms, then the radiant temperature in all
rooms, then the vapour pressure. Their balances are in joules, joules and kilograms.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg.lapack import dgetrf, dgetrs
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ..model.water import Array

AIR, RADIANT, VAPOUR = KINDS = range(3)

_MOST_DENSE = 75  # nodes; up to here a dense solve is the quicker

# sums(places, values, count) adds up the values at each of so many places. numpy's types take it for counting.
sums = cast(Callable[[NDArray[np.intp], Array, int], Array], np.bincount)


class Nodes:
    """A matrix is an array of the entries that can differ from 0: those within a room, and between neighbours."""

    def __init__(self, rooms: int, neighbours: Iterable[tuple[int, int]]) -> None:
        self.rooms, self.size = rooms, 3 * rooms
        self.air, self.radiant, self.vapour = (slice(kind * rooms, (kind + 1) * rooms) for kind in KINDS)
        pairs = np.array([*((room, room) for room in range(rooms)), *neighbours])
        one, other = np.concatenate([pairs, pairs[:, ::-1]]).T
        self._keys = np.unique([self._key(self.of(a, one), self.of(b, other)) for a in KINDS for b in KINDS])
        self._columns, self._rows = np.divmod(self._keys, self.size)
        self.count, self.ones = len(self._keys), np.ones(self.size)
        self.diagonal = self.entries(np.arange(self.size), np.arange(self.size))
        self._identity = self.matrix(self.diagonal, self.ones)
        starts = np.searchsorted(self._columns, np.arange(self.size + 1))
        self._sparse = csc_array((self._identity.copy(), self._rows.astype(np.intc), starts.astype(np.intc)))
        self._solvers = lru_cache(16)(self._factored)  # most steps have a matrix that came shortly before

    def of(self, kind: int, rooms: ArrayLike) -> NDArray[np.intp]:
        return kind * self.rooms + np.asarray(rooms, np.intp)

    def entries(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.intp]:
        return np.searchsorted(self._keys, self._key(rows, columns))

    def matrix(self, entries: NDArray[np.intp], values: Array) -> Array:
        """Values for the same entry add up."""
        return sums(entries, values, self.count)

    def times(self, matrix: Array, vector: Array) -> Array:
        return sums(self._rows, matrix * vector[self._columns], self.size)

    def solve(self, matrix: Array, right: Array, is_given: NDArray[np.bool_]) -> Array:
        """Where a node `is_given`, `right` holds its value."""
        return self._solvers(matrix.tobytes(), is_given.tobytes())(right)

    def _factored(self, entries: bytes, given: bytes) -> Callable[[Array], Array]:
        matrix = np.where(np.frombuffer(given, bool)[self._rows], self._identity, np.frombuffer(entries))
        if self.size > _MOST_DENSE:
            self._sparse.data = matrix
            return splu(self._sparse, "MMD_AT_PLUS_A", panel_size=1, relax=1).solve
        dense = np.zeros((self.size, self.size))
        dense[self._rows, self._columns] = matrix
        factors, pivots, _ = dgetrf(dense)
        return lambda right: dgetrs(factors, pivots, right)[0]

    def _key(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.intp]:
        return columns * self.size + rows
