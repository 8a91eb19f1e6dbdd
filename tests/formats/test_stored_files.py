"""Files that a release wrote must open in every later one. Never remake these samples: add new ones beside them.

Each state was saved after three steps of 600 s with T_ext = 280 K, T_rad_ext = 288.15 K and 1e-5 kg/(m2 s) of rain.
"""

import json
from pathlib import Path

import fmpy
import pytest
from fmu.support import Master
from formats.test_release import types_in
from rooms import still

import wallfmu

HERE = Path(__file__).parent
WALL = HERE / "wall_1.toml"


def expected():
    """The fourth step, from the start."""
    simulation = wallfmu.Simulation(WALL)
    outputs = [simulation.step(600, T_ext=280, T_rad_ext=288.15, g_rain=1e-5) for _ in range(4)][-1]
    return pytest.approx([outputs[name] for name in ("T_mid", "water", "rain_total")], rel=1e-3)


@pytest.mark.parametrize("engine", ["kernel", "scipy"])
def test_saved_state(engine):
    simulation = wallfmu.Simulation(WALL, engine=engine)
    simulation.restore_state((HERE / f"{engine}_1.state").read_bytes())
    outputs = simulation.step(600)
    assert simulation.time == 2400
    assert [outputs["T_mid"], outputs["water"], outputs["rain_total"]] == expected()


@pytest.mark.parametrize("kind", ["native", "pythonfmu"])
def test_serialized_fmu_state(kind, tmp_path):
    fmu = wallfmu.build_fmu(WALL, tmp_path / "wall.fmu", native=kind == "native")
    with Master(fmpy.extract(fmu, tmp_path / "unpacked")) as master:
        master.set_state(master.deserialize((HERE / f"{kind}_1.state").read_bytes()))
        master.time = 1800.0
        master.step(600.0)
        assert [master["T_mid"], master["water"], master["rain_total"]] == expected()


def test_sweep_results():
    table = wallfmu.read_sweep(HERE / "sweep_1.csv")
    assert list(table["thickness_1"]) == [0.05, 0.1]
    assert table["U_value"][0] > table["U_value"][1] > 0
    assert list(table.columns) == (HERE / "sweep_1.csv").read_text(encoding="utf-8-sig").splitlines()[0].split(",")


def test_recording():
    """Of timber_frame from a saved state, in two days of weather with 5 mm of rain in one hour."""
    recording = wallfmu.load_recording(HERE / "recording_1.rec")
    boundary, verdict = recording.boundary, wallfmu.assess(recording)
    assert (recording.wall.name, boundary.exposure.azimuth, boundary.rain.horizontal) == ("Timber frame", 270, 5)
    assert str(recording.results.dates[-1]) == "2001-01-03 00:00:00"
    assert verdict.summary()["water_end"] == 1.6044401006694793
    assert verdict.summary()["room_side_RH"] == pytest.approx(0.52211914)
    assert verdict.figures.places[2].highest_RH == pytest.approx(0.92037469)
    assert verdict.numerics.from_saved_state
    assert verdict.to_dict()["flaws"]["tried"]
    continued = wallfmu.Simulation(recording.wall, start_state=recording.end_state)
    assert continued.outputs["water"] == pytest.approx(verdict.summary()["water_end"])


def test_building_file_and_its_state():
    """It was saved after 5,000 s in still air of 280 K, with Q_b = 50 W."""
    restored, fresh = (wallfmu.Building(HERE / "building_1.toml", still(280)) for _ in range(2))
    restored.restore_state((HERE / "building_1.state").read_bytes())
    fresh.step(5000, Q_b=50)
    then, now = restored.step(2200), fresh.step(2200)
    for name in ("T_b", "RH_a", "RH_b", "heating_total_a", "water_between"):
        assert then[name] == pytest.approx(now[name], rel=1e-3)


def test_recording_of_a_building_and_its_verdict():
    """Of one room behind a wall of aerated concrete, in a day of weather with 5 mm of rain in one hour."""
    now = wallfmu.assess_building(wallfmu.load_recording(HERE / "building_1.rec")).to_dict()
    then = json.loads((HERE / "building_verdict_1.json").read_text(encoding="ascii"))
    for rooms in ("rooms", "dry_rooms"):
        assert {name: now[rooms]["main"][name] for name in then[rooms]["main"]} == pytest.approx(then[rooms]["main"])
    assert now["surfaces"]["west"]["verdict"]["water"]["end"] == then["surfaces"]["west"]["verdict"]["water"]["end"]
    assert now["format"] == then["format"]
    keys = (path for path in types_in(then) if "description" not in path and not path.endswith("[]"))
    assert set(keys) <= types_in(json.loads(json.dumps(now))).keys()
