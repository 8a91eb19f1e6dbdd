"""Running on, saving and restoring."""

import copy
import pickle

import numpy as np
import pytest
from epw_files import write_epw
from rooms import board, coast, one_room, still
from walls import DAY, HOUR

from wallfmu import Building, Envelope, InputError
from wallfmu.files.parts import join_parts, split_parts


@pytest.mark.parametrize("moment", [0, 1234.5, 7 * HOUR])
def test_a_state_continues_to_the_bit(moment):
    building, other = Building("house", coast()), Building("house", coast())
    building.step(moment, Q_living=150, G_bathroom=1e-5)
    other.step(DAY / 7, Q_bedroom=-30)
    other.restore_state(building.save_state())
    copies = [other, copy.deepcopy(building), pickle.loads(pickle.dumps(building))]
    expected = building.step(5000)
    assert [each.step(5000) for each in copies] == [expected] * 3


def test_runs_and_steps_join_up():
    whole, parts = Building("house", coast()).run(days=1), Building("house", coast())
    parts.run(days=0.25)
    parts.step(6 * HOUR)
    rest = parts.run(days=0.5)
    assert (rest.time == whole.time[12:]).all()
    assert all((rest[name] == whole[name][12:]).all() for name in whole)


def test_a_state_may_go_on_with_other_set_points_and_weather():
    first, second = Building(one_room(board()), coast()), Building(one_room(board(), heating=300), still())
    first.step(HOUR)
    second.restore_state(first.save_state())
    assert second.step(HOUR)["T_a"] == 300
    assert second.time == 2 * HOUR


@pytest.mark.parametrize(
    ("plan", "options", "message"),
    [
        (one_room(board(), volume=51), {}, "another building. Its rooms"),
        (one_room(board(), area=21), {}, "another building. Its surfaces"),
        (one_room(board()), {"start": "2 Jan"}, "first day: 01-02. Here: 01-01"),
        (one_room(board()), {"dry": True}, "walls: dry"),
        (one_room(board().replace(layers=[{"material": "spruce", "thickness": 0.0125}])), {}, "layer 1"),
    ],
)
def test_the_state_of_another_building_is_refused(plan, options, message):
    building = Building(one_room(board()), coast())
    building.step(HOUR)
    own = building.save_state()
    with pytest.raises(InputError, match=message):
        building.restore_state(Building(plan, coast(), **options).save_state())
    assert building.save_state() == own


def test_a_damaged_state_is_refused():
    building = Building(one_room(board()), coast())
    state = building.save_state()
    parts = split_parts(state)
    wrong = {
        state[:-9]: "damaged",
        join_parts(b"WFBUILD1", parts | {"rooms.values": b"\0" * 8}): "damaged",
        join_parts(b"WFBUILD1", parts | {"about": b"[1"}): "damaged",
        join_parts(b"WFBUILD2", parts): "Upgrade wallfmu",
        Envelope([board()], 1).save_state(): "not a state saved by a Building",
        "text": "not a str",
    }
    for given, message in wrong.items():
        with pytest.raises(InputError, match=message):
            building.restore_state(given)


def test_whole_years_repeat_from_the_first_day():
    building = Building(one_room(board()), coast(), start="31 Dec", step=3600)
    results = building.run(days=2)
    assert (results["T_outdoors"] == np.roll(coast().T, 24)[:49]).all()
    assert building.run(years=1 / 365).time[[0, -1]].tolist() == [2 * DAY, 3 * DAY]


@pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")
def test_short_weather_ends(tmp_path):
    building = Building(one_room(board()), write_epw(tmp_path, days=3), start="2 Jan")
    with pytest.raises(InputError, match="only 2 days left"):
        building.run(days=3)
    assert building.run().time[-1] == 2 * DAY
    with pytest.raises(InputError, match="weather ends after 2 days"):
        building.step(1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"days": 1, "years": 1}, "not both"),
        ({"days": 0}, "days: "),
        ({"years": -1}, "years: "),
        ({"interval": 0}, "interval"),
    ],
)
def test_a_wrong_length_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Building(one_room(board()), coast()).run(**keys)


def test_results_are_a_table_and_a_plot(tmp_path):
    results = Building("house", coast()).run(days=0.25, interval=1800)
    results.to_csv(tmp_path / "results.csv")
    written = np.genfromtxt(tmp_path / "results.csv", delimiter=",", names=True)
    assert list(written.dtype.names) == list(results.table.columns)
    assert written["RH_bedroom"] == pytest.approx(results["RH_bedroom"], rel=1e-10)
    assert len(written) == 13
    assert [len(axes.lines) for axes in results.plot().axes] == [4, 4]
