"""Runs FMUs side by side under libcosim, and prints the last outputs of each instance as JSON.

cosim_host.py STEPS T_EXT FMU...

An FMU whose file is named building*.fmu gets T_EXT as the heat for its first room.
"""

import json
import sys
from pathlib import Path

from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
from libcosimpy.CosimObserver import CosimObserver
from libcosimpy.CosimSlave import CosimLocalSlave

T_EXT, G_RAIN, OUTPUTS = 1, 5, list(range(201, 226))
Q, BUILDING_OUTPUTS = 10001, list(range(1, 7))


def simulate(steps, T_ext, fmus):
    execution = CosimExecution.from_step_size(600e9)
    observer = CosimObserver.create_last_value()
    slaves = [CosimLocalSlave(fmu, f"wall{number}") for number, fmu in enumerate(fmus)]
    indices = [execution.add_local_slave(slave) for slave in slaves]
    execution.add_observer(observer)
    outputs = {}
    for index, fmu in zip(indices, fmus, strict=True):
        is_building = Path(fmu).name.startswith("building")
        outputs[index] = BUILDING_OUTPUTS if is_building else OUTPUTS
        for reference, value in ({Q: T_ext} if is_building else {T_EXT: T_ext, G_RAIN: 1e-5}).items():
            execution.real_initial_value(index, reference, value)
    return [observer.last_real_values(*each) for each in outputs.items()] if execution.step(steps) else "failed"


if __name__ == "__main__":
    log_output_level(CosimLogLevel.WARNING)
    print(json.dumps(simulate(int(sys.argv[1]), float(sys.argv[2]), sys.argv[3:])))
