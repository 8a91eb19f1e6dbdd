"""`wallfmu run` and `wallfmu judge` for a building."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from epw_files import write_epw

from wallfmu import Building, StepError
from wallfmu.cli import main

RUN = "run hut.toml --weather site.epw"
HUT = """
name = "Hut"
room_faces = { heat_transfer = 3, emissivity = 0.9 }
rooms = [{ name = "main", volume = 30, air_changes = "0.5 /h", heating = "20 degC", vapour_gain = "50 g/h" }]
surfaces = [
    { name = "west", wall = "timber_frame", room = "main", area = 20, azimuth = "W" },
    { name = "shelf", wall = "board.dat", room = "main", beyond = "main", area = 4 },
]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_epw(tmp_path, days=2, rain={30: 5})
    Path("hut.toml").write_text(HUT)
    Path("board.dat").write_text('layers = [{ material = "gypsum_board", thickness = 0.012 }]')


def command(line, status=0):
    result = CliRunner().invoke(main, line.split())
    assert (result.exit_code, type(result.exception)) == (status, SystemExit if status else type(None)), result.output
    return result.output


@pytest.fixture
def runs(monkeypatch):
    """Whether each run of a building was recorded."""
    made, run = [], Building.run
    monkeypatch.setattr(Building, "run", lambda self, **keys: made.append("record" in keys) or run(self, **keys))
    return made


def test_results_alone_take_one_plain_run(runs):
    output = command(f"{RUN} --days 1 --interval 1800 -o results.csv")
    table = pd.read_csv("results.csv")
    assert (runs, len(table)) == ([False], 49)
    assert "Building: Hut: 1 room" in output
    assert f"{table['heating_total_main'].iloc[-1] / 3.6e6:.2f}" in output
    assert "Balance errors" in output


def test_without_an_output_the_verdict_is_printed():
    assert all(words in command(RUN) for words in ("too short to tell", "Heating, kWh", "Moisture", "shelf: "))


@pytest.mark.parametrize("interval", [3600, 1800])
def test_a_verdict_does_not_change_the_results(interval):
    command(f"{RUN} --interval {interval} -o alone.csv")
    command(f"{RUN} --interval {interval} -o beside.csv --json verdict.json")
    assert Path("alone.csv").read_bytes() == Path("beside.csv").read_bytes()


@pytest.mark.parametrize("options", ["", "--no-flaws --step 1800 --days 1.3"])
def test_judge_gives_the_verdict_that_run_gave(options):
    ran = command(f"{RUN} {options} --record hut.rec --json run.json --report run.html --project P --author A")
    for name in ("site.epw", "hut.toml", "board.dat"):
        Path(name).unlink()
    judged = command("judge hut.rec --json judge.json --report judge.html --project P --author A")
    assert Path("judge.json").read_bytes() == Path("run.json").read_bytes()
    assert Path("judge.html").read_bytes() == Path("run.html").read_bytes()
    assert judged.split("\n\n")[1] == ran.split("\n\n")[1]
    whole = json.loads(Path("run.json").read_text())
    assert whole["surfaces"]["west"]["verdict"]["flaws"]["tried"] == (not options)
    assert [each["name"] for each in whole["origin"]["files"]] == ["hut.toml", "board.dat", "site.epw"]
    command("judge hut.rec --surface west --json west.json")
    assert json.loads(Path("west.json").read_text()) == whole["surfaces"]["west"]["verdict"]


def test_a_run_goes_on_from_a_saved_state():
    command(f"{RUN} -o whole.csv")
    command(f"{RUN} --days 1 --save-state day.state")
    output = command(f"{RUN} --days 1 --start-state day.state -o rest.csv --report rest.html")
    assert np.array_equal(pd.read_csv("rest.csv"), pd.read_csv("whole.csv")[24:])
    assert "continued from its state after 1 day" in output


def test_nothing_is_written_if_the_dry_run_fails(monkeypatch):
    run = Building.run

    def fails_when_dry(self, **keys):
        if "record" not in keys:
            raise StepError("no convergence")
        return run(self, **keys)

    monkeypatch.setattr(Building, "run", fails_when_dry)
    before = set(Path().iterdir())
    assert "dry walls" in command(f"{RUN} -o a.csv --report a.html --record a.rec --save-state a.state", 1)
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("run hut.toml", 2, "needs --weather"),
        (f"{RUN} timber_frame", 2, "runs alone"),
        (f"{RUN} --azimuth 90", 2, "--azimuth is for a wall alone"),
        (f"{RUN} --check-accuracy", 2, "--check-accuracy is for a wall alone"),
        (f"{RUN} --days 1 --years 1", 2, "in place of --years"),
        (f"{RUN} --days 3", 1, "only 2 days"),
        (f"{RUN} --years 200 --record big.rec", 1, "cannot repeat"),
        (f"{RUN} --interval 0", 1, "--interval: must be above 0"),
        (f"{RUN} --author Me", 2, "only with --report"),
        (f"{RUN} -o board.dat", 1, "would be overwritten"),
        (f"{RUN} --record site.epw", 1, "would be overwritten"),
        (f"{RUN} -o a --json a", 1, "another output"),
        (f"{RUN} --start-state none", 1, "none: no such file"),
        (f"{RUN} --start-state board.dat", 1, "board.dat: this is not a state saved by a Building"),
        (f"{RUN} --start-state a --json a", 1, "is the start state"),
    ],
)
def test_a_mistake_is_named(line, status, cause):
    assert cause in command(line, status)


def test_a_mistake_in_judging_is_named():
    command(f"{RUN} --days 0.2 --record hut.rec")
    command("run aerated_block --weather site.epw --azimuth W --days 0.2 --record wall.rec")
    for line, status, cause in (
        ("hut.rec --surface wets", 1, "west"),
        ("hut.rec wall.rec", 2, "judged alone"),
        ("hut.rec --check-accuracy", 2, "for a wall alone"),
        ("hut.rec --surface west --surface shelf --json a.json", 2, "for one surface"),
        ("wall.rec --surface west", 2, "is for a building"),
    ):
        assert cause in command(f"judge {line}", status)


def test_a_wall_runs_for_days_too():
    wall = "run aerated_block --weather site.epw --azimuth W -o wall.csv"
    command(f"{wall} --days 1.5")
    assert pd.read_csv("wall.csv")["time"].iloc[-1] == 36 * 3600
    assert "must be above 0" in command(f"{wall} --days 0", 1)
    assert "days: the weather has only 2 days" in command(f"{wall} --days 3", 1)


def test_a_recording_that_would_be_too_large_is_refused_before_the_run(runs, monkeypatch):
    monkeypatch.setattr("wallfmu.run.recording_file.MAX_RECORDING_BYTES", 10_000)
    assert "larger than the limit" in command(f"{RUN} --record big.rec", 1)
    assert not runs
