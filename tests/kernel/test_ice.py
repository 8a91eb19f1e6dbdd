"""Freezing against exact solutions."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erf, erfc
from walls import DAY, HOUR, SMOOTH, plain, wall_of

from wallfmu import InputError, Loads, Simulation, Wall, read_loads
from wallfmu.model.water import C_ICE, C_W, DELTA_AIR, L_F, T_0, freezing_humidity, saturation_pressure

FAULTS = Path(__file__).with_name("faults")
FIXED = {"exterior": {"fixed": True}, "interior": {"fixed": True}}
SEALED = {side: {"vapour_transfer": 0} for side in ("exterior", "interior")}
# Its pores are so wide that all their water freezes within the onset, and none of it moves.
GRAVEL = plain(1.5, 1600, mu=1e9) | {
    "sorption": {"model": "van_genuchten", "saturation": 200, "weights": [1], "alpha": [1e-3], "n": [3]}
}


def test_neumanns_freezing_front():
    w, cold, warm = 200, 20, 5
    frozen, thawed = (1.5 / (1.6e6 + c * w) for c in (C_ICE, C_W))

    def stefan(k):
        into_ice = cold * np.exp(-(k**2) / frozen) / (erf(k / frozen**0.5) * (np.pi * frozen) ** 0.5)
        from_water = warm * np.exp(-(k**2) / thawed) / (erfc(k / thawed**0.5) * (np.pi * thawed) ** 0.5)
        return 1.5 * (into_ice - from_water) - L_F * w * k

    k = brentq(stefan, 1e-6, 2e-3)
    face = {"heat_transfer": 1e6, "vapour_transfer": 0}
    wall = wall_of((GRAVEL, 3.0), T=T_0 + warm, RH=1, freezing=True, exterior=face, interior=face)
    results = Simulation(wall).run({"time": [0, 4 * DAY], "T_ext": T_0 - cold}, interval=DAY, depths=[0.1])
    time = results.time[1:]
    np.testing.assert_allclose(results["ice"][1:] / w, 2 * k * np.sqrt(time), rtol=0.01)
    exact = T_0 - cold * (1 - erf(0.1 / (2 * np.sqrt(frozen * time))) / erf(k / frozen**0.5))
    np.testing.assert_allclose(results.fields["T"][1:, 0], exact, atol=0.1)
    assert results.statistics["most_nodes"] < 300


def test_a_wall_that_freezes_and_thaws_returns_its_energy():
    wall = wall_of(
        (SMOOTH, 0.03), T=T_0 + 5, RH=0.99, freezing=True, probes=[{"name": "mid", "depth": 0.015}], **SEALED
    )
    simulation, material = Simulation(wall), wall.materials["m0"]
    start = simulation.outputs
    frozen = simulation.step(60 * DAY, T_ext=T_0 - 10, T_int=T_0 - 10)
    w, u_f = start["water"] / 0.03, freezing_humidity(T_0 - 10)
    ice = w - material.curves(u_f).w
    assert frozen["ice"] == pytest.approx(0.03 * ice, rel=1e-3)
    assert frozen["RH_mid"] == pytest.approx(u_f, abs=1e-5)
    assert frozen["w_mid"] - frozen["ice_mid"] == pytest.approx(w - ice, rel=1e-3)
    assert frozen["energy"] == pytest.approx(
        0.03 * (-10 * (8e5 + C_W * w) - (L_F - 10 * (C_W - C_ICE)) * ice), rel=1e-3
    )
    thawed = simulation.step(60 * DAY, T_ext=T_0 + 5, T_int=T_0 + 5)
    assert thawed["ice"] == 0
    assert abs(thawed["energy_total"]) < 1e-6 * abs(frozen["energy_total"])


def test_frost_grows_at_the_vapour_pressure_over_ice():
    wool = plain(0.04, 20, mu=1, saturation=0.01)
    wall = wall_of(
        1e6,
        (wool, 0.05),
        RH=0.3,
        freezing=True,
        exterior={"fixed": True},
        interior={"heat_transfer": 1e6, "vapour_transfer": 0.01},
    )
    outputs = Simulation(wall).step(5 * DAY, T_ext=T_0 - 20, T_int=T_0 + 20, RH_int=0.1)
    over_ice = 610.5 * np.exp(21.875 * -20 / 245.5)
    assert outputs["g_vap_int"] == pytest.approx(
        DELTA_AIR * (0.1 * saturation_pressure(T_0 + 20) - over_ice) / 0.05, rel=2e-3
    )


def test_ice_blocks_the_liquid():
    def moved(freezing):
        layers = [{"material": "m", "thickness": 0.02, "initial": {"water_content": w}} for w in (190, 130)]
        wall = wall_of((SMOOTH, 1), T=T_0 - 20, **SEALED).replace(
            layers=layers, materials={"m": SMOOTH}, freezing=freezing
        )
        results = Simulation(wall).run({"time": [0, 600], "T_ext": T_0 - 20}, step=5)
        return results["water_2"][-1] - results["water_2"][0]

    # Frozen pores keep the conductivity K of u_f, and still follow the suction of all the water.
    assert 0 < moved(True) < 0.25 * moved(False)


def test_above_freezing_the_key_changes_nothing():
    wall = wall_of((SMOOTH, 0.05), ("eps", 0.05))
    outputs = [Simulation(wall.replace(freezing=on)).step(DAY, T_ext=280, g_rain=1e-4) for on in (False, True)]
    assert outputs[1].pop("ice") == 0
    assert outputs[1] == pytest.approx(outputs[0], rel=1e-4, abs=1e-12)


def test_a_frozen_state_repeats_and_is_no_other_walls():
    wall = wall_of((SMOOTH | {"redistribution": 0.1}, 0.05), RH=0.99, freezing=True)
    first, second = Simulation(wall), Simulation(wall)
    assert first.step(3 * HOUR, T_ext=250)["ice"] > 0
    second.restore_state(first.save_state())
    assert second.profile().equals(first.profile())
    assert second.step(600) == first.step(600)
    with pytest.raises(InputError, match="another wall"):
        Simulation(wall.replace(freezing=False)).restore_state(first.save_state())


def test_rime_that_drains_beside_a_smart_membrane_does_not_stall_error_control():
    layers = [
        {"material": "cement_screed", "thickness": 0.002},
        {"material": "air_10mm", "thickness": 0.002, "holds": 0},
        {"material": "smart_retarder"},
        {"material": "solid_brick", "thickness": 0.012},
    ]
    wall = Wall(layers=layers, freezing=True, initial={"temperature": 258, "relative_humidity": 0.999})
    air = {"T_ext": 317, "RH_ext": 0.12, "T_int": 240, "RH_int": 0.06}
    controlled, fine = Simulation(wall, time_tolerance=1e-3), Simulation(wall, max_step=1)
    drained = controlled.step(600, **air)["runoff_total"]
    assert drained == pytest.approx(fine.step(600, **air)["runoff_total"], rel=0.01)
    assert controlled.statistics["steps"] < fine.statistics["steps"]


def test_conductivity_follows_the_temperature():
    wall = wall_of((plain(0.04, 20) | {"conductivity_per_kelvin": 2e-4}, 0.1), RH=0, **FIXED)
    simulation = Simulation(wall)
    outputs = simulation.step(5 * DAY, T_ext=T_0 - 30, T_int=T_0 + 20, RH_ext=0, RH_int=0)

    def integral(t):
        return 0.04 * t + 1e-4 * (t - 10) ** 2

    assert outputs["q_sens_int"] == pytest.approx((integral(20) - integral(-30)) / 0.1, rel=1e-5)
    middle = simulation.profile([0.05])["T"].iloc[0] - T_0
    assert integral(middle) == pytest.approx((integral(20) + integral(-30)) / 2, abs=1e-4)


def ice_error(wall, loads):
    """Of the default settings, at the worst hour, as a share of the peak."""
    fine = Simulation(wall, mesh_tolerance=2e-5).run(loads, step=15)["ice"]
    return abs(Simulation(wall).run(loads)["ice"] - fine).max() / fine.max()


def test_the_ice_of_a_shower_in_frost_is_right_by_default():
    assert ice_error(FAULTS / "icy_concrete.toml", read_loads(FAULTS / "icy_concrete.csv")) < 0.05


@pytest.mark.parametrize("hold", [False, True])
@pytest.mark.parametrize(("celsius", "mm"), [(-16, 0.2), (-9, 1), (-14, 4)])
@pytest.mark.parametrize(
    "layers", [[("solid_brick", 0.24)], [("spruce", 0.02), ("mineral_wool", 0.15), ("osb", 0.015)]]
)
def test_so_is_that_of_other_walls_and_showers(layers, celsius, mm, hold):
    hours = np.arange(37.0)
    air = {"T_ext": 273.15 + celsius + 3 * np.sin(hours / 4), "RH_ext": 0.85, "T_int": 294.15, "RH_int": 0.5}
    loads = Loads(3600 * hours, air | {"g_rain": mm / 3600 * np.isin(hours, [20, 21])}, hold)
    assert ice_error(wall_of(*layers, T=288.15, RH=0.8, freezing=True), loads) < 0.05


def test_a_hosts_step_stays_one_step_in_cold_rain():
    simulation = Simulation(FAULTS / "icy_concrete.toml")
    for _ in range(100):
        simulation.step(600, T_ext=261, g_rain=1e-4)
    assert simulation.outputs["ice"] > 0
    assert simulation.statistics["steps"] == 100
