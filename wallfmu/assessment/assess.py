"""From a recording, or from a wall and its climate, to a verdict."""

import os
import warnings
from collections.abc import Callable
from dataclasses import replace

from ..climate.boundary import Boundary, BoundaryLike, as_boundary
from ..errors import InputError
from ..model.wall import Wall
from ..run.building_recording import BuildingRecording
from ..run.recording import Recording, prepare, request_of, run_recorded, with_request
from ..run.request import DEFAULT_STEP, Request
from ..run.saved import StartState
from ..verdict import accuracy
from ..verdict.figures import gather, measure
from ..verdict.old_names import OldNameWarning, keys_to_add
from ..verdict.run import Run
from .flawed_run import flawed_run
from .verdict import Verdict


def assess(
    wall: Recording | Wall | str | os.PathLike[str],
    climate: "BoundaryLike | None" = None,
    *,
    step: float | None = None,
    engine: str | None = None,
    check_accuracy: bool | None = None,
    fields: bool = True,
    progress: bool = False,
    start_state: StartState | None = None,
    flaws: bool | None = None,
    start_values: str | None = None,
    **settings: float,
) -> Verdict:
    """Judge a run: does the wall dry out, grow mould, rot or freeze?

    `assess(recording)` judges a `Recording`. `assess(wall, climate)` first makes one, as `record` does, and takes the
    arguments of `record`. The step is then 600 s by default.

    A wall that a leak could harm is also run with the usual leaks, unless `flaws` is False. `check_accuracy` adds a run
    with tighter tolerances. For a recording, both are by default as they were when it was made. Without `fields`,
    fewer depths are recorded: the figures are the same, and only the report's maps are coarser.
    """
    if not isinstance(flaws, bool | None):
        raise InputError(f"flaws: must be True or False, not {flaws!r:.40}")
    if not isinstance(wall, Recording | Wall | str | os.PathLike):
        from ..building.building import Building  # its sparse solver would slow the start of every wall's verdict

        if isinstance(wall, Building | BuildingRecording):
            raise InputError("wall: this is a whole building. Judge it with assess_building.")
    if isinstance(wall, Recording):
        of_run = {"climate": climate, "step": step, "engine": engine, "start_state": start_state}
        of_run |= {"start_values": start_values, **settings}
        if given := [name for name, value in of_run.items() if value is not None]:
            raise InputError(f"{given[0]}: belongs to the run, which is already recorded. Leave it out.")
        request = _as_asked(request_of(wall), flaws, check_accuracy)
        recording = with_request(wall, request)
        return _judge(wall.wall, wall.boundary, request, lambda: recording, progress)

    if climate is None:
        raise InputError("climate: give one beside the wall. For a recording's file, use assess(load_recording(path)).")
    boundary = as_boundary(climate)
    step, engine = DEFAULT_STEP if step is None else step, "kernel" if engine is None else engine
    simulation, request = prepare(wall, boundary, step, engine, start_state, start_values, settings, flaws is not False)
    request = _as_asked(request, flaws, check_accuracy)

    def run() -> Recording:
        return run_recorded(simulation, boundary, request, for_maps=fields, progress=progress)

    return _judge(simulation.wall, boundary, request, run, progress)


def _as_asked(request: Request, flaws: bool | None, check_accuracy: bool | None) -> Request:
    if flaws is not None:
        request = replace(request, flaws=flaws)
    if check_accuracy is not None:
        request = replace(request, check_accuracy=bool(check_accuracy))
    if request.check_accuracy and request.is_stepped:
        raise InputError(
            "check_accuracy: this wall was stepped by another program, so its run cannot be repeated here. "
            "Step it again with a shorter step and a smaller mesh_tolerance, and compare the verdicts."
        )
    return request


def _judge(
    wall: Wall, boundary: Boundary, request: Request, recorded: Callable[[], Recording], progress: bool
) -> Verdict:
    """`recorded` gives the recording. If it must first make the run, the run with flaws goes on beside it."""
    for sentence in keys_to_add(wall, boundary, request.origin.start_values):
        warnings.warn(sentence, OldNameWarning, stacklevel=3)
    with flawed_run(wall, boundary, request) as wait_for_flaws:
        recording = recorded()
        run = Run(recording)
        figures = gather(run, measure(run), wait_for_flaws())

    tighter = None
    if request.check_accuracy:
        tight = accuracy.tightened(request)
        other = Run(run_recorded(tight.simulation(wall), boundary, tight, for_maps=False, progress=progress))
        tighter = accuracy.compare(figures, gather(other, measure(other)), tight)
    numerics = accuracy.numerics(recording.results, request, tighter)
    climate = boundary if boundary.exposure else boundary.loads
    return Verdict(recording.results, climate, figures, numerics, recording.end_state, request.origin)
