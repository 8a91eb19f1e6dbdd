"""modelDescription.xml, for FMI 2 and FMI 3."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...model.wall import Wall
from .options import Options
from .resource import Role
from .variables import FmuVariable, start_dependencies

_YEAR = 365 * 86400
_KINDS = {  # causality and variability
    Role.INPUT: ("input", "continuous"),
    Role.TUNABLE: ("parameter", "tunable"),
    Role.FIXED: ("parameter", "fixed"),
    Role.LOCKED: ("parameter", "fixed"),
    Role.OUTPUT: ("output", "continuous"),
    Role.TIME: ("independent", "continuous"),
}
_DERIVED_UNITS = {
    "J": {"kg": 1, "m": 2, "s": -2},
    "W": {"kg": 1, "m": 2, "s": -3},
    "Pa": {"kg": 1, "m": -1, "s": -2},
}
_DISPLAY_UNITS = {"K": {"name": "degC", "offset": "-273.15"}}
_NOT_IN_XML = re.compile("[^\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class Subject(NamedTuple):
    """What an FMU is of."""

    kind: str  # "wall" or "building"
    name: str
    summary: str
    stop_time: float = _YEAR  # of the default experiment

    @property
    def identifier(self) -> str:
        """Names the binaries and, in Modelica tools, the block. The prefix keeps it clear of keywords and devices."""
        plain = unicodedata.normalize("NFKD", self.name).encode("ascii", "ignore").decode().lower()
        words = re.findall("[a-z0-9]+", plain)
        return "_".join(words if words[:1] == [self.kind] else [self.kind, *words])[:48].rstrip("_")


def subject_of(wall: Wall) -> Subject:
    return Subject("wall", wall.name, "heat and moisture, per square metre of wall")


def identifier_of(wall: Wall) -> str:
    return subject_of(wall).identifier


def model_description(subject: Subject, options: Options, variables: Sequence[FmuVariable], guid: str) -> bytes:
    identifier = subject.identifier
    root = Element(
        "fmiModelDescription",
        {
            "fmiVersion": f"{options.fmi}.0",
            "modelName": identifier,
            "guid" if options.fmi == 2 else "instantiationToken": guid,
            "description": _NOT_IN_XML.sub(" ", f"{subject.name}: {subject.summary}"),
            "license": "MIT",
            "generationTool": "wallfmu" if options.native else "wallfmu with PythonFMU 0.7.0",
            "variableNamingConvention": "flat",
        },
    )
    if options.fmi == 2:
        root.set("numberOfEventIndicators", "1" if options.model_exchange else "0")
    _add_interfaces(root, options, identifier)
    _add_units(root, variables)
    categories = _add(root, "LogCategories")
    _add(categories, "Category", name="logStatusWarning", description="What may make the results misleading")
    _add(categories, "Category", name="logStatusError", description="Why a call failed")
    _add(root, "DefaultExperiment", startTime=0, stopTime=subject.stop_time, stepSize=600)
    _add_variables(root, options, variables)
    _add_structure(root, options, variables)
    return _to_bytes(root)


def build_description(wall: Wall) -> bytes:
    """FMI 3 lists the sources in a file of their own."""
    root = Element("fmiBuildDescription", fmiVersion="3.0")
    files = _add(_add(root, "BuildConfiguration", modelIdentifier=identifier_of(wall)), "SourceFileSet", language="C99")
    _add(files, "SourceFile", name=f"{identifier_of(wall)}.c")
    return _to_bytes(root)


def _add(parent: Element, tag: str, **attributes: object) -> Element:
    """Leaves out attributes that are None."""
    text = {key: str(value).lower() if isinstance(value, bool) else str(value) for key, value in attributes.items()}
    return SubElement(parent, tag, {key: text[key] for key, value in attributes.items() if value is not None})


def _to_bytes(root: Element) -> bytes:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'.encode()


def _add_interfaces(root: Element, options: Options, identifier: str) -> None:
    """pythonfmu needs Python, but does not say so with needsExecutionTool: PyFMI refuses any FMU that does."""
    state = "FMUstate" if options.fmi == 2 else "FMUState"
    common = {"modelIdentifier": identifier, f"canGetAndSet{state}": True, f"canSerialize{state}": True}
    if options.fmi == 2:
        common["canNotUseMemoryManagementFunctions"] = True
    if options.model_exchange:
        _add(root, "ModelExchange", **common)
    interpolates = options.native if options.fmi == 2 else None
    _add(root, "CoSimulation", **common, canHandleVariableCommunicationStepSize=True, canInterpolateInputs=interpolates)
    if options.model_exchange:
        for interface in list(root):
            _add(_add(interface, "SourceFiles"), "File", name=f"{identifier}.c")


def _exponents(unit: str) -> dict[str, int]:
    """Of the base units, in a unit written as "kg/(m2.s.Pa)"."""
    exponents: Counter[str] = Counter()
    for sign, factors in zip((1, -1), unit.split("/"), strict=False):
        for symbol, power in re.findall(r"([A-Za-z]+)(\d?)", factors):
            for base, exponent in _DERIVED_UNITS.get(symbol, {symbol: 1}).items():
                exponents[base] += sign * exponent * int(power or 1)
    return {base: exponent for base, exponent in exponents.items() if exponent}


def _add_units(root: Element, variables: Sequence[FmuVariable]) -> None:
    definitions = _add(root, "UnitDefinitions")
    for name in sorted({variable.quantity.unit for variable in variables}):
        unit = _add(definitions, "Unit", name=name)
        _add(unit, "BaseUnit", **_exponents(name))
        if name in _DISPLAY_UNITS:
            _add(unit, "DisplayUnit", **_DISPLAY_UNITS[name])


def _add_variables(root: Element, options: Options, variables: Sequence[FmuVariable]) -> None:
    parent = _add(root, "ModelVariables")
    for variable in variables:
        quantity = variable.quantity
        causality, variability = _KINDS[variable.role]
        common = {"name": quantity.name, "valueReference": variable.reference, "description": quantity.description}
        common |= {"causality": causality, "variability": variability}
        limits = {"min": quantity.minimum, "max": quantity.maximum}
        real: dict[str, object] = {"unit": quantity.unit, "start": variable.start}
        real |= {key: float(limit) for key, limit in limits.items() if isfinite(limit)}
        if options.fmi == 2:
            _add(_add(parent, "ScalarVariable", **common), "Real", **real)
        else:
            _add(parent, "Float64", **common, **real)


def _add_structure(root: Element, options: Options, variables: Sequence[FmuVariable]) -> None:
    structure = _add(root, "ModelStructure")
    # FMI 2 points at a variable by its position, and FMI 3 by its value reference.
    pointers = {v.name: index if options.fmi == 2 else v.reference for index, v in enumerate(variables, 1)}
    outputs = [variable for variable in variables if variable.role == Role.OUTPUT]
    given = [variable for variable in variables if variable.role < Role.OUTPUT]
    for tag in ("Output", "InitialUnknown"):
        group = _add(structure, f"{tag}s") if options.fmi == 2 else structure
        for output in outputs:
            knowns = start_dependencies(output, given) if tag == "InitialUnknown" else []
            dependencies = " ".join(str(pointers[known.name]) for known in knowns)
            if options.fmi == 2:
                _add(group, "Unknown", index=pointers[output.name], dependencies=dependencies)
            else:
                _add(group, tag, valueReference=pointers[output.name], dependencies=dependencies)
