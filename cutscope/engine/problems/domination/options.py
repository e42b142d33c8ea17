"""The parameters of the problem and of its methods."""

from dataclasses import dataclass

from cutscope.engine.parameters import parameter
from cutscope.engine.search.options import CuttingOptions, SearchOptions
from cutscope.engine.solving.node_sets import Weighting
from cutscope.engine.solving.problem import Instance

PLAIN, TOTAL, F_DOMINATION, TUPLE = "plain", "total", "f", "f-tuple"


@dataclass(frozen=True)
class DominationParameters(Weighting):
    """Who needs how many chosen nodes, and from how far."""

    variant: str = parameter(
        PLAIN,
        "Variant",
        "Each node is chosen or has a chosen neighbour (plain); has its demand of chosen "
        "neighbours, whether chosen or not (total); has them unless it is chosen (f); or has "
        "them, counting itself as one (f-tuple).",
        choices={PLAIN: "Plain", TOTAL: "Total", F_DOMINATION: "f-domination", TUPLE: "f-tuple"},
    )
    demand: str = parameter(
        "1",
        "Demand f",
        "How many chosen nodes each node needs: a whole number, or the name of a node column. "
        "The variant plain takes only 0 and 1.",
    )
    radius: float = parameter(
        0.0,
        "Radius",
        "A node serves all within this distance: metres along the streets on a map, and the sum "
        "of edge weights elsewhere. With 0 it serves its neighbours.",
        minimum=0,
    )
    map_costs: bool = parameter(
        False,
        "Weights are costs on maps too",
        "A map's node weights are usually street lengths or incidents, so its posts are counted "
        "unless this is set.",
        advanced=True,
    )


DominationInstance = Instance[DominationParameters]


@dataclass(frozen=True)
class Families:
    """What to add to the rows. Each family is used in the variants for which it holds."""

    forcing: bool = parameter(
        True, "Fix forced nodes", "Fix the nodes at 1 without which some demand cannot be met."
    )
    cliques: bool = parameter(
        True, "f-cliques", "Separate x(Q) ≥ |Q| − 1, in all variants but total."
    )
    cycles: bool = parameter(
        True, "Odd cycles", "Separate x(C) ≥ ⌈|C|/2⌉, where no two in a row can be left out."
    )
    partial: bool = parameter(
        True, "Partial neighbourhoods", "Separate Neto's inequalities (5.3), in f-domination."
    )
    stars: bool = parameter(
        True, "Stars", "Separate Neto's inequalities (5.7), in plain and f-tuple domination."
    )
    tripartitions: bool = parameter(
        True, "Tripartitions", "Separate Neto's inequalities (5.8), in f-tuple domination."
    )


NO_FAMILIES = Families(False, False, False, False, False, False)


@dataclass(frozen=True)
class BoundOptions(CuttingOptions, Families):
    """The families, and how to cut with them."""


@dataclass(frozen=True)
class CutOptions(SearchOptions, Families):
    """The families, and how to cut and branch."""
