"""A building's inputs and outputs, by name. Its FMU has the same."""

from collections import Counter

import numpy as np

from ..climate.weather import HOUR
from ..errors import InputError
from ..model.quantities import Quantity
from ..model.water import T_0, Array, saturation_pressure
from .coupling import SAME_TIME, Coupling
from .plan import Plan

# Each with its unit and its meaning.
_OF_ROOM = {
    "T": ("K", "Air temperature in {}"),
    "RH": ("1", "Relative humidity of the air in {}"),
    "heating_total": ("J", "Heating of {} since the start"),
    "cooling_total": ("J", "Cooling of {} since the start"),
    "T_rad": ("K", "Radiant temperature in {}"),
    "sun_total": ("J", "Sun that has entered {} through its windows since the start"),
    "condensed_total": ("kg", "Water that has condensed out of saturated air in {} since the start"),
}
_OF_BUILDING = {
    "T_outdoors": ("K", "Temperature of the outdoor air, in the hour that begins or is under way"),
    "RH_outdoors": ("1", "Relative humidity of the outdoor air, in the hour that begins or is under way"),
    "stored_energy": ("J", "Enthalpy of the walls and sensible heat of the air, from 0 degC"),
    "entered_energy": ("J", "Energy that has entered the building since the start"),
    "stored_water": ("kg", "Water in the walls and in the air"),
    "entered_water": ("kg", "Water that has entered the building since the start"),
}
# What enters a wall, with its sign. The sides are listed apart, as what a room gives does not enter the building.
_INTO_WALL = {"energy": {"energy_total": 1}, "water": {"rain_total": 1, "runoff_total": -1, "source_water_total": 1}}
_INTO_WALL["water"] |= {f"{stem}_total_{side}": 1 for stem in ("vapour", "carried_water") for side in ("ext", "int")}


def inputs_of(plan: Plan) -> list[Quantity]:
    """The heat for all rooms, then the vapour."""
    heat = [Quantity(f"Q_{r.name}", "W", f"Heat added to the air in {r.name}", -1e8, 1e8) for r in plan.rooms]
    hint = "1 kg/h is 2.78e-4 kg/s."
    return heat + [
        Quantity(f"G_{r.name}", "kg/s", f"Vapour added to the air in {r.name}", -1, 1, hint) for r in plan.rooms
    ]


def outputs_of(plan: Plan) -> list[Quantity]:
    outputs = [
        Quantity(f"{stem}_{room.name}", unit, text.format(room.name))
        for room in plan.rooms
        for stem, (unit, text) in _OF_ROOM.items()
    ]
    outputs += [Quantity(f"water_{each.name}", "kg/m2", f"Water stored in {each.name}") for each in plan.surfaces]
    outputs += [Quantity(name, unit, text) for name, (unit, text) in _OF_BUILDING.items()]
    name, count = Counter(output.name for output in outputs).most_common(1)[0]
    if count > 1:
        raise InputError(f"rooms: there would be two variables {name}. Rename one of the rooms.")
    return outputs


def as_node_inputs(values: Array) -> Array:
    """From the order of `inputs_of` to that of the nodes."""
    heat, vapour = np.split(values, 2)
    return np.concatenate([heat, np.zeros_like(heat), vapour])


class Reader:
    """Gives the outputs now, in the order of `outputs_of`."""

    def __init__(self, coupling: Coupling) -> None:
        self._coupling = coupling
        wiring, areas = coupling.walls.wiring, coupling.walls.envelope.areas
        self._water = wiring.output("water")
        sums = [{"energy": 1}, _INTO_WALL["energy"], {"water": 1}, _INTO_WALL["water"]]
        terms = [
            (number, place, sign * area)
            for number, signs in enumerate(sums)
            for name, sign in signs.items()
            for place, area in zip(wiring.output(name), areas, strict=True)
            if place >= 0
        ]
        self._sums, self._places, self._weights = (np.array(column) for column in zip(*terms, strict=True))
        self._zero = np.repeat([T_0, 0, 0], coupling.nodes.rooms)

    def __call__(self) -> Array:
        coupling = self._coupling
        now, nodes, walls, table = coupling.now, coupling.nodes, coupling.walls.wiring.outputs, coupling.outdoors.table
        T, T_rad, p_v = now.values.reshape(3, -1)
        RH = np.maximum(p_v, 0) / saturation_pressure(T)
        by_room = [T, RH, now.added[nodes.air], now.removed[nodes.air], T_rad, now.sun, now.removed[nodes.vapour]]
        hour = int((now.time + SAME_TIME) // HOUR)
        row = table[hour % len(table) if coupling.outdoors.repeats else min(hour, len(table) - 1)]

        stored = coupling.network.capacities * (now.values - self._zero)
        entered = now.supplied + now.added - now.removed - now.taken
        of_air = np.add.reduceat([stored, entered], [0, nodes.vapour.start], axis=1).T.ravel()
        of_walls = np.bincount(self._sums, self._weights * walls[self._places])
        return np.concatenate([np.array(by_room).T.ravel(), walls[self._water], row[:2], of_air + of_walls])
