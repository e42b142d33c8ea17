"""A connected piece of the reduced graph, with its best stable set and its bound."""

from collections.abc import Callable

import numpy as np

from cutscope.engine.arrays import Array, Bools, Integers
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.stable_set.auto.kernels.covers import cover_weights

BY_COVER = "a cover by cliques leaves room for no more"


def cover_bound(graph: WeightedGraph) -> int:
    """Return the price of a greedy cover by cliques, which no stable set exceeds."""
    order, slots = np.argsort(graph.degrees, kind="stable"), np.empty((2, graph.size), np.int64)
    return cover_weights(graph.starts, graph.neighbours, order, graph.weights.copy(), slots)


class Piece:
    """The score of one piece. It is also a `Scoreboard`, on which a set costs minus its weight.

    Attributes
    ----------
    margin
        A set must be heavier than the best by more than this to be worth finding.
    nodes
        The size of its search trees so far.
    position
        The set that a search has at hand, beginning with its root, and its candidates.
    """

    step = 1

    def __init__(self, graph: WeightedGraph, margin: int = 0) -> None:
        self.graph, self.margin = graph, margin
        self.is_chosen, self.value = np.zeros(graph.size, bool), 0
        self.bound, self.nodes = cover_bound(graph), 0
        self.position: Callable[[], tuple[Integers, Integers]] | None = None
        self.reason = BY_COVER

    def offer(self, chosen: Array) -> None:
        """Keep a stable set, given by numbers or as a mask, if it is the best."""
        if (value := int(self.graph.weights[chosen].sum())) > self.value:
            self.is_chosen, self.value = np.zeros(self.graph.size, bool), value
            self.is_chosen[chosen] = True

    def merge(self, is_other: Bools) -> None:
        """Adopt another stable set wherever it is better.

        The nodes on which two sets differ fall into components, and each can go either way.
        """
        differing = np.flatnonzero(self.is_chosen != is_other)
        labels = self.graph.induced(differing).labels()
        signed = np.where(is_other[differing], 1, -1) * self.graph.weights[differing]
        leads = np.zeros(len(differing), np.int64)
        np.add.at(leads, labels, signed)
        swapped = differing[leads[labels] >= 0]
        self.is_chosen = self.is_chosen.copy()
        self.is_chosen[swapped] = is_other[swapped]
        self.value = int(self.graph.weights[self.is_chosen].sum())

    def limit(self, bound: int, reason: str) -> None:
        """Take note that no stable set is heavier."""
        if bound < self.bound:
            self.bound, self.reason = bound, reason

    def cutoff(self) -> float:
        """Return the greatest cost that is still worth finding."""
        return -float(self.value + self.margin + 1)

    def prove(self, cost: float, reason: str) -> None:
        """Take note that no stable set costs less."""
        self.limit(int(-cost // 1), reason)

    def is_settled(self) -> bool:
        """Say whether the bound meets the best set."""
        return self.bound <= self.value + self.margin
