import ctypes
import os
import subprocess
import sys

import pytest

from wallfmu.export.fmu.libraries import KERNEL, SUFFIX, Library
from wallfmu.kernel import binding
from wallfmu.kernel.packing import pack
from wallfmu.model.variables import default_settings
from wallfmu.studies.stress.cases import draw_case

CASES = range(16)


def outcome(number, library):
    case = draw_case(1, number)
    kernel, settings = binding.Kernel(pack(case.wall), library), default_settings(case.wall) | case.settings
    kernel.settings[:] = list(settings.values())
    kernel.start(0.0)
    for step, inputs in case.steps[:20]:
        settings |= inputs
        kernel.settings[:] = list(settings.values())
        kernel.step(step)
    response = (ctypes.c_double * 60)()
    assert kernel._c.wf_try_step(ctypes.c_void_p(kernel._wall), ctypes.c_double(7200), 0, response) == 0
    assert kernel._c.wf_undo(ctypes.c_void_p(kernel._wall)) == 0
    return bytes(response), kernel.save(), bytes(kernel.outputs()), bytes(kernel.profile(kernel.mesh()))


@pytest.mark.slow
@pytest.mark.parametrize("define", ["LANES=1", "MOST_LANES=2", "MOST_LANES=4"])
def test_every_width_gives_the_same_bits(define, tmp_path):
    library = tmp_path / f"kernel{SUFFIX}"
    patterns = ("kernel/c/**/*.c",) if define == "LANES=1" else KERNEL.patterns
    arguments = Library("", patterns, (define,)).arguments(sys.platform, library)
    subprocess.run([os.environ.get("CC", "cc"), *arguments, "-O1"], check=True)
    assert any(draw_case(1, number).wall.freezing for number in CASES)
    for number in CASES:
        assert outcome(number, library) == outcome(number, binding.LIBRARY), f"case {number}"
