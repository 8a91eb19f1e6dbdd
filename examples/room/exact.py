"""Runs a room whose daily cycle of humidity is known exactly, and compares it with that solution.

It follows Common Exercise 1 of IEA Annex 41: everything stays at 20 degC, and the walls' laws are linear.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import wallfmu

HERE = Path(__file__).parent
HOUR, DAY = 3600.0, 86400.0
DAYS = 5  # for the walls to forget their uniform start

# The series has its own copy of the inputs, so that it checks the files too.
T, R_V, P_SAT = 293.15, 461.5, 2336.95  # K, J/(kg K), Pa
VOLUME, AIR_CHANGES, RH_OUTDOORS = 129.6, 0.5 / HOUR, 0.3  # m3, 1/s, 1
GAIN, GAIN_FROM, GAIN_UNTIL = 0.5 / HOUR, 9, 17  # kg/s, and hours of the day
AREA, THICKNESS = 171.6, 0.15
CAPACITY, PERMEABILITY = 42.965, 3e-11  # kg/m3 at RH 1, kg/(m s Pa)
BETAS = {"open": 2e-8, "tight": 0.0}  # for each building file


def fourier(walls: str) -> pd.Series:
    """The periodic RH at each second of the day."""
    seconds, beta = round(DAY), BETAS[walls]
    ventilation = VOLUME * AIR_CHANGES / (R_V * T)  # kg/(s Pa)
    mean = RH_OUTDOORS + GAIN * (GAIN_UNTIL - GAIN_FROM) / 24 / (ventilation * P_SAT)
    s = 2j * np.pi / DAY * np.arange(1, seconds // 2 + 1)  # i omega of each harmonic
    gain = GAIN * (np.exp(-s * GAIN_FROM * HOUR) - np.exp(-s * GAIN_UNTIL * HOUR)) / (s * DAY)
    m = np.sqrt(CAPACITY * s / (PERMEABILITY * P_SAT))
    layer = PERMEABILITY * m * np.tanh(m * THICKNESS)
    admittance = beta * layer / (beta + layer)
    p_v = gain / (VOLUME * s / (R_V * T) + ventilation + AREA * admittance)
    return pd.Series(np.fft.irfft(np.r_[mean, p_v / P_SAT], seconds, norm="forward"))


def steady_weather() -> wallfmu.Weather:
    """A year that is still, dark and dry, under a sky as warm as the air."""
    starts = np.datetime64("2001-01-01T00:00:00") + np.arange(8760).astype("timedelta64[h]")
    values = {"T": T, "RH": RH_OUTDOORS, "infrared": 5.670374419e-8 * T**4, "sun_zenith": 180.0}
    values |= dict.fromkeys(("direct", "diffuse", "sun_azimuth", "wind_speed", "wind_direction", "precipitation"), 0.0)
    return wallfmu.Weather("Steady air", 0.0, starts, **{name: np.full(len(starts), x) for name, x in values.items()})


def simulate(walls: str, step: float = 900) -> pd.Series:
    """The air's RH after each step, indexed by seconds."""
    building = wallfmu.Building(HERE / f"{walls}.toml", steady_weather(), step=step)
    results = building.run(days=DAYS, interval=step)
    return pd.Series(results["RH_room"], index=results.time)


def last_day(RH: pd.Series, walls: str) -> pd.DataFrame:
    """A run's last day beside the exact one, in percent and by hours. `RH` is indexed by seconds, up to a midnight."""
    start = RH.index[-1] - DAY
    day = RH[RH.index > start]
    exact = fourier(walls)[np.round(day.index % DAY).astype(int)]
    return 100 * pd.DataFrame({"run": day.to_numpy(), "exact": exact.to_numpy()}, index=(day.index - start) / HOUR)


def largest_error(day: pd.DataFrame) -> float:
    return float((day.run - day.exact).abs().max(skipna=False))


def summary(day: pd.DataFrame) -> str:
    run, exact = (f"{day[name].min():.2f} to {day[name].max():.2f} %" for name in ("run", "exact"))
    errors = f"{largest_error(day):.3f} points, and {largest_error(day[day.index % 1 == 0]):.3f} at the full hours"
    return f"RH runs from {run}, and exactly from {exact}. The largest error is {errors}."


def plot(days: dict[str, pd.DataFrame]) -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    above, below = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    for (walls, day), colour in zip(days.items(), ("#1f6fb2", "#dd7f1e"), strict=True):
        above.plot(day.run, color=colour, label=f"{walls.capitalize()} walls")
        (dots,) = above.plot(day.exact[day.index % 1 == 0], "k.")
        below.plot(day.run - day.exact, color=colour)
    dots.set_label("Fourier series")
    above.set(ylabel="Relative humidity of the air, %")
    below.set(xlabel="Hours from midnight", ylabel="Error, points", xlim=(0, 24), xticks=range(0, 25, 3))
    for axes in (above, below):
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, help="also plot the last day to this file")
    parser.add_argument("--step", type=int, choices=(60, 300, 900, 3600), default=900, help="in seconds; default: 900")
    options = parser.parse_args()
    days = {walls: last_day(simulate(walls, options.step), walls) for walls in BETAS}
    for walls, day in days.items():
        print(f"With {walls} walls, {summary(day)}")
    if options.output:
        plot(days).savefig(options.output, dpi=100)
        print(f"Wrote {options.output}")
