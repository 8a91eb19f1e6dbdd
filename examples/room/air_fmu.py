"""The room's air as a pythonfmu FMU, for masters that step all FMUs at once. in_hosts.py builds it."""

import ctypes
import json
import sys
from functools import partial
from pathlib import Path
from typing import Any

from air import WALL_INPUTS, Air, Zone
from pythonfmu import Fmi2Causality, Fmi2Slave, Real
from recipe import CARRIED, WALL_OUTPUTS, by_name


def prevent_abort_at_exit(library: Path) -> None:
    """At exit, pythonfmu 0.7.0 frees its hold on Python and then uses it. A hold that is dropped first stays empty."""
    if sys.platform == "linux" and library.exists():  # it does not while the FMU is being built
        drop_hold = ctypes.CDLL(str(library)).finalizePythonInterpreter
        ctypes.CDLL(None)["__cxa_atexit"](drop_hold, None, None)  # the last one registered runs first


class RoomAir(Fmi2Slave):
    """Its outputs are named as the walls' inputs. Its input `wall_2_T_surf_int` is the second wall's T_surf_int."""

    description = "Heat and moisture balance of one zone's air"

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**keywords)
        prevent_abort_at_exit(Path(self.resources).parent / "binaries" / "linux64" / f"{self.modelName}.so")
        zone = Zone(**json.loads(Path(self.resources, "zone.json").read_text()))
        self.air = Air(zone, delay=1)
        self.outputs = self.air.wall_inputs()
        start = dict.fromkeys(WALL_OUTPUTS + CARRIED, 0.0) | {"T_surf_int": zone.start[0], "RH_surf_int": zone.start[1]}
        self.walls = [dict(start) for _ in zone.areas]

        for name in WALL_INPUTS:
            self.register_variable(Real(name, causality=Fmi2Causality.output, getter=partial(self.outputs.get, name)))
        for number, wall in enumerate(self.walls, 1):
            for name in wall:
                access = {"getter": partial(wall.get, name), "setter": partial(wall.__setitem__, name)}
                self.register_variable(Real(f"wall_{number}_{name}", causality=Fmi2Causality.input, **access))

    def do_step(self, current_time: float, step_size: float) -> bool:
        self.air.step(current_time, step_size, by_name(self.walls))
        self.outputs.update(self.air.wall_inputs())
        return True
