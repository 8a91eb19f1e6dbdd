import copy
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from walls import DAY, HOUR, wall_of, weather

from wallfmu import Envelope, InputError, Simulation, StepError, load_wall
from wallfmu.files.parts import join_parts, split_parts
from wallfmu.kernel.crew import Step
from wallfmu.run.envelope_wiring import Wiring
from wallfmu.studies.stress.cases import draw_case

RADIANT = {"heat_transfer": 3.0, "emissivity": 0.9}
ICY = wall_of(("solid_brick", 0.1), RH=0.95, name="icy", freezing=True, probes=[{"name": "mid", "depth": 0.05}])
LINING = wall_of(("plywood", 0.01), name="lining", exterior=RADIANT, interior=RADIANT)
WALLS = [load_wall("brick_veneer"), load_wall("heated_floor"), ICY, LINING, load_wall("timber_frame")]
FEED = next(name for name in Envelope(WALLS[1:2], 1).inputs if name.startswith("q_source"))
LOADS = weather(1)


def inputs_at(hour, count):
    """Each wall has its own outdoors, and some of them have frost."""
    row = {name: column[hour] for name, column in LOADS.items() if name != "time"}
    return row | {"T_ext": row["T_ext"] - np.linspace(0, 25, count), FEED: 30.0}


def stepped(envelope, hours=range(18)):
    for hour in hours:
        envelope.step(HOUR, **inputs_at(hour, len(envelope)))
    return envelope


def own_values(columns, index):
    return {name: values[index] for name, values in columns.items() if not np.isnan(values[index])}


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_each_wall_has_the_bits_of_a_simulation(threads):
    walls = WALLS * 3
    envelope, simulations = Envelope(walls, 1, threads=threads), [Simulation(wall) for wall in walls]
    assert [own_values(envelope.outputs, k) for k in range(len(walls))] == [each.outputs for each in simulations]
    for hour in range(18):
        inputs = inputs_at(hour, len(walls)) | ({"T_rad_int": 290.0} if hour == 9 else {})
        outputs = envelope.step(HOUR, **inputs)
        for index, simulation in enumerate(simulations):
            own = {name: np.broadcast_to(value, len(walls))[index] for name, value in inputs.items()}
            if simulation.wall is not WALLS[1]:
                del own[FEED]
            assert own_values(outputs, index) == simulation.step(HOUR, **own)
    assert np.nanmax(outputs["ice"]) > 0
    assert [envelope.simulation(k).save_state() for k in range(len(walls))] == [s.save_state() for s in simulations]
    assert envelope.time == 18 * HOUR


@pytest.mark.parametrize("number", [*range(8), *(pytest.param(k, marks=pytest.mark.slow) for k in range(8, 120))])
def test_an_undone_trial_leaves_no_trace(number):
    case = draw_case(3, number)
    simulation = Simulation(case.wall, **case.settings)
    envelope = Envelope([simulation], 1)
    for (seconds, inputs), (other_seconds, other_inputs) in zip(case.steps[:25], case.steps[::-1], strict=False):
        before = envelope.save_state(), own_values(envelope.outputs, 0)
        envelope.step(min(other_seconds, HOUR), response=True, **other_inputs)
        envelope.undo()
        assert (envelope.save_state(), own_values(envelope.outputs, 0)) == before
        assert own_values(envelope.step(seconds, **inputs), 0) == simulation.step(seconds, **inputs)
    assert envelope.simulation(0).save_state() == simulation.save_state()


def test_only_the_latest_step_can_be_undone():
    envelope = Envelope(WALLS, 1)
    with pytest.raises(InputError, match="no step to undo"):
        envelope.undo()
    stepped(envelope, range(2))
    envelope.profiles([0.005])
    envelope.undo()
    assert envelope.save_state() == stepped(Envelope(WALLS, 1), range(1)).save_state()
    with pytest.raises(InputError, match="no step to undo"):
        envelope.undo()


def test_surroundings_follow_the_air_until_they_are_given():
    envelope = Envelope([LINING, Simulation(LINING, T_rad_int=280)], 1)
    envelope.step(60, T_int=300)
    assert envelope.inputs["T_rad_int"].tolist() == [300, 280]
    envelope.step(60, T_rad_int=285)
    envelope.undo()
    envelope.step(60, T_int=301)
    assert envelope.inputs["T_rad_int"].tolist() == [301, 280]
    envelope.step(60, T_rad_int=285)
    envelope = copy.copy(envelope)
    envelope.step(60, T_int=302)
    assert envelope.inputs["T_rad_int"].tolist() == [285, 285]


def test_a_simulation_gives_its_settings_and_its_start_and_stays_as_it_is():
    settled = Simulation(LINING)
    settled.step(DAY, RH_int=0.9)
    own = [Simulation(LINING, start_state=settled.save_state()), Simulation(LINING, thickness_1=0.02, T_start=280)]
    outputs = Envelope(own, [2, 3]).step(600)
    assert [own_values(outputs, k) for k in range(2)] == [each.step(600) for each in own]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"RH_int": [0.5, 0.5, 50, 0.5, 60]}, r"wall 2 \(icy\): at 10800 s: RH_int = 50 is outside"),
        ({"T_int": [290, 290, 290, np.nan, 290]}, r"wall 3 \(lining\): .* T_int is not a number"),
        ({"q_rad_int": [0, 0, 0, 2e4, 0], "h_int": 0, "T_rad_int": 1000}, "wall 3 .* leaves the model's range"),
    ],
)
def test_a_failed_step_names_the_first_wall_and_leaves_all_as_they_were(inputs, words, threads):
    envelope, twin = (stepped(Envelope(WALLS, 1, threads=threads), range(3)) for _ in range(2))
    with pytest.raises(StepError, match=words):
        envelope.step(HOUR, **inputs)
    assert envelope.save_state() == twin.save_state()
    assert stepped(envelope, [3]).save_state() == stepped(twin, [3]).save_state()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda envelope: envelope.step(60, T_in=290), "no wall has an input 'T_in'. Did you mean 'T_int'"),
        (lambda envelope: envelope.step(60, T_int=[290]), r"T_int has the shape \(1,\).* 5 walls"),
        (lambda envelope: envelope.step(60, T_int=np.full((5, 1), 290)), "T_int has the shape"),
        (lambda envelope: envelope.step(60, T_int="warm"), "T_int must be numbers"),
        (lambda envelope: envelope.step(60, thickness_1=0.1), "thickness_1 is fixed"),
        (lambda envelope: envelope.step(60, **{FEED: [0, 9, 9, 0, 0]}), rf"wall 2 \(icy\) has no input {FEED}"),
        (lambda envelope: envelope.step([60, 60]), "seconds must be a number"),
        (lambda envelope: envelope.profiles([0.05]), r"wall 3 \(lining\): the depth 0.05 m is outside"),
        (lambda envelope: envelope.profiles([[0], [0]]), "or 5 rows"),
        (lambda envelope: envelope.profiles(np.zeros((1, 5, 5))), "or 5 rows"),
        (lambda envelope: envelope.profiles([np.nan, 0]), "wall 0 .* only at the end"),
        (lambda envelope: envelope.profiles([0], ["rh"]), "Did you mean 'RH'"),
        (lambda envelope: envelope.simulation(5), "from 0 to 4"),
        (lambda _: Envelope([], []), "at least one wall"),
        (lambda _: Envelope("timber_frame", 1), "a list of walls"),
        (lambda _: Envelope([LINING, 3], 1), "wall 1: a wall is a Wall"),
        (lambda _: Envelope([LINING, ICY], [1, 0]), r"wall 1 \(icy\): its area"),
        (lambda _: Envelope([LINING, ICY], [1, 2, 3]), "areas has the shape"),
        (lambda _: Envelope([LINING], 1, threads=0), "threads must be"),
        (lambda _: Envelope([LINING, Simulation(ICY, start_time=5)], 1), "wall 1 .* at 5 s, but wall 0 is at 0 s"),
        (lambda _: Envelope([Simulation(LINING, engine="scipy")], 1), "needs the engine 'kernel'"),
    ],
)
def test_bad_arguments_are_refused_and_change_nothing(call, words):
    envelope = Envelope(WALLS, 1)
    before = envelope.save_state()
    with pytest.raises(InputError, match=words):
        call(envelope)
    assert envelope.save_state() == before


def test_what_it_returns_can_be_kept_changed_and_given_back():
    envelope = stepped(Envelope(WALLS, 1), range(2))
    twin, outputs = copy.copy(envelope), envelope.outputs
    water = outputs["water"].copy()
    outputs["water"][:] = envelope.inputs["T_ext"][:] = 0
    assert np.isnan(envelope.inputs[FEED]).tolist() == [True, False, True, True, True]
    assert np.array_equal(envelope.step(60, **envelope.inputs)["energy"], twin.step(60)["energy"])
    assert np.array_equal(outputs["water"], water)


def test_profiles_are_those_of_each_wall_at_its_own_depths():
    envelope = stepped(Envelope(WALLS, 1, threads=2))
    depths = np.linspace(0, [wall.thickness for wall in WALLS], 4).T
    depths[3, 2:] = np.nan
    profiles = envelope.profiles(depths)
    assert profiles["ice"][2].max() > 0
    for index, row in enumerate(depths):
        expected = envelope.simulation(index).profile(row[~np.isnan(row)]).reset_index(drop=True)
        padded = expected.reindex(index=range(4), columns=list(profiles))
        np.testing.assert_array_equal([values[index] for values in profiles.values()], padded.T)
    assert {"w": profiles["w"][:, :1].tolist()} == {k: v.tolist() for k, v in envelope.profiles([0], ["w"]).items()}


def restored(envelope):
    other = Envelope(envelope.walls, envelope.areas)
    other.restore_state(envelope.save_state())
    return other


@pytest.mark.parametrize("twin_of", [restored, copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_copy_continues_to_the_bit(twin_of):
    envelope = stepped(Envelope(WALLS, [1, 2, 3, 4, 5]), range(14))
    twin = twin_of(envelope)
    assert stepped(twin, range(14, 20)).save_state() == stepped(envelope, range(14, 20)).save_state()
    assert twin.areas.tolist() == [1, 2, 3, 4, 5]


def test_a_state_of_version_1_opens():
    envelope = Envelope(["aerated_block", "heated_floor"], 1)
    envelope.restore_state(Path(__file__).with_name("envelope_1.state").read_bytes())
    assert envelope.time == 600
    assert envelope.inputs["T_ext"].tolist() == [270, 280]
    assert (envelope.step(600)["T_surf_ext"] < 290).all()


def test_a_state_that_does_not_fit_changes_no_wall():
    envelope = stepped(Envelope(WALLS, 1), range(2))
    before, others = envelope.save_state(), WALLS[:3] + WALLS[:2]
    refused = {
        r"wall 3 \(lining\): this state was saved from another wall": Envelope(others, 1).save_state(),
        "an envelope of 2 walls": Envelope(WALLS[:2], 1).save_state(),
        "not a state saved by an Envelope": Simulation(LINING).save_state(),
        "damaged": before[:-100],
        "newer format": join_parts(b"WFENVEL2", split_parts(before)),
        "not a str": "state",
    }
    for words, state in refused.items():
        with pytest.raises(InputError, match=words):
            envelope.restore_state(state)
        assert envelope.save_state() == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("slow", [[0], [1, 2], [2]])
def test_ctrl_c_ends_a_long_step_on_every_thread(threads, slow):
    """The slow walls have ten million steps to go."""
    walls = [Simulation(WALLS[0], max_step=0.01 if index in slow else HOUR) for index in range(3)]
    envelope, twin = Envelope(walls, 1, threads=threads), Envelope(walls, 1)
    timer = threading.Timer(0.05, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            envelope.step(DAY, T_ext=270)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert envelope.save_state() == twin.save_state()
    assert np.array_equal(envelope.step(10, T_ext=280)["energy"], twin.step(10, T_ext=280)["energy"])


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_it_steps_on_in_a_forked_child_and_while_python_exits():
    script = """
import atexit, os, threading
from wallfmu import Envelope
envelope = Envelope(["timber_frame"] * 8, 1, threads=3)
envelope.step(600, T_ext=270)
child = os.fork()
print(envelope.step(600)["energy"].tolist(), threading.active_count() > 1, flush=True)
if not child:
    os._exit(0)
os.waitpid(child, 0)
envelope.undo()
atexit.register(lambda: print(envelope.step(600)["energy"].tolist(), True))
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120, check=True)
    first, *others = result.stdout.splitlines()
    assert others == [first, first]


def test_a_restart_gives_the_step_of_a_run():
    loads = {"time": [0, 3600], "T_ext": [280, 260], "g_rain": [0, 0]}
    expected = Simulation("timber_frame").run(loads, hold=True)["T_surf_ext"][-1]
    ends = {}
    for restart in (False, True):
        walls = Envelope(["timber_frame"], 1)
        for number in range(12):
            outputs = walls.step(600, restart=restart and number == 6, T_ext=280 if number < 6 else 260)
        ends[restart] = outputs["T_surf_ext"][0]
    assert ends[True] == pytest.approx(expected, abs=1e-9)
    assert abs(ends[False] - expected) > 1e-3


@pytest.mark.parametrize("threads", [1, 2])
def test_a_step_again_is_an_undo_and_a_step(threads):
    quick, plain = (Envelope(["timber_frame", "insulated_brick", "flat_roof"], 1, threads=threads) for _ in range(2))
    wiring = Wiring(quick, ["first", "second", "third"])
    for again, T in ((False, [290, 291, 292]), (True, [290, 295, 292]), (True, [280, 295, 292])):
        wiring.settings[wiring.input("T_int")] = T
        wiring.step(Step(600, again=again), response=False)
    plain.step(600, T_int=T)
    assert quick.simulation(0).outputs == plain.simulation(0).outputs
    np.testing.assert_array_equal(quick.outputs["energy"], plain.outputs["energy"])

    wiring.settings[wiring.input("T_int")[2]] = 20
    with pytest.raises(StepError, match=r"third: .*T_int"):
        wiring.step(Step(600, again=True), response=False)
    assert [quick.simulation(index).time for index in range(3)] == [0, 0, 0]
    assert quick.outputs["energy_total"].tolist() == [0, 0, 0]
