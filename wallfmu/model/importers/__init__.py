"""Read materials from other tools' files."""

import os
from typing import Literal

from ...errors import InputError
from ...files.limits import MAX_MATERIAL_BYTES
from ...files.text import read_text
from . import delphin, energyplus, long_table, therm
from .imported import Import

Liquid = Literal["both", "suction", "redistribution"]


def import_materials(path: str | os.PathLike[str], liquid: Liquid = "both") -> Import:
    """The materials of an EnergyPlus, DELPHIN or THERM file, with notes on what was left out or assumed.

    Where a file has liquid curves for suction and for redistribution, `liquid` says which to keep.
    """
    if liquid not in ("both", "suction", "redistribution"):
        raise InputError(f"liquid: {liquid!r} is none of 'both', 'suction' and 'redistribution'")
    text, place = read_text(path, MAX_MATERIAL_BYTES), os.fspath(path)
    if text.lstrip().startswith("<"):
        return therm.read(text, place, liquid)
    if delphin.MARK.search(text[:10_000]) or place.lower().endswith(".m6"):
        return delphin.read(text, place)
    if energyplus.MARK in text.lower() or place.lower().endswith((".idf", ".epjson")):
        return energyplus.read(text, place, liquid)
    if long_table.MARK.search(text[:10_000]):
        return long_table.read(text, place, liquid)
    raise InputError(
        f"{place}: is neither an EnergyPlus input file (.idf, .epJSON), a DELPHIN material file (.m6), THERM's XML, "
        "nor a table of material, quantity, x and y"
    )
