from dataclasses import replace

import numpy as np
import pytest
from rooms import IN_ROOM, SEALED, board, building_of, still, surface
from walls import HOUR, plain, wall_of

from wallfmu import Building
from wallfmu.building import glazing
from wallfmu.building.layout import load_layout
from wallfmu.building.sunlit import sun_shares

pytestmark = pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")


def window(**keys):
    return {"room": "a", "area": 2, "azimuth": 180, "u_value": 2.8, "g_value": 0.7, **keys}


def power(results, name):
    return (results[name][-1] - results[name][-2]) / HOUR


@pytest.mark.parametrize("u_value", [0.7, 5.8])
@pytest.mark.parametrize("face", [IN_ROOM, {"heat_transfer": 8}], ids=["radiating", "combined"])
def test_it_conducts_by_its_u_value_in_a_room_of_one_temperature(face, u_value):
    walls = [surface(wall_of((plain(density=1), 0.01), interior=face, exterior=SEALED), area=1e4)]
    results = Building(building_of({"a": {"heating": 293.15}}, walls, windows=[window(u_value=u_value)]), still()).run(
        days=0.25
    )
    assert power(results, "heating_total_a") == pytest.approx(2 * u_value * 20, rel=1e-3)


def test_a_cold_sky_draws_more_from_a_skylight():
    def loss(tilt):
        plan = building_of(
            {"a": {"heating": 293.15}}, [surface(board(SEALED | {"heat_transfer": 8}))], windows=[window(tilt=tilt)]
        )
        return power(
            Building(plan, still(293.15, infrared=5.670374419e-8 * 293.15**4 - 100)).run(days=0.25), "heating_total_a"
        )

    assert [loss(0), loss(90)] == pytest.approx(2 * 2.8 * 0.837 * 100 / 25 * np.array([1, 0.5]), rel=1e-3)


def test_sun_straight_on_enters_by_the_g_value_and_ends_as_cooling():
    weather = replace(still(293.15, direct=500), sun_zenith=np.zeros(8760))
    plan = building_of(
        {"a": {"cooling": 293.15}},
        [surface(board(IN_ROOM | {"vapour_transfer": 0}), area=1e4)],
        windows=[window(tilt=0, u_value=0.01)],
    )
    results = Building(plan, weather).run(days=1)
    assert power(results, "sun_total_a") == pytest.approx(2 * 0.7 * 500)
    assert power(results, "cooling_total_a") == pytest.approx(2 * 0.7 * 500, rel=0.01)


def test_the_g_value_falls_as_that_of_clear_double_glazing():
    """The table is that of ASHRAE 140's window, which did not enter the model."""
    angles, g_values = [0, 20, 40, 50, 60, 70, 80, 90], np.array([0.769, 0.766, 0.748, 0.718, 0.651, 0.509, 0.267, 0])
    assert sum(glazing.direct_sun(np.cos(np.radians(angles)))) == pytest.approx(g_values / 0.769, abs=0.035)
    assert sum(glazing.diffuse_sun()) == pytest.approx(0.670 / 0.769, abs=0.02)


def test_the_floor_takes_most_of_the_sun():
    """ASHRAE 140 works out these shares for its room. It has view factors, which favour the ceiling over the walls."""
    areas = {"floor": 48, "ceiling": 48, "east": 16.2, "west": 16.2, "north": 21.6, "south": 9.6}
    walls = [surface(board(), area=area, tilt=180 if name == "floor" else 90) for name, area in areas.items()]
    shares = sun_shares(load_layout(building_of({"a": {}}, walls, windows=[window(area=12, g_value=0.769)])))
    assert [shares[0], shares[1:].sum(), 1 - shares.sum()] == pytest.approx([0.642, 0.323, 0.035], abs=0.01)


def test_a_ceiling_is_the_floor_of_the_room_above():
    slab = board(exterior=IN_ROOM)
    walls = [surface(slab, "b", beyond="a", tilt=0), surface(board(), area=60), surface(board(), "b", area=60)]
    shares = sun_shares(load_layout(building_of({"a": {}, "b": {}}, walls)))
    assert shares[[0, 3]] == pytest.approx([0.25, 0.75])  # below, by area
    assert shares[1] == pytest.approx(0.6 + 0.4 * 0.4 * 0.25)
