"""The parameters of the methods that bound."""

from dataclasses import dataclass

from cutscope.engine.parameters import inherited, parameter
from cutscope.engine.search.options import CuttingOptions


@dataclass(frozen=True)
class LoopOptions(CuttingOptions):
    """How to solve a relaxation with A-odd cycles."""

    cuts_per_round: int = inherited(CuttingOptions, "cuts_per_round", 300)
    algorithm: str = parameter(
        "automatic",
        "Algorithm",
        "The simplex method is exact, and follows the options for cutting. A first-order method is "
        "far quicker on dense graphs, and ends within about 10⁻⁷ of the same value.",
        choices={
            "automatic": "By density",
            "simplex": "Dual simplex",
            "first-order": "First-order",
        },
        advanced=True,
    )


@dataclass(frozen=True)
class CycleOptions(LoopOptions):
    """The parameters of the method ``odd-cycles``."""

    convex: bool = parameter(
        False, "Keep convex squares", "Cut the convex relaxation, and not McCormick's."
    )
