"""A window without mass: how it conducts, and how its g-value falls with the sun's angle."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..model.water import Array

# A declared U-value holds with these coefficients, in W/(m2 K): those of EN 673 for uncoated glass.
H_OUTSIDE, H_CONVECTION, H_RADIATION = 25.0, 3.6, 4.1
H_INSIDE = H_CONVECTION + H_RADIATION
EMISSIVITY = 0.837

# Every window follows the angles of this one: two clear panes of 4 mm.
_INDEX = 1.526  # of refraction
_OPTICAL_DEPTH = 0.1  # of a pane, which then lets 83 % of the sun through
_U_VALUE = 2.8


class Sun(NamedTuple):
    """Shares of the light on a window, for each unit of its g-value."""

    passed: Array  # as light
    absorbed: Array  # in the panes, and then given off to the room


def to_inner_pane(u_value: Array) -> Array:
    """The conductance from the outdoor air to the surface that faces the room."""
    return 1 / (1 / u_value - 1 / H_INSIDE)


def direct_sun(cosine: ArrayLike) -> Sun:
    """At these cosines of the angle of incidence."""
    return Sun(*(_clear_glazing(np.asarray(cosine, dtype=float)) / _clear_glazing(np.ones(())).sum()))


@cache
def diffuse_sun() -> Sun:
    """Of light that comes evenly from all directions."""
    points, weights = np.polynomial.legendre.leggauss(16)
    cosines = (points + 1) / 2
    return Sun(*(np.array(direct_sun(cosines)) @ (weights * cosines)))


def _clear_glazing(cosine: Array) -> Array:
    """What passes and what the panes give inward, by Fresnel's equations with all reflections between the surfaces."""
    cosine = np.maximum(cosine, 1e-9)
    in_glass = np.sqrt(1 - (1 - cosine**2) / _INDEX**2)
    through = np.exp(-_OPTICAL_DEPTH / in_glass)
    pairs = ((cosine, _INDEX * in_glass), (_INDEX * cosine, in_glass))  # one for each polarisation
    mirrored = np.array([((a - b) / (a + b)) ** 2 for a, b in pairs])
    passes = through * (1 - mirrored) ** 2 / (1 - (mirrored * through) ** 2)
    reflects = mirrored * (1 + through * passes)
    absorbs, on_inner = 1 - passes - reflects, passes / (1 - reflects**2)
    outer, inner = absorbs * (1 + reflects * on_inner), absorbs * on_inner
    inward = outer * _U_VALUE / H_OUTSIDE + inner * (1 - _U_VALUE / H_INSIDE)
    return np.array([(passes * on_inner).mean(axis=0), inward.mean(axis=0)])
