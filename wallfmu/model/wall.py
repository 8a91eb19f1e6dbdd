"""A wall: its layers from exterior to interior, its two faces, its start state and its probes."""

import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate, groupby
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from . import quantities
from .display import html_table
from .initial import Course, Initial
from .laws import nominal_sd
from .layer import MAX_SOURCES, Layer, LayerInitial
from .library import builtin_materials, builtin_membranes, physics_in_version_1
from .like import with_own_bases
from .material import Material, is_air_gap
from .measures import from_permeance, from_perms, with_masses_converted
from .probe import Probe
from .schema import Section, at_most, check_format, like, suggestion, within
from .sources import Feed, RainLeak, Source
from .water import DELTA_AIR

FORMAT = 1
MAX_LAYERS = 100
MAX_FEEDS = 32  # the kernel has room for so many inputs of sources
MAX_PROBES = 1000
MAX_MATERIALS = 1000

# Probe names that would repeat a variable, with its stem. This never grows: a later variable gives way to the probe.
_RESERVED = dict.fromkeys(["ext", "int", "rad_ext", "rad_int", "surf_ext", "surf_int", "start"], "T")
_RESERVED |= dict.fromkeys(["rain", "runoff", "vap_ext", "vap_int"], "g")

Element = Literal["wall", "roof", "floor"]
Beyond = Literal["outdoors", "ground", "room"]
HeatTransfer = Annotated[float, like(quantities.H)]
VapourTransfer = Annotated[float, like(quantities.BETA), BeforeValidator(from_perms)]


class Face(Section):
    """A wall's `exterior` or `interior`: the keys of that table in the wall file."""

    heat_transfer: HeatTransfer
    vapour_transfer: VapourTransfer
    emissivity: Annotated[float, within(0, 1, hint="It must be a fraction: 90 % is 0.9.")] = 0.0
    fixed: bool = False
    coating_sd: Annotated[float, within(0, 1e7, "m"), from_permeance(False)] = 0.0  # lets rain pass

    @model_validator(mode="after")
    def _coating_has_an_effect(self) -> Self:
        if self.fixed and self.coating_sd:
            raise ValueError("a fixed face cannot have a coating_sd. Give the coat as a membrane, or open the face.")
        return self

    def _physics(self) -> list[Any]:
        """What a saved state must agree in."""
        return [self.fixed, self.emissivity, *([self.coating_sd] if self.coating_sd else [])]


class Exterior(Face):
    heat_transfer: HeatTransfer = 25.0
    vapour_transfer: VapourTransfer = 2e-7


class Interior(Face):
    heat_transfer: HeatTransfer = 8.0
    vapour_transfer: VapourTransfer = 3e-8


def _with_start_by_volume(layer: Any, own: Mapping[str, Any]) -> Any:
    if not isinstance(layer, Mapping) or "initial" not in layer or not isinstance(layer.get("material"), str):
        return layer
    material = own.get(layer["material"]) or builtin_materials().get(layer["material"])
    if isinstance(material, Mapping) and "density" not in material:
        material = builtin_materials().get(str(material.get("like")))
    density = material["density"] if isinstance(material, Mapping) else getattr(material, "density", None)
    return {**layer, "initial": with_masses_converted(layer["initial"], density)}


class Wall(Section):
    """The content of a wall file; the keyword arguments are its keys."""

    format: int = FORMAT
    name: Annotated[str, Field(max_length=1000)] = "Wall"
    # These two tell the verdict what the name may not. They change no number of a run.
    element: Element | None = None
    beyond: Beyond | None = None  # what the exterior face looks at
    freezing: bool = False
    initial: Initial = Initial()
    exterior: Exterior = Exterior()
    interior: Interior = Interior()
    layers: Annotated[tuple[Layer, ...], at_most(MAX_LAYERS)]
    probes: Annotated[tuple[Probe, ...], at_most(MAX_PROBES)] = ()
    materials: Annotated[dict[str, Material], at_most(MAX_MATERIALS)] = Field(default_factory=dict)

    @model_validator(mode="wrap")
    @classmethod
    def _format_is_known(cls, values: Any, handler: Any) -> Any:
        check_format(values, FORMAT)
        return handler(values)

    @model_validator(mode="before")
    @classmethod
    def _with_materials_looked_up(cls, values: Any) -> Any:
        """`like` and a start by mass need another part of the file."""
        if not isinstance(values, Mapping):
            return values
        values, own = dict(values), values.get("materials")
        if isinstance(own, Mapping) and len(own) <= MAX_MATERIALS:
            own = values["materials"] = with_own_bases(own)
        if isinstance(layers := values.get("layers"), list | tuple):
            values["layers"] = [
                _with_start_by_volume(layer, own if isinstance(own, Mapping) else {}) for layer in layers
            ]
        return values

    @field_validator("probes")
    @classmethod
    def _with_depths(cls, probes: tuple[Probe, ...], others: ValidationInfo) -> tuple[Probe, ...]:
        thicknesses = [layer.thickness for layer in others.data.get("layers", ())]
        starts = list(accumulate(thicknesses, initial=0.0))

        def placed(probe: Probe) -> Probe:
            if probe.layer is None or not 1 <= probe.layer <= len(thicknesses):
                return probe
            return probe.model_copy(update={"depth": starts[probe.layer - 1] + probe.at * thicknesses[probe.layer - 1]})

        return tuple(map(placed, probes))

    @model_validator(mode="after")
    def _layers_are_known(self) -> Self:
        if all(layer.is_membrane for layer in self.layers):
            raise ValueError("layers: a wall needs at least one layer with a material and a thickness")
        for number, layer in enumerate(self.layers, 1):
            name = layer.material
            if layer.is_membrane or name in self.materials or name in builtin_materials():
                continue
            if name in builtin_membranes():
                raise ValueError(f"layers[{number}].thickness: {name!r} is a membrane. Remove the thickness.")
            fix = suggestion(name, [*self.materials, *builtin_materials(), *builtin_membranes()])
            raise ValueError(
                f"layers[{number}].material: unknown material {name!r:.80}. "
                + (fix or "Define it under [materials], or pick one that `wallfmu materials` lists.")
            )
        return self

    @model_validator(mode="after")
    def _start_values_exist(self) -> Self:
        self.initial._check_depths(self.interfaces)
        for number, layer in enumerate(self.layers, 1):
            if layer.initial and layer.initial.water_content is not None:
                driest = float(self.material_of(layer).curves([0]).w[0])
                if layer.initial.water_content < driest - 1e-3:
                    raise ValueError(
                        f"layers[{number}].initial.water_content: the isotherm never falls below {driest:.3g} kg/m3. "
                        "For a bone-dry start, give relative_humidity = 0."
                    )
        return self

    @model_validator(mode="after")
    def _sources_agree(self) -> Self:
        names = [source.name for _, source in sources_of(self) if isinstance(source, Feed)]
        if len(sources_of(self)) > MAX_SOURCES or len(names) > MAX_FEEDS:
            raise ValueError(f"layers: a wall may have {MAX_SOURCES} sources, {MAX_FEEDS} of them of heat or water")
        for position, source in reversed(sources_of(self)):
            if not isinstance(source, Feed):
                continue
            place = f"layers[{position + 1}].sources"
            if names.count(source.name) > 1:
                raise ValueError(f"{place}: two sources have the name {source.name!r}. Rename one: each is an input.")
            if source.kind == "water" and any(probe.name == f"source_{source.name}" for probe in self.probes):
                raise ValueError(
                    f"{place}: there would be two variables g_source_{source.name}. Rename it or the probe."
                )
        shares = sum(source.share for _, source in sources_of(self) if isinstance(source, RainLeak))
        if shares > 1 + 1e-9:
            raise ValueError(
                f'layers: the rain leaks take {shares:g} of the rain, which is over 1. Write 1 % as "1 %".'
            )
        return self

    @model_validator(mode="after")
    def _probes_fit(self) -> Self:
        names = Counter(probe.name for probe in self.probes)
        for number, probe in enumerate(self.probes, 1):
            if probe.layer is not None and not 1 <= probe.layer <= len(self.layers):
                raise ValueError(
                    f"probes[{number}].layer: the wall has layers 1 to {len(self.layers)}, not {probe.layer}"
                )
            if probe.layer is not None and self.layers[probe.layer - 1].is_membrane:
                raise ValueError(
                    f"probes[{number}].layer: layer {probe.layer} is a membrane, which has no inside. Name the layer "
                    "beside it, with at = 0 or at = 1."
                )
            if probe.depth > self.thickness * (1 + 1e-9):
                raise ValueError(
                    f"probes[{number}].depth: {probe.depth:g} m is outside the wall, which is {self.thickness:g} m "
                    "thick. Give it in metres from the exterior face."
                )
            if probe.name in _RESERVED or names[probe.name] > 1:
                name = f"{_RESERVED.get(probe.name, 'T')}_{probe.name}"
                raise ValueError(f"probes[{number}].name: there would be two variables {name}. Rename the probe.")
        return self

    def material_of(self, layer: Layer) -> Material:
        """The material of a layer that is not a membrane. The wall's own materials hide built-in ones."""
        material = named_material(self, layer)
        if not is_air_gap(material):
            return material
        # Air layers with nothing between them are one gap.
        runs = groupby(self.layers, lambda each: not each.is_membrane and is_air_gap(named_material(self, each)))
        gap = next((run for run in (list(run) for _, run in runs) if any(each is layer for each in run)), [layer])
        return material.model_copy(update={"for_thickness": sum(each.thickness for each in gap)})

    @property
    def faces(self) -> tuple[Face, Face]:
        """The exterior face and the interior face."""
        return self.exterior, self.interior

    @property
    def interfaces(self) -> tuple[float, ...]:
        """The depth at which each layer starts, then the interior face's."""
        return tuple(accumulate((layer.thickness for layer in self.layers), initial=0.0))

    @property
    def thickness(self) -> float:
        """The thickness of all layers together, in metres."""
        return self.interfaces[-1]

    @property
    def identity(self) -> str:
        """A hash of the content and of the built-in materials in use, but not of `element` and `beyond`.

        It is the same on every machine.
        """
        used = [None if layer.is_membrane else self.material_of(layer).physics() for layer in self.layers]
        content = [self.model_dump(mode="json", exclude_defaults=True, exclude={"element", "beyond"}), used]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    @property
    def state_key(self) -> bytes:
        """Tells walls apart by layers and faces, and is the same in every release. Version 1 states hold it.

        :meta private:
        """
        faces = self._outer_physics()
        layers = [self._layer_in_version_1(layer) for layer in self.layers]
        layers += [[k, *layer._further_physics()] for k, layer in enumerate(self.layers) if layer._further_physics()]
        return hashlib.sha256(json.dumps([layers, faces], sort_keys=True).encode()).digest()[:8]

    def _outer_physics(self) -> list[Any]:
        """What a saved state must agree in, apart from the layers."""
        return [*(face._physics() for face in self.faces), *(["freezing"] if self.freezing else [])]

    def _layer_in_version_1(self, layer: Layer) -> Any:
        """With a built-in material's data as they were then, since later releases correct them."""
        then = physics_in_version_1().get(str(layer.material))
        if layer.is_membrane:
            return then if then and layer.sd == builtin_membranes()[str(layer.material)].sd else layer._plain_sd
        return [
            layer.thickness,
            then if then and layer.material not in self.materials else self.material_of(layer).physics(),
        ]

    def replace(self, **changes: Any) -> Self:
        """A start profile stretches with layers whose thickness changes, as it does with the parameters."""
        if not self.initial.profile or "layers" not in changes or "initial" in changes:
            return super().replace(**changes)
        bare = super().replace(**changes, initial={"profile": []})
        is_alike = [layer.is_membrane for layer in bare.layers] == [layer.is_membrane for layer in self.layers]
        if not is_alike or bare.interfaces == self.interfaces:
            return super().replace(**changes)
        return bare.replace(initial=self.initial._stretched(self.interfaces, bare.interfaces))

    def _repr_html_(self) -> str:
        rows = (
            [
                str(number),
                layer.material or "membrane",
                *self._sizes_in_words(layer),
                ", ".join(s.kind for s in layer.sources),
            ]
            for number, layer in enumerate(self.layers, 1)
        )
        caption = f"{self.name}: {1000 * self.thickness:.6g} mm, from exterior to interior"
        return html_table(caption, ["Layer", "Material", "mm", "λ, W/(m K)", "sd, m", "Sources"], rows)

    def _sizes_in_words(self, layer: Layer) -> list[str]:
        """Its thickness, conductivity and sd, at 50 % RH."""
        if layer.sd is not None:
            return ["", "", f"{nominal_sd(layer.sd):.4g}"]
        curves = self.material_of(layer).curves(0.5)
        sd = layer.thickness * DELTA_AIR / curves.delta
        return [f"{1000 * layer.thickness:g}", f"{curves.conductivity:.3g}", f"{sd:.3g}"]

    def to_dict(self) -> dict[str, Any]:
        """The content of its wall file, as plain data in SI."""
        return {"format": FORMAT} | super().to_dict()


def named_material(wall: Wall, layer: Layer) -> Material:
    name = str(layer.material)
    return wall.materials[name] if name in wall.materials else builtin_materials()[name]


def start_courses(wall: Wall, position: int) -> dict[str, Course]:
    """The start profile's T and RH within a layer, each unless the layer has its own start value."""
    own, ends = wall.layers[position].initial or LayerInitial(), wall.interfaces[position : position + 2]
    courses = {}
    if own.temperature is None:
        courses["T"] = wall.initial._course("temperature", *ends)
    if own.relative_humidity is None and own.water_content is None:
        courses["RH"] = wall.initial._course("relative_humidity", *ends)
    return {name: course for name, course in courses.items() if course}


def overruled_starts(wall: Wall) -> set[str]:
    """The parameters that the start profile leaves without effect."""
    keys = {"T_start": "temperature", "RH_start": "relative_humidity"}
    return {name for name, key in keys.items() if wall.initial._points(key)}


def sources_of(wall: Wall) -> list[tuple[int, Source]]:
    """Each with the position of its layer."""
    return [(position, source) for position, layer in enumerate(wall.layers) for source in layer.sources]


def air_resistance(wall: Wall, layer: Layer) -> float | None:
    """Of a membrane, or of each metre of any other layer. None if it is airtight."""
    conductance = layer.air_permeance if layer.is_membrane else wall.material_of(layer).air_permeability
    if conductance is None and not layer.is_membrane and is_air_gap(wall.material_of(layer)):
        return 0.0
    return conductance and 1 / conductance


def has_air_flow(wall: Wall) -> bool:
    resistances = [air_resistance(wall, layer) for layer in wall.layers]
    return None not in resistances and any(resistances)
