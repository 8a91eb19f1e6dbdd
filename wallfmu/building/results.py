"""What a building's run returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

from ..model.water import Array
from ..run.recording import Recording
from ..run.series import Series, imbalance, plot_outputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class BuildingResults(Series):
    """A building's outputs over time, by name: `results["T_living"]`. The first row is the state before the run."""

    name: str
    """The building's name."""
    rooms: tuple[str, ...]
    """The names of its rooms."""
    time: Array
    """The time of each row, in seconds."""
    outputs: Mapping[str, Array]
    """An array for each output, by name."""
    units: Mapping[str, str]
    """The SI unit of each output."""
    statistics: Mapping[str, float]
    """Counts of this run's `steps`, and of the `trials` that they took."""
    start_date: datetime | None = None
    """The date of time 0."""
    recordings: Mapping[str, Recording] = field(default_factory=dict)
    """A Recording of each surface, by name. Empty for a run without `record`."""

    def __repr__(self) -> str:
        days = (self.time[-1] - self.time[0]) / 86400
        return f"<BuildingResults of {self.name!r}: {len(self.time)} rows over {days:.4g} days>"

    @property
    def _units(self) -> Mapping[str, str]:
        return self.units

    def plot(self, *names: str) -> "Figure":
        """Plot outputs over time. By default: T and RH outdoors and in the first eight rooms."""
        usual = [f"{quantity}_{place}" for quantity in ("T", "RH") for place in ("outdoors", *self.rooms[:8])]
        return plot_outputs(self, self.name, names or usual)

    @property
    def water_balance(self) -> float:
        """The largest gap between the building's stored and entered water, as a share of the most that was stored."""
        return imbalance(self["stored_water"], self["entered_water"], least=1e-6)

    @property
    def energy_balance(self) -> float:
        """The same for energy."""
        return imbalance(self["stored_energy"], self["entered_energy"], least=1)
