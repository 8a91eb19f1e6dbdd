"""`wallfmu run` for a building."""

import sys
import time
from typing import Any

import click
from click.core import ParameterSource

from ..files.outputs import check_outputs
from ._climate import ClimateChoice
from ._verdict import check_report_options, messages_apart_from

# The other options are for a wall alone: a building's file says what they would.
_OF_WEATHER = (
    "weather",
    "site",
    "light_offset",
    "rain",
    "yearly_rain",
    "column",
    "allow_gaps",
    "start",
    "years",
    "days",
)
_OF_RUN = ("wall_file", "other_walls", "output", "step", "interval")


def given_options() -> dict[str, str]:
    """The flag of each option that stands on the command line, by its name."""
    context = click.get_current_context()
    given = (each for each in context.command.params if each.name)
    return {
        str(each.name): max(each.opts, key=len)
        for each in given
        if context.get_parameter_source(str(each.name)) != ParameterSource.DEFAULT
    }


def run_building(source: str, others: tuple[str, ...], options: dict[str, Any]) -> None:
    from ..building.building import Building, coupling_of
    from ..climate import read_weather

    given = given_options()
    if others:
        raise click.UsageError(f"A building runs alone, but there is also {others[0]}.")
    if flags := [flag for name, flag in given.items() if name not in (*_OF_WEATHER, *_OF_RUN)]:
        raise click.UsageError(f"{flags[0]} is for a wall alone, but {source} is a building.")
    if options["weather"] is None:
        raise click.UsageError("A building needs --weather FILE.")
    choice, output = ClimateChoice(options), options["output"]
    outputs = [output] if output else []
    check_report_options(options, outputs)
    with messages_apart_from(outputs):
        weather = read_weather(options["weather"], **choice.reading_options)
        step = {"step": options["step"]} if "step" in given else {}
        building = Building(source, weather, start=options["start"], **step)
        check_outputs(outputs, [source, *map(str, coupling_of(building).layout.paths), *choice.files])
        started = time.perf_counter()
        length = {name: options[name] for name in ("days", "years", "interval")}
        results = building.run(**length, progress=sys.stderr.isatty())
        seconds = time.perf_counter() - started
        if output:
            results.to_csv(output)
            click.echo(f"Wrote {output}")
        click.echo(
            f"Balance errors: energy {results.energy_balance:.0e}, water {results.water_balance:.0e}; "
            f"{results.time[-1] / 86400:.4g} days in {results.statistics['steps']:,.0f} steps and {seconds:.1f} s"
        )
