"""pydantic drops or wraps what Python code raises during a dump, and a sweep dumps a wall for each variant."""

import inspect
import sys
from itertools import count

import pytest

from wallfmu import load_wall
from wallfmu.building.layout import load_layout


def with_everything():
    wall = load_wall("brick_veneer")
    probes = [{"name": "a", "depth": 0.02}, {"name": "b", "layer": 1, "at": 0.5}]
    return wall.replace(materials={"own": wall.material_of(wall.layers[0]).to_dict()}, probes=probes)


def interrupt(function, number):
    """Ctrl-C comes as that Python call begins. Returns whether there were so many."""
    calls, tracer = 0, sys.gettrace()

    def trace(frame, event, argument):
        nonlocal calls
        if not frame.f_code.co_flags & inspect.CO_GENERATOR:  # Python itself ignores errors as one is closed
            calls += 1
            if calls == number:
                raise KeyboardInterrupt

    sys.settrace(trace)
    try:
        function()
    finally:
        sys.settrace(tracer)
    return calls >= number


@pytest.mark.parametrize("make", [with_everything, lambda: load_layout("house").plan], ids=["wall", "building"])
@pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")
def test_ctrl_c_gets_through_at_every_call_of_a_dump(make):
    section = make()
    for number in count(1):
        try:
            was_lost = interrupt(section.model_dump, number)
        except KeyboardInterrupt:
            continue
        assert not was_lost and number > 2
        break
