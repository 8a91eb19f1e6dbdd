"""THERM, epJSON, tables of points and older DELPHIN files; repairs; and constructions as walls."""

import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wallfmu import InputError, Simulation, import_materials, load_wall
from wallfmu.cli import main
from wallfmu.files.limits import MAX_MATERIAL_BYTES

SAMPLES = Path(__file__).parent / "samples"
TEXTS = {path.suffix[1:]: path.read_text(encoding="utf-8") for path in SAMPLES.iterdir()}
OLDER = re.sub(r"(?m)^\[.*\]\n", "", TEXTS["m6"]).replace("D6MARLZ! 006.001", "[MATERIAL]")
OLDER = OLDER.replace("Theta_l(pC)_de", "Ol(pC)").replace("Theta_l", "Ol").replace("THETA_", "O")
SOME = settings(deadline=None, derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read(folder, text):
    """Under a name that tells nothing."""
    (folder / "materials").write_text(text, encoding="utf-8")
    found = import_materials(folder / "materials")
    ((name, material),) = found.materials.items()
    return material, " ".join(found.notes[name])


@pytest.mark.parametrize("form", ["epJSON", "xml", "csv"])
@settings(SOME, max_examples=10)
@given(density=st.integers(20, 3000), wet=st.floats(31, 240))
def test_each_format_gives_the_material_of_the_idf_file(tmp_path, form, density, wet):
    def physics(text):
        text = re.sub(r"\b80\b", repr(wet), text.replace("1200", str(density)))
        material = read(tmp_path, text)[0]
        assert (material.density, float(material.curves(0.95).w)) == pytest.approx((density, wet))
        return material.physics()

    expected = physics(TEXTS["idf"]) | ({"vapour_resistance": 20} if form == "xml" else {})  # THERM has one value
    assert physics(TEXTS[form]) == expected


def test_an_older_delphin_file_is_the_same_material(tmp_path):
    for curve in ("(pC)", "(T)"):  # without the isotherm, OEFF and O80 count
        old, new = (read(tmp_path, text.replace("(pC)", curve))[0] for text in (OLDER, TEXTS["m6"]))
        assert old.physics() == new.physics()


@pytest.mark.parametrize("text", [TEXTS["epJSON"], TEXTS["xml"], TEXTS["csv"], OLDER], ids=["json", "xml", "csv", "m6"])
@settings(SOME, max_examples=80)
@given(
    where=st.integers(0, 3000),
    removed=st.sampled_from([0, 1, 3, 20, 9999]),
    added=st.sampled_from([*'\n,-0"<[x', "", "9e99"]),
)
def test_a_damaged_file_is_read_or_refused(tmp_path, text, where, removed, added):
    where %= len(text)
    (path := tmp_path / "damaged").write_text(text[:where] + added + text[where + removed :], encoding="utf-8")
    try:
        assert all(material.saturation > 0 for material in import_materials(path).materials.values())
    except InputError as error:
        assert "damaged" in str(error)


def test_entities_and_large_files_are_refused(tmp_path):
    with pytest.raises(InputError, match="has a document type or entities"):
        read(tmp_path, TEXTS["xml"].replace("<Materials>", '<!DOCTYPE a [<!ENTITY b "c">]><Materials>'))
    with (tmp_path / "large").open("wb") as file:
        file.truncate(MAX_MATERIAL_BYTES + 1)
    with pytest.raises(InputError, match="limit of 64 MB"):
        import_materials(tmp_path / "large")


@pytest.mark.parametrize(
    "text",
    [
        re.sub(r"THETA_80.*|Theta_l\(pC\)", "", TEXTS["m6"]).replace("AIR_TIGHT", "WATER_TIGHT VAPOR_TIGHT"),
        re.sub(r"(?s)<MoistureStorage.*Redistribution>", "", TEXTS["xml"]).replace(">20<", ">1e5<"),
        re.sub(r"Mat\S*(Isotherm|Suction|Redistribution)[^;]*;", "", TEXTS["idf"]).replace(
            "20, 0.9, 10", "2e4, 0.9, 1e4"
        ),
    ],
    ids=["m6", "xml", "idf"],
)
def test_a_tight_material_needs_no_isotherm(tmp_path, text):
    material, notes = read(tmp_path, text)
    assert (material.saturation, material.liquid) == (0.1, None)
    assert "hold no water" in notes


def test_an_open_material_needs_one(tmp_path):
    with pytest.raises(InputError, match="has no isotherm"):
        read(tmp_path, re.sub(r"(?s)<MoistureStorageFunction.*</MoistureStorageFunction>", "", TEXTS["xml"]))


def test_a_small_dip_at_the_dry_end_is_levelled(tmp_path):
    material, notes = read(tmp_path, TEXTS["m6"].replace("0.1  0.05  0.01  0", "0.1  0.0008  0.001  0"))
    assert "dips by up to 0.2 kg/m3, and is levelled" in notes
    assert float(material.curves(0.8).w) == pytest.approx(1, abs=0.05)


def test_a_coefficient_that_contradicts_the_curves_is_told(tmp_path):
    assert "absorption coefficient" not in read(tmp_path, TEXTS["csv"] + "Bläh Block,A,,0.06\n")[1]
    assert "the file says 3.6. Is it per root hour?" in read(tmp_path, TEXTS["csv"] + "Bläh Block,A,,3.6\n")[1]


MODEL = """
Material:AirGap, Gap, 0.15;
Material:NoMass, Batts, Rough, 2.5;
WindowMaterial:SimpleGlazingSystem, Glass, 1.1, 0.6;
Construction, Cavity Wall, Bläh Block, Gap, bläh block;
Construction, Clad/Wall, Steel, Bläh Block;
Construction, Roof, Batts;
Construction, Window, Glass;
"""


def import_walls(folder, text, *names):
    (folder / "model").write_text(text, encoding="utf-8")
    arguments = ["materials", "import", str(folder / "model"), *names, "--walls", str(folder / "walls")]
    return CliRunner().invoke(main, arguments).output


def test_constructions_become_wall_files(tmp_path):
    output = import_walls(tmp_path, TEXTS["idf"] + MODEL)
    assert "cavity_wall.toml, ready to run" in output
    assert "clad_wall.toml: no moisture data for layer 1 (Steel)" in output
    assert "roof.toml: no moisture data for layer 1 (Batts)" in output
    assert "'Glass' is no opaque material" in output
    wall = load_wall(tmp_path / "walls/cavity_wall.toml")
    assert [(layer.material, layer.thickness) for layer in wall.layers] == [
        ("bläh_block", 0.2),
        ("gap", 0.025),
        ("bläh_block", 0.2),
    ]
    assert 0.025 / float(wall.materials["gap"].curves(0.5).conductivity) == pytest.approx(0.15, rel=1e-3)
    assert Simulation(wall).step(600, T_ext=270)["q_sens_ext"] < 0
    assert "exists already" in import_walls(tmp_path, TEXTS["idf"] + MODEL, "Roof")


def test_a_wall_that_lacks_moisture_data_is_refused_until_it_has_some(tmp_path):
    import_walls(tmp_path, TEXTS["epJSON"])
    path = tmp_path / "walls/block_wall.toml"
    with pytest.raises(InputError, match=r"materials\.steel.*sorption"):
        load_wall(path)
    text = path.read_text(encoding="utf-8").replace("[materials.steel]", '[materials.steel]\nlike = "solid_brick"')
    path.write_text(text, encoding="utf-8")
    assert (load_wall(path).thickness, load_wall(path).materials["steel"].density) == (pytest.approx(0.202), 7800)


def test_the_known_faults(shared):
    def notes(name):
        return " ".join(import_materials(shared / "faults/files" / name).notes["sample"])

    assert "dips by up to 0.2 kg/m3, and is levelled" in notes("isotherm_blip.m6")
    implied = re.search(r"coefficient of (\S+) .* the file says 0\.01", notes("curve_contradicts_aw.m6"))[1]
    assert float(implied) == pytest.approx(0.56, abs=0.015)


@pytest.mark.parametrize(
    ("file", "count"), [("climate_board.m6", 1), ("therm_materials.xml", 13), ("two_liquid_curves.csv", 22)]
)
def test_real_files(shared, file, count):
    assert len(import_materials(shared / "data/samples" / file).materials) == count
