"""All that reaches the rooms' nodes other than through their walls: air, gains, windows and the set points."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..climate.pressure import stack_pressure
from ..model.quantities import T_START
from ..model.wall import Wall, air_resistance, has_air_flow
from ..model.water import C_AIR, R_V, RHO_AIR, SIGMA, T_0, T_REF, Array, saturation_pressure
from . import glazing
from .layout import Layout
from .nodes import AIR, RADIANT, VAPOUR, Nodes, sums
from .outdoors import NONE, Outdoors
from .plan import HOURS, by_hour
from .sunlit import sun_shares

HEAT_CAPACITY, VAPOUR_CAPACITY = RHO_AIR * C_AIR, 1 / (R_V * T_REF)  # of 1 m3 of air: J/K and kg/Pa
COLDEST, HOTTEST = T_START.minimum, T_START.maximum  # that a wall accepts


class Hour(NamedTuple):
    """Each second, the nodes get `sources` less `conductances` times their values."""

    conductances: Array
    sources: Array
    lowest: Array  # of each node
    highest: Array
    q_rad: Array  # on each face in a room, W/m2
    glow: Array  # about how much warmer the nodes would have to be for the faces to get that too
    dp_air: Array  # across each of Network.blown
    sun: Array  # that enters each room, W
    row: Array  # of the outdoors' table


def nodes_of(layout: Layout) -> Nodes:
    plan, numbers = layout.plan, layout.room_numbers
    pairs = [(each.room, each.beyond) for each in plan.surfaces] + [each.rooms[:2] for each in plan.openings]
    return Nodes(len(plan.rooms), [(numbers[one], numbers[other]) for one, other in pairs if other in numbers])


class Network:
    """Arrays that change through the day have a row for each of its hours."""

    def __init__(self, layout: Layout, outdoors: Outdoors, nodes: Nodes, dry: bool) -> None:
        self._outdoors, self._nodes, self._dry = outdoors, nodes, dry
        rooms, numbers, none = layout.plan.rooms, layout.room_numbers, np.zeros((HOURS, nodes.rooms))

        def daily(key: str, absent: float = 0.0) -> Array:
            return np.column_stack([by_hour(getattr(room, key), absent) for room in rooms])

        volumes, radiant_shares = (
            np.array([getattr(room, key) for room in rooms]) for key in ("volume", "radiant_share")
        )
        self._per_volume = np.repeat([HEAT_CAPACITY, 0, VAPOUR_CAPACITY], nodes.rooms)
        self.capacities = self._per_volume * np.tile(volumes, 3)
        self._ventilation = self.capacities * np.tile(daily("air_changes"), 3)
        heat = daily("heat_gain")
        self._gains = np.hstack([heat * (1 - radiant_shares), heat * radiant_shares, daily("vapour_gain")])
        self._lowest = np.hstack([daily("heating", COLDEST), none + COLDEST, none - np.inf])
        self._highest = np.hstack([daily("cooling", HOTTEST), none + HOTTEST, none + np.inf])

        T, RH = outdoors.table[:, :2].T
        self._air = np.column_stack([T, T, RH * saturation_pressure(T)])
        self._conductances = np.zeros((HOURS, nodes.count))
        self._conductances[:, nodes.diagonal] = self._ventilation
        for opening in layout.plan.openings:
            (one, other), flow = (numbers[name] for name in opening.rooms), by_hour(opening.air_flow)
            self._link(nodes.of(AIR, one), nodes.of(AIR, other), HEAT_CAPACITY * flow)
            self._link(nodes.of(VAPOUR, one), nodes.of(VAPOUR, other), VAPOUR_CAPACITY * flow)

        self._face_rooms = np.array([face.room for face in layout.faces])
        areas, emissivities = np.array([(face.area, face.emissivity) for face in layout.faces]).T
        room_areas = self._by_room(self._face_rooms, areas)
        self._radiant_gains = (self._gains[:, nodes.radiant] / room_areas)[:, self._face_rooms]
        shares = sun_shares(layout)
        self._sun_on_faces, self._sun_kept = shares / areas, self._by_room(self._face_rooms, shares)
        radiating = self._by_room(self._face_rooms, areas * (emissivities > 0)) / room_areas
        for room in np.flatnonzero(radiating == 0):  # nothing else would give its radiant node a value
            self._link(nodes.of(AIR, room), nodes.of(RADIANT, room), room_areas[room])
        self._add_windows(layout, radiating)
        per_kelvin = 4 * SIGMA * T_REF**3 * self._by_room(self._face_rooms, areas * emissivities)
        self._face_nodes = nodes.of(RADIANT, self._face_rooms)
        self._glows = areas / np.where(per_kelvin > 0, per_kelvin, np.inf)[self._face_rooms]

        self.blown = np.flatnonzero([has_air_flow(wall) for wall in layout.walls])
        blown = [(layout.plan.surfaces[index], layout.walls[index]) for index in self.blown]
        self._blown_rooms = np.array([numbers[surface.room] for surface, _ in blown], np.intp)
        self._permeances = np.array([surface.area / (RHO_AIR * _resistance_to_air(wall)) for surface, wall in blown])
        self._pressures = outdoors.surfaces.get("dp_air", np.full(len(layout.walls), NONE))[self.blown]

    def hour(self, number: int, T_rooms: Array) -> Hour:
        """The hour of that number since the start. The stack effect follows `T_rooms` throughout it."""
        nodes, table = self._nodes, self._outdoors.table
        row, of_day = table[number % len(table)], number % HOURS
        outside = self._air[number % len(table)].repeat(nodes.rooms)
        conductances, sources = self._conductances[of_day], self._gains[of_day] + self._ventilation[of_day] * outside

        passed, absorbed, T_outside = row[self._outdoors.windows]
        light = self._by_room(self._window_rooms, self._apertures * passed)
        warmth = self._apertures * absorbed
        at_panes = self._pane_shares * (warmth + self._outer_conductances * T_outside)
        sources += sums(self._pane_nodes, at_panes.ravel(), nodes.size)
        sources[nodes.radiant] += self._sun_kept * light
        sun = light + self._by_room(self._window_rooms, warmth)
        q_rad = self._radiant_gains[of_day] + self._sun_on_faces * light[self._face_rooms]
        glow = sums(self._face_nodes, self._glows * q_rad, nodes.size)

        dp_air = row[self._pressures]
        if len(self.blown):
            dp_air += stack_pressure(row[0], T_rooms[self._blown_rooms], self._outdoors.stacks[self.blown])
            conductances, sources = self._with_air_replaced(conductances, sources, outside, self._permeances * dp_air)
        return Hour(conductances, sources, self._lowest[of_day], self._highest[of_day], q_rad, glow, dp_air, sun, row)

    def _with_air_replaced(
        self, conductances: Array, sources: Array, outside: Array, flows: Array
    ) -> tuple[Array, Array]:
        """Outdoor air replaces what leaves through a wall, and room air makes way for what enters through one."""
        nodes = self._nodes
        exhaust, supply = (np.tile(self._by_room(self._blown_rooms, np.maximum(f, 0)), 3) for f in (flows, -flows))
        if self._dry:  # these walls pass no vapour, but their air still has it
            exhaust[nodes.vapour] = supply[nodes.vapour] = exhaust[nodes.vapour] + supply[nodes.vapour]
        zero = np.repeat([T_0, 0, 0], nodes.rooms)  # from which the walls count what air carries
        conductances = conductances + nodes.matrix(nodes.diagonal, self._per_volume * exhaust)
        return conductances, sources + self._per_volume * (supply * (outside - zero) + exhaust * zero)

    def _add_windows(self, layout: Layout, radiating: Array) -> None:
        """A window's inner pane stores nothing, so it is eliminated: its three neighbours are linked directly."""
        nodes, windows = self._nodes, layout.plan.windows
        self._window_rooms = rooms = np.array([layout.room_numbers[window.room] for window in windows], np.intp)
        areas, u_values, g_values = (
            np.array([getattr(w, key) for w in windows]) for key in ("area", "u_value", "g_value")
        )
        # Faces without an emissivity stand at the air's temperature for what radiates to them.
        to_radiant = glazing.H_RADIATION * radiating[rooms]
        inward, outward = areas * [glazing.H_INSIDE - to_radiant, to_radiant], areas * glazing.to_inner_pane(u_values)
        total = inward.sum(axis=0) + outward
        self._apertures = areas * g_values
        self._pane_nodes = np.concatenate([nodes.of(AIR, rooms), nodes.of(RADIANT, rooms)])
        self._pane_shares = inward / inward.sum(axis=0)
        self._outer_conductances = areas * u_values
        to_outside = (self._pane_shares * self._outer_conductances).ravel()
        self._conductances += nodes.matrix(nodes.diagonal[self._pane_nodes], to_outside)
        for room, across in zip(rooms, inward.prod(axis=0) / total, strict=True):
            self._link(nodes.of(AIR, room), nodes.of(RADIANT, room), across)

    def _link(self, one: ArrayLike, other: ArrayLike, conductance: ArrayLike) -> None:
        entries = self._nodes.entries(np.array([one, other, one, other]), np.array([one, other, other, one]))
        self._conductances[:, entries] += np.multiply.outer(conductance, [1, 1, -1, -1])

    def _by_room(self, rooms: np.ndarray, values: Array) -> Array:
        return sums(rooms, values, self._nodes.rooms)


def _resistance_to_air(wall: Wall) -> float:
    """In Pa for each kg/(m2 s)."""
    return sum((air_resistance(wall, layer) or 0) * (layer.thickness or 1) for layer in wall.layers)
