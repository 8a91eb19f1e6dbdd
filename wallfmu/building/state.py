"""A building's saved state, version 1, in the container of files/parts.py.

about            JSON: the names of the rooms and surfaces, the rooms' volumes, the first day, and whether it is dry
walls            the state of its Envelope
rooms.NAME       each field of coupling.Moment, as doubles
"""

import json
from typing import Any

import numpy as np

from ..errors import InputError
from ..files.parts import DAMAGED, join_parts, split_saved
from .coupling import Coupling, Moment

_TAG = b"WFBUILD1"


def save(coupling: Coupling) -> bytes:
    parts = {"about": json.dumps(_about(coupling)).encode(), "walls": coupling.walls.wiring.save_state()}
    parts |= {f"rooms.{name}": np.asarray(value, "<f8").tobytes() for name, value in coupling.now._asdict().items()}
    return join_parts(_TAG, parts)


def restore(coupling: Coupling, state: bytes) -> None:
    """If the state does not fit, nothing changes."""
    parts = split_saved(state, _TAG, "a Building")
    try:
        about = dict(json.loads(parts["about"]))
        arrays = {name: np.frombuffer(parts[f"rooms.{name}"], "<f8").astype(float) for name in Moment._fields}
    except (KeyError, TypeError, ValueError, RecursionError):
        raise InputError(DAMAGED) from None
    for key, own in _about(coupling).items():
        if about.get(key) != own:
            raise InputError(
                f"this state is of another building. Its {key}: {about.get(key)!s:.200}. Here: {own!s:.200}."
            )

    fields: dict[str, Any] = {}
    for name, own in coupling.now._asdict().items():
        if arrays[name].size != np.size(own) or not np.isfinite(arrays[name]).all():
            raise InputError(DAMAGED)
        fields[name] = arrays[name] if np.ndim(own) else float(arrays[name][0])
    coupling.walls.envelope.restore_state(parts.get("walls", b""))
    coupling.go_to(Moment(**fields))


def _about(coupling: Coupling) -> dict[str, Any]:
    """What a state must agree in, beside its walls. Gains, set points, windows and weather may differ."""
    plan, day = coupling.layout.plan, coupling.outdoors.start_date
    return {
        "rooms": [[room.name, room.volume] for room in plan.rooms],
        "surfaces": [[each.name, each.room, each.beyond, each.area] for each in plan.surfaces],
        "openings": sorted(list(pair) for pair in {tuple(sorted(each.rooms)) for each in plan.openings}),
        "first day": f"{day.month:02}-{day.day:02}",
        "walls": "dry" if coupling.dry else "moist",
    }
