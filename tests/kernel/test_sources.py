"""Sources, air flow, coatings and drainage against exact solutions."""

import numpy as np
import pytest
from walls import DAY, HOUR, SMOOTH, plain, wall_of, weather

from wallfmu import InputError, Simulation, Wall
from wallfmu.model.water import C_AIR, C_W, DELTA_AIR, L_V, R_V, RHO_AIR, T_0, T_REF, saturation_pressure

FIXED = {"exterior": {"fixed": True}, "interior": {"fixed": True}}
DRY = {"RH_ext": 0.0, "RH_int": 0.0}
PER_PASCAL = 1 / (R_V * T_REF)
D = 0.1


def slab(material, *sources, RH=0.0, layer=None, **keys):
    layers = [{"material": "m", "thickness": D, "sources": sources, **(layer or {})}]
    return Wall(layers=layers, materials={"m": material}, initial={"relative_humidity": RH}, **keys)


def steady(wall, level=None, **inputs):
    simulation = Simulation(wall, max_step=1e9, **({} if level is None else {"mesh_tolerance": 1e-8}))
    if level is not None:
        simulation._engine.fix_mesh(level)
        simulation._engine.start(0)
    for step in [1e4, 1e5, 1e6] + [1e7] * 25:
        simulation.step(step, **inputs)
    return simulation


def exponential(x, peclet):
    """From 0 at x = 0 to 1 at x = D."""
    if peclet > 0:
        return (np.exp(peclet * (x / D - 1)) - np.exp(-peclet)) / -np.expm1(-peclet)
    return np.expm1(peclet * x / D) / np.expm1(peclet)


def heat_in_air_flow(peclet, level=None):
    wall = slab(plain(0.05) | {"air_permeability": 1e-2}, **FIXED)
    x = np.linspace(0, D, 5 if level else 201)
    profile = steady(wall, level, T_ext=273, T_int=293, dp_air=peclet * 0.05 / C_AIR / 1e-2, **DRY).profile(x)
    return profile["T"].to_numpy(), 273 + 20 * exponential(x, peclet)


def vapour_in_air_flow(peclet, level=None):
    wall = slab(plain(1000, mu=5) | {"air_permeability": 1e-3}, RH=0.5, **FIXED)
    dp_air = peclet * DELTA_AIR / 5 * RHO_AIR / PER_PASCAL / 1e-3
    x = np.linspace(0, D, 5 if level else 201)
    return steady(wall, level, RH_ext=0.2, RH_int=0.8, dp_air=dp_air).profile(x)["RH"], 0.2 + 0.6 * exponential(
        x, peclet
    )


def heat_in_a_ventilated_layer(changes, level=None):
    wall, x = slab(plain(0.03), {"kind": "ventilation", "air_changes": changes}, **FIXED), np.linspace(0, D, 5)
    k = np.sqrt(changes * RHO_AIR * C_AIR / 0.03)
    profile = steady(wall, level, T_ext=273, T_int=293, **DRY).profile(x)
    return profile["T"].to_numpy(), 273 + 20 * np.sinh(k * x) / np.sinh(k * D)


def vapour_in_a_ventilated_layer(changes, level=None):
    source = {"kind": "ventilation", "air_changes": changes, "side": "interior"}
    wall, x = slab(plain(1000, mu=1), source, RH=0.5, **FIXED), np.linspace(0, D, 5)
    k = np.sqrt(changes * PER_PASCAL / DELTA_AIR)
    profile = steady(wall, level, RH_ext=0.2, RH_int=0.8).profile(x)
    return profile["RH"], 0.8 - 0.6 * np.sinh(k * (D - x)) / np.sinh(k * D)


def heated_zone_in_air_flow(peclet, level=None):
    """30 W/m2 in the outer 30 mm. The air flow makes the solution no polynomial, so that it has an order."""
    wall = slab(plain(0.05) | {"air_permeability": 1e-2}, {"kind": "heat", "name": "q", "outer": 0.03}, **FIXED)
    heat, rate, x = 0.05 * peclet / D, peclet / D, np.array([0.015, 0.03, 0.065])

    def particular(x):
        within = np.minimum(x, 0.03)
        return 30 / 0.03 / heat * (within - (np.exp(rate * x) - np.exp(rate * (x - within))) / rate)

    simulation = steady(wall, level, q_source_q=30, dp_air=heat / C_AIR * D / 1e-2, **DRY)
    return simulation.profile(x)["T"].to_numpy(), 293.15 + particular(x) - particular(D) * exponential(x, peclet)


CASES = [
    (heat_in_air_flow, 5, 0.01),
    (vapour_in_air_flow, -5, 1e-3),
    (heat_in_a_ventilated_layer, 0.05, 0.01),
    (vapour_in_a_ventilated_layer, 0.05, 1e-3),
    (heated_zone_in_air_flow, 4, 0.01),
]


@pytest.mark.parametrize(("case", "strength", "limit"), CASES)
def test_exact_steady_states(case, strength, limit):
    np.testing.assert_allclose(*case(strength), rtol=0, atol=limit)


@pytest.mark.parametrize(("case", "strength", "_"), CASES)
def test_fourth_order(case, strength, _):
    errors = [abs(np.subtract(*case(strength, level))).max() for level in (2, 3, 4)]
    assert -np.polyfit(range(3), np.log2(errors), 1)[0] == pytest.approx(4, abs=0.15)


@pytest.mark.parametrize("peclet", [-1e4, -100, -20, 20, 100, 1e4])
@pytest.mark.parametrize(("case", "limit"), [(heat_in_air_flow, 0.03), (vapour_in_air_flow, 2e-3)])
def test_air_flow_is_right_at_any_peclet_number(case, limit, peclet):
    np.testing.assert_allclose(*case(peclet), rtol=0, atol=limit)


def test_a_heated_zone_gives_its_parabola_and_its_fluxes():
    wall = slab(plain(1.0), {"kind": "heat", "name": "q", "inner": 0.04}, **FIXED)
    profile = steady(wall, q_source_q=100, **DRY).profile([0.03, 0.06, 0.08, 0.1])
    np.testing.assert_allclose(profile["q_sens"], [-20, -20, 30, 80], atol=1e-6)
    np.testing.assert_allclose(profile["T"] - 293.15, [0.6, 1.2, 1.1, 0], atol=1e-6)


@pytest.mark.parametrize("dp_air", [-3, 0.5, 3])
@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize("faces", [FIXED, {}], ids=["fixed", "open"])
def test_a_membrane_in_air_flow_is_a_thin_layer(dp_air, place, faces):
    def outputs(membrane):
        layers = [{"material": "m", "thickness": 0.05}] * 2
        film = plain(1000, mu=2e4) | {"air_permeability": 1e-9}
        materials = {"m": plain(0.5, mu=2) | {"air_permeability": 1e-5}, "film": film}
        wall = Wall(layers=[*layers[:place], membrane, *layers[place:]], materials=materials, **faces)
        found = steady(wall, T_ext=288, RH_ext=0.3, RH_int=0.6, dp_air=dp_air).outputs
        return [found[name] for name in ("RH_surf_ext", "RH_surf_int", "g_vap_ext", "g_vap_int", "q_sens_int")]

    thin = outputs({"material": "film", "thickness": 1e-4})
    assert outputs({"sd": 2.0, "air_permeance": 1e-5}) == pytest.approx(thin, rel=5e-3, abs=2e-10)


def test_the_fluxes_at_a_probe_include_what_the_air_carries():
    wall = slab(plain(0.05, mu=5) | {"air_permeability": 1e-5}, RH=0.3, **FIXED)
    profile = steady(wall, T_ext=283, RH_ext=0.3, RH_int=0.3, dp_air=10).profile(np.linspace(0, D, 11))
    t = profile["T"] - T_0
    energy = profile["q_sens"] + profile["q_lat"] + (C_W * profile["g"] + 1e-3 * C_AIR) * t
    np.testing.assert_allclose(energy, energy.iloc[0], rtol=1e-6)
    np.testing.assert_allclose(profile["q_lat"], L_V * profile["g"], rtol=1e-6)
    np.testing.assert_allclose(profile["q_sens"].iloc[1:-1], -0.05 * np.gradient(t, 0.01)[1:-1], rtol=0.015)


def test_a_rain_leak_takes_its_share_past_a_membrane():
    layers = [{"sd": 1e6}, {"material": "m", "thickness": D, "sources": [{"kind": "rain_leak", "share": "2 %"}]}]
    wall = Wall(
        layers=layers, materials={"m": SMOOTH}, exterior={"vapour_transfer": 0}, interior={"vapour_transfer": 0}
    )
    results = Simulation(wall).run(weather(4), hold=True)
    rain = 6 * HOUR * 2e-4 * 2
    assert results["rain_total"][-1] == pytest.approx(rain)
    assert results["water"][-1] - results["water"][0] == pytest.approx(0.02 * rain, rel=1e-5)
    assert results["runoff_total"][-1] == pytest.approx(0.98 * rain, rel=1e-5)
    assert results.energy_balance < 1e-10


def test_an_air_leak_leaves_what_would_condense_and_never_dries():
    leak = {"kind": "air_leak", "permeance": "0.007 m3/(m2 h Pa)", "height": 6}
    faces = {
        "exterior": {"heat_transfer": 1e6, "vapour_transfer": 0},
        "interior": {"heat_transfer": 0, "vapour_transfer": 0},
    }
    wall = slab(SMOOTH | {"conductivity": 1000}, leak, RH=0.5, **faces)
    simulation = Simulation(wall, T_start=273.15)
    gained = simulation.step(DAY, T_ext=273.15, T_int=293.15, RH_int=0.6)["carried_water_total_int"]
    dp = 1.3 * 9.81 * 3 * 20 / 293.15
    assert gained == pytest.approx(0.007 * 24 * dp * (0.6 * saturation_pressure(293.15) - 610.5) * PER_PASCAL, rel=1e-5)
    later = [simulation.step(DAY, RH_int=0.1)["carried_water_total_int"] for _ in range(2)]
    assert later[1] == pytest.approx(later[0], rel=1e-9)


@pytest.mark.parametrize("tolerance", [0, 1e-3])
def test_heat_and_water_arrive_as_exact_amounts_whatever_the_steps(tolerance):
    wall = slab(SMOOTH, {"kind": "heat", "name": "a", "outer": 0.02}, {"kind": "water", "name": "b"}, RH=0.5)
    simulation, random = Simulation(wall, time_tolerance=tolerance), np.random.default_rng(1)
    heat = water = q = g = 0
    start = simulation.outputs
    for number in range(200):
        step = random.choice([1, 60, 600, 5000])
        q, g = (random.uniform(-20, 50), random.uniform(0, 1e-5)) if number % 7 == 0 else (q * 1.02, g * 0.97)
        end = simulation.step(step, q_source_a=q, g_source_b=g * (number > 99))
        heat, water = heat + q * step, water + g * step * (number > 99)
        assert end["source_water_total"] == pytest.approx(water, rel=1e-9)
        assert number > 99 or end["source_energy_total"] == pytest.approx(heat, rel=1e-9)
    assert end["energy"] - start["energy"] == pytest.approx(end["energy_total"], abs=1e-3)
    assert end["energy_total"] == pytest.approx(
        sum(end[n] for n in ("energy_total_ext", "energy_total_int", "source_energy_total"))
    )


def test_water_cannot_be_drawn_from_a_dry_layer():
    sealed = {side: {"vapour_transfer": 0} for side in ("exterior", "interior")}
    simulation = Simulation(slab(SMOOTH, {"kind": "water", "name": "pump"}, RH=0.8, **sealed))
    assert simulation.step(HOUR, g_source_pump=-1e-4)["source_water_total"] == pytest.approx(-0.36)
    outputs = simulation.step(10 * DAY)
    assert (outputs["water"], outputs["source_water_total"]) == pytest.approx((0, -6), abs=1e-5)


def test_a_zone_keeps_its_size_when_the_layer_changes():
    sources = [{"kind": "heat", "name": "a", "outer": 0.05}, {"kind": "heat", "name": "b", "inner": 0.05}]
    for thickness in (0.07, 0.2):
        same = slab(SMOOTH, *sources, RH=0.5, layer={"thickness": thickness})
        changed = Simulation(slab(SMOOTH, *sources, RH=0.5), thickness_1=thickness)
        assert changed.step(HOUR, q_source_a=50) == Simulation(same).step(HOUR, q_source_a=50)
        restored = Simulation(changed.wall)
        restored.restore_state(changed.save_state())
        assert restored.step(600, q_source_a=52) == changed.step(600, q_source_a=52)
        assert restored.profile().equals(changed.profile())
    with pytest.raises(InputError, match=r"thickness_1 = 0.04 m is less than the 0.05 m that a source fills"):
        Simulation(slab(SMOOTH, *sources), thickness_1=0.04)


@pytest.mark.parametrize("engine", ["kernel", "scipy"])
def test_a_coating_resists_vapour_and_lets_rain_in(engine):
    beta = 1 / (1 / 2e-7 + 0.5 / DELTA_AIR)
    coated, same = (wall_of((SMOOTH, 0.05), exterior=face) for face in ({"coating_sd": 0.5}, {"vapour_transfer": beta}))
    outputs = [Simulation(wall, engine=engine).step(HOUR, RH_ext=0.9, g_rain=1e-5) for wall in (coated, same)]
    assert outputs[0] == pytest.approx(outputs[1], rel=1e-6)
    assert outputs[0]["runoff_total"] == 0


WOOL = plain(0.035, 20, mu=1) | {"sorption": {"model": "kunzel", "saturation": 372, "at_80": 0.7}}


@pytest.mark.parametrize(("holds", "kept"), [(None, (1000 - 372) * 0.05), (0.5, 0.5), (0, 0)])
def test_condensate_that_a_layer_cannot_hold_drains(holds, kept):
    layers = [{"material": "aluminium_foil"}, {"material": "wool", "thickness": 0.05, "holds": holds}]
    wall = Wall(layers=[*layers, {"material": "gypsum_board", "thickness": 0.0125}], materials={"wool": WOOL})
    loads = {"time": [0, 1095 * DAY], "T_ext": 278.15, "RH_ext": 0.8, "T_int": 298.15, "RH_int": 0.8}
    results = Simulation(wall).run(loads, step=HOUR, interval=DAY)
    assert results["condensate"].max() == pytest.approx(kept, abs=1e-3)
    assert results["water_2"].max() <= 50
    assert results["g_runoff"][-1] == pytest.approx(results["g_vap_int"][-1] + results["g_vap_ext"][-1], rel=0.01)
    assert results["runoff_total"][-1] > 150
    assert max(results.water_balance, results.energy_balance) < 1e-7


@pytest.mark.parametrize(("thickness", "resistance"), [(0.005, 0.11), (0.01, 0.15), (0.025, 0.18), (0.3, 0.18)])
def test_an_air_layer_finds_its_resistance(thickness, resistance):
    """The resistances are those that ISO 6946 tabulates, to two decimals."""

    def measured(wall, **settings):
        return 2 * 10 / Simulation(wall, **settings).step(DAY, T_ext=283.15, T_int=303.15, **DRY)["q_sens_int"]

    whole = measured(wall_of(("air", thickness), RH=0, **FIXED))
    assert whole == pytest.approx(resistance, abs=0.006)
    halves = wall_of(("air", 0.05), ("air", thickness / 2), RH=0, **FIXED)
    assert measured(halves, thickness_1=thickness / 2) == pytest.approx(whole)


def test_error_control_does_not_chase_the_gulps_of_a_draining_layer():
    layers = [
        {"material": "oak", "thickness": 0.2},
        {"material": "soil", "thickness": 0.03},
        {"material": "air_25mm", "thickness": 0.001, "holds": 0},
        {"material": "concrete", "thickness": 0.001},
        {"material": "xps", "thickness": 0.005},
    ]
    wall = Wall(layers=layers, initial={"temperature": 312, "relative_humidity": 1})
    simulation = Simulation(wall, time_tolerance=1e-3)
    simulation.step(14400, T_ext=235, T_int=271, RH_int=0.01)
    assert simulation.statistics["steps"] < 1000


def test_walls_that_live_side_by_side_keep_their_own_air_layers():
    def flux(simulation):
        return simulation.step(DAY, T_ext=283.15, T_int=303.15, **DRY)["q_sens_int"]

    wall, thicknesses = wall_of(("air", 0.05), RH=0, **FIXED), (0.005, 0.3, 0.01)
    alone = [flux(Simulation(wall, thickness_1=each)) for each in thicknesses]
    together = [Simulation(wall, thickness_1=each) for each in thicknesses]
    assert [flux(simulation) for simulation in together] == alone
