"""The coupling is stable at any step, conserves, and is accurate at its default."""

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
from walls import HOUR, wall_of

from wallfmu import Building, InputError, StepError, load_wall
from wallfmu.building import nodes
from wallfmu.building.building import coupling_of
from wallfmu.model.library import builtin_walls
from wallfmu.model.variables import drivers_of
from wallfmu.model.water import saturation_pressure

pytestmark = pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")
LININGS = ("mineral_wool", "eps", "gypsum_board", "concrete", "steel", "spruce", "clay_plaster", "calcium_silicate")


def random_building(seed):
    """From a cupboard to a hall, with bursts of air, heat and vapour."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def bursts(low, high):
        return (between(low, high) * np.where(random.random(24) < 0.3, 1, random.choice([0, 0.1]))).tolist()

    def lining():
        foil = [100.0] if random.random() < 0.3 else []
        return wall_of(
            (str(random.choice(LININGS)), between(0.002, 0.2)),
            *foil,
            T=random.uniform(278, 303),
            RH=random.uniform(0.2, 0.95),
        )

    names = [f"r{number}" for number in range(random.integers(1, 5))]
    rooms, surfaces, windows = {}, [], []
    for name in names:
        area = between(1, 500)
        rooms[name] = {
            "volume": area * between(0.002, 3),
            "air_changes": bursts(1e-5, 0.02),
            "heat_gain": bursts(0.1 * area, 15 * area),
            "radiant_share": random.choice([0, 0.5, 1]),
            "vapour_gain": [min(each, 0.01) for each in bursts(1e-8 * area, 1e-5 * area)],
        }
        if random.random() < 0.6:
            rooms[name]["heating"] = random.choice([278.15, 295.15], 24).tolist()
        if random.random() < 0.5:
            rooms[name]["cooling"] = random.choice([295.15, 303.15], 24).tolist()
        facade = lining() if random.random() < 0.5 else load_wall(str(random.choice(list(builtin_walls()))))
        inputs = dict.fromkeys(drivers_of(facade), 10)
        surfaces.append(surface(facade, name, area, azimuth=random.uniform(0, 360), inputs=inputs))
        surfaces.append(surface(lining(), name, area * between(0.1, 2), beyond=str(random.choice(names))))
        if random.random() < 0.5:
            windows.append(
                {"room": name, "area": area * between(0.02, 0.3), "azimuth": 200, "u_value": 2.8, "g_value": 0.7}
            )
    openings = [{"rooms": [names[0], name], "air_flow": bursts(1e-4, 1)} for name in names[1:] if random.random() < 0.6]
    faces = IN_ROOM | {"heat_transfer": between(1, 20), "emissivity": random.choice([0, 0.1, 0.9, 0.9])}
    return building_of(rooms, surfaces, windows=windows, openings=openings, room_faces=faces)


def assert_sound(seed, step):
    plan = random_building(seed)
    results = Building(plan, coast(), start=f"{1 + seed % 12}-01", step=step, threads=1).run(days=2)
    assert results.energy_balance < 1e-10
    assert results.water_balance < 1e-10
    for room in plan["rooms"]:
        T, RH = (results[f"{quantity}_{room['name']}"][1:] for quantity in ("T", "RH"))
        assert (np.tile(room.get("heating", [250] * 24), 2) <= T).all()
        assert (np.tile(room.get("cooling", [400] * 24), 2) >= T).all()
        assert ((RH >= 0) & (RH <= 1)).all()


@pytest.mark.parametrize("step", [900, 3600])
@pytest.mark.parametrize("seed", range(8))
def test_any_building_is_stable_and_conserves(seed, step):
    assert_sound(seed, step)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8, 108))
def test_more_buildings_are_stable_and_conserve(seed):
    assert_sound(seed, (120, 900, 3600)[seed % 3])


@pytest.mark.parametrize("step", [10, 900, 3600])
@pytest.mark.parametrize("volume", [0.01, 50])
def test_a_closed_room_keeps_what_it_was_given_and_comes_to_rest(volume, step):
    """By the walls' own stores, and not by the building's books."""
    gains = {"heat_gain": [100] * 2 + [0] * 22, "vapour_gain": [1e-5] * 2 + [0] * 22}
    results = Building(one_room(board(), volume=volume, **gains), still(), step=step).run(days=0.75, record=True)
    wall, given = results.recordings["s0"].results, np.minimum(results.time, 2 * HOUR)
    water = 20 * wall["water"] + volume * VAPOUR_CAPACITY * results["RH_a"] * saturation_pressure(results["T_a"])
    heat = 20 * (wall["sensible_total_int"] + wall["radiation_total_int"]) + volume * HEAT_CAPACITY * results["T_a"]
    assert water - water[0] == pytest.approx(1e-5 * given, abs=1e-11)
    assert heat - heat[0] == pytest.approx(100 * given, abs=1e-4)
    assert results["T_a"][-4:] == pytest.approx(wall["T_surf_int"][-1], abs=0.01)


@pytest.mark.parametrize("heating", [None, 298.15])
@pytest.mark.parametrize(
    "lining", [("gypsum_board", 0.0125), ("mineral_wool", 0.05), ("steel", 0.001), ("plywood", 0.004)]
)
def test_a_light_room_does_not_swing(lining, heating):
    wall = wall_of(lining, interior=IN_ROOM, exterior=SEALED)
    plan = one_room(wall, volume=15, heating=heating, heat_gain=[30] + [0] * 23)
    results = Building(plan, still()).run(days=23 / 24)
    for name in ("T_a", "T_rad_a"):
        assert abs(np.diff(results[name][-8:], 2)).max() < 0.01


def test_the_default_step_is_accurate():
    default, fine = (Building("house", coast(), start="1 Apr", **keys).run(days=3) for keys in ({}, {"step": 60}))
    for room in default.rooms:
        for name, most in ((f"T_{room}", 0.03), (f"RH_{room}", 0.002)):
            assert np.sqrt(np.mean((default[name] - fine[name]) ** 2)) < most
        assert default[f"heating_total_{room}"][-1] == pytest.approx(fine[f"heating_total_{room}"][-1], rel=5e-3)


def test_a_tight_cupboard_that_condenses_is_accurate():
    """Its walls' response changes a hundredfold as they get wet and dry again."""
    default, fine = (
        Building(random_building(20), coast(), start="1 Sep", step=step).run(days=1.5) for step in (900, 200)
    )
    assert np.sqrt(np.mean((default["RH_r3"] - fine["RH_r3"]) ** 2)) < 0.005


def test_a_hosts_uneven_steps_give_the_same_building():
    even, uneven = (Building("house", coast(), step=300) for _ in range(2))
    for seconds in np.tile([1e-7, 1e-3, 0, 700, 1, 5000, 0.3, 17], 5):
        outputs = uneven.step(seconds)
    expected = even.step(uneven.time)
    assert uneven.time == pytest.approx(5 * 5718.301)
    assert outputs["RH_bathroom"] == pytest.approx(expected["RH_bathroom"], abs=2e-3)
    assert outputs["heating_total_living"] == pytest.approx(expected["heating_total_living"], rel=2e-3)


def test_threads_change_no_result():
    one, three = (Building("house", coast(), threads=threads).step(12 * HOUR) for threads in (1, 3))
    assert one == three


def test_the_sparse_solver_of_large_buildings_agrees(monkeypatch):
    dense = Building("house", coast()).step(12 * HOUR)
    monkeypatch.setattr(nodes, "_MOST_DENSE", 0)
    assert Building("house", coast()).step(12 * HOUR) == pytest.approx(dense, rel=1e-9)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"Q_a": 5e3}, "room a: the temperature passes 150 °C"),
        ({"Q_a": -5e3}, "-100 °C"),
        ({"G_a": -2e-4}, "G_a draws more"),
    ],
)
def test_what_cannot_be_is_refused_and_the_building_can_go_on(inputs, cause):
    building = Building(one_room(inert()), still())
    with pytest.raises(StepError, match=cause):
        building.step(2 * HOUR, **inputs)
    before = building.outputs
    assert 0 < building.time < 2 * HOUR
    after = building.step(60, Q_a=0, G_a=0)
    assert (after["T_a"], after["RH_a"]) == pytest.approx((before["T_a"], before["RH_a"]))


def test_a_wall_that_fails_is_named():
    plan = one_room(board(), area=1e-3, heat_gain=1e3, radiant_share=1)
    building = Building(plan, still())
    with pytest.raises(StepError, match=r"surface s0: .*q_rad_int"):
        building.step(600)
    assert building.time == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seconds": -1}, "0 or more"),
        ({"seconds": np.nan}, "0 or more"),
        ({"seconds": 1, "Q_b": 1}, "Did you mean 'Q_a'"),
        ({"seconds": 1, "Q_a": np.nan}, "Q_a: nan"),
        ({"seconds": 1, "Q_a": 5, "G_a": 300}, "G_a: 300 .* kg/h"),
    ],
)
def test_a_wrong_step_changes_nothing(arguments, message):
    building = Building(one_room(inert()), still())
    state = building.save_state()
    with pytest.raises(InputError, match=message):
        building.step(**arguments)
    assert building.save_state() == state


def test_ctrl_c_at_any_call_leaves_rooms_and_walls_at_one_time():
    building = Building(one_room(board(), heat_gain=[0, 300] * 12), still())
    start, expected = building.save_state(), building.step(2 * HOUR)

    def interrupt(frame, event, _):
        nonlocal left
        if event == "call" and "wallfmu" in frame.f_code.co_filename and frame.f_code.co_name != "_listen":
            left -= 1
            if not left:
                raise KeyboardInterrupt

    for calls in range(1, 330):
        building.restore_state(start)
        left = calls
        sys.setprofile(interrupt)
        try:
            building.step(2 * HOUR)
        except KeyboardInterrupt:
            pass
        finally:
            sys.setprofile(None)
        assert coupling_of(building).walls.envelope.time == building.time
        assert building.step(2 * HOUR - building.time)["T_a"] == pytest.approx(expected["T_a"], abs=0.01)
