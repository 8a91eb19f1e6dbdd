"""From a building, or from its recording, to a verdict."""

import warnings
from dataclasses import replace

from ..building.building import Building
from ..building.results import BuildingResults
from ..errors import InputError
from ..run.building_recording import BuildingRecording
from ..run.request import Origin
from ..verdict.building import risk
from ..verdict.old_names import OldNameWarning
from .assess import assess
from .building_runs import record_building
from .building_verdict import BuildingVerdict


def assess_building(
    building: Building | BuildingRecording,
    *,
    days: float | None = None,
    years: float | None = None,
    flaws: bool | None = None,
    progress: bool = False,
) -> BuildingVerdict:
    """Judge each surface under its own room's air, and find what moisture changes in the rooms.

    A `Building` runs on for `days` or `years`, as in its `run`, and stands at the end afterwards. A copy with dry walls
    runs through the same weather. A `BuildingRecording` holds both runs already. `flaws` is as for `assess`.
    """
    if not isinstance(flaws, bool | None):
        raise InputError(f"flaws: must be True or False, not {flaws!r:.40}")
    if isinstance(building, BuildingRecording):
        if days is not None or years is not None:
            name = "years" if days is None else "days"
            raise InputError(f"{name}: belongs to the run, which is already recorded. Leave it out.")
        return judge_building(building, None, flaws, progress)
    if not isinstance(building, Building):
        raise InputError(f"building: give a Building(file, weather) or a building's recording, not {building!r:.60}")
    given = {"days": days, "years": years, "flaws": flaws}
    arguments = "".join(f", {name}={value!r}" for name, value in given.items() if value is not None)
    origin = Origin(f"wallfmu.assess_building(building{arguments})")
    return judge_building(*record_building(building, days, years, progress, origin), flaws, progress)


def judge_building(
    recording: BuildingRecording, results: BuildingResults | None, flaws: bool | None, progress: bool
) -> BuildingVerdict:
    from tqdm import tqdm

    surfaces, verdicts, seen = dict(recording.surfaces), {}, set()
    with tqdm(recording.surfaces.items(), "judging", unit=" surfaces", disable=not progress, leave=False) as bar:
        for name, surface in bar:
            with warnings.catch_warnings():
                if (wall := repr(surface.recording.wall.to_dict())) in seen:  # what is said of a wall is said once
                    warnings.simplefilter("ignore", OldNameWarning)
                seen.add(wall)
                verdicts[name] = assess(surface.recording, flaws=flaws)
            surfaces[name] = surface._replace(recording=verdicts[name].recording)
    ranked = sorted(verdicts.items(), key=lambda pair: risk(pair[1].findings, pair[1].summary()), reverse=True)
    return BuildingVerdict(replace(recording, surfaces=surfaces), dict(ranked), results)
