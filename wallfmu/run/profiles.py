"""What a recording keeps of a run's profiles. Hourly values at every depth would fill the memory of a long run."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError
from ..model.parts import parts_of, solids
from ..model.wall import Wall
from ..model.water import Array
from .depths import depths_to_record, sample_depths

FIELDS = ("T", "RH", "w")

_SAME_DEPTH = 1e-9  # m


@dataclass(frozen=True, eq=False)
class Profiles:
    """Daily means at all `depths`, and hourly values at a few. A row is an hour's end; row 0 is the start."""

    depths: Array
    sides: Array  # the depths of both sides of each part
    samples: Array  # five depths in each part
    start: Array  # FIELDS x depths
    day_sums: NDArray[np.float32]  # FIELDS x days x depths
    at_sides: NDArray[np.float32]  # T and RH x sides x rows
    at_samples: NDArray[np.float32]  # FIELDS x the last rows x samples

    @classmethod
    def empty(cls, wall: Wall, rows: int, sampled_rows: int, for_maps: bool) -> Self:
        parts = parts_of(wall)
        depths, samples = depths_to_record(parts, for_maps), np.array([sample_depths(part) for part in solids(parts)])
        sides = samples[:, [0, -1]].ravel()
        return cls(
            depths,
            sides,
            samples.ravel(),
            np.empty((len(FIELDS), len(depths))),
            np.zeros((len(FIELDS), _days(rows), len(depths)), np.float32),
            np.empty((2, len(sides), rows), np.float32),
            np.empty((len(FIELDS), sampled_rows, samples.size), np.float32),
        )

    @property
    def rows(self) -> int:
        return int(self.at_sides.shape[2])

    def resized(self, rows: int) -> Self:
        """A copy with room for that many rows. Only rows that were not taken may be cut."""

        def to_length(values: NDArray[np.float32], axis: int, length: int) -> NDArray[np.float32]:
            new = np.zeros((*values.shape[:axis], length, *values.shape[axis + 1 :]), np.float32)
            kept = (slice(None),) * axis + (slice(min(length, values.shape[axis])),)
            new[kept] = values[kept]
            return new

        return replace(
            self,
            start=self.start.copy(),
            day_sums=to_length(self.day_sums, 1, _days(rows)),
            at_sides=to_length(self.at_sides, 2, rows),
            at_samples=to_length(self.at_samples, 1, self.at_samples.shape[1] + rows - self.rows),
        )

    def first(self, rows: int) -> Self:
        """It shares the hourly values, which never change once they are taken. All rows must be sampled."""
        return replace(
            self,
            day_sums=self.day_sums[:, : _days(rows)].copy(),
            at_sides=self.at_sides[:, :, :rows],
            at_samples=self.at_samples[:, :rows],
        )

    def take(self, row: int, fields: Array) -> None:
        """`fields` is time x depth x FIELDS, from `row` on."""
        values, rows = fields.transpose(2, 0, 1), np.arange(row, row + len(fields))
        self.at_sides[:, :, rows] = values[:2, :, self.columns(self.sides)].transpose(0, 2, 1)
        first_sampled = self.rows - self.at_samples.shape[1]
        late = rows >= first_sampled
        self.at_samples[:, rows[late] - first_sampled] = values[:, late][:, :, self.columns(self.samples)]
        if row == 0:
            self.start[:], values, rows = values[:, 0], values[:, 1:], rows[1:]
        if len(rows):
            days, firsts = np.unique((rows - 1) // 24, return_index=True)
            self.day_sums[:, days] += np.add.reduceat(values, firsts, axis=1)

    def columns(self, depths: ArrayLike) -> NDArray[np.intp]:
        return _positions(self.depths, depths)

    def daily(self, field: str, depths: ArrayLike | None = None) -> Array:
        """Day x depth."""
        sums, hours = self.day_sums[FIELDS.index(field)], np.diff(np.arange(0, self.rows - 1, 24), append=self.rows - 1)
        return np.asarray((sums if depths is None else sums[:, self.columns(depths)]) / hours[:, None])

    def at_side(self, depth: float) -> tuple[Array, Array]:
        """Hourly T and RH."""
        T, RH = self.at_sides[:, _positions(self.sides, [depth])[0]].astype(float)
        return T, RH

    def sampled(self, field: str, depths: ArrayLike, rows: int) -> Array:
        """Hour x depth, for the last `rows`."""
        if rows > self.at_samples.shape[1]:
            raise InputError("this recording lacks hours that the verdict needs. Record the run again.")
        return np.asarray(self.at_samples[FIELDS.index(field), -rows:][:, _positions(self.samples, depths)], float)


def _days(rows: int) -> int:
    return (rows + 22) // 24


def _positions(kept: Array, wanted: ArrayLike) -> NDArray[np.intp]:
    distances = np.abs(kept[:, None] - np.asarray(wanted, dtype=float))
    if distances.min(axis=0).max() > _SAME_DEPTH:
        raise InputError("this recording lacks a depth that the verdict needs. Record the run again.")
    return np.asarray(distances.argmin(axis=0))
