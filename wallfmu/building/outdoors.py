"""What the weather and the ground bring to a building in each hour. It is plain data, so that an FMU can carry it."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from ..model.water import Array

NONE = -1


@dataclass(frozen=True, eq=False)
class Outdoors:
    """Surfaces and windows that get the same series share a column of the `table`."""

    table: Array  # hours x columns; the first two columns are the air's T and RH
    surfaces: dict[str, NDArray[np.intp]]  # by input: each surface's column, or NONE
    stacks: Array  # each surface's height above the neutral level, if the weather drives air through it
    windows: NDArray[np.intp]  # 3 x windows: the columns of the sun that passes, the sun absorbed, and T outside
    start_date: datetime  # of time 0, which is a midnight
    repeats: bool  # whether the first hour follows the last
