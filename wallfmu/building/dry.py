"""Walls as an energy program has them: without water. Soil is no part of the building, and stays as damp as it is."""

from typing import Any

import numpy as np

from ..model.wall import Wall
from ..model.water import C_W
from ..run.simulation import Simulation, engine_of

_POINTS = 12  # of a start profile, in each layer


def bone_dry(wall: Wall) -> Wall:
    """It starts with the same temperatures. Its soil conducts and stores heat as it does at the start."""
    content = wall.to_dict()
    initial = content.get("initial", {})
    warm = [point for point in initial.get("profile", ()) if "temperature" in point]
    profile = [{key: point[key] for key in ("depth", "temperature")} for point in warm]
    content["initial"] = initial | {"relative_humidity": 0, "profile": profile}
    for layer in content["layers"]:
        if "initial" in layer:
            layer["initial"] = {key: value for key, value in layer["initial"].items() if key == "temperature"}
    for position in _soils(wall):
        soil, name = wall.material_of(wall.layers[position]), f"damp soil of layer {position + 1}"
        damp = soil.curves(_humidity(Simulation(wall), position))
        heat = {
            "conductivity": float(damp.conductivity),
            "specific_heat": soil.specific_heat + C_W * float(damp.w) / soil.density,
        }
        content.setdefault("materials", {})[name] = soil.to_dict() | heat
        content["layers"][position]["material"] = name
    return Wall.parse(content, wall.name)


def as_it_stands(simulation: Simulation) -> Wall:
    """Its wall, with the present temperatures and the soil's present humidity as its start."""
    wall = simulation.wall
    shares = (1 - np.cos(np.linspace(0, np.pi, _POINTS + 1)[1:])) / 2
    solid = [
        (start, layer.thickness) for start, layer in zip(wall.interfaces, wall.layers, strict=False) if layer.thickness
    ]
    depths = [0.0, *(float(start + thickness * share) for start, thickness in solid for share in shares)]
    T = np.reshape(engine_of(simulation).profile(depths)[:], (len(depths), -1))[:, 0]
    content: dict[str, Any] = wall.to_dict()
    content["initial"] = {
        "profile": [{"depth": at, "temperature": each} for at, each in zip(depths, T.tolist(), strict=True)]
    }
    for layer in content["layers"]:
        layer.pop("initial", None)
    for position in _soils(wall):
        content["layers"][position]["initial"] = {"relative_humidity": _humidity(simulation, position)}
    return Wall.parse(content, wall.name)


def _soils(wall: Wall) -> list[int]:
    layers = enumerate(wall.layers)
    return [position for position, layer in layers if layer.thickness and wall.material_of(layer).kind == "soil"]


def _humidity(simulation: Simulation, position: int) -> float:
    """In the middle of a layer."""
    middle = sum(simulation.wall.interfaces[position : position + 2]) / 2
    return float(np.clip(engine_of(simulation).profile([middle])[1], 0, 1))
