"""The sun, the sky and the clock, and the repairs of a weather file's light and wind."""

import dataclasses
import itertools
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pvlib
import pytest
import weather_files as files
from weather_files import SITE, saved, spell

from wallfmu import Exposure, InputError, read_weather
from wallfmu.climate.sky import sky_light
from wallfmu.climate.sun import sun_position
from wallfmu.climate.surface import sunlight

S = spell(first="2001-03-20")


def read(folder, s=S, **changes):
    return read_weather(saved(folder, files.epw(s, **changes)))


def test_sun_and_sky_are_pvlibs(tmp_path):
    weather, face = read(tmp_path), Exposure(200, tilt=70)
    sun = pvlib.solarposition.get_solarposition((S.starts - pd.Timedelta(minutes=30)).tz_localize("UTC"), *SITE[:2])
    zenith, azimuth = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    assert weather.sun_zenith == pytest.approx(zenith, abs=1e-9)
    total = S.diffuse + S.direct * np.cos(np.radians(zenith))
    extra = pvlib.irradiance.get_extra_radiation(S.starts.day_of_year.to_numpy())
    expected = pvlib.irradiance.get_total_irradiance(
        70, 200, zenith, azimuth, S.direct, total, S.diffuse, dni_extra=extra, albedo=0.2, model="perez"
    )["poa_global"]
    assert sunlight(weather, face)[S.diffuse > 0] == pytest.approx(expected[S.diffuse > 0], rel=1e-9)


def test_a_run_from_loads_and_an_fmu_import_no_large_library(tmp_path):
    (tmp_path / "loads.csv").write_text("time,T_ext\n0,280\n7200,290\n")
    code = """
import sys, wallfmu.export.fmu.wall_slave
from wallfmu.cli import main
main(["run", "aerated_block", "--loads", "loads.csv", "-o", "results.csv"], standalone_mode=False)
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=tmp_path).split()
    assert (tmp_path / "results.csv").exists()
    assert not {"pvlib", "pandas"} & set(loaded)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("tilt", [0, 90, 180])
def test_the_sky_is_even_without_a_sun_and_dark_without_diffuse_light(tmp_path, tilt):
    cases = list(itertools.product([0, 60, 89.999, 90, 90.001, 180], [0, 5e-324, 800], [0, 5e-324, 20]))
    zenith, direct, diffuse = np.resize(cases, (len(S.starts), 3)).T
    weather = dataclasses.replace(read(tmp_path), sun_zenith=zenith, direct=direct, diffuse=diffuse)
    light = sky_light(weather, Exposure(180, tilt=tilt))
    assert (light >= 0).all()
    assert (light[diffuse == 0] == 0).all()
    assert light[zenith >= 90] == pytest.approx(diffuse[zenith >= 90] * (1 - tilt / 180))


@pytest.mark.parametrize("year", [1600, 2001, 2300])
def test_the_sun_is_found_in_years_that_nanoseconds_cannot_count(year):
    zenith, azimuth = sun_position(np.array([f"{year}-06-21T12:00"], "datetime64[s]"), 50, 0, 0)
    assert (zenith[0], azimuth[0]) == pytest.approx((50 - 23.44, 180), abs=1.5)


@pytest.mark.parametrize("longitude", np.arange(8, 20, 1.5))
@pytest.mark.parametrize("diffuse", [40, 80, 160])
def test_a_low_sun_does_not_multiply_diffuse_light(tmp_path, longitude, diffuse):
    s = spell(1, first="2001-03-20")
    weather = read(tmp_path, s, site=f"48,{longitude},1", ghi={17: diffuse}, dhi={17: diffuse}, dni=0)
    assert sunlight(weather, Exposure(270))[17] < min(3 * diffuse, 250)


@pytest.mark.parametrize(
    "location",
    [
        "Town,-,XXX,source,064470,48.0,11.0,1.0,500,Cfb",
        "Town,-,XXX,source,064470,48,11,1,500,7,3",
        "Town,-,XXX,source,unknown,48.0,11.0,1.0,500,7",
        "Town,Old,-,XXX,source,064470,48,11,1,500",
        "Town,Old,-,XXX,source,0,48,11,1,500,Cfb",
        "Town,Old,New,-,XXX,source,-,48,11,1,500,7",
    ],
)
def test_the_site_is_found_among_other_fields(tmp_path, location):
    weather = read_weather(saved(tmp_path, re.sub("LOCATION,.*", f"LOCATION,{location}", files.epw(S))))
    assert (weather.sun_zenith == read(tmp_path).sun_zenith).all()
    assert weather.name.startswith("Town") and weather.name.endswith("XXX")


@pytest.mark.parametrize("minutes", [-60, -30, 30, 60, 120])
@pytest.mark.parametrize("write", [files.epw, files.wac, files.c6b])
def test_a_wrong_clock_is_told_with_the_option_that_corrects_it(tmp_path, write, minutes):
    path = saved(tmp_path, write(spell(10, light_later=minutes / 60)))
    try:
        said = " ".join(read_weather(path).warnings)
    except InputError as error:
        said = str(error)
    offset = re.search(r'--light-offset "(.*?)"', said)[1]
    assert int(offset.split()[0]) == pytest.approx(minutes, abs=0 if write is files.epw else 10)
    assert not read_weather(path, light_offset=offset).warnings


def test_direct_light_that_was_worked_out_with_a_wrong_sun_is_worked_out_again(tmp_path):
    s, late = spell(60, first="2001-03-01"), spell(60, first="2001-03-01", light_later=0.5)
    height = np.maximum(late.diffuse / 200, 0.1)  # the made-up diffuse light follows the sun's height
    weather = read(tmp_path, s, dni=((s.total - s.diffuse) / height).clip(0, 1000).round())
    assert weather.direct[s.diffuse > 50] == pytest.approx(s.direct[s.diffuse > 50], abs=1)
    assert "worked out anew" in weather.warnings[0]


def test_a_wrong_latitude_is_told(tmp_path):
    assert "Check the latitude" in " ".join(read(tmp_path, site="20,11,1").warnings)


def test_direct_light_at_night_is_left_out(tmp_path):
    weather = read(tmp_path, dni=np.where(S.total > 0, S.direct, 300 * (S.starts.hour < 4)))
    assert (weather.direct == S.direct).all()
    assert weather.warnings == ("The file has direct light at night, in 12 hours. It is left out.",)


def test_a_few_impossible_hours_are_mended_with_their_line(tmp_path):
    T, direct = S.T.copy(), S.direct.copy()
    T[7], direct[12] = 86, 2500
    weather = read(tmp_path, T=T, dni=direct)
    assert weather.T[7] - 273.15 == pytest.approx((T[6] + T[8]) / 2)
    assert weather.direct == pytest.approx(S.direct, abs=0.2)
    assert "line 16: the temperature is 86" in weather.warnings[0]


def test_a_long_gap_in_the_wind_is_filled_only_if_allowed(tmp_path):
    path = saved(tmp_path, files.epw(S, speed=np.where(S.starts.day == 21, 999, S.speed)))
    with pytest.raises(InputError, match=r"line 33: the wind speed is missing for 24 hours.*--allow-gaps"):
        read_weather(path)
    weather = read_weather(path, allow_gaps=True)
    assert (weather.wind_speed[24:48] == S.speed[:24]).all()
    assert "33% of the hours" in weather.rain_doubts[0]


@pytest.mark.parametrize(("halves", "total"), [((0.5, 0.5), 0.5), ((0.2, 0.5), 0.7)])
def test_half_hours_are_joined(tmp_path, halves, total):
    head, rows = (text := files.epw(S, rain={5: 77}).splitlines(True))[:8], text[8:]
    body = "".join(row.replace(",77,1\n", f",{rain},1\n") for row in rows for rain in halves)
    weather = read_weather(saved(tmp_path, "".join(head).replace("PERIODS,1,1", "PERIODS,1,2") + body))
    assert weather.precipitation[5] == pytest.approx(total)
    assert sunlight(weather, Exposure(90)) == pytest.approx(sunlight(read(tmp_path), Exposure(90)))


def on_wall(shared, file, azimuth):
    weather = read_weather(shared / file)
    return sunlight(weather, Exposure(azimuth)), " ".join(weather.warnings)


def test_pvgis_light_belongs_to_the_utc_hour_plus_its_offset(shared):
    year = [on_wall(shared, "data/samples/pvgis.epw", azimuth)[0].sum() / 1000 for azimuth in (90, 270)]
    assert year == pytest.approx([870, 913], abs=0.5)
    # These two sample the same day at other moments, which alone makes 3 % on a west wall.
    day, warnings = on_wall(shared, "faults/files/pvgis_offset.epw", 270)
    assert day.sum() == pytest.approx(3070, rel=0.04)
    assert "--light-offset" not in warnings


def test_the_known_faults(shared):
    assert on_wall(shared, "faults/files/low_sun_diffuse.epw", 270)[0][18] == pytest.approx(100, abs=5)
    assert on_wall(shared, "faults/files/location_extra_field.epw", 225)[0].sum() == pytest.approx(4403, abs=1)
    light, warnings = on_wall(shared, "faults/files/one_large_dni.epw", 90)
    assert light[6] < 300 and "mended from the other and the global" in warnings
    assert len(on_wall(shared, "faults/files/half_hourly.epw", 270)[0]) == 24
    for name in ("uccle", "essen"):  # the second adds up as it stands, but its days are half an hour early
        assert '--light-offset "30 min"' in on_wall(shared, f"data/samples/{name}.epw", 90)[1]
