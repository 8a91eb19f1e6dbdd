"""`wallfmu run`: a wall under loads or weather, to results and a verdict."""

import sys
import time
from typing import TYPE_CHECKING, Any

import click

from ..files.atomic import atomic_path
from ..files.outputs import check_outputs
from ..model.engine import ENGINES
from ._building import run_building
from ._climate import SECONDS, ClimateChoice, climate_options, verdict_options
from ._verdict import (
    check_report_options,
    check_run_options,
    describe,
    messages_apart_from,
    report_options,
    write_verdicts,
)

if TYPE_CHECKING:
    from ..assessment import Verdict
    from ..climate import Boundary
    from ..model.wall import Wall
    from ..run import Results

HOUR = 3600.0

_EXAMPLES = """\b
Examples:
  wallfmu run wall.toml --loads loads.csv --hold -o results.csv
  wallfmu run wall.toml --weather site.epw --azimuth 225 --years 5 --report wall.html
  wallfmu run thin.toml thick.toml --weather site.epw --azimuth 225 --years 5 --report both.html
  wallfmu run wall.toml --weather site.epw --azimuth 225 --write-loads loads.csv
  wallfmu run wall.toml --weather site.epw --azimuth 225 --years 5 --save-state settled.state
  wallfmu run building.toml --weather site.epw -o results.csv --report building.html"""


@click.command(epilog=_EXAMPLES)
@click.argument("wall_file", metavar="WALL")
@click.argument("other_walls", metavar="[OTHER WALLS]...", nargs=-1)
@climate_options
@click.option("--days", type=float, metavar="N", help="Days to run under weather, in place of --years.")
@verdict_options
@click.option("-o", "--output", metavar="FILE.csv", help="Write the time and the FMU's outputs.")
@report_options
@click.option("--record", metavar="FILE", help="Write the run as a recording, for `wallfmu judge`.")
@click.option(
    "--write-loads",
    "loads_files",
    metavar="FILE",
    multiple=True,
    help="Write the loads for FMPy (.csv) or Modelica (.txt). If nothing else is asked for, the wall is not run.",
)
@click.option("--save-state", metavar="FILE", help="Write the state at the end, for --start-state.")
@click.option(
    "--start-state",
    metavar="FILE",
    help="Start with the temperatures and water of a saved state. A building also goes on from its time.",
)
@click.option("--check-accuracy", is_flag=True, help="Run again with tighter tolerances, and report the change.")
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="kernel",
    show_default=True,
    help="The solver. The scipy engines are slow, and serve to check the kernel.",
)
@click.option("--step", type=SECONDS, default=600.0, help="The time step. Default: 10 min, or 15 for a building.")
@click.option("--interval", type=SECONDS, default=HOUR, help="The time between the rows of the results. Default: 1 h.")
@click.option("--mesh-tolerance", type=float, help="The accuracy in space. Smaller is finer. Default: 0.001.")
@click.option("--time-tolerance", type=float, help="Accuracy in time, such as 1e-3. By default steps are fixed.")
def run(wall_file: str, other_walls: tuple[str, ...], loads_files: tuple[str, ...], **options: Any) -> None:
    """Run a wall under loads or weather, or a building under weather.

    WALL is a wall file or the name of a built-in wall. Without an output file, the verdict is printed.
    Several walls are judged in the same climate, and set side by side in the report.
    In its place may stand a building file, or the built-in building `house`.
    """
    from ..building.layout import is_building

    if is_building(wall_file):
        run_building(wall_file, other_walls, options)
        return
    choice = ClimateChoice(options)
    names = ("output", "report", "json_file", "record", "save_state")
    outputs = [*(options[name] for name in names if options[name] is not None), *loads_files]
    check_outputs(outputs, [wall_file, *other_walls, *choice.files])
    of_one = {"-o": "output", "--json": "json_file", "--record": "record"}
    of_one |= {"--save-state": "save_state", "--start-state": "start_state"}
    flags = [flag for flag, name in of_one.items() if options[name]]
    if other_walls and (flags or loads_files):
        flag = flags[0] if flags else "--write-loads"
        raise click.UsageError(f"{flag} is for one wall, but there are several: {wall_file}, {other_walls[0]}.")
    check_report_options(options, outputs)
    if options["start_values"] and options["start_state"]:
        raise click.UsageError("Give --start-values or --start-state, but not both.")
    check_run_options(options, outputs)

    with messages_apart_from(outputs, alone=[options["record"]] if options["record"] else []):
        if other_walls:
            _run_several([wall_file, *other_walls], choice, options)
        else:
            _run(wall_file, choice, loads_files, options)


def _run_several(wall_files: list[str], choice: ClimateChoice, options: dict[str, Any]) -> None:
    from ..climate.boundary import cautions_of
    from ..model.wall_file import load_wall

    walls = [load_wall(wall_file) for wall_file in wall_files]  # so that a mistake in the last costs no run
    verdicts, described = [], None
    for number, (wall_file, wall) in enumerate(zip(wall_files, walls, strict=True), 1):
        climate = choice.read(wall)
        facts = (str(climate), cautions_of(climate))
        click.echo(f"{number}. {wall.name} ({wall_file})")
        describe(wall, climate, with_climate=facts != described)
        described = facts
        verdicts.append(_judge(wall_file, wall, climate, options))
        click.echo(f"\n{verdicts[-1]}\n")
    if report := options["report"]:
        write_verdicts(verdicts, options)
        click.echo(f"Wrote {report}")


def _accuracy(options: dict[str, Any]) -> dict[str, Any]:
    return {name: options[name] for name in ("mesh_tolerance", "time_tolerance") if options[name] is not None}


def _judge(wall_file: str, wall: "Wall", climate: "Boundary", options: dict[str, Any]) -> "Verdict":
    from ..assessment import assess
    from ..assessment.verdict import with_command

    names = ("step", "engine", "check_accuracy", "start_state", "flaws", "start_values")
    keywords = {name: options[name] for name in names} | _accuracy(options)
    verdict = assess(
        wall, climate, fields=bool(options["report"] or options["record"]), progress=sys.stderr.isatty(), **keywords
    )
    return with_command(verdict, click.get_current_context().meta.get("wallfmu.command", "wallfmu run"), wall_file)


def _run(wall_file: str, choice: ClimateChoice, loads_files: tuple[str, ...], options: dict[str, Any]) -> None:
    from ..climate import write_loads
    from ..model.wall_file import load_wall
    from ..run.recording_file import save_recording
    from ..run.simulation import Simulation, run_loads

    wall = load_wall(wall_file)
    climate = choice.read(wall)
    loads = climate.loads
    describe(wall, climate)
    if options["start_state"]:
        click.echo(f"Start: the saved state {options['start_state']}")

    output, report, json_file, record = (options[name] for name in ("output", "report", "json_file", "record"))
    step, engine, check_accuracy = options["step"], options["engine"], options["check_accuracy"]
    save_state, start_state = options["save_state"], options["start_state"]
    progress = sys.stderr.isatty()
    judges = report or json_file or record or check_accuracy or not (output or loads_files or save_state)
    if engine != "kernel" and (judges or output or save_state):
        click.echo(f"The {engine} engine is thousands of times slower than the kernel. Try a few days first.", err=True)
    verdict = results = None
    state = b""
    started = time.perf_counter()
    if judges:
        verdict = _judge(wall_file, wall, climate, options)
        results, state = verdict.results, verdict.end_state
    needs_own_run = output and options["interval"] != HOUR  # a verdict's own results are hourly
    if needs_own_run or (results is None and (output or save_state)):
        keywords = {"start_state": start_state, "start_values": options["start_values"], **_accuracy(options)}
        simulation = Simulation(wall, engine=engine, **keywords)
        results = run_loads(simulation, loads, step, options["interval"], progress)  # unset inputs were reported above
        state = simulation.save_state()
    seconds = time.perf_counter() - started

    # Only now is anything written, so a run that fails leaves nothing behind.
    for path in loads_files:
        write_loads(loads, path)
    if results is not None and output:
        results.to_csv(output)
    if save_state:
        with atomic_path(save_state) as scratch:
            scratch.write_bytes(state)
    if verdict is not None:
        if record:
            save_recording(verdict.recording, record)
        write_verdicts([verdict], options)
        click.echo(f"\n{verdict}\n")
    if written := [path for path in (output, report, json_file, record, save_state, *loads_files) if path]:
        click.echo(f"Wrote {', '.join(written)}")
    if results is not None:
        click.echo(_closing_line(results, seconds))


def _closing_line(results: "Results", seconds: float) -> str:
    water, span = results["water"], results.time[-1] - results.time[0]
    simulated = f"{span / (24 * HOUR):.4g} days" if span > 48 * HOUR else f"{span / HOUR:.3g} h"
    return (
        f"Water {water[0]:.2f} -> {water[-1]:.2f} kg/m2, balance error {results.water_balance:.0e}; "
        f"{simulated} in {results.statistics['steps']:,.0f} steps and {seconds:.1f} s"
    )
