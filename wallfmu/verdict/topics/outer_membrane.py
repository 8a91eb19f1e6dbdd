"""Whether the verdict rests on a thin membrane that was entered as the exterior face."""

from dataclasses import dataclass
from typing import Literal, Self

from ...model.kinds import MASONRY
from ..roles import WATERTIGHT_SD
from ..run import Run, Scope
from ..topic import Topic
from ..words import Finding

_THICKEST_PAINT = 50.0  # m of sd


@dataclass(frozen=True)
class OuterMembrane(Topic):
    name = "outer_membrane"
    seasonal = False

    acts_as: Literal["paint", "cladding"] | None

    @classmethod
    def measure(cls, run: Run) -> Self:
        skin, *behind = run.scope.parts
        if skin.kind != "membrane" or run.wall.exterior.fixed or not run.scope.faces_weather:
            return cls(None)
        is_coat = skin.sd < (WATERTIGHT_SD if run.scope.element == "roof" else _THICKEST_PAINT)
        is_painted = behind[0].kind in (*MASONRY, "earth") or skin.is_paint
        if is_coat and is_painted and behind[0].solid.liquid and run.results["rain_total"][-1] > 1e-6:
            return cls("paint")
        is_sunlit = "q_rad_ext" in run.loads.columns and run.loads.columns["q_rad_ext"].any()
        return cls("cladding" if skin.sd < WATERTIGHT_SD and not is_painted and is_sunlit else None)

    def finding(self, scope: Scope) -> Finding | None:
        if self.acts_as == "paint":
            detail = (
                f"Entered as a membrane, it sheds all rain, so the {scope.parts[1].name} gets none. Real paint cracks "
                "and lets rain in. To see that case, give it as coating_sd under [exterior]."
            )
            return Finding(
                self.name, "caution", "This verdict rests on the paint.", detail, "paint", scope.parts[0].numbers
            )
        if self.acts_as == "cladding":
            detail = (
                f"That dries the {scope.element}, which a cladding would shade. Enter the cladding and its ventilated "
                "cavity, as in the built-in wall rainscreen, or set the absorptance to 0."
            )
            claim = "This verdict rests on sun that shines on a bare membrane."
            return Finding(self.name, "caution", claim, detail, "cladding", scope.parts[0].numbers)
        return None
