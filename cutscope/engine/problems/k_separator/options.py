"""The parameters of the methods."""

from dataclasses import dataclass

from cutscope.engine.parameters import inherited, parameter
from cutscope.engine.search.options import CuttingOptions, SearchOptions


@dataclass(frozen=True)
class Families:
    """The inequalities to separate besides the hitting sets (6.1)."""

    connectivity: bool = parameter(
        True, "Connectivity", "A q-connected set of at least k + q nodes loses q of them (6.2)."
    )
    cycles: bool = parameter(True, "Cycles", "A long cycle loses one node in every k + 1 (6.3).")
    paths: bool = parameter(
        True, "Paths", "A kept node or set is cut off from all but its nearest nodes (6.4 to 6.6)."
    )
    neighbourhoods: bool = parameter(
        True, "Neighbourhoods", "A kept set keeps only the neighbours that it has room for (6.7)."
    )


HITTING_ONLY = Families(connectivity=False, cycles=False, paths=False, neighbourhoods=False)


@dataclass(frozen=True)
class LoopOptions(CuttingOptions):
    """How to cut, with rounds that suit the many small sets."""

    cuts_per_round: int = inherited(CuttingOptions, "cuts_per_round", 200)


@dataclass(frozen=True)
class FamilyOptions(LoopOptions, Families):
    """What to separate for a bound."""


@dataclass(frozen=True)
class CutOptions(SearchOptions, Families):
    """The parameters of the branch-and-cut."""

    cuts_per_round: int = inherited(CuttingOptions, "cuts_per_round", 100)
    rounding: bool = parameter(
        True, "Rounding", "Make a separator of each point, keeping nodes of low value first."
    )


@dataclass(frozen=True)
class ConflictOptions:
    """How the stable set model keeps its components apart."""

    conflicts: str = parameter(
        "edges",
        "Conflict rows",
        "One row for all the sets that meet an edge (edges), or the printed and much weaker row "
        "for each two sets that meet or touch (pairs).",
        choices={"edges": "By edges", "pairs": "By pairs"},
    )
