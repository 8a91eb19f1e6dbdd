"""The building files of examples/room against their Fourier series."""

import shutil
import sys

import numpy as np
import pytest
from fmu.support import run

from examples.room import exact
from examples.room.exact import DAY, largest_error, last_day


@pytest.mark.parametrize(("walls", "lowest", "highest"), [("open", 41.9, 49.7), ("tight", 30.0, 73.9)])
def test_the_series_has_the_known_range(walls, lowest, highest):
    RH = 100 * exact.fourier(walls)
    assert [RH.min(), RH.mean(), RH.max()] == pytest.approx([lowest, 44.9, highest], abs=0.05)


def test_with_tight_walls_the_series_is_two_exponentials():
    hours = np.arange(DAY) / 3600  # from 9 h
    rise = 0.5 * 461.5 * 293.15 / (0.5 * 129.6) / exact.P_SAT  # if the gain never stopped
    peak = rise * (1 - np.exp(-4)) / (1 - np.exp(-12))
    above = np.where(hours < 8, rise + (peak * np.exp(-8) - rise) * np.exp(-hours / 2), peak * np.exp(4 - hours / 2))
    np.testing.assert_allclose(np.roll(exact.fourier("tight"), -9 * 3600), 0.3 + above, atol=1e-5)


@pytest.mark.parametrize("walls", exact.BETAS)
@pytest.mark.parametrize(("step", "limit"), [(900, 0.5), pytest.param(60, 0.1, marks=pytest.mark.slow)])
def test_the_building_follows_the_series(walls, step, limit):
    """The limit is in points of RH, at any step of the last day. 900 s is the default step."""
    day = last_day(exact.simulate(walls, step), walls)
    assert len(day) == DAY / step
    assert largest_error(day) < limit


@pytest.mark.slow
def test_the_limit_shows_a_wall_that_stores_a_tenth_too_much(tmp_path, monkeypatch):
    shutil.copy(exact.HERE / "open.toml", tmp_path)
    (tmp_path / "wall.toml").write_text((exact.HERE / "wall.toml").read_text().replace("42.965", "47.26"))
    monkeypatch.setattr(exact, "HERE", tmp_path)
    assert largest_error(last_day(exact.simulate("open", 60), "open")) > 0.1


@pytest.mark.slow
def test_the_script_runs_from_any_folder(tmp_path):
    done = run(sys.executable, exact.HERE / "exact.py", "-o", "plot.png", cwd=tmp_path)
    assert "exactly from 41.88 to 49.71 %. The largest error is 0." in done.stdout
    assert "Warning" not in done.stderr
    assert (tmp_path / "plot.png").stat().st_size > 10_000
