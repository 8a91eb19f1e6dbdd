"""What the results of a wall and of a building share: named outputs over time."""

import os
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError
from ..files.atomic import atomic_path
from ..model.display import html_table
from ..model.schema import suggestion
from ..model.water import Array

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_VALUES_AT_ONCE = 1_000_000  # a copy of all might not fit in memory


class Series:
    time: Array
    outputs: Mapping[str, Array]
    start_date: datetime | None

    @property
    def _units(self) -> Mapping[str, str]:
        raise NotImplementedError

    def __getitem__(self, name: str) -> Array:
        if name == "time":
            return self.time
        if name not in self.outputs:
            raise KeyError(f"no output {name!r}. {suggestion(name, self.outputs)}")
        return self.outputs[name]

    def __contains__(self, name: object) -> bool:
        return name == "time" or name in self.outputs

    def __iter__(self) -> Iterator[str]:
        return iter(["time", *self.outputs])

    def _repr_html_(self) -> str:
        units = self._units
        rows = (
            [name, units.get(name, ""), *(f"{value:z.5g}" for value in (each[0], each.min(), each.max(), each[-1]))]
            for name, each in self.outputs.items()
        )
        return html_table(repr(self)[1:-1], ["Output", "Unit", "Start", "Lowest", "Highest", "End"], rows)

    @property
    def dates(self) -> "pd.DatetimeIndex | None":
        """The date of each row, or None if the loads had no dates."""
        import pandas as pd

        if self.start_date is None:
            return None
        return pd.Timestamp(self.start_date) + pd.to_timedelta(self.time.round(6), "s")

    @cached_property
    def table(self) -> "pd.DataFrame":
        """`time` and the outputs as a pandas table."""
        import pandas as pd

        return pd.DataFrame({"time": self.time, **self.outputs})

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write `time` and the outputs, in SI units."""
        columns = [self.time, *self.outputs.values()]
        count = 1 + _VALUES_AT_ONCE // len(columns)
        with atomic_path(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
            file.write(",".join(self) + "\n")
            for first in range(0, len(self.time), count):
                rows = np.column_stack([column[first : first + count] for column in columns])
                np.savetxt(file, rows + 0.0, "%.12g", ",")


def plot_outputs(series: Series, title: str, names: Sequence[str]) -> "Figure":
    from .plot import plot_series

    for name in names:
        if not isinstance(name, str) or name not in series.outputs:
            raise InputError(f"there is no output {name!r:.60}. {suggestion(name, series.outputs)}")
    dates = series.dates
    x, label = (series.time / 86400, "Days") if dates is None else (dates.tz_localize(None).to_numpy(), "")
    return plot_series(title, x, label, {name: series[name] for name in names}, series._units)


def imbalance(stored: Array, entered: Array, least: float) -> float:
    """`least` keeps the share meaningful for a wall that is bone dry, or at 0 °C."""
    return float(abs(stored - stored[0] - (entered - entered[0])).max() / max(abs(stored).max(), least))
