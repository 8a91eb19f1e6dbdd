"""What a year of a building costs beside its walls alone, and how that grows with its size."""

import sys
import time
from typing import Any

import numpy as np

from wallfmu import Building, Simulation, Weather
from wallfmu.climate import generate_weather
from wallfmu.model.library import builtin_buildings

from .long_runs import metered
from .part import Findings, Options, Table, figure, seconds

_FACADES = ("cavity_wall", "insulated_brick", "rendered_timber", "aerated_block", "timber_frame")
_HOUSE = builtin_buildings()["house"].parent


def terrace(count: int) -> dict[str, Any]:
    """A row of rooms with six surfaces each. No two neighbours have the same facade, directions or daily routine."""
    rooms, surfaces, windows, openings = [], [], [], []
    for number in range(count):
        name, neighbour = f"room{number}", f"room{(number + 1) % count}"
        at_home = np.roll([0] * 7 + [1] * 2 + [0] * 8 + [1] * 6 + [0], number % 5 - 2)
        rooms.append(
            {
                "name": name,
                "volume": 50,
                "air_changes": "0.5 /h",
                "heat_gain": (50 + 250 * at_home).tolist(),
                "vapour_gain": (5e-6 + 4e-5 * at_home).tolist(),
                "heating": (290.15 + 3 * at_home).tolist(),
                "cooling": 299.15,
            }
        )
        facade, azimuth = _FACADES[number % len(_FACADES)], 37 * number % 360
        roof, slab, partition = (str(_HOUSE / f"{each}.toml") for each in ("roof", "slab", "partition"))
        own = {
            "front": {"wall": facade, "area": 8, "azimuth": azimuth},
            "back": {"wall": facade, "area": 10, "azimuth": (azimuth + 180) % 360},
            "roof": {"wall": roof, "area": 20, "tilt": 0},
            "floor": {"wall": slab, "area": 20, "tilt": 180, "beyond": "ground"},
            "party": {"wall": partition, "area": 12.5, "beyond": neighbour},
            "inner": {"wall": partition, "area": 4, "beyond": name},
        }
        surfaces += [{"name": f"{name}_{key}", "room": name, **keys} for key, keys in own.items()]
        windows.append({"room": name, "area": 2, "azimuth": azimuth, "u_value": 1.2, "g_value": 0.5})
        openings.append({"rooms": [name, neighbour], "air_flow": "10 m3/h"})
    faces = {"heat_transfer": 3, "emissivity": 0.9, "vapour_transfer": 2e-8}
    return {"room_faces": faces, "rooms": rooms, "surfaces": surfaces, "windows": windows, "openings": openings}


def _year(rooms: int, weather: Weather, days: int, **options: Any) -> float:
    began = time.perf_counter()
    Building(terrace(rooms), weather, **options).run(days=days)
    return time.perf_counter() - began


def _beside_its_walls(days: int, rounds: int) -> Table:
    weather = generate_weather()
    recordings = Building(terrace(10), weather).run(days=days, record=True).recordings.values()

    def alone() -> float:
        began = time.perf_counter()
        for recording in recordings:
            Simulation(recording.wall).run(recording.boundary.loads)
        return time.perf_counter() - began

    ways = {
        "Its walls alone, one after another": alone,
        "The building": lambda: _year(10, weather, days),
        "The building, with the walls' step of 10 min": lambda: _year(10, weather, days, step=600),
        "The building, on one thread": lambda: _year(10, weather, days, threads=1),
    }
    # The ways take turns, so that a slow spell of the machine hits all alike.
    least = np.min([[way() for way in ways.values()] for _ in range(rounds)], axis=0)
    table = Table("building", [f"{days} days of 10 rooms with 60 surfaces", "By the clock", "Over the walls alone"])
    for name, spent in zip(ways, least, strict=True):
        table.add(name, seconds(spent), figure(spent / least[0]))
    return table


def measure(options: Options) -> Findings:
    days, rounds, sizes = (2, 1, (2, 4)) if options.quick else (365, 2, (10, 100))
    findings = Findings([_beside_its_walls(days, rounds)])
    if sys.platform == "win32":
        findings.missing.append("a building's memory, which is read in a way that Windows lacks")
        return findings
    growth = Table("building-growth", ["Rooms", "Surfaces", "By the clock", "A surface", "Peak memory", "A surface"])
    for rooms in sizes:
        spent, peak = metered(sys.executable, "-m", __name__, rooms, days)
        each = 1 / (6 * rooms)
        growth.add(
            rooms, 6 * rooms, seconds(spent), seconds(spent * each), *(f"{figure(mb)} MB" for mb in (peak, peak * each))
        )
    findings.tables.append(growth)
    return findings


if __name__ == "__main__":
    _year(int(sys.argv[1]), generate_weather(), int(sys.argv[2]))
