"""FMPy drives the FMU of the built-in house, and adds a fan in its bathroom that a humidistat switches.

python examples/fan.py site.epw --start "1 Oct" --days 7 -o fan.png
"""

import argparse
import tempfile
from collections.abc import Callable
from math import exp
from pathlib import Path

import fmpy
import numpy as np
from matplotlib.figure import Figure

from wallfmu import WallfmuError, build_fmu

HOUR, DAY = 3600.0, 86400.0
FLOW = 54 / HOUR  # m3/s that the fan draws out. As much outdoor air comes in
ON, OFF = 0.60, 0.55  # the RH at which it starts, and at which it stops again
HEAT_CAPACITY, VAPOUR_CAPACITY = 1.2 * 1005, 1 / (461.5 * 293.15)  # of 1 m3 of air, as in the FMU: J/K and kg/Pa

# Q and G follow the air at the start of a step, and are then held. A step that replaced more than the room's 17.5 m3
# would take out more vapour than the room has over the outdoors. This one replaces a tenth.
STEP = 120.0

READ = ["T_bathroom", "RH_bathroom", "T_outdoors", "RH_outdoors"]
HEATING = ["heating_total_living", "heating_total_bedroom", "heating_total_bathroom"]

Run = dict[str, np.ndarray]  # by name, with a value after each step


def vapour_pressure(T: float, RH: float) -> float:
    """In Pa, by the formula that the FMU uses."""
    return RH * 610.5 * exp(17.269 * (T - 273.15) / (T - 35.85))


def humidistat(RH: float, flow: float) -> float:
    """The next flow. Between the two limits the fan stays as it is."""
    limit = OFF if flow else ON
    return FLOW if limit < RH else 0.0


def no_fan(RH: float, flow: float) -> float:
    return 0.0


def simulate(folder: Path, control: Callable[[float, float], float], days: int, step: float = STEP) -> Run:
    """`folder` is the unpacked FMU."""
    description = fmpy.read_model_description(folder)
    references = {variable.name: variable.valueReference for variable in description.modelVariables}
    fmu = fmpy.instantiate_fmu(str(folder), description)

    def read(names: list[str]) -> list[float]:
        return list(fmu.getReal([references[name] for name in names]))

    try:
        fmu.setupExperiment(startTime=0)
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        rows, flow = [], 0.0
        for time in np.arange(0, days * DAY, step):
            T, RH, T_outdoors, RH_outdoors = read(READ)
            flow = control(RH, flow)
            Q = flow * HEAT_CAPACITY * (T_outdoors - T)
            G = flow * VAPOUR_CAPACITY * (vapour_pressure(T_outdoors, RH_outdoors) - vapour_pressure(T, RH))
            fmu.setReal([references["Q_bathroom"], references["G_bathroom"]], [Q, G])
            fmu.doStep(time, step)
            rows.append([time + step, flow, *read(["RH_bathroom"]), sum(read(HEATING))])
        fmu.terminate()
    finally:
        fmu.freeInstance()
    return dict(zip(["time", "flow", "RH", "heating"], np.transpose(rows), strict=True))


def report(without: Run, with_fan: Run) -> None:
    print(f"{'':12}{'mean RH':>9}{'highest':>9}{'above 65 %':>12}{'fan on':>9}{'heating':>12}")
    for name, run in (("No fan", without), ("Humidistat", with_fan)):
        RH = 100 * run["RH"]
        damp, running = (np.count_nonzero(each) * STEP / HOUR for each in (RH > 65, run["flow"]))
        kWh = run["heating"][-1] / 3.6e6
        print(f"{name:12}{RH.mean():7.1f} %{RH.max():7.1f} %{damp:10.1f} h{running:7.1f} h{kWh:8.1f} kWh")
    print(f"The fan costs {(with_fan['heating'][-1] - without['heating'][-1]) / 3.6e6:.1f} kWh of heating.")


def plot(without: Run, with_fan: Run, path: str) -> None:
    figure = Figure(figsize=(8, 5), layout="constrained")
    humidity, cost = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    days = without["time"] / DAY
    humidity.plot(days, 100 * without["RH"], color="grey", label="no fan")
    humidity.plot(days, 100 * with_fan["RH"], label="humidistat")
    humidity.set(title="Relative humidity in the bathroom", ylabel="%")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    cost.plot(days, (with_fan["heating"] - without["heating"]) / 3.6e6)
    cost.set(title="Heating that the fan has cost", ylabel="kWh", xlabel="Days", xlim=(0, days[-1]))
    figure.savefig(path, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("weather", help="a weather file of whole years")
    parser.add_argument("--start", help='the first day, such as "1 Oct"')
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("-o", "--output", help="a picture to write")
    options = parser.parse_args()
    if options.days < 1:
        parser.error("--days must be at least 1")

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:  # Windows locks a loaded library
        try:
            fmu = build_fmu("house", Path(scratch, "house.fmu"), weather=options.weather, start=options.start)
        except WallfmuError as error:
            parser.error(str(error))
        folder = fmpy.extract(fmu, Path(scratch, "house"))
        runs = [simulate(folder, control, options.days) for control in (no_fan, humidistat)]
    report(*runs)
    if options.output:
        plot(*runs, options.output)


if __name__ == "__main__":
    main()
