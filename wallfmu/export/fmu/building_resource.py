"""A building with its walls and its weather, as the model in an FMU's resource file. The FMU carries this file.

Only the code that is packed beside it reads it. It is the container of files/parts.py, with two parts:

about            JSON: the plan, the walls, the step, and all of the outdoors but their table
table            of the outdoors, as doubles
"""

import json
from datetime import datetime

import numpy as np

from ...building.layout import Layout
from ...building.outdoors import Outdoors
from ...building.plan import IN_SI, Plan
from ...files.parts import join_parts, split_parts
from ...model.wall import Wall

_TAG = b"WFHOUSE1"
_PLACE = "building"


def pack(layout: Layout, outdoors: Outdoors, max_step: float) -> bytes:
    """No path of the user's enters it: a surface names its wall by a number."""
    distinct = {id(wall): wall for wall in layout.walls}
    numbers = {key: str(number) for number, key in enumerate(distinct)}
    surfaces = tuple(
        surface.model_copy(update={"wall": numbers[id(wall)], "inputs": constants})
        for surface, wall, constants in zip(layout.plan.surfaces, layout.walls, layout.constants, strict=True)
    )
    about = {
        "plan": layout.plan.model_copy(update={"surfaces": surfaces}).model_dump(exclude_unset=True),
        "walls": {numbers[key]: wall.to_dict() for key, wall in distinct.items()},
        "max_step": max_step,
        "hours": len(outdoors.table),
        "surfaces": {name: columns.tolist() for name, columns in outdoors.surfaces.items()},
        "stacks": outdoors.stacks.tolist(),
        "windows": outdoors.windows.tolist(),
        "start_date": outdoors.start_date.isoformat(),
        "repeats": outdoors.repeats,
    }
    return join_parts(_TAG, {"about": json.dumps(about).encode(), "table": outdoors.table.astype("<f8").tobytes()})


def unpack(packed: bytes) -> tuple[Layout, Outdoors, float]:
    parts = split_parts(packed)
    about = json.loads(parts["about"])
    plan = Plan.model_validate(about["plan"], context=IN_SI)
    distinct = {number: Wall.parse(content, _PLACE) for number, content in about["walls"].items()}
    walls = tuple(distinct[surface.wall] for surface in plan.surfaces)
    outdoors = Outdoors(
        table=np.frombuffer(parts["table"], "<f8").reshape(about["hours"], -1),
        surfaces={name: np.array(columns, np.intp) for name, columns in about["surfaces"].items()},
        stacks=np.array(about["stacks"], float),
        windows=np.array(about["windows"], np.intp),
        start_date=datetime.fromisoformat(about["start_date"]),
        repeats=about["repeats"],
    )
    return Layout(plan, _PLACE, walls, tuple(surface.inputs for surface in plan.surfaces)), outdoors, about["max_step"]
