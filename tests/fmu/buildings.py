"""Small buildings under made-up weather, as FMUs and in Python."""

import zipfile

import numpy as np
from epw_files import write_epw
from fmu.support import STEP, WALLS

from wallfmu import Building, build_fmu, read_weather

HOUR, DAY = 3600.0, 86400.0
# In the order of their value references.
OF_BUILDING = ["T_outdoors", "RH_outdoors", "stored_energy", "entered_energy", "stored_water", "entered_water"]

_FACES = {"heat_transfer": 3.0, "vapour_transfer": 2e-8, "emissivity": 0.9}
_OUTER = {"wall": WALLS["layered"], "room": "hall", "area": 20, "azimuth": "W"}
_HALL = {"name": "hall", "volume": 40, "air_changes": "0.5 /h", "heat_gain": list(range(0, 480, 20))}
PLANS = {
    "hut": {"name": "Hut", "room_faces": _FACES, "rooms": [_HALL], "surfaces": [_OUTER | {"name": "west"}]},
    "flat": {
        "name": "Flat",
        "room_faces": _FACES,
        "rooms": [_HALL | {"heating": "19 degC"}, {"name": "bath", "volume": 10, "vapour_gain": "20 g/h"}],
        "surfaces": [
            _OUTER | {"name": "west"},
            {"name": "between", "wall": WALLS["layered"], "room": "bath", "beyond": "hall", "area": 6},
        ],
        "windows": [{"room": "hall", "area": 2, "azimuth": "S", "u_value": 1.2, "g_value": 0.6}],
        "openings": [{"rooms": ["hall", "bath"], "air_flow": "10 m3/h"}],
    },
}
PLANS["shed"] = PLANS["hut"] | {"surfaces": [_OUTER | {"name": "west", "wall": "insulated_brick"}]}
# Enough surfaces for the FMU to step them on threads.
PLANS["tower"] = PLANS["hut"] | {"surfaces": [_OUTER | {"name": f"s{number}", "area": 1} for number in range(50)]}


def loads(step):
    """In arithmetic that host.c repeats to the bit."""
    phase = step % 24
    return {"Q_hall": 16.0 * phase, "G_hall": 2**-14 if 5 <= phase < 9 else 0.0}


def weather_file(folder, days=4):
    """No two hours of a week are equally warm."""
    hours = np.arange(24 * days)
    T = np.round(5 - 4 * np.cos(2 * np.pi * (hours - 3) / 24) + 0.013 * (hours % 168), 3)
    light = np.round(np.maximum(0, -150 * np.cos(2 * np.pi * (hours + 0.5) / 24) - 60))
    return write_epw(folder, days=days, T=T, ghi=light, dhi=light, rain=dict.fromkeys(range(3, 24 * days, 20), 2))


def unpacked(archive):
    with zipfile.ZipFile(archive) as files:
        files.extractall(archive.with_suffix(""))
    return archive.with_suffix("")


def by_name(master):
    return dict(zip(master.output_names, master.outputs(), strict=True))


class Buildings:
    """Builds each FMU once. The weather has four days."""

    def __init__(self, folder):
        self._folder, self.weather_file = folder, weather_file(folder)
        self.weather = read_weather(self.weather_file)

    def fmu(self, name):
        """Its unpacked folder, with the archive beside it as FOLDER.fmu."""
        folder = self._folder / f"building_{name}"
        if not folder.exists():
            unpacked(build_fmu(PLANS[name], folder.with_suffix(".fmu"), weather=self.weather))
        return folder

    def in_python(self, name):
        return Building(PLANS[name], self.weather, threads=1)

    def after(self, name, steps, inputs=loads):
        """The outputs that every building has, from Python."""
        building = self.in_python(name)
        outputs = [building.step(STEP, **inputs(step)) for step in range(steps)][-1]
        return [outputs[each] for each in OF_BUILDING]
