"""The recipe of docs/guides/coupling.md. It couples a room's air to walls at any step, without rolling them back.

Three things pass between a room and its walls. Each has a potential that drives it, and a conductance:

    heat by convection     air temperature T     h
    long-wave radiation    sigma T_rad^4         emissivity
    vapour                 vapour pressure       beta

Air that ventilates a wall or leaks into it carries heat and vapour too, and is booked with them. For walls with air
flow, the guide says what to add.

Arrays of three are in this order. The air's FMU carries this file, so it runs without wallfmu.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from wallfmu import Wall

Array = NDArray[np.float64]
Outputs = Mapping[str, Array]  # as an Envelope gives them: by name, with a value for each wall

SIGMA = 5.670374419e-8
DELTA_AIR = 26.1e-6 / (461.5 * 293.15)  # vapour permeability of still air, kg/(m s Pa)
FLOW_CAPACITY = np.array([1.2 * 1005, 0.0, 1 / (461.5 * 293.15)])  # of 1 m3 of air: J/K, 0, kg/Pa
VAPOUR_ENTHALPY = 2.5e6 + 4180 * 20  # J/kg at 20 degC, from the walls' zero: liquid at 0 degC

# Of the debt, in each step. A larger share follows the walls more closely, but rings more if they are very light.
REPAID_SHARE = 0.5

WALL_OUTPUTS = ("T_surf_int", "RH_surf_int", "energy_total_int", "radiation_total_int", "vapour_total_int")
CARRIED = ("carried_energy_total_int", "carried_water_total_int")  # only walls that air enters have these


@dataclass(frozen=True)
class Estimate:
    """What all the walls will take per second, as a linear function of the room's potentials."""

    conductance: Array  # 3 by 3
    offset: Array

    def at(self, state: Array) -> Array:
        return self.conductance @ state - self.offset


def saturation_pressure(T: ArrayLike) -> Array:
    return 610.5 * np.exp(17.269 * np.subtract(T, 273.15) / np.subtract(T, 35.85))


def potentials(T: ArrayLike, RH: ArrayLike) -> Array:
    return np.array([T, SIGMA * np.power(T, 4), RH * saturation_pressure(T)])


def conductances(wall: "Wall") -> list[float]:
    """To the room. A coating lies in series with beta, and a layer that the room's air ventilates lies beside it."""
    face = wall.interior
    beta = face.vapour_transfer / (1 + face.vapour_transfer * face.coating_sd / DELTA_AIR)
    ventilation = sum(
        source.air_changes * layer.thickness
        for layer in wall.layers
        for source in layer.sources
        if source.kind == "ventilation" and source.side == "interior"
    )
    return (np.array([face.heat_transfer, face.emissivity, beta]) + ventilation * FLOW_CAPACITY).tolist()


def by_name(walls: Sequence[Mapping[str, float]]) -> Outputs:
    """Turns the outputs of each of several FMUs into those of an Envelope."""
    names = {name for wall in walls for name in wall}
    return {name: np.array([wall.get(name, np.nan) for wall in walls]) for name in names}


class Recipe:
    """In each step: `read_totals`, step the air by `implicit_step`, `book` its estimate, and then step the walls.

    `conductances` has a row of three for each wall.
    `delay` is 1 under a master that steps all FMUs at once: the walls' totals then arrive a step later.
    """

    def __init__(self, areas: ArrayLike, conductances: ArrayLike, delay: int = 0) -> None:
        self.areas = np.array(areas)
        self.conductances = self.areas[:, None] * conductances
        self.debt = np.zeros(3)  # what the walls took, but the air has not yet given
        self.unconfirmed = deque([np.zeros(3)] * (delay + 1))  # estimates for steps that the walls have not reported
        self.totals = np.zeros(3)  # as the walls last reported them

    def totals_of(self, walls: Outputs) -> Array:
        """What all the walls have taken since the start."""
        energy, radiation, vapour = (self.areas @ walls[name] for name in WALL_OUTPUTS[2:])
        carried_energy, carried_water = (
            np.nansum(self.areas * walls[name]) if name in walls else 0 for name in CARRIED
        )
        energy, vapour = energy + carried_energy, vapour + carried_water
        return np.array([energy - radiation - VAPOUR_ENTHALPY * vapour, radiation, vapour])

    def read_totals(self, walls: Outputs) -> None:
        """Where the walls took more than was estimated, the air owes the difference."""
        totals = self.totals_of(walls)
        self.debt += totals - self.totals - self.unconfirmed.popleft()
        self.totals = totals

    def repayment(self) -> Array:
        """What the air pays of its debt in the coming step."""
        return REPAID_SHARE * self.debt

    def against_surfaces(self, walls: Outputs) -> Estimate:
        """As if the surfaces stayed as they are. No wall responds more strongly than that, which keeps it stable.

        All walls see one radiant temperature. That is exact in a sphere, where view factors are shares of area.
        """
        surfaces = potentials(walls["T_surf_int"], walls["RH_surf_int"]).T
        return Estimate(np.diag(self.conductances.sum(axis=0)), (self.conductances * surfaces).sum(axis=0))

    def implicit_step(
        self, step: float, state: Array, capacity: Array, gains: Array, losses: ArrayLike, estimate: Estimate
    ) -> tuple[Array, Array]:
        """The potentials after a backward Euler step, and how they would rise with further gains. Changes nothing.

        Each second the air gets `gains`. It loses `losses` times its new potentials, and what the walls take.
        """
        by_gains = np.linalg.inv(np.diag(capacity / step + losses) + estimate.conductance)
        stored = capacity * state - self.repayment()
        return by_gains @ (stored / step + gains + estimate.offset), by_gains

    def book(self, estimated: Array) -> None:
        """The air has stepped. It gave the walls what was `estimated`, and the repayment."""
        self.unconfirmed.append(estimated)
        self.debt -= self.repayment()
