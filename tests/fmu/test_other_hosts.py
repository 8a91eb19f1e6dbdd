"""fmusim, OMSimulator and PyFMI against FMPy, where they are installed."""

import subprocess

import numpy as np
import pandas as pd
import pytest
from fmu.other_hosts import Experiment, fmusim, omsimulator, program, pyfmi, python_with_pyfmi, simulate
from fmu.support import STEP, Master, loads, run

pytestmark = pytest.mark.slow

DAY = 86400.0
STEADY = pd.DataFrame([loads(0)] * 2, index=[0, 1e9])
WEATHER = pd.DataFrame([loads(step) for step in range(200)], index=STEP * np.arange(200))
CO_SIMULATION = [
    (fmusim, "python"),
    (fmusim, "native"),
    (fmusim, "native3"),
    (omsimulator, "python"),
    (omsimulator, "native"),
    (pyfmi, "python"),
    (pyfmi, "native"),
]


def compare(host, result, built, start, lag):
    """With 48 steps of FMPy, whose loads are `lag` late. OMSimulator writes 12 digits and fmusim 16."""
    inputs = WEATHER.loc[start + STEP - lag :].head(48)
    with Master(built("native")) as master:
        master.start(start)
        reference = pd.DataFrame([master.step(**row) for row in inputs.to_dict("records")], columns=master.output_names)
    found = result.loc[start + STEP * (reference.index + 1), reference.columns].to_numpy()
    error = np.abs(found - reference.to_numpy()) / np.maximum(reference.abs().max().to_numpy(), 1e-30)
    print(host.__name__, "differs by", error.max())
    assert error.max() < 1e-11


@pytest.mark.parametrize("start", [0, DAY])
@pytest.mark.parametrize(("host", "kind"), CO_SIMULATION)
def test_co_simulation_gives_the_numbers_of_fmpy(host, kind, start, built, tmp_path):
    result, log = simulate(host, built(kind), Experiment(WEATHER, start, start + 48 * STEP, STEP), tmp_path)
    compare(host, result, built, start, lag=STEP)  # these hosts give a step the loads of its start
    assert "warning" not in log.lower()


@pytest.mark.parametrize("start", [0, DAY])
@pytest.mark.parametrize("host", [fmusim, omsimulator, pyfmi])
def test_model_exchange_gives_the_numbers_of_fmpy(host, start, built, tmp_path):
    """The event indicator's crossing, half a period after the start, must not add a step."""
    result, _ = simulate(host, built("native"), Experiment(WEATHER, start, start + 49 * STEP, STEP, "me"), tmp_path)
    compare(host, result, built, start, lag=STEP if host is omsimulator else 0)  # its table moves after the event


@pytest.mark.parametrize(("host", "kind"), CO_SIMULATION)
def test_long_steps_warn_once_and_succeed(host, kind, built, tmp_path):
    year = Experiment(STEADY, 0, 365 * DAY, 0 if host is pyfmi else 365 * DAY / 500)
    result, log = simulate(host, built(kind), year, tmp_path)
    assert result.index[-1] == pytest.approx(year.stop)
    assert log.count("a step of 17.5 h sees the inputs only once") == 1


@pytest.mark.parametrize(
    ("host", "kind", "cause"),
    [
        (pyfmi, "native3", "FMI3 Co-Simulation FMUs is not yet supported"),
        (omsimulator, "native3", "FMI version"),
    ],
)
def test_what_the_manual_says_a_host_refuses(host, kind, cause, built, tmp_path):
    with pytest.raises(AssertionError, match=cause):
        simulate(host, built(kind), Experiment(STEADY, 0, STEP, STEP), tmp_path)


def test_with_logging_off_fmi_3_gives_the_cause_on_stderr_alone(built, tmp_path):
    archive, log = built("native3").with_suffix(".fmu"), tmp_path / "log.txt"
    command = [program("fmusim"), "--start-value", "RH_int", "65", "--stop-time", "600", "--log-file", log, archive]
    result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, timeout=120)
    assert result.returncode == 3
    assert "RH_int = 65 is outside" in result.stderr
    assert "RH_int" not in log.read_text()
    subprocess.run([*command[:-1], "--logging-on", archive], capture_output=True, cwd=tmp_path, timeout=120)
    assert "RH_int = 65 is outside" in log.read_text()


RESUME = """
import sys, pyfmi

def started(stop):
    model = pyfmi.load_fmu(sys.argv[1], kind="cs")
    model.initialize(0, stop, stop_time_defined=True)
    return model

first, second = started(600), started(1200)
first.set("T_ext", 275)
assert first.do_step(0, 600) == 0
second.set_fmu_state(second.deserialize_fmu_state(first.serialize_fmu_state(first.get_fmu_state())))
assert second.do_step(600, 600) == 0
print(second.get("energy").item())
"""


@pytest.mark.parametrize("kind", ["python", "native"])
def test_pyfmi_resumes_a_state_past_its_old_stop_time(kind, built, tmp_path):
    printed = run(python_with_pyfmi(), "-c", RESUME, built(kind).with_suffix(".fmu"), cwd=tmp_path).stdout
    with Master(built("native")) as master:
        master.start().step(T_ext=275)
        master.step()
        assert float(printed) == master["energy"]
