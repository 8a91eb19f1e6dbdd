"""What a run returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from ..model.variables import outputs_of
from ..model.wall import Wall
from ..model.water import Array
from .series import Series, imbalance, plot_outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BROUGHT = ("carried_water_total_ext", "carried_water_total_int", "source_water_total")


@dataclass(frozen=True, eq=False, repr=False)
class Results(Series):
    """The FMU's outputs over time, by name: `results["water"]`. The first row is the state before the run."""

    wall: Wall
    """The wall that was run."""
    time: Array
    """The time of each row, in seconds."""
    outputs: Mapping[str, Array]
    """An array for each output, by name."""
    statistics: Mapping[str, float]
    """Counts of the steps, iterations and nodes of this run."""
    depths: Array = field(default_factory=lambda: np.empty(0))
    """Where the `fields` were read, in metres from the exterior face."""
    fields: Mapping[str, Array] = field(default_factory=dict)
    """T, RH, w, q_sens, q_lat and g, each as an array of times by depths. Empty for a run without `depths`."""
    start_date: datetime | None = None
    """The date of time 0, if the loads had one."""

    def __repr__(self) -> str:
        days = (self.time[-1] - self.time[0]) / 86400
        water = f"{self['water'][0]:.4g} to {self['water'][-1]:.4g} kg/m2 of water"
        return f"<Results of {self.wall.name!r}: {len(self.time)} rows over {days:.4g} days, {water}>"

    @property
    def _units(self) -> dict[str, str]:
        return {output.name: output.unit for output in outputs_of(self.wall)}

    def plot(self, *names: str) -> "Figure":
        """Plot outputs over time. By default: the water, and T and RH at both surfaces and at the probes."""
        places = ["surf_ext", *(probe.name for probe in self.wall.probes), "surf_int"]
        usual = ["water", *(f"{quantity}_{place}" for quantity in ("T", "RH") for place in places)]
        return plot_outputs(self, self.wall.name, names or usual)

    @property
    def water_balance(self) -> float:
        """The largest gap between stored and entered water, as a share of the most that was stored."""
        vapour = self["vapour_total_ext"] + self["vapour_total_int"]
        brought = [self[name] for name in _BROUGHT if name in self]
        # Water that only passes through still rounds the totals.
        least = 1e-6 * max(self["rain_total"][-1], *(abs(total).max() for total in brought), 1)
        return imbalance(self["water"], vapour + self["rain_total"] - self["runoff_total"] + sum(brought), least)

    @property
    def energy_balance(self) -> float:
        """The largest gap between stored and entered energy, as a share of the most that was stored."""
        carried = abs(self["carried_energy_total_ext"]).max() if "carried_energy_total_ext" in self else 0
        return imbalance(self["energy"], self["energy_total"], least=max(1e-6 * carried, 1))
