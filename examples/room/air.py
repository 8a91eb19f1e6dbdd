"""One room's air, with ventilation and gains. recipe.py couples it to its walls.

The air's FMU carries this file, so it does not import wallfmu.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from recipe import FLOW_CAPACITY, SIGMA, Outputs, Recipe, potentials, saturation_pressure

WALL_INPUTS = ("T_int", "T_rad_int", "RH_int")


@dataclass(frozen=True)
class Zone:
    volume: float  # m3
    air_changes: float  # 1/s
    gains: Sequence[Sequence[float]]  # for each hour, repeating: W to the air, W of radiation, and kg/s of vapour
    areas: Sequence[float]  # m2, of each wall
    conductances: Sequence[Sequence[float]]  # of each wall, as recipe.conductances gives them
    start: Sequence[float]  # T and RH
    outdoors: Sequence[float]  # T and RH


class Air:
    """Call `step`, and then step the walls with `wall_inputs`. `delay` is that of Recipe."""

    def __init__(self, zone: Zone, delay: int = 0) -> None:
        self.zone = zone
        self.recipe = Recipe(zone.areas, zone.conductances, delay)
        self.state = potentials(*zone.start)

    def step(self, time: float, step: float, walls: Outputs) -> None:
        """Advance from `time`, given the walls' latest outputs."""
        zone, recipe, hour = self.zone, self.recipe, int((time + step / 2) // 3600)
        capacity = zone.volume * FLOW_CAPACITY
        ventilation = capacity * zone.air_changes
        gains = ventilation * potentials(*zone.outdoors) + zone.gains[hour % len(zone.gains)]

        recipe.read_totals(walls)
        estimate = recipe.against_surfaces(walls)
        self.state, _ = recipe.implicit_step(step, self.state, capacity, gains, ventilation, estimate)
        recipe.book(step * estimate.at(self.state))

    def wall_inputs(self) -> dict[str, float]:
        T, radiation, p_v = self.state.tolist()
        # Limiting what the walls see loses nothing, since the debt books what they really take.
        RH = min(max(float(p_v / saturation_pressure(T)), 0), 1)
        return dict(zip(WALL_INPUTS, (T, (radiation / SIGMA) ** 0.25, RH), strict=True))
