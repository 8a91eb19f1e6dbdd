"""The files of a building's FMU."""

import hashlib
import os
import uuid
from typing import Any

from ...building.building import Building, cautions_of, coupling_of, site_of
from ...building.layout import BuildingSource
from ...climate.weather import HOUR, Weather
from ...errors import InputError
from .binaries import Target
from .building_resource import pack
from .building_variables import variables_of
from .bundle import BUILDING, python_files
from .contents import source_code
from .description import Subject, model_description
from .options import Options
from .page import page
from .resource import LARGEST_RESOURCE, RESOURCE_NAME, Resource

_SUMMARY = "heat and moisture in rooms and their walls, under its own weather"


def building_files(
    source: BuildingSource, folders: dict[str, list[Target]], weather: Weather | str | os.PathLike[str], **keywords: Any
) -> dict[str, bytes]:
    """By their paths in the archive. The `keywords` are those of `Building`."""
    building = Building(source, weather, threads=1, **keywords)
    coupling, options = coupling_of(building), Options()
    layout, outdoors = coupling.layout, coupling.outdoors
    subject = Subject("building", building.name, _SUMMARY, HOUR * len(outdoors.table))
    variables, model = variables_of(layout.plan), pack(layout, outdoors, coupling.max_step)

    digest = hashlib.sha256(model + source_code("model", "kernel", "run", "building", "export/fmu"))
    guid = str(uuid.UUID(bytes=digest.digest()[:16]))
    resource = Resource(guid, options.engine, options.humidity, [each.row for each in variables], model, b"").to_bytes()
    if len(resource) > LARGEST_RESOURCE:
        raise InputError(
            f"{layout.place}: with this weather it takes {len(resource) >> 20} MB, and an FMU has room for "
            f"{LARGEST_RESOURCE >> 20}. Give fewer years of weather."
        )
    about = {"coupling": coupling, "weather": site_of(building).weather, "cautions": cautions_of(building)}
    return {
        "modelDescription.xml": model_description(subject, options, variables, guid),
        f"resources/{RESOURCE_NAME}": resource,
        "documentation/index.html": page("building.html", variables, guid, **about),
        **python_files(BUILDING, subject.identifier, folders),
    }
