"""What differs between two plans of one graph."""

from dataclasses import dataclass

import numpy as np

from cutscope.engine.arrays import Bools, Indices
from cutscope.engine.graph.districts import Rules, matched_numbers
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.questions import is_rebalancing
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

    ``counterpart[d]`` is the later district that continues the earlier district d, or 0. A district
    continues itself if it has kept its name, its station or a pin, or has merely been rebalanced.
    The others are paired by overlap, so that numbering them otherwise moves nothing.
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
    def earlier_names(self) -> list[str]:
        """What to call the earlier districts: as their successors, whatever their numbers were."""
        names, own = self.after.names, dict(enumerate(self.before.graph.district_names, start=1))

        def former(number: int) -> str:
            is_telling = own.get(number) and own[number] not in names
            return f"{own[number]} (dissolved)" if is_telling else f"Former district {number}"

        successors = enumerate(self.counterpart[1:].tolist(), start=1)
        return [names[later - 1] if later else former(number) for number, later in successors]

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


def _counterparts(before: Plan, after: Plan) -> Indices:
    rules, old, new = Rules.of(after.graph), before.district, after.district
    is_anchor = (old == new) & (new > 0) & ((rules.station == new) | (rules.pin == new))
    known = {number: number for number in np.unique(new[is_anchor]).tolist()}
    if after.result and is_rebalancing(after.result.request.values):
        known = {number: number for number in range(1, min(before.count, after.count) + 1)}
    earlier, later = (
        {name: number for number, name in enumerate(plan.graph.district_names[: plan.count], 1)}
        for plan in (before, after)
    )
    named = {earlier[name]: later[name] for name in earlier.keys() & later.keys() if name}
    known = {
        first: second for first, second in known.items() if second not in named.values()
    } | named
    is_free = ~np.isin(old, [*known]) & ~np.isin(new, [*known.values()])
    counterpart = matched_numbers(old, np.where(is_free, new, 0))
    counterpart[[*known]] = [*known.values()]
    return counterpart


def renumbered(before: Plan, after: Plan) -> Indices:
    """Return the earlier districts by the numbers of the later ones, and any others after those."""
    numbers = _counterparts(before, after)
    orphans = np.flatnonzero(numbers[1:] == 0) + 1
    numbers[orphans] = after.count + 1 + np.arange(len(orphans))
    return numbers[before.district]


def compare(before: Plan, after: Plan) -> Comparison:
    """Find what moved."""
    counterpart = _counterparts(before, after)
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
