"""Describes what programs can rely on. It uses only the public API, so it describes any release in the same way."""

import inspect
import re
import tempfile
import typing
from pathlib import Path

import click
import fmpy
import pydantic
from epw_files import write_epw

import wallfmu
from wallfmu.cli import main

TESTS = Path(__file__).parents[1]
WALL_WITH_PROBE = TESTS / "formats" / "wall_1.toml"
ICY_WALL = TESTS / "formats" / "icy_1.toml"
SAMPLE_LOADS = {"time": [0, 3600, 86400], "T_ext": [280, 275, 285], "RH_ext": [0.8, 0.9, 0.7], "g_rain": [0, 1e-4, 0]}


def source_of(wall):
    """A sample names a built-in wall, or a wall file in this folder."""
    return TESTS / "formats" / wall if wall.endswith(".toml") else wall


def call(positional=(), keywords=(), required=()):
    """How a function, a command or a table of the wall file is used."""
    return {"positional": list(positional), "keywords": sorted(keywords), "required": sorted(required)}


def breaks(old, new):
    """What a program written against `old` would trip over in `new`. Each maps names to a `call`, or to None."""
    found = []
    for name, was in old.items():
        now = new.get(name)
        if name not in new:
            found.append(f"{name} is gone")
        elif was and now:
            if now["positional"][: len(was["positional"])] != was["positional"]:
                found.append(f"{name} took {was['positional']} by position, and now takes {now['positional']}")
            found += [f"{name} no longer takes {key}" for key in was["keywords"] if key not in now["keywords"]]
            found += [f"{name} now requires {key}" for key in now["required"] if key not in was["required"]]
        elif was or now:
            found.append(f"{name} changed between a value and a function")
    return found


def python_names(folder):
    """The public names, and the members of the objects that they make."""
    names = {}
    for name in wallfmu.__all__:
        value = getattr(wallfmu, name)
        if inspect.isclass(value) and issubclass(value, Exception):
            names |= {f"{name} is a {base.__name__}": None for base in value.__mro__[:-2]}
        else:
            names[name] = _signature(value)
    for label, instance in _instances(folder).items():
        inherited = dir(pydantic.BaseModel) if isinstance(instance, pydantic.BaseModel) else ()
        for name in dir(instance):
            if not name.startswith("_") and name not in inherited:
                value = getattr(instance, name)
                names[f"{label}.{name}"] = _signature(value) if inspect.isroutine(value) else None
    return names


def _signature(function):
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    parameters = inspect.signature(function).parameters.values()
    return call(
        (each.name for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD),
        (stars.get(each.kind, each.name) for each in parameters if each.kind != each.POSITIONAL_ONLY),
        (each.name for each in parameters if each.default is each.empty and each.kind not in stars),
    )


def _instances(folder):
    """Objects, since a class does not show the attributes that its constructor sets."""
    wall = wallfmu.load_wall(WALL_WITH_PROBE)
    weather = wallfmu.read_weather(write_epw(folder))
    climate = wallfmu.make_climate(wall, weather, 270)
    verdict = wallfmu.assess(wall, climate)
    (folder / "sensors.csv").write_text("time,T_mid\n3600,288\n7200,287.5\n10800,287\n")
    comparison = wallfmu.compare_sensors(wall, verdict.results, folder / "sensors.csv")
    readings = "".join(f"{600 * row},{288 - row / 100}\n" for row in range(1, 144))
    (folder / "day.csv").write_text(f"time,T_mid\n{readings}")
    return {
        "fit_wall()": wallfmu.fit_wall(wall, SAMPLE_LOADS, folder / "day.csv", ["h_ext"], most_steps=2),
        "sensitivities()": wallfmu.sensitivities(wall, SAMPLE_LOADS, "T_mid.max", ["h_ext"]),
        "Wall": wall,
        "Wall.exterior": wall.exterior,
        "Wall.interior": wall.interior,
        "Wall.initial": wall.initial,
        "Wall.probes[]": wall.probes[0],
        "Layer": wall.layers[0],
        "Material": wall.material_of(wall.layers[0]),
        "Material.curves()": wall.material_of(wall.layers[0]).curves(0.5),
        "Loads": climate.loads,
        "Exposure": climate.exposure,
        "Simulation": wallfmu.Simulation(wall),
        "Results": verdict.results,
        "Verdict": verdict,
        "Verdict.figures": verdict.figures,
        "Verdict.findings[]": verdict.findings[0],
        "Verdict.numerics": verdict.numerics,
        "read_weather()": weather,
        "make_climate()": climate,
        "make_climate().rain": climate.rain,
        "compare_sensors()": comparison,
        "compare_sensors().series[]": comparison.series[0],
        "import_materials()": wallfmu.import_materials(next(TESTS.rglob("block.m6"))),
    }


def wall_file_keys(annotation=wallfmu.Wall, path="wall"):
    """Each table of a wall file. A law's table is named for its model."""
    if not (inspect.isclass(annotation) and issubclass(annotation, pydantic.BaseModel)):
        return {name: keys for part in typing.get_args(annotation) for name, keys in wall_file_keys(part, path).items()}
    fields = annotation.model_fields
    if "model" in fields:
        path += f"<{typing.get_args(fields['model'].annotation)[0]}>"
    tables = {path: call((), fields, (key for key, field in fields.items() if field.is_required()))}
    for key, field in fields.items():
        tables |= wall_file_keys(field.annotation, f"{path}.{key}")
    return tables


def commands(command=main, path="wallfmu"):
    """A flag is listed with what follows it, and once more for each of its choices."""
    flags = []
    for option in command.params:
        for flag in (*option.opts, *option.secondary_opts) if isinstance(option, click.Option) else ():
            flags.append(flag if option.is_flag else f"{flag} VALUE")
            flags += [f"{flag} VALUE, repeated"] * option.multiple
            flags += [f"{flag} {choice}" for choice in getattr(option.type, "choices", ())]
    arguments = [each.name for each in command.params if isinstance(each, click.Argument)]
    found = {path: call(arguments, flags, (each.opts[-1] for each in command.params if each.required))}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def layers_of(wall):
    return [[layer.material, layer.thickness] for layer in wallfmu.load_wall(wall).layers]


def fmu_variables(wall, folder, **options):
    """By name: the value reference, causality, variability and unit."""
    fmu = wallfmu.build_fmu(source_of(wall), folder / "wall.fmu", **options)
    description = fmpy.read_model_description(fmu, validate=False)
    return {
        each.name: [each.valueReference, each.causality, each.variability, each.unit]
        for each in description.modelVariables
    }


def modelica_names(wall, folder):
    """The classes of a wall's package, and the parameters and connectors that each declares."""
    text = wallfmu.build_modelica(wall, folder / wall).read_text(encoding="utf-8")
    names, within = [], []
    for line in re.sub(r'"(?:[^"\\]|\\.)*"', "", text).splitlines():
        if found := re.match(
            r"\s*(?:partial |impure )*(?:package|model|block|connector|class|function) (\w+)(?!.*=)", line
        ):
            within.append(found[1])
            names.append(".".join(within))
        elif within and line.strip() == f"end {within[-1]};":
            within.pop()
        elif found := re.match(r"\s*(?:parameter [\w.]+|[\w.]*(?:Input|Output|Port|Port_[ab]|Bus)) (\w+)", line):
            names.append(".".join([*within, found[1]]))
    return names


def sample_sweep(output):
    return wallfmu.sweep("timber_frame", SAMPLE_LOADS, {"thickness_3": [0.1, 0.2]}, output=output, workers=1)


def sample_verdict():
    """Two years of a damp room and a second run, so that hardly any value in the JSON is null."""
    climate = wallfmu.make_climate("timber_frame", _still_year(), 270, indoor="21 degC, 90 %", years=2)
    return wallfmu.assess("timber_frame", climate, step=3600, check_accuracy=True, fields=False)


def _still_year():
    with tempfile.TemporaryDirectory() as folder:
        showers = dict.fromkeys(range(0, 8760, 30), 2)
        return wallfmu.read_weather(write_epw(Path(folder), days=365, rain=showers))
