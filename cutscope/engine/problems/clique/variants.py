"""Pattabiraman's algorithm and Perscheid's three variants of it. The registry imports this."""

from dataclasses import dataclass
from typing import NamedTuple

from cutscope.engine.parameters import parameter


class Variant(NamedTuple):
    """A node's bound counts its neighbours or their colours: all of them, or the later ones."""

    id: str
    title: str
    by_colours: bool
    is_upper: bool

    @property
    def counted(self) -> str:
        """What a node's bound counts."""
        colours, later = "colours among " * self.by_colours, "later " * self.is_upper
        return f"number of {colours}its {later}neighbours"


VARIANTS = (
    Variant("pattabiraman", "Degree", by_colours=False, is_upper=False),
    Variant("upper-degree", "Upper degree", by_colours=False, is_upper=True),
    Variant("colours", "Colours", by_colours=True, is_upper=False),
    Variant("upper-colours", "Upper colours", by_colours=True, is_upper=True),
)


@dataclass(frozen=True)
class PruningOptions:
    """The parameter of all four."""

    lower_bound: int = parameter(
        0,
        "Lower bound",
        "Prune from the start as if a clique of this size were known. The search still finds "
        "one, and starts again from a greedy clique if there is none.",
        minimum=0,
        maximum=10**9,
    )
