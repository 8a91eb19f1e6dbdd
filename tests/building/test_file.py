"""A mistake in a building file gets a message with its place and its cause."""

import warnings

import pytest
from epw_files import write_epw
from rooms import coast

from wallfmu import Building, InputError, InputWarning, load_wall
from wallfmu.model.library import builtin_buildings

WALL = """
[exterior]
heat_transfer = 25
[interior]
heat_transfer = 3
emissivity = 0.9
[[layers]]
material = "solid_brick"
thickness = 0.24
"""
BUILDING = """
format = 1
[[rooms]]
name = "living"
volume = 60
air_changes = "0.5 /h"
heating = "20 degC"
cooling = "26 degC"
[[surfaces]]
name = "south"
wall = "wall.toml"
room = "living"
area = 12
azimuth = "S"
[[windows]]
room = "living"
area = 2
azimuth = 180
u_value = 1.2
g_value = 0.6
"""
HALL = '[[rooms]]\nname = "hall"\nvolume = 9\n'
FACES = "[room_faces]\nheat_transfer = 3\nemissivity = 0.9\nvapour_transfer = 2e-8\n"


def opened(folder, old="", new="", wall=("", ""), more="", weather=None):
    assert old in BUILDING
    assert wall[0] in WALL
    (folder / "wall.toml").write_text(WALL.replace(*wall, 1), encoding="utf-8")
    (folder / "building.toml").write_text(BUILDING.replace(old, new, 1) + more, encoding="utf-8")
    return Building(folder / "building.toml", weather or coast())


def refusal(folder, *arguments, **keys):
    with pytest.raises(InputError) as caught:
        opened(folder, *arguments, **keys)
    assert str(caught.value).startswith(f"{folder / 'building.toml'}: ")
    return str(caught.value)


@pytest.mark.parametrize("source", [*builtin_buildings(), None])
def test_a_sound_file_runs_without_a_warning(source, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        building = Building(source, coast()) if source else opened(tmp_path)
    assert building.step(3600)["T_living"] == pytest.approx(293.15, abs=1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('room = "living"', 'room = "livng"', "surfaces[1].room: unknown room 'livng'. Did you mean 'living'?"),
        (
            "area = 12",
            'area = 12\nbeyond = "outdoor"',
            "surfaces[1].beyond: unknown room 'outdoor'. Did you mean 'outdoors'?",
        ),
        ('[[windows]]\nroom = "living"', '[[windows]]\nroom = "hall"', "windows[1].room: unknown room 'hall'"),
        ("[[surfaces]]", HALL + "[[surfaces]]", "rooms[2]: 'hall' has no surface"),
        (
            "[[surfaces]]",
            HALL.replace("hall", "living") + "[[surfaces]]",
            "rooms[2].name: rooms[1] is named 'living' too",
        ),
        ("[[surfaces]]", HALL.replace("hall", "ground") + "[[surfaces]]", "rooms[2].name: 'ground' stands for"),
        ('name = "living"', 'name = "living room"', "rooms[1].name: 'living room' becomes part of variable names"),
        ('"20 degC"', '"27 degC"', "rooms[1]: heating is set to 27 °C, which is above cooling at 26 °C"),
        ('"20 degC"', str([293.15] * 7 + [300.15] + [293.15] * 16), "27 °C from 7:00 to 8:00, which is above cooling"),
        ('"20 degC"', str([293.15] * 23), "rooms[1].heating: has 23 values. Give one, or 24"),
        ('"20 degC"', str([293.15] * 23 + [20]), "rooms[1].heating: from 23:00 to 24:00: 20 is outside"),
        ('"20 degC"', "20", "It must be in kelvin"),
        ('"20 degC"', "true", "rooms[1].heating: must be a number"),
        (
            '"0.5 /h"',
            "0.5",
            "rooms[1].air_changes: a bare number is in changes a second, and 0.5 is a lot. Give its unit",
        ),
        ('"0.5 /h"', '"0.5"', "rooms[1].air_changes: a bare number"),
        ('"0.5 /h"', "nan", "rooms[1].air_changes: nan"),
        ("volume = 60", "volume = 60\nvapour_gain = 0.2", "rooms[1].vapour_gain: a bare number is in kg/s"),
        ("volume = 60", "volume = 0", "rooms[1].volume: 0 is outside"),
        ("volume = 60", 'volume = "60 m2"', "rooms[1].volume: the unit 'm2'"),
        ("volume = 60", "volumen = 60", "rooms[1]: unknown key 'volumen'. Did you mean 'volume'?"),
        ("area = 12", "area = -1", "surfaces[1].area: -1 is outside"),
        ('azimuth = "S"', "", "surfaces[1]: needs an azimuth"),
        ('azimuth = "S"', "azimuth = 400", "surfaces[1]: azimuth: 400"),
        ("area = 12", "area = 12\nabsorptance = 60", "surfaces[1]: absorptance: 60"),
        ("area = 12", "area = 12\ninputs = { T_ext = 280 }", "surfaces[1].inputs: T_ext: follows the weather"),
        (
            "area = 12",
            "area = 12\ninputs = { q_source_x = 1 }",
            "surfaces[1].inputs: this wall has no input 'q_source_x'",
        ),
        ('"wall.toml"', '"wal.toml"', "surfaces[1].wall: 'wal.toml' is neither a file beside"),
        ('"wall.toml"', "3", "surfaces[1].wall: must be text"),
        ('"wall.toml"', '"building.toml"', "is a building file, but a wall file is needed"),
        ('"wall.toml"', '"heated_floor"', "surfaces[1].wall: heated_floor needs the input q_source_pipes, and nothing"),
        ("g_value = 0.6", "g_value = 60", "windows[1].g_value: 60 is outside"),
        ("u_value = 1.2", "u_value = 12", "windows[1].u_value: 12 is outside"),
        (
            "[[windows]]",
            '[[openings]]\nrooms = ["living"]\nair_flow = 0\n[[windows]]',
            "openings[1]: rooms must be two",
        ),
        (
            "[[windows]]",
            '[[openings]]\nrooms = ["living", "x"]\nair_flow = 0\n[[windows]]',
            "openings[1].rooms: unknown room",
        ),
        ("format = 1", "format = 2\nfans = 1", "format: 2 is newer than this wallfmu reads"),
        ("area = 12", "area = 12 m2", "is not valid TOML"),
    ],
)
def test_a_mistake_in_the_file(old, new, message, tmp_path):
    assert message in refusal(tmp_path, old, new)


@pytest.mark.parametrize(
    ("wall", "change", "message"),
    [
        (
            ("transfer = 3", "transfer = 8"),
            "",
            "interior face of wall.toml has a heat_transfer of 8 W/(m2 K), so that h already holds",
        ),
        (("emissivity = 0.9", "fixed = true"), "", "interior face of wall.toml is fixed"),
        (("", ""), 'beyond = "living"', "exterior face of wall.toml looks into a room, but its heat_transfer of 25"),
        (
            ("[exterior]", 'beyond = "ground"\n[exterior]'),
            "",
            'beyond: is missing, but wall.toml states beyond = "ground"',
        ),
        (("0.24", "-1"), "", "wall.toml: layers[1].thickness: -1 is outside"),
        (
            ("transfer = 25", "transfer = 18\nemissivity = 0.9"),
            "emissivity = 0.5",
            "surfaces[1].emissivity: the wall file sets",
        ),
    ],
)
def test_a_wall_that_does_not_fit_its_place(wall, change, message, tmp_path):
    text = refusal(tmp_path, "area = 12", f"area = 12\n{change}", wall)
    assert "surfaces[1]." in text
    assert message in text


def test_air_flow_between_rooms_needs_a_pressure(tmp_path):
    porous = ("0.24", '0.24\n[materials.solid_brick]\nlike = "solid_brick"\nair_permeability = 1e-7')
    assert "nothing gives its input dp_air" in refusal(
        tmp_path, "area = 12", 'area = 12\nbeyond = "living"', porous, FACES
    )
    opened(tmp_path, "area = 12", 'area = 12\nbeyond = "living"\ninputs = { dp_air = 0 }', porous, FACES).step(600)


def test_names_whose_variables_collide(tmp_path):
    more = HALL.replace("hall", "rad_living")
    assert "two variables T_rad_living" in refusal(
        tmp_path, "area = 12", 'area = 12\nbeyond = "rad_living"', more=more + FACES
    )


def test_the_ground_needs_a_year_of_weather(tmp_path):
    with pytest.warns(InputWarning):
        text = refusal(tmp_path, "area = 12", 'area = 12\nbeyond = "ground"', weather=write_epw(tmp_path, days=3))
    assert "surfaces[1].beyond: the ground has the year's mean temperature" in text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"wall.toml"', '"timber_frame"', r"surfaces\[1\].wall: .*timber_frame .* h already holds radiation"),
        ("area = 12", 'area = 12\nbeyond = "ground"', r"surfaces\[1\].beyond: .* the heat loss is too high"),
        (
            "area = 12",
            'area = 12\nbeyond = "ground"\nrain_factor = 0\ninputs = { T_ext = 283 }',
            "rain_factor: has no effect",
        ),
        (
            "[[windows]]",
            'beyond = "living"\n[room_faces]\nheat_transfer = 3\n[[windows]]',
            "a vapour_transfer as in wind",
        ),
    ],
)
def test_a_doubt_gives_one_warning(old, new, message, tmp_path):
    with pytest.warns(InputWarning, match=message) as caught:
        opened(tmp_path, old, new)
    assert len(caught) == 1


def test_room_faces_that_count_radiation_twice_give_a_warning(tmp_path):
    with pytest.warns(InputWarning, match=r"from \[room_faces\].* h already holds radiation"):
        opened(tmp_path, more="[room_faces]\nheat_transfer = 8\n")


def test_room_faces_fit_any_wall_for_a_room(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        building = opened(tmp_path, '"wall.toml"', '"aerated_block"\nbeyond = "living"', more=FACES)
    wall = building.run(days=0.1, record=True).recordings["south"].wall
    assert [(face.heat_transfer, face.emissivity, face.vapour_transfer) for face in wall.faces] == [(3, 0.9, 2e-8)] * 2
    assert wall.beyond == "room"


def test_walls_lie_beside_the_building_and_not_in_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "timber_frame").write_text("not a wall")
    (tmp_path / "house").mkdir()
    monkeypatch.chdir(tmp_path)
    building = opened(tmp_path / "house", '"wall.toml"', '"timber_frame"', more=FACES)
    assert building.run(days=0.1, record=True).recordings["south"].wall.name == "Timber frame"


def test_a_wall_and_a_building_are_told_apart(tmp_path):
    opened(tmp_path)
    with pytest.raises(InputError, match="is a wall file, but a building"):
        Building(tmp_path / "wall.toml", coast())
    with pytest.raises(InputError, match="house: is a building"):
        load_wall("house")
    with pytest.raises(InputError, match="Built-in buildings: house"):
        Building("huose", coast())
