"""The parameters of the methods."""

from dataclasses import dataclass

from cutscope.engine.parameters import inherited, parameter
from cutscope.engine.search.options import CuttingOptions


@dataclass(frozen=True)
class OracleOptions:
    """Which violated constraints the oracle returns."""

    oracle: str = parameter(
        "deepest",
        "Oracle",
        "Return the constraints that the point lies furthest beyond (deepest), or the first "
        "violated ones in the program's order, which are weaker (first).",
        choices={"deepest": "The deepest cut", "first": "The first cut"},
    )
    cuts_per_round: int = inherited(CuttingOptions, "cuts_per_round", 1)


@dataclass(frozen=True)
class SupportOptions(OracleOptions):
    """The parameters of Veinott's method."""


@dataclass(frozen=True)
class InOutOptions(OracleOptions):
    """The parameters of In/Out."""

    alpha: float = parameter(
        0.8,
        "In/Out α",
        "Separate α times the out point plus 1 − α times the in point. With 1 it is the "
        "classical scheme.",
        minimum=0.01,
        maximum=1,
        slider=True,
    )


@dataclass(frozen=True)
class PointOptions(OracleOptions):
    """The parameters of multiple-points separation."""

    points: int = parameter(
        5,
        "Points at once",
        "The l of l-RELAX: how many recent optima to cut off together. With 0, all (∞-RELAX).",
        minimum=0,
        maximum=10**6,
    )
    point_choice: str = inherited(CuttingOptions, "point_choice", "newest")
    summed: bool = parameter(
        False,
        "Add one summed cut",
        "Where it takes a weighted sum of constraints to cut off all the points, add that sum, "
        "and not the constraints themselves.",
    )
