"""The parameters of the methods."""

from dataclasses import dataclass

from cutscope.engine.parameters import inherited, parameter
from cutscope.engine.search.options import CuttingOptions, LinearOptions


@dataclass(frozen=True)
class PricingOptions:
    """At which dual points to look for paths."""

    scheme: str = parameter(
        "classical",
        "Pricing scheme",
        "Look for paths at the master's duals (classical), at a point between them and feasible "
        "duals (in-out), or at several recent duals at once (multiple-points).",
        choices={
            "classical": "Classical",
            "in-out": "In/Out",
            "multiple-points": "Multiple points",
        },
    )
    alpha: float = inherited(CuttingOptions, "alpha", 0.8)
    points: int = inherited(CuttingOptions, "points", 3)
    point_choice: str = inherited(CuttingOptions, "point_choice", "newest")


@dataclass(frozen=True)
class ArcOptions:
    """How to solve the arc-flow LP."""

    algorithm: str = inherited(LinearOptions, "algorithm", "interior-point")
