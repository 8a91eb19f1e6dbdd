"""The options and messages that the commands which give a verdict share."""

import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..errors import InputError
from ..files.atomic import is_stream
from ._climate import Command, print_climate

if TYPE_CHECKING:
    from ..assessment import Verdict
    from ..assessment.building_verdict import BuildingVerdict
    from ..climate import Boundary
    from ..model.wall import Wall

_OPTIONS = (
    click.option("--report", metavar="FILE.html", help="Write the verdict as a page."),
    click.option("--project", metavar="TEXT", help="The project's name, for the head of the page."),
    click.option("--author", metavar="TEXT", help="Your name, for the head of the page and a line to sign."),
    click.option("--json", "json_file", metavar="FILE.json", help="Write the verdict's figures."),
)


def report_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def check_report_options(options: dict[str, Any], outputs: Sequence[str]) -> None:
    for name in ("project", "author"):
        if options[name] is not None and not options["report"]:
            raise click.UsageError(f"--{name} works only with --report.")
    if options["report"] and Path(options["report"]).suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f"{options['report']}: the report is a web page. Name it .html; a browser prints it to PDF.")
    for path in outputs:
        if Path(path).suffix.lower() in (".toml", ".epw", ".fmu", ".xlsx", ".pdf"):
            raise InputError(f"{path}: this command writes no {Path(path).suffix} file. Choose another name.")


def check_run_options(options: dict[str, Any], outputs: Sequence[str]) -> None:
    if options["start_state"] in outputs and options["start_state"] != options["save_state"]:
        raise InputError(f"{options['start_state']}: is the start state. Choose another name for the output.")
    for name in ("step", "interval"):
        if not options[name] > 0:
            raise InputError(f"--{name}: must be above 0 s, not {options[name]:g}")


def messages_apart_from(outputs: Sequence[str], alone: Sequence[str] = ()) -> AbstractContextManager[object]:
    """Results that go down a pipe must not be mixed with the messages, nor those `alone` with any standard output."""
    is_piped = any(Path(path).exists() and not Path(path).is_file() for path in outputs)
    is_apart = is_piped or any(is_stream(Path(path)) for path in alone)
    return redirect_stdout(sys.stderr) if is_apart else nullcontext()


def describe(wall: "Wall", boundary: "Boundary", with_climate: bool = True) -> None:
    from ..verdict.build_up import build_up
    from ..verdict.setting import element_of
    from ..verdict.words import count_of

    steady, element = build_up(wall), element_of(wall, boundary).capitalize()
    U_value = f"U = {steady.U_value:.3g} W/(m2 K)"
    if steady.U_leaves_out:
        U_value += f" without {steady.U_leaves_out}"
    click.echo(f"{element}: {count_of(len(wall.layers), 'layer')}, {1000 * wall.thickness:,.6g} mm, {U_value}")
    if with_climate and boundary.exposure:
        print_climate(boundary)


def write_verdicts(verdicts: "Sequence[Verdict] | Sequence[BuildingVerdict]", options: dict[str, Any]) -> None:
    if options["json_file"]:
        verdicts[0].to_json(options["json_file"])
    if options["report"]:
        keywords: dict[str, Any] = {name: options[name] or "" for name in ("project", "author")}
        if len(verdicts) > 1:
            keywords["beside"] = verdicts[1:]
        verdicts[0].to_html(options["report"], **keywords)
