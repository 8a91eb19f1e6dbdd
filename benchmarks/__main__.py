"""The command: `python -m benchmarks`."""

import os
import tempfile
import time
from importlib import import_module
from pathlib import Path

import click

from .part import Curves, Findings, Options, Table

PARTS = ("equal-error", "peers", "fmu", "ice", "scaling", "envelope", "building", "long-runs", "commands", "fit")
_SHARED = Path(__file__).resolve().parents[2] / "shared"
_FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)


def _present(parent: str, *names: str) -> list[Path]:
    return [folder for name in names if (folder := _SHARED / parent / name).is_dir()]


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--quick", is_flag=True, help="Short cases, to see that all works. The figures mean little.")
@click.option("--write", is_flag=True, help="Rewrite the manual's tables and plot of speed. Needs a whole run.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw error against time to this PNG.")
@click.option(
    "--case",
    "cases",
    type=_FOLDER,
    multiple=True,
    default=_present("cases", "brick_new_york", "rendered_atlanta"),
    help="A folder with wall.toml and hourly loads.csv and expected.csv, for the FMUs. May be repeated. Default: "
    "brick_new_york and rendered_atlanta if they are in ../shared/cases, or else a year of generated weather.",
)
@click.option(
    "--frost-case",
    "frost_cases",
    type=_FOLDER,
    multiple=True,
    default=_present("constructions", "frozen_brick_new_york", "frost_barrow"),
    help="A folder with wall.toml and hourly loads.csv, for the cost of ice. May be repeated. Default: "
    "frozen_brick_new_york and frost_barrow if they are in ../shared/constructions.",
)
def main(
    parts: tuple[str, ...],
    quick: bool,
    write: bool,
    plot: Path | None,
    cases: tuple[Path, ...],
    frost_cases: tuple[Path, ...],
) -> None:
    """Measure wallfmu beside other solvers, with the error beside each time. By default all parts run."""
    if write and (parts or quick):
        raise click.UsageError("--write needs all parts at full length, so that the page shows one run.")
    # Idle threads of a linear algebra library spin, which would count as the CPU time of the solvers that use it.
    os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))
    from . import page

    load, began = os.getloadavg()[0] if hasattr(os, "getloadavg") else None, time.perf_counter()
    tables: list[Table] = []
    missing: list[str] = []
    curves: dict[str, Curves] = {}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        options = Options(quick, cases, frost_cases, Path(scratch))
        for part in dict.fromkeys(parts or PARTS):
            click.echo(f"[{time.perf_counter() - began:.0f} s] {part}", err=True)
            findings: Findings = import_module(f".{part.replace('-', '_')}", __package__).measure(options)
            tables += findings.tables
            missing += findings.missing
            curves |= findings.curves
            for table in findings.tables:
                click.echo(f"{table.markdown(aligned=True)}\n")
    tables.append(page.machine(load, (time.perf_counter() - began) / 60))
    click.echo(tables[-1].markdown(aligned=True))
    if missing:
        click.echo(f"\nNot measured: {'; '.join(missing)}")
    if plot and curves:
        page.draw(curves, plot)
    if write:
        if missing:
            raise click.ClickException("the page is unchanged, because not all could be measured")
        page.draw(curves, page.PAGE.parents[1] / "images" / "speed.png")
        page.rewrite(page.PAGE, tables)


if __name__ == "__main__":
    main()
