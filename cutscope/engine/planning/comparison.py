"""What differs between two plans of one graph."""

from dataclasses import dataclass

import numpy as np

from cutscope.engine.arrays import Bools, Indices
from cutscope.engine.graph.districts import Rules, matched_numbers
from cutscope.engine.planning.plan import Plan
from cutscope.engine.solving.marks import percent_text


@dataclass(frozen=True)
class Transfer:
    """What passed from a district of the earlier plan to one of the later; 0 stands for none."""

    source: int
    target: int
    nodes: int
    workload: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two plans, and what moved between them, the largest transfers first.

    ``counterpart[d]`` is the later district that continues the earlier district d, or 0. They are
    paired by overlap, so that numbering the districts otherwise moves nothing. One that holds its
    station or a pin in both plans continues itself.
    """

    before: Plan
    after: Plan
    counterpart: Indices
    moved: Bools
    transfers: tuple[Transfer, ...]

    @property
    def moved_workload(self) -> float:
        """The weight of the nodes that changed district."""
        return float(self.after.graph.node_weights[self.moved].sum())

    @property
    def sentence(self) -> str:
        """How much moved, in plain words."""
        graph, count = self.after.graph, int(self.moved.sum())
        if not count:
            return "The two plans are the same."
        share = self.moved_workload / (float(graph.node_weights.sum()) or 1)
        return (
            f"{count:,} of {graph.node_count:,} nodes ({percent_text(count / graph.node_count)}) "
            f"changed district, with {percent_text(share)} of the {graph.weight_name}."
        )


def compare(before: Plan, after: Plan) -> Comparison:
    """Find what moved."""
    rules, old, new = Rules.of(after.graph), before.district, after.district
    is_anchor = (old == new) & (new > 0) & ((rules.station == new) | (rules.pin == new))
    anchored = np.unique(new[is_anchor])
    is_free = ~np.isin(old, anchored) & ~np.isin(new, anchored)
    counterpart = matched_numbers(old, np.where(is_free, new, 0))
    counterpart[anchored] = anchored
    is_orphan = (before.district > 0) & (counterpart[before.district] == 0)
    moved = (counterpart[before.district] != after.district) | is_orphan
    ends = np.column_stack([before.district[moved], after.district[moved]])
    pairs, which, counts = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    loads = np.bincount(which.ravel(), after.graph.node_weights[moved], len(pairs))
    transfers = (
        Transfer(int(pairs[row, 0]), int(pairs[row, 1]), int(counts[row]), float(loads[row]))
        for row in np.lexsort((-counts, -loads))
    )
    return Comparison(before, after, counterpart, moved, tuple(transfers))
