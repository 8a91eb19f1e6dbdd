"""The exact room as an FMU of its air and an FMU of its wall, in hosts that step both at once and never roll back."""

import argparse
import json
import tempfile
import zipfile
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import exact
import fmpy
import pandas as pd
from air import WALL_INPUTS, Zone
from exact import DAY, DAYS, HERE
from fmpy.ssp.simulation import simulate_ssp
from pythonfmu import FmuBuilder
from recipe import CARRIED, WALL_OUTPUTS, conductances

import wallfmu

STEP = 20  # s. The air follows a change of the gain within five minutes


def exact_room() -> tuple[Zone, list[wallfmu.Wall]]:
    wall = wallfmu.load_wall(HERE / "wall.toml")
    gains = [(0, 0, exact.GAIN * (exact.GAIN_FROM <= hour < exact.GAIN_UNTIL)) for hour in range(24)]
    start, outdoors = (exact.T, wall.initial.relative_humidity), (exact.T, exact.RH_OUTDOORS)
    return Zone(exact.VOLUME, exact.AIR_CHANGES, gains, [exact.AREA], [conductances(wall)], start, outdoors), [wall]


def build_fmus(zone: Zone, walls: Sequence[wallfmu.Wall], folder: str) -> list[Path]:
    """The air's, and then each wall's."""
    data = Path(folder, "zone.json")
    data.write_text(json.dumps(asdict(zone)))
    carried = [HERE / "air.py", HERE / "recipe.py", data]
    air = FmuBuilder.build_FMU(HERE / "air_fmu.py", Path(folder, "air.fmu"), project_files=carried)
    return [air, *(wallfmu.build_fmu(wall, Path(folder, f"{wall.name}.fmu"), native=True) for wall in walls)]


def in_libcosim(zone: Zone, walls: Sequence[wallfmu.Wall], step: float, days: float) -> pd.DataFrame:
    """The air's outputs after each step, indexed by seconds. The walls' exterior inputs keep their start values."""
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    log_output_level(CosimLogLevel.WARNING)
    execution, observer, rows = CosimExecution.from_step_size(step * 1e9), CosimObserver.create_last_value(), {}
    with tempfile.TemporaryDirectory() as folder:
        archives = build_fmus(zone, walls, folder)
        slaves = [CosimLocalSlave(str(archive), archive.stem) for archive in archives]
        fmus = []  # for each: its index and a variable's reference, by the variable's name
        for archive, slave in zip(archives, slaves, strict=True):
            index, description = execution.add_local_slave(slave), fmpy.read_model_description(archive, validate=False)
            fmus.append({each.name: (index, each.valueReference) for each in description.modelVariables})
        air = fmus[0]
        for number, wall in enumerate(fmus[1:], 1):
            pairs = [(air[name], wall[name]) for name in WALL_INPUTS]
            pairs += [(wall[name], air[f"wall_{number}_{name}"]) for name in WALL_OUTPUTS + CARRIED if name in wall]
            if any(execution.connect_real_variables(*source, *target) for source, target in pairs):
                raise RuntimeError(f"libcosim could not connect wall {number}")

        execution.add_observer(observer)
        indices, references = zip(*(air[name] for name in WALL_INPUTS), strict=True)
        for count in range(1, round(days * DAY / step) + 1):
            if not execution.step(1):
                raise RuntimeError("an FMU failed its step; see libcosim's log above")
            rows[count * step] = list(observer.last_real_values(indices[0], list(references)))
    return pd.DataFrame.from_dict(rows, orient="index", columns=WALL_INPUTS)


def write_ssp(path: Path) -> Path:
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(HERE / "SystemStructure.ssd", "SystemStructure.ssd")
        for fmu in build_fmus(*exact_room(), folder):
            archive.write(fmu, f"resources/{fmu.name}")
    return path


def in_fmpy(ssp: Path) -> pd.Series:
    """The air's RH, indexed by seconds."""
    rows = simulate_ssp(str(ssp), stop_time=DAYS * DAY, step_size=STEP)
    return pd.Series(rows["air.RH_int"], index=rows["time"] + STEP)  # FMPy dates each row at the start of its step


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("host", choices=("libcosim", "ssp"), help="ssp writes exact_room.ssp, and runs it in FMPy")
    try:
        if parser.parse_args().host == "ssp":
            RH = in_fmpy(write_ssp(Path("exact_room.ssp")))
        else:
            RH = in_libcosim(*exact_room(), STEP, DAYS).RH_int
    except (OSError, ModuleNotFoundError) as error:
        parser.exit(1, f"{error}\n")
    print(exact.summary(exact.last_day(RH, "open")))
