"""ASHRAE 140, at the default settings. A miss is our fault: never widen a limit, nor fit an input."""

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from epw_files import write_epw

from examples.bestest import runs
from examples.bestest.__main__ import main
from wallfmu import cli, read_weather
from wallfmu.building import glazing
from wallfmu.building.layout import load_layout
from wallfmu.building.sunlit import sun_shares

CASES = runs.PUBLISHED["cases"]


@pytest.fixture
def denver(shared):
    return read_weather(shared / "data" / "bestest" / runs.WEATHER)


@pytest.mark.parametrize("case", CASES)
def test_the_command_runs_the_file_and_its_walls_stay_dry(case, tmp_path):
    weather, output = write_epw(tmp_path, days=2, rain=dict.fromkeys(range(48), 4)), tmp_path / "results.csv"
    arguments = ["run", runs.HERE / f"{case}.toml", "--weather", weather, "--days", 1, "-o", output]
    result = CliRunner().invoke(cli.main, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    water = pd.read_csv(output).filter(regex="^water_")
    assert water.shape[1] >= 6
    assert water.abs().max(axis=None) < 1e-9


def test_the_window_follows_the_published_angles():
    """Their transmittance and g-value from 0 to 80 degrees, and then for diffuse light."""
    passed = [0.703, 0.702, 0.699, 0.692, 0.678, 0.646, 0.577, 0.438, 0.208, 0.601]
    g_values = [0.769, 0.768, 0.766, 0.761, 0.748, 0.718, 0.651, 0.509, 0.267, 0.670]
    direct = glazing.direct_sun(np.cos(np.radians(np.arange(0, 90, 10))))
    light, heat = 0.76 * np.column_stack([direct, glazing.diffuse_sun()])
    errors = np.abs([light - passed, light + heat - g_values])
    print(
        f"to 50 degrees {errors[:, :6].max():.3f}, above {errors[:, 6:9].max():.3f}, diffuse {errors[:, 9].max():.3f}"
    )
    assert errors.max() < 0.03


def test_the_sun_is_spread_as_published():
    published = {"floor": 0.642, "roof": 0.167, "east": 0.038, "west": 0.038, "north": 0.053, "south": 0.027}
    layout = load_layout(runs.HERE / "600.toml")
    shares = dict(zip((surface.name for surface in layout.plan.surfaces), sun_shares(layout).tolist(), strict=True))
    print(shares)
    assert shares == pytest.approx(published, abs=0.04)
    assert sum(shares.values()) == pytest.approx(sum(published.values()), abs=0.01)


def test_the_sun_lies_among_the_programs(denver):
    found = runs.sun(denver)
    assert all(runs.is_within(found[name], each, "programs") for name, each in runs.PUBLISHED["sun"].items()), found


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_the_annual_figures(case, denver):
    """Loads lie within the standard's limits. Mean temperatures have none, and lie among the programs."""
    found = runs.run(case, denver)
    annual = {name: each for name, each in CASES[case].items() if "annual" in name or "mean" in name}
    assert annual
    for name, published in annual.items():
        assert runs.is_within(found[name], published, "limits" if "limits" in published else "programs"), found


@pytest.mark.parametrize("exists", [False, True])
def test_the_script_refuses_other_weather(exists, tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["--weather", str(write_epw(tmp_path, days=2) if exists else tmp_path / "none.epw")])
    assert runs.WEATHER in capsys.readouterr().err
