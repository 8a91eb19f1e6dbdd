"""A building's FMU under FMPy, against `Building` in Python."""

import zipfile
from pathlib import Path

import fmpy
import pytest
from click.testing import CliRunner
from fmpy.validation import validate_fmu
from fmu.buildings import DAY, HOUR, OF_BUILDING, PLANS, by_name, loads, unpacked, weather_file
from fmu.support import STEP, WALLS, Master

from wallfmu import Building, InputError, build_fmu, read_weather, save_wall
from wallfmu.cli import main
from wallfmu.export.fmu import building as building_module
from wallfmu.model.library import builtin_walls

pytestmark = pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")

ROOT = Path(__file__).resolve().parents[2]
FILE = """
[room_faces]
heat_transfer = 3
[[rooms]]
name = "hall"
volume = 30
air_changes = "1 /h"
[[surfaces]]
name = "west"
wall = "own.toml"
room = "hall"
area = 10
azimuth = "W"
"""


@pytest.fixture
def flat(buildings):
    with Master(buildings.fmu("flat")) as master:
        yield master


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    return read_weather(weather_file(tmp_path_factory.mktemp("year"), days=365))


def run(master, steps, first=0):
    return [master.step(**loads(step)) for step in range(first, first + steps)]


def build(*words):
    return CliRunner().invoke(main, ["build", *map(str, words)])


def test_it_declares_the_variables_of_the_building(buildings, flat):
    assert validate_fmu(str(buildings.fmu("flat").with_suffix(".fmu"))) == []
    variables = {each.name: each for each in flat.description.modelVariables}
    inputs = {name: (each.unit, float(each.start)) for name, each in variables.items() if each.causality == "input"}
    assert inputs == {"Q_hall": ("W", 0), "Q_bath": ("W", 0), "G_hall": ("kg/s", 0), "G_bath": ("kg/s", 0)}
    assert {name: variables[name].unit for name in flat.output_names} == buildings.in_python("flat").run(days=0.1).units
    assert all(each.description for each in variables.values())
    assert float(flat.description.defaultExperiment.stopTime) == 4 * DAY


def test_value_references_are_those_promised(flat):
    stems = ["Q", "G", "T", "RH", "heating_total", "cooling_total", "T_rad", "sun_total", "condensed_total"]
    promised = {name: number for number, name in enumerate(OF_BUILDING, 1)}
    for number, room in enumerate(["hall", "bath"], 1):
        promised |= {f"{stem}_{room}": 10_000 * block + number for block, stem in enumerate(stems, 1)}
    assert flat.references == promised | {"water_west": 100_001, "water_between": 100_002}
    manual = (ROOT / "docs/reference/building-fmu.md").read_text(encoding="utf-8")
    rows = {line.split("`")[1]: line for line in manual.splitlines() if line.startswith("| `")}
    assert all(rows[name].endswith(f"| {promised[name]} |") for name in OF_BUILDING)
    assert all(rows[f"{stem}_ROOM"].endswith(f"| {promised[f'{stem}_hall'] - 1} + *n* |") for stem in stems)


def test_any_steps_give_the_bits_of_python(buildings, flat):
    building = buildings.in_python("flat")
    assert by_name(flat) == by_name(flat.start()) == building.outputs
    for number, step in enumerate([0, 2**-10, 600, 0, 7.5, 3600, 2**-16, 2 * DAY, 1234.5, 1, 900]):
        flat.step(step, **loads(number))
        assert by_name(flat) == building.step(step, **loads(number)), step


def test_steps_too_short_to_take_still_add_up(flat):
    flat.start(Q_hall=1e6)
    for _ in range(100):
        flat.step(1e-7)
    assert flat["entered_energy"] == pytest.approx(10, abs=1.2)


def test_it_rolls_back_to_the_bit(buildings, flat):
    first = flat.get_state()
    wanted = run(flat.start(), 7)
    state, then = flat.get_state(), flat.outputs()
    wanted += run(flat, 20, 7)
    for detour in (1, DAY):
        flat.step(detour, Q_bath=300, G_bath=1e-5)
        flat.set_state(state)
        flat.time = 7 * STEP
        assert (flat.outputs(), flat["Q_bath"], flat["Q_hall"]) == (then, 0, loads(6)["Q_hall"])
        assert run(flat, 20, 7) == wanted[7:]

    with Master(buildings.fmu("flat")) as other:
        other.set_state(other.deserialize(flat.serialize(state)))
        other.time = 7 * STEP
        assert run(other, 20, 7) == wanted[7:]
    flat.set_state(first)
    assert run(flat.start(), 27) == wanted
    flat.fmu.reset()
    assert run(flat.start(), 27) == wanted


def test_a_foreign_or_damaged_state_changes_nothing(buildings, built, flat):
    run(flat.start(), 3)
    before, own = flat.outputs(), flat.serialize(flat.get_state())
    flat.refuses("damaged", flat.set_state, flat.deserialize(own[:-9]))
    for folder, cause in [(buildings.fmu("hut"), "another building"), (built("python"), "not a state saved by")]:
        with Master(folder) as other:
            theirs = other.serialize(other.start().get_state())
            other.refuses("state", other.set_state, other.deserialize(own))
        flat.refuses(cause, flat.set_state, flat.deserialize(theirs))
    assert flat.outputs() == before


def test_buildings_and_a_wall_step_side_by_side(buildings, built, expected):
    names = ["flat", "hut", "flat"]
    masters = [Master(buildings.fmu(name)).start() for name in names]
    with Master(built("python")) as wall:
        wall.start()
        for step in range(12):
            for master in masters:
                master.step(**loads(step))
            assert wall.run(1, step) == [expected["layered"][step]]
    for name, master in zip(names, masters, strict=True):
        with master:
            assert [master[each] for each in OF_BUILDING] == buildings.after(name, 12)


class TestTime:
    @pytest.mark.parametrize(("time", "day"), [(40 * DAY, "10 Feb"), (-DAY, "31 Dec"), (730 * DAY, "1 Jan")])
    def test_a_start_time_moves_the_weather(self, buildings, year, tmp_path, time, day):
        building = Building(PLANS["flat"], year, start=day, threads=1)
        with Master(unpacked(build_fmu(PLANS["flat"], tmp_path / "a.fmu", weather=year))) as master:
            master.initialize(time)
            assert by_name(master) == building.outputs
            master.fmu.exitInitializationMode()
            master.step(2 * DAY)
            assert by_name(master) == pytest.approx(building.step(2 * DAY), rel=1e-9, abs=1e-9)

    def test_a_start_within_an_hour_keeps_the_hours_and_their_gains(self, buildings, tmp_path):
        """It starts at 7:30 on the second day."""
        weather, hall = buildings.weather, PLANS["hut"]["rooms"][0]
        with Master(buildings.fmu("hut")) as master:
            master.start(31.5 * HOUR)
            assert (master["T_hall"], master["T_outdoors"]) == (293.15, weather.T[31])
            master.step(1800)
            assert master["T_outdoors"] == weather.T[32]
            outputs = master.outputs()
        plan = PLANS["hut"] | {"rooms": [hall | {"heat_gain": hall["heat_gain"][7]}]}
        with Master(unpacked(build_fmu(plan, tmp_path / "a.fmu", weather=weather))) as master:
            assert master.start(31.5 * HOUR).step(1800) == outputs

    def test_weather_that_cannot_repeat_has_two_ends(self, flat):
        flat.refuses("the start time is -600 s, but the weather covers 0 to 345600 s", flat.initialize, -600)
        flat.refuses("the weather covers", flat.initialize, 5 * DAY)
        flat.log.clear()
        flat.start(4 * DAY - 600, stop=5 * DAY)
        assert "will fail before its stop time" in "".join(flat.log)
        flat.refuses("4 days, and cannot repeat", flat.step, 601)
        flat.step(600 + 1e-5)  # as from a host that adds up its steps

    def test_an_absurd_time_is_refused(self, buildings, year, tmp_path):
        with Master(unpacked(build_fmu(PLANS["hut"], tmp_path / "a.fmu", weather=year))) as master:
            master.refuses("73,000 days", master.initialize, 1e18)
            master.start().refuses("73,000 days", master.step, 1e300)


class TestFailures:
    @pytest.mark.parametrize(("name", "value"), [("G_bath", 65), ("Q_hall", float("nan")), ("Q_bath", 1e9)])
    def test_a_bad_input_changes_nothing(self, buildings, flat, name, value):
        flat.start().refuses(f"{name}: ", flat.step, **{name: value})
        flat.set(**{name: 0})
        run(flat, 3)
        assert [flat[each] for each in OF_BUILDING] == buildings.after("flat", 3)

    def test_a_step_that_fails_on_the_way_cannot_be_tried_again_without_a_rollback(self, buildings, flat):
        state = flat.start().get_state()
        flat.refuses("in room bath", flat.step, DAY, Q_bath=2000)
        flat.refuses("the step starts at 0 s, but the building is at", flat.step, Q_bath=0)
        flat.set_state(state)
        run(flat, 3)
        assert [flat[each] for each in OF_BUILDING] == buildings.after("flat", 3)


class TestBuilding:
    def test_the_command_passes_its_options_on_and_the_files_may_then_go(self, buildings, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        save_wall(WALLS["layered"], "own.toml")
        Path("hut.toml").write_text(FILE.replace("own.toml", (tmp_path / "own.toml").as_posix()))
        weather = weather_file(tmp_path)
        result = build("hut.toml", "--weather", weather, "--start", "2 Jan", "--step", "5 min", "--yearly-rain", "3 m")
        assert result.exit_code == 0, result.output
        assert "numpy, scipy and pydantic" in result.output
        building = Building("hut.toml", read_weather(weather, yearly_rain="3 m"), start="2 Jan", step=300)
        for path in ("own.toml", "hut.toml", weather):
            Path(path).unlink()
        folder = unpacked(tmp_path / "hut.fmu")
        assert not [path for path in folder.rglob("*.*") if str(tmp_path).encode() in path.read_bytes()]
        with Master(folder) as master:
            master.start().step(DAY)
            assert by_name(master) == building.step(DAY)

    @pytest.mark.slow
    def test_it_carries_all_that_a_building_may_have(self, buildings, tmp_path):
        """Among them are flows so large that a file must give their unit."""
        outer = [name for name in builtin_walls() if name != "heated_floor"]
        leaky = WALLS["layered"].replace(
            layers=[{"material": "own", "thickness": 0.1}],
            initial={"profile": [{"depth": 0, "temperature": 283}, {"depth": 0.1, "temperature": 293}]},
            materials={"own": {"like": "mineral_wool", "air_permeability": 1e-5}},
        )
        floor = {
            "wall": "heated_floor",
            "beyond": "ground",
            "tilt": 180,
            "inputs": {"T_ext": "9 degC", "q_source_pipes": 5},
        }
        plan = PLANS["flat"] | {
            "rooms": [
                {"name": "hall", "volume": 4000, "vapour_gain": "40 kg/h", "air_changes": ["200 /h"] * 24},
                {"name": "bath", "volume": 1000, "cooling": "18 degC", "initial": {"temperature": "25 degC"}},
            ],
            "surfaces": [
                {"name": "floor", "room": "bath", "area": 50, **floor},
                {"name": "leaky", "wall": leaky, "room": "bath", "area": 5, "azimuth": 270, "stack_height": 3},
                *({"name": name, "wall": name, "room": "hall", "area": 9, "azimuth": 270} for name in outer),
            ],
            "openings": [{"rooms": ["hall", "bath"], "air_flow": "6 m3/s"}],
        }
        with Master(unpacked(build_fmu(plan, tmp_path / "a.fmu", weather=buildings.weather))) as master:
            master.start().step(6 * HOUR)
            assert by_name(master) == Building(plan, buildings.weather, threads=1).step(6 * HOUR)

    @pytest.mark.slow
    def test_builds_repeat_and_the_guid_follows_the_content(self, buildings, tmp_path):
        def made(plan, **options):
            return build_fmu(plan, tmp_path / "a.fmu", weather=buildings.weather, **options)

        assert made(PLANS["hut"]).read_bytes() == buildings.fmu("hut").with_suffix(".fmu").read_bytes()
        variants = [(PLANS["hut"], {}), (PLANS["flat"], {}), (PLANS["hut"], {"start": "2 Jan"})]
        assert len({fmpy.read_model_description(made(plan, **options)).guid for plan, options in variants}) == 3

    def test_names_stay_text(self, buildings, tmp_path):
        name = 'Süd <script>"&\x00 100% ../x'
        surface = PLANS["hut"]["surfaces"][0] | {"wall": WALLS["layered"].replace(name=name)}
        fmu = build_fmu(
            PLANS["hut"] | {"name": name, "surfaces": [surface]}, tmp_path / "a.fmu", weather=buildings.weather
        )
        assert validate_fmu(str(fmu)) == []
        description = fmpy.read_model_description(fmu)
        assert description.description.startswith('Süd <script>"&  100% ../x')
        assert description.coSimulation.modelIdentifier == "building_sud_script_100_x"
        with zipfile.ZipFile(fmu) as archive:
            page = archive.read("documentation/index.html").decode()
        assert "<script>" not in page
        assert all(f"<code>{each.name}</code>" in page for each in description.modelVariables)

    @pytest.mark.parametrize(
        ("words", "cause"),
        [
            ("house", "carries its weather"),
            ("house WEATHER --native", "--native is for a wall"),
            ("house WEATHER --fmi 3", "--fmi is for a wall"),
            ("house WEATHER --engine scipy", "--engine is for a wall"),
            ("house WEATHER --humidity mass-fraction", "--humidity is for a wall"),
            ("house WEATHER --coefficient-inputs", "--coefficient-inputs is for a wall"),
            ("house WEATHER --start-state a.state", "--start-state is for a wall"),
            ("house WEATHER --modelica House", "--modelica is for a wall"),
            ("house WEATHER --step 0", "step must be"),
            ("house WEATHER --start 30-Jun", "the weather has no day 30"),
            ("house WEATHER -o a.zip", "must end in .fmu"),
            ("house --weather absent.epw", "absent.epw"),
            ("hause WEATHER", "no such file or built-in building"),
            ("insulated_brick WEATHER", "--weather is for a building"),
            ("insulated_brick --start 1-Oct", "--start is for a building"),
            ("insulated_brick --step 60", "--step is for a building"),
            ("insulated_brick --yearly-rain 1m", "--yearly-rain works only with --weather"),
            ("insulated_brick WEATHER --modelica Wall", "--weather is for FMUs"),
        ],
    )
    def test_wrong_options_are_refused_before_anything_is_written(self, buildings, tmp_path, monkeypatch, words, cause):
        monkeypatch.chdir(tmp_path)
        result = build(
            *(f"--weather={buildings.weather_file}" if each == "WEATHER" else each for each in words.split())
        )
        assert result.exit_code in (1, 2)
        assert cause in result.output
        assert not list(tmp_path.iterdir())

    def test_an_object_of_the_wrong_kind_is_refused(self, buildings, tmp_path):
        for source, cause in [
            (WALLS["slab"], "is for a building"),
            (buildings.in_python("hut"), "a building is a file"),
        ]:
            with pytest.raises(InputError, match=cause):
                build_fmu(source, tmp_path / "a.fmu", weather=buildings.weather)

    def test_more_weather_than_the_launcher_reads_is_refused(self, buildings, tmp_path, monkeypatch):
        monkeypatch.setattr(building_module, "LARGEST_RESOURCE", 1000)
        with pytest.raises(InputError, match="fewer years of weather"):
            build_fmu(PLANS["hut"], tmp_path / "a.fmu", weather=buildings.weather)
