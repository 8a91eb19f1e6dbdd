"""`wallfmu build`: write a wall or a building as an FMU, or a wall as a Modelica package."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from ..errors import InputError
from ..export.fmu.options import FMI_VERSIONS, HUMIDITIES, PLATFORMS
from ..model.engine import ENGINES
from ._climate import _OPTIONS, SECONDS, ClimateChoice, _flag

_OF_READING = ("site", "light_offset", "rain", "yearly_rain", "column", "allow_gaps")
_FOR_FMUS_ONLY = ("output", "engine", "fmi", "humidity", "coefficient_inputs", "weather", "start", "step")


def _weather_options(command: Callable[..., None]) -> Callable[..., None]:
    for name in reversed((*_OF_READING, "start")):
        command = click.option(_flag(name), name, default=None, **_OPTIONS[name])(command)
    return command


@click.command()
@click.argument("wall")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="The FMU to write. By default it is named after WALL."
)
@click.option("--native", is_flag=True, help="Make an FMU that needs no Python. Use it for any host but Python.")
@click.option("--modelica", metavar="FOLDER", help="Write a Modelica package in place of an FMU, named after FOLDER.")
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="kernel",
    show_default=True,
    help="The solver. The scipy engines are slow, and are meant for checking the kernel.",
)
@click.option(
    "--fmi",
    type=click.Choice(FMI_VERSIONS),
    default=2,
    show_default=True,
    help="The version of the FMI standard. An FMU of version 3 is always native.",
)
@click.option(
    "--platform",
    "platforms",
    type=click.Choice([*PLATFORMS, "all"]),
    multiple=True,
    help="Add binaries for this platform. It may be repeated. It needs ziglang, unless wallfmu came from a wheel.",
)
@click.option(
    "--humidity",
    type=click.Choice(HUMIDITIES),
    default="relative",
    show_default=True,
    help="How the FMU takes the air's humidity: as the inputs `RH_*`, `X_*` or `p_v_*`.",
)
@click.option(
    "--coefficient-inputs",
    is_flag=True,
    help="Make the surface coefficients `h_*` and `beta_*` inputs, in place of parameters.",
)
@click.option("--start-state", metavar="FILE", help="Start from a state that `wallfmu run --save-state` wrote.")
@click.option("--weather", metavar="FILE", help="The weather that a building's FMU carries, as in `wallfmu run`.")
@_weather_options
@click.option("--step", type=SECONDS, help="The longest of a building's own steps. Default: 15 min.")
def build(wall: str, output: Path | None, native: bool, modelica: str | None, **options: Any) -> None:
    """Build an FMU or a Modelica package from a wall, or an FMU from a building.

    WALL is a wall file or the name of a built-in wall. With --weather, it is a building file or the built-in
    building `house`.
    """
    from ..building.layout import is_building
    from ..climate import read_weather
    from ..export.fmu.binaries import compiles_with_zig
    from ..export.fmu.builder import build_fmu

    fmi, platforms = options["fmi"], options["platforms"]
    native = native or fmi == 3
    reading = {name: options.pop(name) for name in _OF_READING}
    of_reading = [name for name, value in reading.items() if value is not None]
    if of_reading and options["weather"] is None:
        raise click.UsageError(f"{_flag(of_reading[0])} works only with --weather, for a building.")
    if modelica is not None and is_building(wall):
        raise InputError("--modelica is for a wall. For a building, drop it, and import the FMU into your tool.")
    if platforms and compiles_with_zig():
        click.echo("Compiling with zig. The first build for a platform can take minutes.", err=True)
    if modelica is not None:
        _build_package(wall, modelica, platforms, options["start_state"])
        return
    if options["weather"] is not None:
        choice = ClimateChoice(dict.fromkeys(_OPTIONS) | reading | {"weather": options["weather"]})
        options["weather"] = read_weather(options["weather"], **choice.reading_options)
    path = build_fmu(wall, output or f"{Path(wall).stem}.fmu", native=native, **options)
    click.echo(f"Wrote {path}: FMI {fmi}.0, {'native' if native else 'pythonfmu'}, {path.stat().st_size / 1e3:.0f} kB")
    if options["weather"] is not None:
        click.echo("It needs Python with numpy, scipy and pydantic to run.")
    elif not native and options["engine"] == "kernel":
        click.echo("It needs Python to run. For Dymola, OpenModelica or any host without Python, --native is better.")


def _build_package(wall: str, folder: str, platforms: tuple[str, ...], start_state: str | None) -> None:
    from ..export.modelica.builder import build_modelica

    for name in _FOR_FMUS_ONLY:
        if click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT:
            raise InputError(f"--{name.replace('_', '-')} is for FMUs, and --modelica writes none. Drop one of them.")
    path = build_modelica(wall, folder, platforms=platforms, start_state=start_state)
    click.echo(f"Wrote {path}. Load it in your Modelica tool, and simulate Examples.Room or use Wall.")
