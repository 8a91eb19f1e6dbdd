"""Each term of a room's balances, against a result that is known by hand."""

import subprocess
import sys

import numpy as np
import pytest
from rooms import (
    HEAT_CAPACITY,
    IN_ROOM,
    SEALED,
    VAPOUR_CAPACITY,
    board,
    building_of,
    coast,
    inert,
    one_room,
    still,
    surface,
)
from walls import DAY, HOUR, plain, wall_of

from wallfmu import Building, Exposure, Simulation, make_climate
from wallfmu.building.building import dry_twin
from wallfmu.model.water import saturation_pressure

LIGHT = plain(conductivity=0.04, density=20)
OUTSIDE = {"heat_transfer": 25, "vapour_transfer": 0}


def power(results, name):
    """Over the last hour."""
    return (results[name][-1] - results[name][-2]) / HOUR


def vapour_pressure(results, room="a"):
    return results[f"RH_{room}"] * saturation_pressure(results[f"T_{room}"])


def test_air_changes_bring_the_air_to_its_balance_with_the_gains():
    keys = {"air_changes": "0.5 /h", "heat_gain": 100, "radiant_share": 0, "vapour_gain": "20 g/h"}
    results = Building(one_room(inert(), **keys), still(283.15), step=60).run(days=1)
    flow, left = 25 / HOUR, np.exp(-0.5 * results.time / HOUR)
    T, p_v = (
        283.15 + 100 / (HEAT_CAPACITY * flow),
        saturation_pressure(283.15) / 2 + 0.02 / HOUR / (VAPOUR_CAPACITY * flow),
    )
    assert results["T_a"] == pytest.approx(T + (293.15 - T) * left, abs=1e-3)
    assert vapour_pressure(results) == pytest.approx(p_v + (saturation_pressure(293.15) / 2 - p_v) * left, abs=0.1)


def test_an_opening_passes_its_air_both_ways():
    rooms = {"a": {"initial": {"temperature": 303.15, "relative_humidity": 0.4}}, "b": {"volume": 25}}
    plan = building_of(
        rooms, [surface(inert()), surface(inert(), "b")], openings=[{"rooms": ["b", "a"], "air_flow": 0.002}]
    )
    results = Building(plan, still(), step=60).run(days=0.5)
    left = np.exp(-0.002 * (1 / 50 + 1 / 25) * results.time)
    for a, b in ((results["T_a"], results["T_b"]), (vapour_pressure(results), vapour_pressure(results, "b"))):
        assert (a - b) / (a[0] - b[0]) == pytest.approx(left, abs=2e-4)
        assert 50 * a + 25 * b == pytest.approx(50 * a[0] + 25 * b[0], rel=1e-12)


@pytest.mark.parametrize(
    ("outdoors", "plant", "other"), [(273.15, "heating", "cooling"), (313.15, "cooling", "heating")]
)
def test_the_plant_makes_up_for_walls_and_air(outdoors, plant, other):
    wall = wall_of((LIGHT, 0.1), exterior=OUTSIDE, interior={"heat_transfer": 5, "vapour_transfer": 0})
    plan = one_room(wall, air_changes="1 /h", heating=293.15, cooling=293.15)
    results = Building(plan, still(outdoors, 0.1)).run(days=1)
    conductance = 20 / (1 / 25 + 0.1 / 0.04 + 1 / 5) + HEAT_CAPACITY * 50 / HOUR
    assert power(results, f"{plant}_total_a") == pytest.approx(20 * conductance, rel=1e-6)
    assert results[f"{other}_total_a"][-1] == 0
    assert (results["T_a"] == 293.15).all()


def test_hourly_values_follow_the_clock_from_any_day():
    gains = np.arange(24.0)
    results = Building(one_room(inert(), heat_gain=gains, radiant_share=0), still(), start="3 May").run(days=2)
    assert HEAT_CAPACITY * 50 * np.diff(results["T_a"]) == pytest.approx(HOUR * np.tile(gains, 2), abs=1e-5)
    assert results.dates[0].strftime("%m-%d %H") == "05-03 00"


def test_a_raised_set_point_is_met_within_its_hour():
    results = Building(one_room(inert(), heating=[293.15] * 6 + [298.15] * 18), still()).run(days=0.5)
    assert results["T_a"] == pytest.approx([293.15] * 7 + [298.15] * 6, abs=1e-9)
    assert results["heating_total_a"][-1] == pytest.approx(5 * 50 * HEAT_CAPACITY)


def test_the_plant_meets_a_new_set_point_before_the_gains_can():
    plan = one_room(inert(), heating=[293.15] + [294.15] * 23, heat_gain=[0] + [200] * 23, radiant_share=0)
    results = Building(plan, still()).run(days=2 / 24)
    assert results["heating_total_a"][-1] == pytest.approx(50 * HEAT_CAPACITY)
    assert results["T_a"][-1] == pytest.approx(294.15 + 200 * HOUR / (50 * HEAT_CAPACITY))


def test_radiant_gains_are_spread_by_area():
    face = {"heat_transfer": 0, "vapour_transfer": 0}
    walls = [surface(wall_of((plain(), 0.05), interior=face, exterior=SEALED), area=area) for area in (10, 30)]
    results = Building(building_of({"a": {"heat_gain": 100, "radiant_share": 0.8}}, walls), still()).run(
        days=0.25, record=True
    )
    for recording in results.recordings.values():
        assert recording.results["energy_total"][-1] == pytest.approx(80 / 40 * 6 * HOUR)
    assert results["T_a"][-1] - 293.15 == pytest.approx(20 * 6 * HOUR / (50 * HEAT_CAPACITY))


def test_the_radiant_temperature_is_the_mean_by_area_and_emissivity():
    faces = [(10, 0.9, 280.0), (30, 0.3, 320.0), (5, 0.0, 300.0)]
    walls = [
        surface(wall_of((plain(), 0.3), T=T, interior=IN_ROOM | {"emissivity": emissivity}, exterior=SEALED), area=area)
        for area, emissivity, T in faces
    ]
    results = Building(building_of({"a": {}}, walls), still(), step=60).run(days=0.25, record=True)
    surfaces = np.array([each.results["T_surf_int"] for each in results.recordings.values()])
    mean = np.average(surfaces**4, axis=0, weights=[area * emissivity for area, emissivity, _ in faces]) ** 0.25
    assert results["T_rad_a"] == pytest.approx(mean, abs=0.01)


def test_vapour_past_saturation_condenses_and_is_counted():
    results = Building(one_room(inert(), vapour_gain="100 g/h"), still()).run(days=1)
    room = 50 * VAPOUR_CAPACITY * saturation_pressure(293.15) / 2
    assert results["condensed_total_a"] == pytest.approx(np.maximum(0.1 * results.time / HOUR - room, 0), abs=1e-9)
    assert results["RH_a"].max() == 1


def test_cooling_takes_no_water():
    results = Building(one_room(inert(), heat_gain=500, radiant_share=0, cooling=293.15), still()).run(days=0.25)
    assert results["RH_a"] == pytest.approx(0.5)
    assert results["cooling_total_a"][-1] == pytest.approx(500 * 6 * HOUR)


def test_a_partition_conducts_from_one_room_to_the_other():
    face = {"heat_transfer": 4, "vapour_transfer": 0}
    wall = wall_of((LIGHT, 0.05), exterior=face, interior=face)
    plan = building_of({"a": {"heating": 298.15}, "b": {"cooling": 288.15}}, [surface(wall, beyond="b")])
    results = Building(plan, still()).run(days=0.5)
    for name in ("heating_total_a", "cooling_total_b"):
        assert power(results, name) == pytest.approx(20 * 10 / (2 / 4 + 0.05 / 0.04), rel=1e-6)


def test_furniture_is_two_walls_that_are_sealed_behind():
    keys = {"heat_gain": [300] * 12 + [0] * 12, "vapour_gain": [2e-5] * 12 + [0] * 12, "air_changes": "0.5 /h"}
    shelf = wall_of(("gypsum_board", 0.025), interior=IN_ROOM, exterior=IN_ROOM)
    whole = Building(building_of({"a": keys}, [surface(shelf, beyond="a")]), still(288.15), step=60).run(days=1)
    halves = Building(one_room(board(), 40, **keys), still(288.15), step=60).run(days=1)
    assert whole["T_a"] == pytest.approx(halves["T_a"], abs=0.02)
    assert whole["RH_a"] == pytest.approx(halves["RH_a"], abs=1e-3)
    assert whole["water_s0"] == pytest.approx(2 * halves["water_s0"], rel=1e-3)


@pytest.mark.parametrize("keys", [{}, {"wind_coefficients": True, "absorptance": 0.9, "tilt": 60, "rain_factor": 2}])
def test_a_facade_gets_what_it_would_alone(keys):
    wall = wall_of(("solid_brick", 0.12), interior=SEALED)
    plan = building_of({"a": {"radiant_share": 0}}, [surface(wall, azimuth="SW", **keys)])
    results = Building(plan, coast(), start="1 Oct", step=600).run(days=10, record=True)
    alone = Simulation(wall).run(make_climate(wall, coast(), Exposure("SW", **keys), years=10 / 365, start="1 Oct"))
    assert alone["rain_total"][-1] > 1
    for name in ("rain_total", "water", "T_surf_ext"):
        assert results.recordings["s0"].results[name] == pytest.approx(alone[name], rel=1e-3, abs=1e-9)


def test_the_ground_has_the_years_mean_unless_it_is_given():
    slab = wall_of((LIGHT, 0.1), exterior={"fixed": True}, interior={"heat_transfer": 5, "vapour_transfer": 0})
    for inputs, T in (({}, coast().T.mean()), ({"T_ext": "4 degC"}, 277.15)):
        plan = building_of(
            {"a": {"heating": 293.15}}, [surface(slab, beyond="ground", inputs=inputs | {"RH_ext": 0.1})]
        )
        results = Building(plan, coast()).run(days=1)
        assert power(results, "heating_total_a") == pytest.approx(20 * (293.15 - T) / (0.1 / 0.04 + 1 / 5), rel=1e-3)


def test_a_source_that_is_held_heats_the_room():
    wall = wall_of((plain(density=20), 0.02), interior=IN_ROOM | {"vapour_transfer": 0}, exterior=SEALED)
    wall = wall.replace(layers=[wall.layers[0].to_dict() | {"sources": [{"kind": "heat", "name": "Pipes"}]}])
    plan = building_of({"a": {"cooling": 293.15}}, [surface(wall, inputs={"q_source_Pipes": "30 W/m2"})])
    assert power(Building(plan, still()).run(days=0.5), "cooling_total_a") == pytest.approx(600, rel=1e-5)


def test_what_air_carries_into_a_wall_is_taken_from_the_room():
    vented = {"material": "gypsum_board", "thickness": 0.02}
    vented["sources"] = [{"kind": "ventilation", "air_changes": "200 /h", "side": "interior"}]
    wall = board(SEALED, T=288.15, RH=0.3).replace(layers=[vented])
    results = Building(one_room(wall), still()).run(days=3, record=True)
    air, stored = 50 * VAPOUR_CAPACITY * vapour_pressure(results), 20 * results["water_s0"]
    assert air + stored == pytest.approx(air[0] + stored[0], rel=1e-12)
    assert results["RH_a"][-1] < 0.4
    assert results["T_a"][-1] == pytest.approx(results.recordings["s0"].results["T_surf_int"][-1], abs=0.01)


@pytest.mark.parametrize("dry", [False, True])
@pytest.mark.parametrize("dp_air", [6, -6])
def test_air_that_passes_a_wall_is_replaced(dp_air, dry):
    """The wall conducts next to nothing, so that the flow acts as an air change."""
    porous = plain(conductivity=1e-4, density=1, mu=1e4) | {"air_permeability": 1e-5}
    wall = wall_of((porous, 0.05), interior={"heat_transfer": 3, "vapour_transfer": 0}, exterior=OUTSIDE)
    plan = building_of({"a": {"heating": 293.15, "vapour_gain": 1e-5}}, [surface(wall, inputs={"dp_air": dp_air})])
    results = Building(plan, still(288.15, 0.3), dry=dry).run(days=1)
    flow = 20 * dp_air * 1e-5 / 0.05 / 1.2
    vapour = 0 if dry else max(flow, 0) * VAPOUR_CAPACITY * 0.3 * saturation_pressure(288.15)  # is warmed too
    assert power(results, "heating_total_a") == pytest.approx(
        (abs(flow) * HEAT_CAPACITY + 4180 * vapour) * 5, rel=0.005
    )
    expected = 0.3 * saturation_pressure(288.15) + 1e-5 / (abs(flow) * VAPOUR_CAPACITY)
    assert vapour_pressure(results)[-1] == pytest.approx(expected, rel=1e-3)


def test_the_stack_effect_follows_the_room():
    wall = wall_of((LIGHT | {"air_permeability": 1e-6}, 0.05), interior=IN_ROOM)
    results = Building(one_room(wall, heating=308.15), still()).run(days=0.25, record=True)
    expected = 9.81 * 2.5 * 1.2 * 293.15 * (1 / 308.15 - 1 / 273.15)
    assert results.recordings["s0"].boundary.loads.columns["dp_air"][-1] == pytest.approx(expected)


def test_a_dry_building_has_walls_that_neither_hold_nor_take_water():
    keys = {"air_changes": "0.5 /h", "vapour_gain": [0] * 12 + [1e-5] * 12, "heating": 293.15, "cooling": 293.15}
    brick = wall_of(("solid_brick", 0.12), interior=IN_ROOM, RH=0.9)
    brick = brick.replace(initial={"profile": [{"depth": 0, "relative_humidity": 0.99, "temperature": 280}]})
    dry = Building(one_room(brick, **keys), coast(), dry=True).run(days=10)
    bare = Building(one_room(inert(), **keys), coast()).run(days=10)
    assert abs(dry["water_s0"]).max() < 1e-6
    assert dry["RH_a"] == pytest.approx(bare["RH_a"], abs=1e-6)


def test_inputs_add_to_the_air_and_stay():
    building = Building(one_room(inert()), still())
    building.step(1000, Q_a=60, G_a=1e-5)
    outputs = building.step(DAY / 20)
    seconds = 1000 + DAY / 20
    assert outputs["T_a"] - 293.15 == pytest.approx(60 * seconds / (50 * HEAT_CAPACITY))
    assert vapour_pressure(outputs) - saturation_pressure(293.15) / 2 == pytest.approx(
        1e-5 * seconds / (50 * VAPOUR_CAPACITY)
    )


def test_the_reference_buildings(shared):
    done = subprocess.run([sys.executable, shared / "check_building.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_dry_building_stands_on_the_same_damp_soil():
    tight = IN_ROOM | {"vapour_transfer": 0}
    slab = wall_of(
        ("soil", 0.3), T=283.15, RH=0.99, interior=tight, exterior={"heat_transfer": 25, "vapour_transfer": 0}
    )
    plan = building_of({"a": {"heating": 293.15}}, [surface(slab, beyond="ground")])
    moist, dry = (Building(plan, coast(), dry=dry).run(days=2)["heating_total_a"][-1] for dry in (False, True))
    assert dry == pytest.approx(moist, rel=0.02)


def test_the_dry_twin_sets_out_from_the_buildings_own_history():
    heavy = wall_of(
        (plain(), 0.2), 5.0, (plain(0.2), 0.02), interior=IN_ROOM | {"vapour_transfer": 0}, exterior=OUTSIDE
    )
    building = Building(one_room(heavy, heating=288.15), coast())
    building.step(2 * DAY, Q_a=3000)
    building.step(2 * HOUR + 1000, Q_a=50)
    twin = dry_twin(building)
    moist, dry = building.run(days=2), twin.run(days=2)
    assert dry["T_a"] == pytest.approx(moist["T_a"], abs=0.1)
    assert dry["heating_total_a"][-1] == pytest.approx(np.ptp(moist["heating_total_a"]), rel=0.01)
