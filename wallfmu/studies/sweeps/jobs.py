"""A variant as a job that holds all it needs, so that a worker reads no file and a result has a trustworthy key."""

import hashlib
import json
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...assessment import assess
from ...climate import Boundary, Exposure, Weather, make_climate, read_weather
from ...climate.exposure import EXPOSURE_UNITS
from ...climate.pressure import stack_pressure
from ...errors import InputError, WallfmuError
from ...model.loads import Loads
from ...model.parameters import Parameter, changed_loads, changed_wall
from ...model.start_values import with_start_values
from ...model.wall import Wall, has_air_flow
from ...verdict.old_names import OldNameWarning
from ...verdict.setting import element_of, shelter_of
from ...version import installed_version
from .plan import OF_WEATHER, Value, Variant, sweepable

Row = dict[str, Any]  # a verdict's summary, or only "error"
_INDOORS = ("T_int", "RH_int", "T_rad_int")


@dataclass(frozen=True)
class Job:
    wall: Wall
    climate: Boundary
    options: Mapping[str, Any]  # of `assess`

    @property
    def key(self) -> str:
        """A hash of all that the verdict depends on. It is of contents, since a file can change under its name."""
        loads, rain = self.climate.loads, self.climate.rain
        trusted = rain.trusted if rain else None
        facts = [installed_version(), self.wall.identity, sorted(self.options.items()), self.climate.year, trusted]
        if rain and rain.estimated:
            facts.append("estimated rain")
        facts += [element_of(self.wall, self.climate), shelter_of(self.wall, self.climate)]
        if start_values := self.options.get("start_values"):
            facts.append(with_start_values(self.wall, start_values).identity)
        materials = (self.wall.material_of(layer) for layer in self.wall.layers if not layer.is_membrane)
        labels = [[each.kind, each.mould_class, each.critical_saturation] for each in materials]
        digest = hashlib.sha256(
            json.dumps([facts, labels, list(loads.columns), sorted(loads.hold), loads.end]).encode()
        )
        for values in (loads.time, *loads.columns.values()):
            digest.update(values.tobytes())
        return digest.hexdigest()[:32]


def run_job(job: Job) -> Row:
    options: dict[str, Any] = dict(job.options)
    try:
        with warnings.catch_warnings(action="ignore", category=OldNameWarning):
            return assess(job.wall, job.climate, fields=False, **options).summary()
    except Exception as error:  # whatever one variant does, the others go on
        return failure(error)


def failure(error: BaseException) -> Row:
    return {"error": str(error) if isinstance(error, WallfmuError) else f"{type(error).__name__}: {error}"}


@dataclass
class Base:
    """What the variants have in common."""

    wall: Wall  # without probes, which in a thinner wall might lie outside
    climate: Weather | Boundary | str | None
    exposure: Exposure
    climate_options: Mapping[str, Any]  # of `make_climate`
    options: Mapping[str, Any]
    _weathers: dict[str, Weather | InputError] = field(default_factory=dict)
    _indoors: dict[tuple[Weather, str], Boundary] = field(default_factory=dict)

    @cached_property
    def _parameters(self) -> dict[str, Parameter]:
        """Under weather, the rain factor is that of the exposure."""
        is_given = isinstance(self.climate, Boundary)
        return {name: each for name, each in sweepable(self.wall).items() if is_given or name not in OF_WEATHER}

    def job(self, variant: Variant) -> Job:
        """Raises InputError if there can be no such wall or climate, or if a value would not do what it says."""
        changes = [(self._parameters[name], value) for name, value in variant.items() if name in self._parameters]
        wall = changed_wall(self.wall, changes)
        climate = self.climate if isinstance(self.climate, Boundary) else self._climate_of(variant, wall)
        started = with_start_values(wall, self.options["start_values"])
        for parameter, _ in changes:
            if reason := parameter.why_idle(started, climate.loads):
                raise InputError(f"{parameter.name} cannot vary here: {reason}")
        return Job(wall, replace(climate, loads=changed_loads(climate.loads, changes)), self.options)

    def _climate_of(self, variant: Variant, wall: Wall) -> Boundary:
        source: Any = variant.get("weather") or self.climate
        weather, exposure = self.weather(source), self._exposure_of(variant)
        options = dict(self.climate_options)
        indoor = str(variant.get("indoor", options.pop("indoor", "normal")))
        if (weather, indoor) not in self._indoors:
            self._indoors[weather, indoor] = make_climate(wall, weather, exposure, indoor, **options)
            return self._indoors[weather, indoor]
        # An indoor file is slow to read, and might change during the sweep, so the first reading serves for all.
        first, climate = self._indoors[weather, indoor], make_climate(wall, weather, exposure, **options)
        columns = climate.loads.columns
        inside = {name: values for name, values in first.loads.columns.items() if name in _INDOORS}
        has_stack = has_air_flow(wall) and "dp_air" not in options.get("inputs", ())
        if has_stack and not np.array_equal(inside["T_int"], columns["T_int"]):
            right, assumed = (
                stack_pressure(columns["T_ext"], each["T_int"], exposure.stack_height) for each in (inside, columns)
            )
            inside["dp_air"] = columns["dp_air"] + right - assumed
        loads = Loads(first.loads.time, columns | inside, True, first.loads.end, first.loads.start_date)
        description = climate.description | {"Indoors": first.description["Indoors"]}
        warnings = tuple(dict.fromkeys((*first.warnings, *climate.warnings)))
        return replace(climate, loads=loads, description=description, warnings=warnings)

    def _exposure_of(self, variant: Variant) -> Exposure:
        changes: dict[str, Any] = {name: value for name, value in variant.items() if name in EXPOSURE_UNITS}
        return replace(self.exposure, **changes)

    def weather(self, source: Value | None) -> Weather:
        """Each file is read once, so all variants see the same one."""
        if isinstance(source, Weather):
            return source
        path = str(source)
        if path not in self._weathers:
            try:
                self._weathers[path] = read_weather(path)
            except InputError as error:
                self._weathers[path] = error
        if isinstance(found := self._weathers[path], InputError):
            raise InputError(str(found))
        return found
