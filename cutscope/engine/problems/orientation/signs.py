"""An orientation as a choice of signs, and a flow.

To reach a target h, a node of degree d may have ⌊(d − h)/2⌋ arcs against its sign: its allowance.
An edge between the two sides runs from + to − and suits both ends. One within a side goes against
one of its ends, which pays for it. So signs reach h exactly if those edges can be charged to their
ends within the allowances, and that is so unless some set of nodes holds more of them than it can
pay for (Hakimi 1965).
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Integers
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.max_cut.board import Network
from cutscope.engine.problems.orientation.kernels.payments import STUCK, charge_all
from cutscope.engine.problems.orientation.kernels.signs import peel, put_back
from cutscope.engine.problems.orientation.problem import degrees_of, orientation_of
from cutscope.engine.solving.run import Run

#: Work is counted in visits to an arc. This much takes some milliseconds.
BATCH_WORK = 3_000_000


class Part(NamedTuple):
    """Some nodes of the graph with the edges among them, and their allowances in the whole."""

    nodes: Integers
    network: Network
    allowances: Integers

    @classmethod
    def whole(cls, graph: Graph) -> "Part":
        """Take all of a graph, for the target 0."""
        network = Network.of(graph.node_count, graph.edges, np.ones(graph.edge_count))
        return cls(np.arange(graph.node_count), network, degrees_of(graph) // 2)

    def aimed_at(self, target: int, degrees: Integers) -> "Part":
        """Return the same nodes with the allowances for a target, given the graph's degrees."""
        return self._replace(allowances=(degrees[self.nodes] - target) // 2)

    def within(self, is_kept: Bools) -> "Part":
        """Keep some of the nodes."""
        if is_kept.all():
            return self
        ends = self.network.ends
        ends = (np.cumsum(is_kept) - 1)[ends[is_kept[ends[:, 0]] & is_kept[ends[:, 1]]]]
        network = Network.of(int(is_kept.sum()), ends, np.ones(len(ends)))
        return Part(self.nodes[is_kept], network, self.allowances[is_kept])

    def core(self) -> "Part":
        """Drop the nodes that can pay for their own edges, whatever the signs of the others."""
        is_kept = np.ones(len(self.nodes), bool)
        is_kept[peel(*self.network[:2], self.allowances)] = False
        return self.within(is_kept)

    def extend(self, core_sides: Bools) -> Bools:
        """Return sides for all nodes that reach the target, given such sides for the core."""
        order, signs = peel(*self.network[:2], self.allowances), np.ones(len(self.nodes), np.int8)
        signs[order] = 0
        signs[signs != 0] = np.where(core_sides, 1, -1)
        put_back(*self.network[:2], order, signs)
        return signs > 0


class Payments:
    """Who pays for which edge of a part. It is repaired, not rebuilt, when the sides change."""

    def __init__(self, part: Part) -> None:
        self._network, self._spare = part.network, part.allowances.copy()
        self._payers = np.full(len(part.network.ends), -1, np.int32)
        self._via = np.zeros(len(part.nodes), np.int32)

    def settle(self, sides: Bools) -> Generator[int, None, int]:
        """Charge as many edges as possible, yielding the work done. Return how many are left."""
        state, edge, total = (self._payers, self._spare, self._via), 0, 0
        while True:
            edge, unpaid, work = charge_all(*self._network[:4], *state, sides, edge, BATCH_WORK)
            total += unpaid
            yield work
            if edge == len(self._payers):
                return total

    def stuck(self) -> Bools:
        """Return the nodes of the sets that cannot pay for their edges."""
        is_stuck: Bools = self._via == STUCK
        return is_stuck

    def forward(self, sides: Bools) -> Bools:
        """Say of each edge whether it leaves its first end."""
        firsts = self._network.ends[:, 0]
        is_forward: Bools = sides[firsts] ^ (self._payers == firsts)
        return is_forward


def offer_sides(
    graph: Graph, whole: Part, sides: Bools, run: Run, halted: Callable[[], bool]
) -> None:
    """Offer the best orientation with these signs, if it beats the run's best."""
    degrees = degrees_of(graph)
    low = target = 0 if run.best_value is None else int(run.best_value) + 1
    high = int(degrees.min())
    while low <= high:
        payments = Payments(whole.aimed_at(target, degrees))
        for _ in payments.settle(sides):
            if halted():
                return
        if payments.stuck().any():
            high = target - 1
        else:
            solution = orientation_of(graph, payments.forward(sides))
            run.offer(solution)
            low = int(np.abs(solution.nodes).min()) + 1
        target = (low + high) // 2
