"""Material laws. Each is a table of the wall file, chosen by its `model` key, and evaluates on arrays."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Tag, model_validator

from ..files.masks import first
from .measures import from_permeance, water_content
from .quantities import RH_START, SD
from .schema import MAX_TABLE_POINTS, ChosenBy, Section, at_most, like, suggestion, within
from .water import DELTA_AIR, KELVIN_PRESSURE, SIGMA, T_0, Array, suction

_PER_VOLUME = "It must be in kg per m3 of material."
_SHARE = BeforeValidator(water_content)
Humidity = Annotated[float, like(RH_START)]
WaterContent = Annotated[float, within(0, 1000, "kg/m3", _PER_VOLUME), _SHARE]
Saturation = Annotated[float, within(1e-6, 1000, "kg/m3", _PER_VOLUME), _SHARE]
Conductivity = Annotated[float, within(1e-4, 1000, "W/(m.K)")]
Resistance = Annotated[float, within(1e-3, 1e10, hint="It is the factor mu: still air has 1."), from_permeance(True)]
AirThickness = Annotated[float, like(SD), from_permeance(False)]
Emissivity = Annotated[float, within(0.01, 1, hint="It must be a fraction: 90 % is 0.9.")]
STILL_AIR = 0.025  # conductivity, W/(m K)
_TABLE = at_most(MAX_TABLE_POINTS)
_TERMS = at_most(20)


def _check_table(key: str, points: Sequence[float], values: Sequence[float]) -> None:
    if len(points) != len(values):
        raise ValueError(f"{key} has {len(points)} entries but values has {len(values)}. Give one value for each.")
    if len(points) < 2:
        raise ValueError("a table needs at least two points")
    if (index := first(np.diff(points) < 1e-12)) is not None:
        raise ValueError(f"{key} must rise, but {points[index + 1]:g} follows {points[index]:g}. Sort the table.")


def _interpolate(points: Sequence[float], values: Sequence[float], at: Array, derivative: int = 0) -> Array:
    """Smooth, through the points, without overshoot, and level past the ends."""
    return np.asarray(_cubics(tuple(points), tuple(values))(np.clip(at, points[0], points[-1]), derivative))


@lru_cache(maxsize=256)  # making them takes far longer than reading them
def _cubics(points: tuple[float, ...], values: tuple[float, ...]) -> Any:
    from scipy.interpolate import PchipInterpolator  # slow to import, and most walls have no table

    return PchipInterpolator(points, values)


class _HumidityTable(Section):
    model: Literal["table"]
    relative_humidity: Annotated[tuple[Humidity, ...], _TABLE]
    values: tuple[float, ...]

    @model_validator(mode="after")
    def _is_table(self) -> Self:
        _check_table("relative_humidity", self.relative_humidity, self.values)
        return self

    def at(self, RH: Array) -> Array:
        return _interpolate(self.relative_humidity, self.values, RH)


class ConductivityTable(_HumidityTable):
    values: Annotated[tuple[Conductivity, ...], _TABLE]


class LinearConductivity(Section):
    model: Literal["linear"]
    dry: Conductivity
    slope: Annotated[float, within(0, 1, "W.m2/(kg.K)", "It is per kg/m3 of water.")]


class AirGap(Section):
    """A closed air layer, whose conductivity stands for convection and radiation too, and so follows its thickness.

    The formula and the defaults, for horizontal heat flow at 10 °C, are those of ISO 6946.
    """

    model: Literal["air_gap"]
    emissivities: tuple[Emissivity, Emissivity] = (0.9, 0.9)  # of the two surfaces that bound it
    convection: Annotated[float, within(0, 10, "W/(m2.K)")] = 1.25

    @property
    def radiation(self) -> float:
        """Between its two surfaces, W/(m2 K)."""
        return 4 * SIGMA * (T_0 + 10) ** 3 / (sum(1 / emissivity for emissivity in self.emissivities) - 1)

    def at_thickness(self, thickness: float) -> float:
        return max(STILL_AIR, self.convection * thickness) + self.radiation * thickness


class VanGenuchten(Section):
    """w = saturation sum(weights (1 + (alpha s)^n)^-m), with s the suction."""

    model: Literal["van_genuchten"]
    saturation: Saturation
    weights: Annotated[tuple[Annotated[float, within(0, 1)], ...], _TERMS]
    alpha: Annotated[tuple[Annotated[float, within(1e-12, 1e-2, "1/Pa", "Divide 1/m by 9810.")], ...], _TERMS]
    n: Annotated[tuple[Annotated[float, within(1, 20)], ...], _TERMS]
    m: Annotated[tuple[Annotated[float, within(1e-3, 100)], ...] | None, _TERMS] = None

    @model_validator(mode="after")
    def _terms_agree(self) -> Self:
        if len({len(terms) for terms in (self.weights, self.alpha, self.n, self.m) if terms is not None}) > 1:
            raise ValueError("weights, alpha, n and m must have equally many entries")
        if abs(sum(self.weights) - 1) > 0.011:
            raise ValueError(f"weights add up to {sum(self.weights):g}. They must add up to 1.")
        if self.m is None and min(self.n) <= 1:
            raise ValueError("n must be above 1 unless m is given")
        return self

    def water(self, RH: Array) -> tuple[Array, Array]:
        """w and dw/dRH."""
        RH = np.maximum(RH, 1e-300)  # the slope has no bound at 0
        w, slope = np.zeros_like(RH), np.zeros_like(RH)
        exponents = self.m or [1 - 1 / n for n in self.n]
        for weight, alpha, n, m in zip(self.weights, self.alpha, self.n, exponents, strict=True):
            x = alpha * suction(RH)
            term = self.saturation * weight * (1 + x**n) ** -m
            w += term
            slope += term * m * n * x ** (n - 1) / (1 + x**n) * alpha * KELVIN_PRESSURE / RH
        return w, slope


class Kunzel(Section):
    """w = saturation (b - 1) RH / (b - RH), with b such that w(0.8) = at_80."""

    model: Literal["kunzel"]
    saturation: Saturation
    at_80: Annotated[float, within(1e-7, 1000, "kg/m3", _PER_VOLUME), _SHARE]

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.at_80 >= self.saturation:
            raise ValueError(f"at_80 ({self.at_80:g}) must be below saturation ({self.saturation:g}). Swap them?")
        return self

    def water(self, RH: Array) -> tuple[Array, Array]:
        k = 4 * self.saturation / self.at_80 - 5  # 1 / (b - 1), which stays finite for a straight isotherm
        denominator = 1 + k * (1 - RH)
        return self.saturation * RH / denominator, self.saturation * (1 + k) / denominator**2


class SorptionTable(_HumidityTable):
    values: Annotated[tuple[WaterContent, ...], _TABLE]

    @model_validator(mode="after")
    def _is_isotherm(self) -> Self:
        if (index := first(np.diff(self.values) < 0)) is not None:
            raise ValueError(
                f"the isotherm falls from {self.values[index]:g} to {self.values[index + 1]:g} kg/m3 at RH "
                f"{self.relative_humidity[index + 1]:g}. The values must rise with humidity: check their order."
            )
        if self.relative_humidity[-1] < 1:
            raise ValueError("the isotherm stops short of saturation. Add the water content at relative_humidity 1.")
        if self.values[-1] < 1e-6:
            raise ValueError("the isotherm holds no water. Give a small value at saturation, such as 0.01 kg/m3.")
        return self

    def water(self, RH: Array) -> tuple[Array, Array]:
        points, values = self.relative_humidity, self.values
        if points[0] > 0:
            points, values = (0, *points), (0, *values)
        return _interpolate(points, values, RH), np.maximum(_interpolate(points, values, RH, 1), 0)


class ResistanceTable(_HumidityTable):
    values: Annotated[tuple[Resistance, ...], _TABLE]


class SdTable(_HumidityTable):
    """A membrane whose resistance follows the humidity within it."""

    values: Annotated[tuple[AirThickness, ...], _TABLE]


def nominal_sd(sd: float | SdTable) -> float:
    """One number for a membrane: its sd at RH 0.5."""
    return float(sd.at(np.array(0.5))) if isinstance(sd, SdTable) else sd


class Schirmer(Section):
    """Vapour diffusion through pores that water closes."""

    model: Literal["schirmer"]
    dry: Resistance
    p: Annotated[float, within(1e-3, 1)]

    def permeability(self, filled: Array) -> Array:
        u = 1 - filled
        return DELTA_AIR / self.dry * u / ((1 - self.p) * u**2 + self.p)


class Absorption(Section):
    """Künzel's diffusivity from the water absorption coefficient."""

    model: Literal["absorption"]
    coefficient: Annotated[float, within(0, 10, "kg/(m2.s^0.5)", "Divide a value per root hour by 60.")]

    def diffusivity(self, w: Array, saturation: float) -> Array:
        return np.asarray(3.8 * (self.coefficient / saturation) ** 2 * 1000.0 ** (w / saturation - 1))


class LogPolynomial(Section):
    """ln K = sum(coefficients[j] (w - centre)^j), K in s."""

    model: Literal["log_polynomial"]
    centre: WaterContent = 0.0
    coefficients: Annotated[tuple[Annotated[float, within(-1e6, 1e6)], ...], _TERMS]

    @model_validator(mode="after")
    def _has_terms(self) -> Self:
        if not self.coefficients:
            raise ValueError("coefficients is empty")
        return self

    def conductivity(self, w: Array) -> Array:
        with np.errstate(over="ignore"):  # the material refuses the infinite result, with a better message
            return np.asarray(np.exp(np.polynomial.polynomial.polyval(w - self.centre, self.coefficients)))


class _LiquidTable(Section):
    model: str
    water_content: Annotated[tuple[WaterContent, ...], _TABLE]
    values: tuple[float, ...]

    @model_validator(mode="after")
    def _is_table(self) -> Self:
        _check_table("water_content", self.water_content, self.values)
        return self

    def _at(self, w: Array) -> Array:
        """Log-linear between positive values, linear next to a zero, and level past the ends."""
        points, values = np.array(self.water_content), np.array(self.values)
        index = np.clip(np.searchsorted(points, w) - 1, 0, len(points) - 2)
        share = np.clip((w - points[index]) / (points[index + 1] - points[index]), 0, 1)
        low, high = values[index], values[index + 1]
        linear, logarithmic = low + share * (high - low), low ** (1 - share) * high**share
        return np.asarray(np.where((low > 0) & (high > 0), logarithmic, linear))


class LiquidConductivityTable(_LiquidTable):
    model: Literal["conductivity_table"]
    values: Annotated[tuple[Annotated[float, within(0, 1e-2, "s", "Give K itself, not its logarithm.")], ...], _TABLE]

    def conductivity(self, w: Array) -> Array:
        return self._at(w)


class DiffusivityTable(_LiquidTable):
    model: Literal["diffusivity_table"]
    values: Annotated[tuple[Annotated[float, within(0, 1, "m2/s", "Give D itself, not its logarithm.")], ...], _TABLE]

    def diffusivity(self, w: Array, saturation: float) -> Array:
        return self._at(w)


DiffusivityLaw = Absorption | DiffusivityTable


def _tag(value: object) -> str:
    if isinstance(value, Mapping):
        return f"<{value.get('model')}>"
    return f"<{getattr(value, 'model', 'number')}>"


def _one_of(*models: str, number: bool = False) -> BeforeValidator:
    def check(value: Any) -> Any:
        if _tag(value)[1:-1] in models or (number and not isinstance(value, Mapping | Section)):
            return value
        if isinstance(value, Mapping) and "model" in value:
            raise ValueError(f"unknown model {value['model']!r:.60}. {suggestion(value['model'], models)}")
        raise ValueError(f'needs a model, as in {{ model = "{models[0]}", ... }}. Choose from: {", ".join(models)}.')

    return BeforeValidator(check)


ConductivityLaw = Annotated[
    Annotated[Conductivity, Tag("<number>")]
    | Annotated[LinearConductivity, Tag("<linear>")]
    | Annotated[ConductivityTable, Tag("<table>")]
    | Annotated[AirGap, Tag("<air_gap>")],
    ChosenBy(_tag),
    _one_of("linear", "table", "air_gap", number=True),
]
SorptionLaw = Annotated[
    Annotated[VanGenuchten, Tag("<van_genuchten>")]
    | Annotated[Kunzel, Tag("<kunzel>")]
    | Annotated[SorptionTable, Tag("<table>")],
    ChosenBy(_tag),
    _one_of("kunzel", "van_genuchten", "table"),
]
VapourLaw = Annotated[
    Annotated[Resistance, Tag("<number>")]
    | Annotated[Schirmer, Tag("<schirmer>")]
    | Annotated[ResistanceTable, Tag("<table>")],
    ChosenBy(_tag),
    _one_of("schirmer", "table", number=True),
]
SdLaw = Annotated[
    Annotated[AirThickness, Tag("<number>")] | Annotated[SdTable, Tag("<table>")],
    ChosenBy(_tag),
    _one_of("table", number=True),
]
_Liquid = (
    Annotated[Absorption, Tag("<absorption>")]
    | Annotated[LogPolynomial, Tag("<log_polynomial>")]
    | Annotated[LiquidConductivityTable, Tag("<conductivity_table>")]
    | Annotated[DiffusivityTable, Tag("<diffusivity_table>")]
)
_LIQUID_MODELS = ("absorption", "log_polynomial", "conductivity_table", "diffusivity_table")
_Factor = Annotated[float, within(0, 100, hint="It is a factor on the liquid law, often 0.1.")]
LiquidLaw = Annotated[_Liquid, ChosenBy(_tag), _one_of(*_LIQUID_MODELS)]
RedistributionLaw = Annotated[
    _Liquid | Annotated[_Factor, Tag("<number>")], ChosenBy(_tag), _one_of(*_LIQUID_MODELS, number=True)
]
