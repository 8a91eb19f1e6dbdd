"""The difference in air pressure that wind and warm indoor air put across a wall."""

import numpy as np

from ..model.water import RHO_AIR, T_REF, Array
from .exposure import Exposure
from .weather import Weather

GRAVITY = 9.81  # m/s2


def share_of_head_on(incidence: Array) -> Array:
    """A wall's pressure coefficient over that in a head-on wind, at an angle in degrees from its normal.

    Swami and Chandra's (1987) fit for low buildings, as the Modelica IBPSA library gives it, for a square plan.
    """
    angle = np.arccos(np.cos(np.radians(incidence)))
    sine, cosine = np.sin(angle / 2), np.cos(angle / 2)
    return np.asarray(np.log(1.248 - 0.703 * sine - 1.175 * np.sin(angle) ** 2 + 0.769 * cosine + 0.717 * cosine**2))


def wind_pressure(weather: Weather, exposure: Exposure) -> Array:
    """Exterior less interior, Pa. Four walls that leak alike leave the room at the mean of their pressures."""
    walls = [share_of_head_on(weather.wind_direction - exposure.azimuth + turn) for turn in (0, 90, 180, 270)]
    # The fit has no roofs. A level face is taken as a wall along which the wind blows.
    upright = np.sin(np.radians(exposure.tilt)) ** 2
    face = upright * walls[0] + (1 - upright) * share_of_head_on(np.array(90.0))
    return np.asarray(exposure.pressure_coefficient * (face - np.mean(walls, 0)) * RHO_AIR / 2 * weather.wind_speed**2)


def stack_pressure(T_ext: Array, T_int: Array, height: Array | float) -> Array:
    """Exterior less interior, Pa. Warm air pushes out above the neutral level."""
    return np.asarray(GRAVITY * height * RHO_AIR * T_REF * (1 / T_int - 1 / T_ext))
