"""The verdict on a whole building."""

import json
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from epw_files import write_epw

import wallfmu
from wallfmu import Building, InputError, assess_building
from wallfmu.files.parts import join_parts, split_parts
from wallfmu.run.building_recording import RoomHours
from wallfmu.verdict.building import surface_findings
from wallfmu.verdict.rooms import Period, room_figures

pytestmark = pytest.mark.filterwarnings("ignore:The file has no sunshine")

DAY = 86400
FACE = {"heat_transfer": 3, "emissivity": 0.9, "vapour_transfer": 2e-8}
EVENINGS = [0] * 20 + ["200 g/h"] * 4


def wall(*layers, **keys):
    return {"layers": [{"material": name, "thickness": mm / 1000} for name, mm in layers], **keys}


OUTER = wall(("eps", 100), ("gypsum_plaster", 15), name="Outer <b>")
BOARD = wall(("gypsum_board", 12), name="Board")


def hut(steam="0 g/h", surfaces=(), **room):
    """A heated room, and a bathroom behind a partition."""
    return {
        "name": "Hut <i>",
        "room_faces": FACE,
        "rooms": [
            {"name": "main", "volume": 30, "air_changes": "0.5 /h", "heating": "20 degC", **room},
            {"name": "bath", "volume": 10, "air_changes": "0.5 /h", "heating": "20 degC", "vapour_gain": steam},
        ],
        "surfaces": [
            {"name": "west", "wall": OUTER, "room": "main", "area": 20, "azimuth": 270},
            {"name": "between", "wall": BOARD, "room": "main", "beyond": "bath", "area": 5},
            *surfaces,
        ],
    }


@pytest.fixture(scope="module")
def weather(tmp_path_factory):
    path = write_epw(tmp_path_factory.mktemp("weather"), days=365, rain=dict.fromkeys(range(0, 8760, 50), 4))
    return wallfmu.read_weather(path)


def judged(plan, weather, **length):
    return assess_building(Building(plan, weather, step=3600, threads=1), **length)


@pytest.fixture(scope="module")
def verdict(weather):
    others = [
        {"name": "shelf", "wall": BOARD, "room": "main", "beyond": "main", "area": 4},
        {"name": "slab", "wall": wall(("soil", 300), ("concrete", 100)), "room": "main", "beyond": "ground", "area": 9},
    ]
    return judged(hut(surfaces=others, vapour_gain=EVENINGS), weather, days=4)


def test_the_rooms_figures_are_those_of_the_hourly_results(verdict):
    results, room = verdict.results, verdict.rooms["main"]
    RH = results["RH_main"][1:]
    assert room.heating == results["heating_total_main"][-1] > 0
    assert (room.hours_dry, room.hours_damp) == ((RH < 0.3).sum(), (RH > 0.65).sum())
    assert room.daily_swing == pytest.approx(np.mean([np.ptp(RH[24 * day : 24 * day + 24]) for day in range(4)]))


def test_the_dry_figures_are_those_of_a_dry_building(weather):
    plan = hut(vapour_gain=EVENINGS)
    verdict, dry = judged(plan, weather, days=2), Building(plan, weather, step=3600, dry=True).run(days=2)
    assert verdict.dry_rooms["main"].heating == dry["heating_total_main"][-1]
    assert verdict.dry_rooms["main"].daily_swing > 1.2 * verdict.rooms["main"].daily_swing


def test_a_building_that_has_run_is_set_beside_the_same_hours_and_inputs(weather):
    plan = hut(heat_gain=10 * np.arange(24.0) / 4)
    moist, dry = (Building(plan, weather, step=3600, dry=is_dry, threads=1) for is_dry in (False, True))
    for building in (moist, dry):
        building.run(days=1.5)
        building.step(0, Q_main=20)
    verdict, heating = assess_building(moist, days=0.75), dry.run(days=0.75)["heating_total_main"]
    assert moist.time == 2.25 * DAY
    assert verdict.dry_rooms["main"].heating == pytest.approx(heating[-1] - heating[0], rel=2e-3)  # from moist walls
    assert verdict.to_dict()["moisture_effect"]["from_start_values"]


def test_drying_from_the_start_values_is_told_with_its_water(weather):
    plaster = wall(("gypsum_plaster", 20), initial={"relative_humidity": 0.95})
    wet = {"name": "wet", "wall": plaster, "room": "main", "beyond": "main", "area": 7}
    verdict = judged(hut(surfaces=[wet]), weather, days=2)
    effect, areas = verdict.to_dict()["moisture_effect"], {"west": 20, "between": 5, "wet": 7}
    gains = {name: area * np.diff(verdict.results[f"water_{name}"][[0, -1]])[0] for name, area in areas.items()}
    assert effect["water_lost"] >= -0.999 * gains["wet"] > 0.5
    assert effect["water_gained"] - effect["water_lost"] == pytest.approx(sum(gains.values()))
    assert "The start values are part of this difference" in " ".join(str(verdict).split())


def test_of_several_years_the_last_counts(verdict):
    time = 3600.0 * np.arange(2 * 8760 + 1)
    period = Period(SimpleNamespace(time=time, site=verdict.recording.site))
    room = RoomHours(0 * time + 293, np.where(time > 365 * DAY, 0.7, 0.2), time**2, time, 0 * time)
    figures = room_figures(room, period)
    assert (figures.hours_damp, figures.hours_dry, period.words) == (8760, 0, "in the last year")
    assert figures.heating == pytest.approx(3 * (365 * DAY) ** 2)


def test_nothing_is_said_of_weather_where_none_is(verdict, tmp_path):
    for name in ("between", "shelf", "slab"):
        assert not re.search("rain|facade|dew", str(verdict.surfaces[name]), re.I)
        verdict.surfaces[name].to_html(tmp_path / "page.html")
        assert not re.search("Rain on|outdoors|algae", page := (tmp_path / "page.html").read_text(encoding="utf-8"))
        assert f"{name}, with main at its interior face" in page
    assert "Rain is included" in str(verdict.surfaces["west"])


def test_a_partition_is_judged_alike_from_either_room(weather):
    plan, turned = hut(steam="100 g/h"), hut(steam="100 g/h")
    turned["surfaces"][1] |= {"room": "bath", "beyond": "main"}
    whole, other = (judged(each, weather, days=31) for each in (plan, turned))
    both = [each.surfaces["between"] for each in (whole, other)]
    answers = [{each.topic: (each.level, each.code) for each in verdict.findings} for verdict in both]
    assert answers[0] == answers[1]
    assert answers[0]["room_side"] == ("bad", "damp")
    assert [each.to_dict()["room_side"]["face"] for each in both] == ["exterior", "interior"]
    assert both[0].summary()["mould_index"] == pytest.approx(both[1].summary()["mould_index"], rel=0.01)
    assert (list(whole.surfaces), whole.level) == (["between", "west"], "bad")
    assert "(between)" in whole.headline
    assert whole.rooms["bath"].condensed > 1
    assert {"fog", "room_air"} <= {each.topic for each in whole.findings if each.level == "caution"}


@pytest.mark.parametrize("days", [0.01, 1.3])
def test_a_short_run_stays_open(weather, days, tmp_path):
    verdict = judged(hut(), weather, days=days)
    assert (verdict.level, verdict.findings[0].doubt) == ("unknown", "short_run")
    assert (verdict.rooms["main"].daily_swing is None) == (days < 1)
    verdict.to_html(tmp_path / "page.html")
    verdict.to_json(tmp_path / "verdict.json")
    assert not re.search(r"[ ,>]nan[ ,<]", (tmp_path / "page.html").read_text(encoding="utf-8"))


def test_rain_that_cannot_be_trusted_is_told_once(tmp_path):
    with pytest.warns(wallfmu.InputWarning, match="rain cannot be trusted"):
        verdict = judged(hut(), write_epw(tmp_path, days=365), days=1)
    assert ("rain", "unknown") in [(each.topic, each.level) for each in verdict.findings]
    assert len([each for each in verdict.warnings if "cannot be trusted" in each]) == 1


def test_the_page_opens_with_the_rooms_and_keeps_text_as_text(verdict, tmp_path):
    verdict.to_html(tmp_path / "page.html", project="<script>")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert re.findall('<h2 id="(.*?)"', page) == ["rooms", "moisture", "surfaces", "run"]
    assert re.findall(r"<span><b>(\w+)</b> <small>", page) == list(verdict.surfaces)
    assert page.count("<article") == 3
    assert set(re.findall('href="#(.*?)"', page)) <= set(re.findall(' id="(.*?)"', page))
    assert "interior face in main, exterior face in bath" in page
    for text in (page, verdict._repr_html_()):
        assert not re.search("<script>|Hut <i>|Outer <b>", text)
        assert "Hut &lt;i&gt;" in text


def test_a_saved_recording_gives_the_same_verdict(verdict, tmp_path):
    wallfmu.save_recording(verdict.recording, tmp_path / "hut.rec")
    again = assess_building(wallfmu.load_recording(tmp_path / "hut.rec"))
    assert json.dumps(again.to_dict()) == json.dumps(verdict.to_dict())
    assert again.results is None


def test_a_damaged_or_newer_recording_is_refused(verdict, tmp_path):
    path = tmp_path / "hut.rec"
    wallfmu.save_recording(verdict.recording, path)
    content = path.read_bytes()
    parts = split_parts(content)
    for changed, cause in (
        (content[:-100], "damaged or cut short"),
        (join_parts(b"WFRECBD2", parts), "Upgrade wallfmu"),
        (join_parts(content[:8], parts | {"rooms": b""}), "rooms is"),
        (join_parts(content[:8], parts | {"surface.1": b""}), "surface between"),
    ):
        path.write_bytes(changed)
        with pytest.raises(InputError, match=cause):
            wallfmu.load_recording(path)


def test_balances_that_do_not_close_leave_the_verdict_open(verdict):
    assert "balances do not close" in assess_building(replace(verdict.recording, water_balance=0.01)).headline


def test_what_cannot_be_judged_is_refused(verdict, weather):
    for call, cause in (
        (lambda: assess_building("house"), "give a Building"),
        (lambda: assess_building(Building(hut(), weather, dry=True)), "no moisture to judge"),
        (lambda: assess_building(verdict.recording, years=2), "already recorded"),
        (lambda: assess_building(verdict.recording, flaws="no"), "True or False"),
        (lambda: wallfmu.assess(verdict.recording), "assess_building"),
        (lambda: replace(verdict.recording, time=verdict.recording.time[1:]), "times are not"),
    ):
        with pytest.raises(InputError, match=cause):
            call()


@pytest.mark.slow
def test_a_sound_building_is_fine_after_some_years(weather):
    building = Building(hut(vapour_gain="20 g/h"), weather, step=3600, threads=1)
    verdict = assess_building(building, years=2)
    heating = verdict.results["heating_total_main"]
    assert {each.level for each in verdict.surfaces.values()} == {"good"}
    assert verdict.rooms["main"].heating == heating[-1] - heating[-8761]
    assert not verdict.to_dict()["moisture_effect"]["from_start_values"]

    # The dry run of a late start sets out from the moist walls' temperatures, which are nearly its own.
    later, dry = assess_building(building, days=2), verdict.recording.dry_rooms["main"].heating
    assert later.dry_rooms["main"].heating == pytest.approx(dry[8760 + 48] - dry[8760], rel=1e-4)
    second_day = np.diff(later.recording.dry_rooms["main"].heating[24:])  # by then the start is forgotten
    assert second_day == pytest.approx(np.diff(dry[8760 + 24 : 8760 + 49]), rel=1e-6)
    assert not later.to_dict()["moisture_effect"]["from_start_values"]


def test_a_surface_that_is_open_for_its_rain_leaves_the_building_open(verdict):
    findings = [
        wallfmu.Finding("flaws", "unknown", "The wall tolerates its usual flaws.", "", "tolerated", doubt="rain")
    ]
    assert "unknown" in {each.level for each in surface_findings({"west": findings}, verdict.recording)}
