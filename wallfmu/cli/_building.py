"""`wallfmu run` and `wallfmu judge` for a building."""

import copy
import os
import sys
import time
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from ..errors import InputError
from ..files.atomic import atomic_path
from ..files.outputs import check_outputs
from ._climate import ClimateChoice, warn
from ._verdict import check_report_options, check_run_options, messages_apart_from, write_verdicts

if TYPE_CHECKING:
    from ..building.building import Building
    from ..building.results import BuildingResults
    from ..run.building_recording import BuildingRecording

_HOUR, _DAY = 3600.0, 86400.0
_LEAST_BYTES = 350  # that a recording takes for a surface and an hour

# The other options are for a wall alone: a building's file says what they would.
_OUTPUTS = ("output", "report", "json_file", "record", "save_state")
_OF_WEATHER = ("weather", "site", "light_offset", "rain", "yearly_rain", "column", "allow_gaps")
_OF_RUN = ("wall_file", "other_walls", "start", "years", "days", "step", "interval", "start_state")
_OF_VERDICT = ("flaws", "project", "author")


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
    if flags := [flag for name, flag in given.items() if name not in (*_OUTPUTS, *_OF_WEATHER, *_OF_RUN, *_OF_VERDICT)]:
        raise click.UsageError(f"{flags[0]} is for a wall alone, but {source} is a building.")
    if options["weather"] is None:
        raise click.UsageError("A building needs --weather FILE.")
    choice = ClimateChoice(options)
    outputs = [options[name] for name in _OUTPUTS if options[name] is not None]
    check_outputs(outputs, [source, *choice.files])
    check_report_options(options, outputs)
    check_run_options(options, outputs)
    with messages_apart_from(outputs, alone=[options["record"]] if options["record"] else []):
        weather = read_weather(options["weather"], **choice.reading_options)
        step = {"step": options["step"]} if "step" in given else {}
        building = Building(source, weather, start=options["start"], **step)
        check_outputs(outputs, coupling_of(building).layout.paths)
        if options["start_state"]:
            _restore(building, options["start_state"])
        _run(building, options, outputs)


def _restore(building: "Building", path: str) -> None:
    from ..files.limits import MAX_STATE_BYTES
    from ..files.text import read_bytes

    if not os.path.exists(path):  # noqa: PTH110  it takes any name
        raise InputError(f"{path}: no such file. `wallfmu run --save-state FILE` writes one.")
    state = read_bytes(path, MAX_STATE_BYTES)
    try:
        building.restore_state(state)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _run(building: "Building", options: dict[str, Any], outputs: list[str]) -> None:
    from ..assessment.building_runs import description_of, record_building
    from ..assessment.whole_building import judge_building
    from ..files.fingerprint import fingerprint
    from ..run.recording_file import save_recording
    from ..run.request import Origin

    for label, text in description_of(building).items():
        click.echo(f"{label}: {text}")
    output, record, save_state = options["output"], options["record"], options["save_state"]
    length, progress = {name: options[name] for name in ("days", "years")}, sys.stderr.isatty()
    judges = options["report"] or options["json_file"] or record or not outputs
    if record:
        _check_recording_fits(building, options)

    verdict = results = None
    started = time.perf_counter()
    if not judges or (output and options["interval"] != _HOUR):  # a verdict's own results are hourly
        results = (copy.copy(building) if judges else building).run(
            **length, interval=options["interval"], progress=progress
        )
    if judges:
        states = [fingerprint("start state", options["start_state"])] if options["start_state"] else []
        origin = Origin(click.get_current_context().meta.get("wallfmu.command", "wallfmu run"), states)
        recording, hourly = record_building(building, **length, progress=progress, origin=origin)
        verdict = judge_building(recording, hourly, options["flaws"], progress)
        results = results or hourly
    assert results is not None
    seconds = time.perf_counter() - started

    # Only now is anything written, so a run that fails leaves nothing behind.
    if output:
        results.to_csv(output)
    if save_state:
        with atomic_path(save_state) as scratch:
            scratch.write_bytes(building.save_state())
    if verdict is not None:
        write_verdicts([verdict], options)
        if record:
            save_recording(verdict.recording, record)
    click.echo(f"\n{verdict or _energy_table(results)}\n")
    if outputs:
        click.echo(f"Wrote {', '.join(outputs)}")
    click.echo(
        f"Balance errors: energy {results.energy_balance:.0e}, water {results.water_balance:.0e}; "
        f"{(results.time[-1] - results.time[0]) / _DAY:.4g} days in {results.statistics['steps']:,.0f} steps "
        f"and {seconds:.1f} s"
    )


def _check_recording_fits(building: "Building", options: dict[str, Any]) -> None:
    """Before the run, as far as that can be told."""
    from ..building.building import coupling_of, site_of
    from ..run.recording_file import check_size

    hours = 24 * options["days"] if options["days"] else site_of(building).hours(options["years"])
    check_size(options["record"], _LEAST_BYTES * hours * len(coupling_of(building).layout.walls))


def _energy_table(results: "BuildingResults") -> str:
    from ..assessment.building_verdict import text_table
    from ..verdict.rooms import KWH
    from ..verdict.words import amount, duration_text

    rows = []
    for room in results.rooms:
        totals = (results[f"{name}_total_{room}"] for name in ("heating", "cooling"))
        rows.append([room, *(amount((total[-1] - total[0]) / KWH) for total in totals)])
    span = duration_text(results.time[-1] - results.time[0])
    return text_table([f"Rooms in {span}", "Heating, kWh", "Cooling, kWh"], rows)


def judge_recorded_building(recording: "BuildingRecording", flaws: bool | None, options: dict[str, Any]) -> None:
    from ..assessment.whole_building import assess_building

    click.echo(str(recording.site))
    for sentence in recording.site.warnings:
        warn(sentence)
    verdict = assess_building(recording, flaws=flaws, progress=sys.stderr.isatty())
    click.echo(f"\n{verdict}\n")
    write_verdicts([verdict], options)
