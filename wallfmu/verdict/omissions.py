"""What a verdict does not cover, to be read beside it."""

from ..model.wall import has_air_flow, sources_of
from .flaws import Flaws
from .run import Run


def omissions(run: Run, flaws: Flaws | None) -> list[str]:
    wall, stated = run.wall, {source.kind for _, source in sources_of(run.wall)}
    tried = stated | {leak.kind for leak in (flaws.leaks if flaws and flaws.run else ())}
    left_out = ["studs, beam ends, joints and other thermal bridges"]
    if "rain_leak" not in tried and run.scope.faces_weather:
        left_out.append("rain leaks")
    if "air_leak" not in tried and not has_air_flow(wall):
        left_out.append("air leaks")
    if any(part.kind == "air" for part in run.scope.parts) and "ventilation" not in stated:
        left_out.append("ventilation of the air layer")
    if not wall.freezing:
        left_out.append("ice in the pores")
    return [*left_out, "rising damp", "salts", "hysteresis", "ageing"]
