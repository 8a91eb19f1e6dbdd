"""Where the sun that enters a room ends up. It falls on the floor first, and is then reflected evenly."""

import numpy as np
from numpy.typing import NDArray

from ..model.water import Array
from . import glazing
from .layout import Layout
from .nodes import sums

ABSORPTANCE = 0.6  # of the faces in a room, as outdoors by default


def sun_shares(layout: Layout) -> Array:
    """For each of the layout's faces, its share of its room's sun. The rest leaves through the windows."""
    count, faces, windows = len(layout.plan.rooms), layout.faces, layout.plan.windows
    rooms: NDArray[np.intp] = np.array(
        [*(face.room for face in faces), *(layout.room_numbers[window.room] for window in windows)]
    )
    areas = np.array([face.area for face in faces] + [window.area for window in windows])
    is_floor = np.array([face.is_floor for face in faces] + [False] * len(windows))
    lets_out = float(sum(glazing.diffuse_sun()))
    takes = np.array([ABSORPTANCE] * len(faces) + [lets_out * window.g_value for window in windows])

    def shares(weights: Array) -> Array:
        totals = sums(rooms, weights, count)[rooms]
        return weights / np.where(totals > 0, totals, 1)

    def left_after(taken: Array) -> Array:
        return np.take(1 - sums(rooms, taken, count), rooms)

    taken: Array = shares(areas * is_floor) * takes
    taken += left_after(taken) * shares(areas * ~is_floor) * takes  # a floor does not see itself
    taken += left_after(taken) * shares(areas * takes)
    return taken[: len(faces)]
