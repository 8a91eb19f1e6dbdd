"""`wallfmu judge`: the verdict on runs that were recorded."""

import sys
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError
from ..files.outputs import check_outputs
from ._building import judge_recorded_building
from ._verdict import check_report_options, describe, messages_apart_from, report_options, write_verdicts

if TYPE_CHECKING:
    from ..run.building_recording import BuildingRecording
    from ..run.recording import Recording

_EXAMPLES = """\b
Examples:
  wallfmu run wall.toml --weather site.epw --azimuth 225 --years 5 --record wall.rec
  wallfmu judge wall.rec --report wall.html --json wall.json
  wallfmu judge north.rec west.rec --report both.html
  wallfmu judge house.rec --report house.html
  wallfmu judge house.rec --surface bathroom_north --report bathroom.html"""


@click.command(epilog=_EXAMPLES)
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@report_options
@click.option(
    "--surface",
    "surfaces",
    metavar="NAME",
    multiple=True,
    help="Judge only this surface of a building. May be repeated.",
)
@click.option(
    "--flaws/--no-flaws",
    default=None,
    help="Also run with the usual leaks of rain and air, or not. Default: as the recorded run did.",
)
@click.option(
    "--check-accuracy/--no-check-accuracy",
    default=None,
    help="Run again with tighter tolerances, or not. Default: as the recorded run did.",
)
def judge(
    files: tuple[str, ...], surfaces: tuple[str, ...], flaws: bool | None, check_accuracy: bool | None, **options: Any
) -> None:
    """Judge a recorded run of a wall or of a building.

    Each FILE is a recording, from `wallfmu run --record` or from Python. Several walls are set side by side in the
    report.
    """
    from ..run.building_recording import BuildingRecording
    from ..run.recording_file import load_recording

    outputs = [options[name] for name in ("report", "json_file") if options[name] is not None]
    check_outputs(outputs, files)
    check_report_options(options, outputs)
    for kind, names in (("recording", files), ("surface", surfaces)):
        if options["json_file"] and len(names) > 1:
            raise click.UsageError(f"--json is for one {kind}, but there are several: {names[0]}, {names[1]}.")
    recordings = [(file, load_recording(file)) for file in files]  # so that a fault in the last costs no run
    first = recordings[0][1]
    of_buildings = [file for file, recording in recordings if isinstance(recording, BuildingRecording)]
    if check_accuracy and of_buildings:
        raise click.UsageError(f"--check-accuracy is for a wall alone, but {of_buildings[0]} is of a building.")
    with messages_apart_from(outputs, alone=outputs):
        if isinstance(first, BuildingRecording) and len(files) == 1 and not surfaces:
            judge_recorded_building(first, flaws, options)
        else:
            walls = [wall for file, recording in recordings for wall in _walls_of(file, recording, surfaces)]
            _judge_walls(walls, flaws, check_accuracy, options)
        if outputs:
            click.echo(f"Wrote {', '.join(outputs)}")


def _walls_of(
    file: str, recording: "Recording | BuildingRecording", surfaces: tuple[str, ...]
) -> "list[tuple[str, Recording]]":
    """Each with its label."""
    from ..model.schema import suggestion
    from ..run.recording import Recording

    if isinstance(recording, Recording):
        if surfaces:
            raise click.UsageError(f"--surface is for a building, but {file} is the recording of a wall.")
        return [(file, recording)]
    if not surfaces:
        raise click.UsageError(
            f"{file} is of a building, which is judged alone. To compare one surface, give --surface."
        )
    for name in surfaces:
        if name not in recording.surfaces:
            raise InputError(f"{file}: has no surface {name!r:.70}. {suggestion(name, recording.surfaces)}")
    return [(f"{name} in {file}", recording.surfaces[name].recording) for name in surfaces]


def _judge_walls(
    walls: "list[tuple[str, Recording]]", flaws: bool | None, check_accuracy: bool | None, options: dict[str, Any]
) -> None:
    from ..assessment import assess

    verdicts = []
    for number, (label, recording) in enumerate(walls, 1):
        if len(walls) > 1:
            click.echo(f"{number}. {recording.wall.name} ({label})")
        describe(recording.wall, recording.boundary)
        verdicts.append(assess(recording, flaws=flaws, check_accuracy=check_accuracy, progress=sys.stderr.isatty()))
        click.echo(f"\n{verdicts[-1]}\n")
    write_verdicts(verdicts, options)
