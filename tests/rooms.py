"""Buildings and weather that several test files share."""

from dataclasses import replace
from functools import cache

import numpy as np
from walls import plain, wall_of

from wallfmu.climate import generate_weather
from wallfmu.model.water import SIGMA

IN_ROOM = {"heat_transfer": 3, "vapour_transfer": 2e-8, "emissivity": 0.9}
SEALED = {"heat_transfer": 0, "vapour_transfer": 0}
HEAT_CAPACITY, VAPOUR_CAPACITY = 1.2 * 1005, 1 / (461.5 * 293.15)  # of 1 m3 of air


@cache
def coast():
    return replace(generate_weather(), warnings=())


def still(T=273.15, RH=0.5, **changes):
    """A year that never changes, without sun, rain or a cold sky."""
    values = {"T": T, "RH": RH, "infrared": SIGMA * T**4, "direct": 0, "diffuse": 0, "precipitation": 0}
    values |= {"wind_speed": 0, **changes}
    return replace(coast(), **{name: np.full(8760, float(value)) for name, value in values.items()})


def board(interior=IN_ROOM, exterior=SEALED, **keys):
    return wall_of(("gypsum_board", 0.0125), interior=interior, exterior=exterior, **keys)


def inert():
    """A wall that takes no part."""
    return wall_of((plain(), 0.01), interior=SEALED, exterior=SEALED)


def surface(wall, room="a", area=20, **keys):
    is_shielded = "beyond" not in keys and not wall.exterior.heat_transfer  # sun and sky would overheat it
    shield = {"absorptance": 0, "emissivity": 0, "rain_factor": 0} if is_shielded else {}
    return {"wall": wall, "room": room, "area": area, "azimuth": 180, **shield, **keys}


def building_of(rooms, surfaces, **tables):
    """`rooms` are keys by name. Surfaces are named s0, s1 and so on."""
    return {
        "rooms": [{"name": name, "volume": 50, **keys} for name, keys in rooms.items()],
        "surfaces": [{"name": f"s{number}", **keys} for number, keys in enumerate(surfaces)],
        **tables,
    }


def one_room(wall, area=20, **keys):
    return building_of({"a": keys}, [surface(wall, area=area)])
