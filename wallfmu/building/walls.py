"""The building's walls as its rooms see them: they get the nodes' values, and take heat and vapour from the nodes."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..kernel.crew import Step
from ..model.variables import SIDES
from ..model.water import C_W, L_V, T_0, T_REF, Array
from ..run.envelope import Envelope, usable_cores
from ..run.envelope_wiring import Places, Wiring
from ..run.simulation import Simulation
from .dry import bone_dry
from .layout import Layout
from .network import Hour
from .nodes import AIR, RADIANT, VAPOUR, Nodes, sums
from .outdoors import NONE, Outdoors

# A room's balance of heat leaves its vapour out, and a wall's carried energy counts it from water at 0 °C.
_VAPOUR_ENTHALPY = L_V + C_W * (T_REF - T_0)
# Each total of a face, the node that gives it, and its weight there.
_TAKEN = (
    ("sensible_total", AIR, 1.0),
    ("carried_energy_total", AIR, 1.0),
    ("carried_water_total", AIR, -_VAPOUR_ENTHALPY),
    ("radiation_total", RADIANT, 1.0),
    ("vapour_total", VAPOUR, 1.0),
    ("carried_water_total", VAPOUR, 1.0),
)
_WALLS_A_THREAD = 25  # for fewer, a further thread would mostly wait for the rooms
_INPUTS = {"T": AIR, "T_rad": RADIANT, "RH": VAPOUR}
_CAUSES = {"T": AIR, "T_rad": RADIANT, "p_v": VAPOUR}


class Walls:
    """`dry` walls start without water, and none reaches them."""

    def __init__(
        self,
        layout: Layout,
        outdoors: Outdoors,
        nodes: Nodes,
        blown: Places,
        dry: bool,
        threads: int | None,
        time: float,
    ) -> None:
        surfaces = layout.plan.surfaces
        distinct = {id(wall): wall for wall in layout.walls}
        used = {key: Simulation(bone_dry(wall) if dry else wall, start_time=time) for key, wall in distinct.items()}
        if threads is None:
            threads = min(usable_cores(), 1 + len(surfaces) // _WALLS_A_THREAD)
        self.envelope = Envelope([used[id(wall)] for wall in layout.walls], [s.area for s in surfaces], threads=threads)
        self.wiring = wiring = Wiring(self.envelope, [f"surface {surface.name}" for surface in surfaces])
        self._nodes = nodes
        inputs = {name: kind for name, kind in _INPUTS.items() if not (dry and kind == VAPOUR)}
        causes = {name: kind for name, kind in _CAUSES.items() if not (dry and kind == VAPOUR)}
        faces_of: dict[int, list[tuple[str, int]]] = {}
        for face in layout.faces:
            faces_of.setdefault(face.surface, []).append((SIDES[face.side], face.room))

        def given() -> Iterator[tuple[float, ...]]:
            for face in layout.faces:
                for stem, kind in inputs.items():
                    yield wiring.input(f"{stem}_{SIDES[face.side]}")[face.surface], int(nodes.of(kind, face.room))

        def terms() -> Iterator[tuple[str, int, int, float]]:
            for face in layout.faces:
                for stem, kind, weight in _TAKEN:
                    name = f"{stem}_{SIDES[face.side]}"
                    if wiring.output(name)[face.surface] != NONE and not (dry and kind == VAPOUR):
                        yield name, face.surface, int(nodes.of(kind, face.room)), weight * face.area

        def slopes() -> Iterator[tuple[float, ...]]:
            for name, surface, node, weight in terms():
                for side, room in faces_of[surface]:
                    for cause, kind in causes.items():
                        yield wiring.response(name, f"{cause}_{side}")[surface], node, int(nodes.of(kind, room)), weight

        self._given_places, self._given_nodes = _columns(given(), 2)
        totals = ((wiring.output(name)[surface], node, weight) for name, surface, node, weight in terms())
        self._total_places, self._total_nodes, self._total_weights = _columns(totals, 2)
        self._slope_places, rows, columns, self._slope_weights = _columns(slopes(), 3)
        self._slope_entries = nodes.entries(rows, columns)

        self._q_rad = np.array([wiring.input(f"q_rad_{SIDES[face.side]}")[face.surface] for face in layout.faces])
        self._dp_air = wiring.input("dp_air")[blown]
        wet = [name for name in self.envelope.inputs if dry and name.startswith(("RH_", "g_"))]
        for name in wet:
            wiring.settings[wiring.input(name)[wiring.input(name) != NONE]] = 0
        held = {name: columns for name, columns in outdoors.surfaces.items() if name not in wet}
        places = np.concatenate([np.empty(0, np.intp), *(wiring.input(name) for name in held)])
        columns = np.concatenate([np.empty(0, np.intp), *held.values()])
        self._held_places, self._held_columns = places[columns != NONE], columns[columns != NONE]

    def radiant_temperatures(self, layout: Layout, T: Array) -> Array:
        """In each room now. One whose faces do not radiate has that of its air, `T`."""
        outputs, rooms = self.envelope.outputs, np.array([face.room for face in layout.faces])
        surfaces = np.array([outputs[f"T_surf_{SIDES[face.side]}"][face.surface] for face in layout.faces])
        weights = np.array([face.area * face.emissivity for face in layout.faces])
        radiated, total = sums(rooms, weights * surfaces**4, len(T)), sums(rooms, weights, len(T))
        return np.where(total > 0, (radiated / np.where(total > 0, total, 1)) ** 0.25, T)

    def hold(self, hour: Hour) -> None:
        """Sets the inputs that last for an hour."""
        settings = self.wiring.settings
        settings[self._held_places] = hour.row[self._held_columns]
        settings[self._q_rad] = hour.q_rad
        settings[self._dp_air] = hour.dp_air

    def step(self, step: Step, seen: Array, response: bool) -> Array:
        """`seen` has the nodes' values, with RH for the vapour. Returns what each node has given since the start."""
        self.wiring.settings[self._given_places] = np.maximum(seen[self._given_nodes], 0.0)
        outputs = self.wiring.step(step, response)
        return sums(self._total_nodes, self._total_weights * outputs[self._total_places], self._nodes.size)

    def slopes(self) -> Array:
        """The matrix of how that would change with the nodes. The step must have been with `response`."""
        return self._nodes.matrix(self._slope_entries, self._slope_weights * self.wiring.responses(self._slope_places))


def _columns(rows: Iterable[tuple[float, ...]], whole: int) -> list[np.ndarray]:
    """The first so many columns are `whole` numbers."""
    table = np.array(list(rows), dtype=float).T
    return [*table[:whole].astype(np.intp), *table[whole:].copy()]
