"""The two runs behind a building's verdict: as it is, and with walls that hold no water."""

from dataclasses import replace

from ..building.building import Building, cautions_of, coupling_of, dry_twin, site_of
from ..building.results import BuildingResults
from ..climate.boundary import Boundary
from ..climate.weather import HOUR
from ..errors import InputError, StepError
from ..files.dates import MONTHS
from ..model.loads import Loads
from ..run.building_recording import BuildingRecording, PlacedSurface, RoomHours
from ..run.recording import request_of, with_request
from ..run.request import Origin
from ..verdict.words import amount, count_of, duration_text

_OUTPUTS = ("T", "RH", "heating_total", "cooling_total", "condensed_total")  # in the order of RoomHours


def record_building(
    building: Building, days: float | None, years: float | None, progress: bool, origin: Origin
) -> tuple[BuildingRecording, BuildingResults]:
    """Runs the building on from where it is. Its own files are added to the `origin`."""
    coupling, site = coupling_of(building), site_of(building)
    if coupling.dry:
        raise InputError("building: a dry building has no moisture to judge. Make it without dry=True.")
    description, twin = description_of(building), dry_twin(building)
    results = building.run(days=days, years=years, record=True, progress=progress)
    try:
        dry = twin.run(days=days, years=years, progress=progress)
    except StepError as error:
        raise StepError(f"in the run with dry walls, {error}") from None

    origin = replace(origin, files=[*coupling.layout.files, *site.weather.files, *origin.files])
    surfaces = {}
    for surface in coupling.layout.plan.surfaces:
        recording = results.recordings[surface.name]
        place = f"{surface.name}, with {surface.room} at its interior face and {surface.beyond} at its exterior face"
        boundary = replace(recording.boundary, description={"Surface": place} | recording.boundary.description)
        recording = with_request(replace(recording, boundary=boundary), replace(request_of(recording), origin=origin))
        surfaces[surface.name] = PlacedSurface(surface.room, surface.beyond, surface.area, recording)

    time = results.time
    air = {"T_ext": results["T_outdoors"][:-1], "RH_ext": results["RH_outdoors"][:-1]}
    outdoors = Boundary(
        Loads(time[:-1], air, hold=True, end=time[-1], start_date=results.start_date),
        site.weather.name,
        description=description | {"Steps": f"{results.statistics['steps']:,.0f} of up to {coupling.max_step:g} s"},
        warnings=tuple(cautions_of(building)),
        year=HOUR * site.year,
        files=site.weather.files,
    )
    balances = results.energy_balance, results.water_balance
    rooms, dry_rooms = _rooms(results), _rooms(dry)
    return BuildingRecording(building.name, outdoors, time, rooms, dry_rooms, surfaces, *balances, origin), results


def description_of(building: Building) -> dict[str, str]:
    """Rows for a terminal and for the report."""
    coupling = coupling_of(building)
    plan, day = coupling.layout.plan, coupling.outdoors.start_date
    sizes = (
        f"{count_of(len(plan.rooms), 'room')} with {amount(sum(each.volume for each in plan.rooms))} m3",
        f"{count_of(len(plan.surfaces), 'surface')} with {amount(sum(each.area for each in plan.surfaces))} m2",
        count_of(len(plan.windows), "window"),
    )
    rows = {
        "Building": f"{plan.name}: {', '.join(sizes)}",
        "Weather": f"{site_of(building).weather.name}, from {day.day} {MONTHS[day.month - 1]}",
    }
    if building.time:
        rows["Start"] = f"continued from its state after {duration_text(building.time)}"
    return rows


def _rooms(results: BuildingResults) -> dict[str, RoomHours]:
    return {room: RoomHours._make(results[f"{stem}_{room}"] for stem in _OUTPUTS) for room in results.rooms}
