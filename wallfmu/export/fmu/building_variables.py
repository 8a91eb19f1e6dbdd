"""The variables of a building's FMU, with their value references."""

from ...building.plan import Plan
from ...building.variables import inputs_of, outputs_of
from .resource import Role
from .variables import FmuVariable

# Hosts store value references, so these never change. A room or a surface adds its number in the file to its stem's.
_OF_BUILDING = {"T_outdoors": 1, "RH_outdoors": 2}
_OF_BUILDING |= {"stored_energy": 3, "entered_energy": 4, "stored_water": 5, "entered_water": 6}
_OF_ROOM = {
    "Q": 10_000,
    "G": 20_000,
    "T": 30_000,
    "RH": 40_000,
    "heating_total": 50_000,
    "cooling_total": 60_000,
    "T_rad": 70_000,
    "sun_total": 80_000,
    "condensed_total": 90_000,
}
_OF_SURFACE = {"water": 100_000}


def variables_of(plan: Plan) -> list[FmuVariable]:
    """By rising value reference."""
    references = dict(_OF_BUILDING)
    for number, room in enumerate(plan.rooms, 1):
        references |= {f"{stem}_{room.name}": first + number for stem, first in _OF_ROOM.items()}
    for number, surface in enumerate(plan.surfaces, 1):
        references |= {f"{stem}_{surface.name}": first + number for stem, first in _OF_SURFACE.items()}
    inputs, outputs = enumerate(inputs_of(plan)), enumerate(outputs_of(plan))
    variables = [
        *(FmuVariable(each, references[each.name], Role.INPUT, slot, start=0.0) for slot, each in inputs),
        *(FmuVariable(each, references[each.name], Role.OUTPUT, slot) for slot, each in outputs),
    ]
    return sorted(variables, key=lambda variable: variable.reference)
