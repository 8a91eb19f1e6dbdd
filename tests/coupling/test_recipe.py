"""The recipe for hosts that cannot roll back. The balances use only what the walls put out, never the room's books."""

from dataclasses import replace

import exact
import in_hosts
import numpy as np
import pandas as pd
import pytest
from air import Air, Zone
from coupling.support import in_own_process, needs_package
from exact import DAY, HOUR
from recipe import VAPOUR_ENTHALPY, conductances, saturation_pressure

import wallfmu

START = (exact.T, 0.5)
OCCUPANT = np.array([40, 30, 0.05 / HOUR])  # W to the air, W of radiation, kg/s
DELAYS = {"in turn": 0, "all at once": 1}


def wall(name, *layers):
    """Nothing passes its far side."""
    return wallfmu.Wall(
        name=name,
        initial={"temperature": START[0], "relative_humidity": START[1]},
        exterior={"heat_transfer": 0, "vapour_transfer": 0},
        interior={"heat_transfer": 3, "emissivity": 0.9, "vapour_transfer": 2e-8},
        layers=[dict(zip(("material", "thickness", "sources"), layer, strict=False)) for layer in layers],
    )


def room(name):
    """Its zone and its walls. It is occupied at night, by two people for each 50 m3."""
    ventilation = [{"kind": "ventilation", "air_changes": "50 /h", "side": "interior"}]
    lining = wall("lining", ("air", 0.025, ventilation), ("gypsum_board", 0.0125)).replace(interior={"coating_sd": 0.3})
    plastered = wall("plastered", ("sand_lime_brick", 0.06), ("clay_plaster", 0.015))
    foam = wall("foam", ("eps", 0.1), ("aluminium_foil",))
    volume, areas, walls = {
        "masonry": (50, [45, 40], [plastered, wall("slabs", ("concrete", 0.1))]),
        "booth": (2, [4, 6], [foam, wall("wool", ("mineral_wool", 0.05))]),
        "lined": (10, [15, 10], [lining, wall("foam", ("eps", 0.01))]),
    }[name]
    gains = [(OCCUPANT * volume / 25 * (not 8 <= hour < 18)).tolist() for hour in range(24)]
    faces = [conductances(each) for each in walls]
    return Zone(volume, 0.5 / HOUR, gains, areas, faces, START, (exact.T, exact.RH_OUTDOORS)), walls


def simulate(zone, envelope, step, count, delay):
    """The air after each step. With a `delay`, each part steps with what the other put out before, as in libcosim."""
    air, rows = Air(zone, delay), {}
    for number in range(count):
        before = air.wall_inputs()
        air.step(number * step, step, envelope.outputs)
        rows[(number + 1) * step] = air.wall_inputs()
        envelope.step(step, **(before if delay else air.wall_inputs()))
    return pd.DataFrame.from_dict(rows, orient="index")


def use(name, step, days, delay):
    zone, walls = room(name)
    return simulate(zone, wallfmu.Envelope(walls, zone.areas, threads=1), step, round(days * DAY / step), delay)


def closed_room_imbalance(name, step, count, delay):
    """Someone is in it for two hours, and then it comes to rest. The relative errors of its energy and its water."""
    zone, walls = room(name)
    zone = replace(zone, air_changes=0, gains=[OCCUPANT / 5] * 2 + [0 * OCCUPANT] * count)
    envelope = wallfmu.Envelope(walls, zone.areas, threads=1)

    def stored(T, RH):
        vapour = zone.volume * RH * saturation_pressure(T) / (461.5 * 293.15)
        in_air = np.array([1206 * zone.volume * T + VAPOUR_ENTHALPY * vapour, vapour])
        return in_air + np.dot([envelope.outputs["energy"], envelope.outputs["water"]], zone.areas)

    before = stored(*START)
    last = simulate(zone, envelope, step, count, delay).iloc[-1]
    heat, radiation, vapour = 2 * HOUR * zone.gains[0]
    return (stored(last.T_int, last.RH_int) - before) / [heat + radiation + VAPOUR_ENTHALPY * vapour, vapour] - 1


@pytest.mark.parametrize("step", [pytest.param(600, marks=pytest.mark.slow), 3600])
@pytest.mark.parametrize("master", DELAYS)
def test_a_closed_room_at_rest_holds_what_it_was_given(master, step):
    """Its air also flows behind a painted lining."""
    imbalance = closed_room_imbalance("lined", step, 3000, DELAYS[master])
    print("energy and water:", imbalance)
    assert np.abs(imbalance).max() < 1e-6


def test_the_closed_room_shows_it_if_debts_are_not_paid(monkeypatch):
    monkeypatch.setattr("recipe.REPAID_SHARE", 0)
    assert np.abs(closed_room_imbalance("lined", 3600, 300, 0)).min() > 0.1


@pytest.mark.parametrize("master", DELAYS)
def test_a_very_light_room_settles_into_a_daily_cycle_with_steps_of_an_hour(master):
    results = use("booth", 3600, 60, DELAYS[master])
    change = results.diff(24).iloc[-24:].abs().max()
    assert results.T_int.between(283, 313).all()
    assert change.T_int < 0.05
    assert change.RH_int < 0.005


def as_building(name):
    """Two days of the same room, solved implicitly with short steps."""
    zone, walls = room(name)
    heat, radiation, vapour = np.transpose(zone.gains)
    air = {"name": "room", "volume": zone.volume, "air_changes": zone.air_changes, "vapour_gain": vapour}
    air |= {"heat_gain": heat + radiation, "radiant_share": OCCUPANT[1] / OCCUPANT[:2].sum()}
    alike = {"room": "room", "azimuth": 0, "emissivity": 0}
    surfaces = [
        {"name": each.name, "wall": each, "area": A, **alike} for each, A in zip(walls, zone.areas, strict=True)
    ]
    results = wallfmu.Building({"rooms": [air], "surfaces": surfaces}, exact.steady_weather(), step=20).run(days=2)
    return pd.DataFrame({"T_int": results["T_room"], "RH_int": results["RH_room"]}, results.time).iloc[1:]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "advised"), [("masonry", 300), ("booth", 30)])
def test_the_advised_step_follows_a_building(name, advised):
    reference, steps = as_building(name), (30, 60, 300, 900)
    for master, delay in DELAYS.items():
        errors = {}
        for step in steps:
            apart = use(name, step, 2, delay).loc[reference.index, reference.columns] - reference
            errors[step] = np.sqrt((apart**2).mean().to_numpy()) * [1, 100]
        print(name, master, *("{:#.2g} / {:#.2g} |".format(*errors[step]) for step in steps))
        assert np.all(errors[advised] < (0.01, 0.1))  # in K and points
        assert np.all(errors[advised] < errors[900])


def test_libcosim_gives_the_numbers_of_stepping_all_at_once():
    needs_package("libcosimpy")
    results = in_own_process(in_hosts.in_libcosim, *room("lined"), 900, 1)
    np.testing.assert_allclose(results, use("lined", 900, 1, delay=1), rtol=1e-12)
