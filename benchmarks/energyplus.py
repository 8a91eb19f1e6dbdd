"""Walls in EnergyPlus, between a weather file and a room that an ideal system holds at 20 °C and 50 % RH."""

import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from wallfmu import Layer, Wall
from wallfmu.model.water import DELTA_AIR, T_0

from .error import Series
from .part import child_seconds

WEATHER = "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw"  # comes with the package
WALLS = 6  # alike; one alone would also carry what HAMT costs the zone
START_T = T_0 + 10  # HAMT's own, which no input changes

_PROGRAM = """
import sys
from pyenergyplus.api import EnergyPlusAPI
from pyenergyplus.dataset import weatherdir
api = EnergyPlusAPI()
arguments = ["-w", f"{weatherdir}/{sys.argv[1]}", "-d", ".", "in.idf"]
sys.exit(api.runtime.run_energyplus(api.state_manager.new_state(), arguments))
"""
# HAMT takes 25 points at most.
_RH = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99)
_RH_TO_SATURATION = np.array([*_RH, 0.995, 0.999, 1])
_REPORTED = {
    "T_ext": "Site Outdoor Air Drybulb Temperature",
    "RH_ext": "Site Outdoor Air Relative Humidity",
    "T_int": "Zone Air Temperature",
    "RH_int": "Zone Air Relative Humidity",
    "T_surf_ext": "HAMT Surface Outside Face Temperature",
    "RH_surf_ext": "HAMT Surface Outside Face Relative Humidity",
    "T_surf_int": "HAMT Surface Inside Face Temperature",
    "RH_surf_int": "HAMT Surface Inside Face Relative Humidity",
    "water": "HAMT Surface Average Water Content Ratio",
}
_ROOM = """
Building, Benchmark, 0, Country, 0.5, 0.5, MinimalShadowing, 1, 1;
SimulationControl, No, No, No, No, Yes;
GlobalGeometryRules, UpperLeftCorner, Counterclockwise, World;
OutputControl:Files, Yes;
Zone, Room, 0, 0, 0, 0, 1, 1, 3, 75, 25;
Schedule:Constant, Dual, , 4;
Schedule:Constant, Warmth, , 20;
Schedule:Constant, Humidity, , 50;
ThermostatSetpoint:DualSetpoint, Setpoints, Warmth, Warmth;
ZoneControl:Thermostat, Thermostat, Room, Dual, ThermostatSetpoint:DualSetpoint, Setpoints;
ZoneControl:Humidistat, Humidistat, Room, Humidity, Humidity;
ZoneHVAC:IdealLoadsAirSystem, Ideal, , Supply, , , 50, 5, 0.03, 0.001, NoLimit, , , NoLimit, , , , ,
    Humidistat, , Humidistat;
ZoneHVAC:EquipmentList, Equipment, SequentialLoad, ZoneHVAC:IdealLoadsAirSystem, Ideal, 1, 1;
ZoneHVAC:EquipmentConnections, Room, Equipment, Supply, , Air, Return;
"""


def run_energyplus(
    wall: Wall, days: int, minutes: int, hamt: bool, folder: Path, in_pauses: Callable[[], object] = lambda: None
) -> tuple[float, Series]:
    """The CPU time of the whole program, and the air's and the first wall's state at the end of each hour.

    Without `hamt` the walls conduct only heat, by transfer functions. It pauses for `in_pauses` twice a second.
    """
    folder.mkdir(parents=True)
    (folder / "in.idf").write_text(_input_file(wall, days, minutes, hamt), encoding="ascii")
    began = child_seconds()
    if _run_with_pauses([sys.executable, "-c", _PROGRAM, WEATHER], folder, in_pauses):
        log = folder / "eplusout.err"
        raise RuntimeError(f"EnergyPlus failed:\n{log.read_text() if log.exists() else 'it did not start'}")
    seconds, table = child_seconds() - began, pd.read_csv(folder / "eplusout.csv")
    mass = sum(layer.thickness * wall.material_of(layer).density for layer in wall.layers)
    series = {}
    for name, variable in _REPORTED.items():
        if columns := [column for column in table if f":{variable} [" in str(column)]:
            values = table[columns[0]].to_numpy(float)
            series[name] = values + T_0 if name.startswith("T") else values * (mass if name == "water" else 0.01)
    return seconds, series


def _run_with_pauses(command: list[str], folder: Path, in_pauses: Callable[[], object]) -> int:
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as program:
        process = psutil.Process(program.pid)
        while True:
            with suppress(subprocess.TimeoutExpired):
                return program.wait(0.5)
            with suppress(psutil.NoSuchProcess):  # it has just ended
                process.suspend()
                try:
                    in_pauses()
                finally:
                    process.resume()


def _entry(*fields: object) -> str:
    return ", ".join(f"{field:.8g}" if isinstance(field, float) else str(field) for field in fields) + ";"


def _input_file(wall: Wall, days: int, minutes: int, hamt: bool) -> str:
    end = pd.Timestamp("2001-01-01") + pd.Timedelta(days=days - 1)
    # An hourly report averages the steps in which its schedule is on: here only the last.
    hours = [part for hour in range(24) for part in (f"Until: {hour}:{60 - minutes}", 0, f"Until: {hour + 1}:00", 1)]
    entries = [
        _ROOM,
        _entry("Timestep", 60 // minutes),
        _entry("RunPeriod", "Year", 1, 1, "", end.month, end.day, "", "", *["No"] * 5),
        _entry(
            "HeatBalanceAlgorithm", "CombinedHeatAndMoistureFiniteElement" if hamt else "ConductionTransferFunction"
        ),
        _entry("Schedule:Compact", "Last step", "", "Through: 12/31", "For: AllDays", *hours),
        _entry("Construction", "Wall", *(layer.material for layer in wall.layers)),
        *(entry for layer in wall.layers for entry in _material(wall, layer)),
        *(_entry("Output:Variable", "*", variable, "Hourly", "Last step") for variable in _REPORTED.values()),
    ]
    outside, inside = wall.exterior, wall.interior
    for number in range(WALLS):
        name, left, right = f"Wall {number}", 5 * number, 5 * number + 5
        corners = (left, 0, 3, left, 0, 0, right, 0, 0, right, 0, 3)
        surroundings = ("Outdoors", "", "NoSun", "WindExposed", 0.5)
        convection = ("Outside", "Value", outside.heat_transfer, "", "", "Inside", "Value", inside.heat_transfer)
        entries += [
            _entry("BuildingSurface:Detailed", name, "Wall", "Wall", "Room", "", *surroundings, 4, *corners),
            _entry("SurfaceProperty:ConvectionCoefficients", name, *convection),
            _entry(
                "SurfaceProperties:VaporCoefficients",
                name,
                "Yes",
                outside.vapour_transfer,
                "Yes",
                inside.vapour_transfer,
            ),
        ]
    return "\n".join(entries)


def _material(wall: Wall, layer: Layer) -> list[str]:
    name, material = layer.material, wall.material_of(layer)
    curves, start = material.curves(_RH_TO_SATURATION), material.curves([wall.initial.relative_humidity])
    prefix = "MaterialProperty:HeatAndMoistureTransfer:"
    tables = {
        "SorptionIsotherm": (_RH_TO_SATURATION, curves.w),
        "Suction": (curves.w[:-1], curves.D[:-1]),  # D has no bound at saturation
        "Redistribution": (curves.w[:-1], curves.D[:-1]),
        "Diffusion": (_RH_TO_SATURATION[:-1], DELTA_AIR / curves.delta[:-1]),
        "ThermalConductivity": (curves.w, curves.conductivity),
    }
    dry = (layer.thickness, start.conductivity[0], material.density, material.specific_heat)
    return [
        _entry("Material", name, "Rough", *dry, 1e-6, 0, 0),  # next to no radiation, as the wall has none
        _entry(prefix + "Settings", name, material.saturation / 1000, start.w[0] / material.density),
        *(_entry(prefix + kind, name, len(x), *np.column_stack([x, y]).ravel()) for kind, (x, y) in tables.items()),
    ]
