"""examples/fan.py, in which FMPy drives the house's FMU."""

import re
import runpy
import sys
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest
from epw_files import write_epw
from fmu.buildings import HOUR, unpacked, weather_file
from fmu.support import HERE, run

from wallfmu import Building, build_fmu, read_weather
from wallfmu.model.library import builtin_buildings

pytestmark = [
    pytest.mark.slow,
    pytest.mark.usefixtures("buildings"),  # skips where pythonfmu cannot run
    pytest.mark.filterwarnings("ignore::wallfmu.InputWarning"),
]

SCRIPT = HERE.parents[1] / "examples" / "fan.py"


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    return weather_file(tmp_path_factory.mktemp("year"), days=365)


def test_a_steady_fan_does_what_the_same_air_changes_do(year, tmp_path, monkeypatch):
    """The script's fan is explicit, so its error halves with its step."""
    fan, weather, house = SimpleNamespace(**runpy.run_path(SCRIPT)), read_weather(year), builtin_buildings()["house"]
    monkeypatch.chdir(house.parent)
    plan = tomllib.loads(house.read_text(encoding="utf-8"))
    plain = Building(plan, weather, step=30, threads=1).run(days=1, interval=fan.STEP)
    plan["rooms"][2]["air_changes"] = 1 / HOUR + fan.FLOW / 17.5
    aired = Building(plan, weather, step=30, threads=1).run(days=1, interval=fan.STEP)
    without, wanted = (sum(results[name][-1] for name in fan.HEATING) for results in (plain, aired))
    effect = abs(plain["RH_bathroom"] - aired["RH_bathroom"]).max()

    folder = unpacked(build_fmu("house", tmp_path / "house.fmu", weather=weather))
    errors = []
    for parts in (1, 2):
        result = fan.simulate(folder, lambda *_: fan.FLOW, 1, fan.STEP / parts)
        errors.append(np.abs(result["RH"][parts - 1 :: parts] - aired["RH_bathroom"][1:]).max())
        cost = (result["heating"][-1] - without) / (wanted - without)
        print(f"RH differs by {errors[-1]:.2g} where the fan changes it by {effect:.2g}; the cost is {cost:.4f} times")
        assert cost == pytest.approx(1, abs=0.01)
    assert errors[0] < 0.05 * effect
    assert errors[1] == pytest.approx(errors[0] / 2, rel=0.25)


def test_the_humidistat_dries_the_bathroom_at_a_cost(tmp_path):
    mild = write_epw(tmp_path, days=365, T=15, RH=np.tile([88, 90], 4380))
    lines = run(sys.executable, SCRIPT, mild, "--days", 1, "-o", tmp_path / "fan.png").stdout.splitlines()
    without, with_fan = (np.array(re.findall(r"\d+\.\d", line), float) for line in lines[1:3])
    assert (with_fan[:3] < without[:3]).all()  # the mean RH, the highest, and the damp hours
    assert (with_fan[3:] > without[3:]).all()  # the fan's hours, and the heating
    assert (tmp_path / "fan.png").read_bytes().startswith(b"\x89PNG")
