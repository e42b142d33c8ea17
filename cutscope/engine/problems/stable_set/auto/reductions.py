"""Shrinking a graph by rules and by its linear relaxation, and lifting solutions back."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.problems.clique.roots import BATCH
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.stable_set.auto.halves import relax
from cutscope.engine.problems.stable_set.auto.kernels import rules

#: A pass that removes less than this share of the nodes is the last.
_PROGRESS = 0.001


class _Stage(NamedTuple):
    """Of the ``total`` nodes that there have been, the first ``size`` were given."""

    size: int
    total: int
    kept: Integers
    log: Indices


class Reduction:
    """The heaviest stable set of a graph weighs ``gain`` more than that of the ``graph`` left.

    After `exhaust`, a half on every node is an optimum of that graph's relaxation.
    """

    def __init__(self, graph: WeightedGraph) -> None:
        self.graph, self.gain = graph, 0
        self._stages: list[_Stage] = []
        self._was_cramped = False

    @property
    def originals(self) -> Integers:
        """For each node left, the given node that it is, or -1 if it stands for several."""
        nodes = np.arange(self.graph.size)
        for stage in reversed(self._stages):
            before = stage.kept[nodes]
            nodes = np.where((nodes >= 0) & (before < stage.size), before, -1)
        return nodes

    def copy(self) -> "Reduction":
        """Return the reduction as it stands now."""
        twin = Reduction(self.graph)
        twin.gain, twin._stages = self.gain, self._stages.copy()
        return twin

    def lift(self, is_chosen: Bools) -> Bools:
        """Turn a stable set of what is left into one of the given graph, heavier by the gain."""
        for stage in reversed(self._stages):
            among_all = np.zeros(stage.total, bool)
            among_all[stage.kept] = is_chosen
            rules.undo(stage.log, among_all)
            is_chosen = among_all[: stage.size]
        return is_chosen

    def exhaust(self, more_edges: int) -> Iterator[int]:
        """Apply the rules and the relaxation in turn until they achieve little; yield the work.

        Every struction removes a node. It may add so many edges.
        """
        while size := self.graph.size:
            yield from self.apply_rules(-1, more_edges)
            if self.graph.size < (1 - _PROGRESS) * size and self._was_cramped:
                continue
            size = self.graph.size
            halves = yield from relax(self.graph)
            self._fix(halves)
            if self.graph.size >= (1 - _PROGRESS) * size:
                return

    def apply_rules(self, more_nodes: int, more_edges: int) -> Iterator[int]:
        """Look at every node, and again whenever it loses a neighbour; yield the work.

        Each struction may add up to so many nodes and edges.
        """
        graph, degrees = self.graph, self.graph.degrees
        size, arcs = graph.size, len(graph.neighbours)
        nodes = np.zeros((2 * size + rules.MOST_SETS, rules.COLUMNS), np.int64)
        given = graph.weights, degrees, graph.starts[:-1], degrees, degrees, 1 + 2 * (degrees <= 2)
        for column, values in enumerate(given):
            nodes[:size, column] = values
        pool = np.empty(8 * arcs + 100_000, np.int32)
        pool[:arcs] = graph.neighbours
        lists = np.empty((rules.ROWS, len(nodes)), np.int64)
        order, urgent = np.argsort(degrees, kind="stable"), np.count_nonzero(degrees <= 2)
        lists[rules.QUEUE, :size], lists[rules.STACK, :urgent] = order, order[:urgent][::-1]
        state = np.zeros(rules.ENTRIES, np.int64)
        state[[rules.COUNT, rules.USED, rules.TAIL, rules.URGENT]] = size, arcs, size, urgent
        state[[rules.MORE_NODES, rules.MORE_EDGES]] = more_nodes, more_edges
        log = np.empty((4 * len(nodes), 2), np.int32)
        while not rules.shrink(nodes, pool, lists, state, log, BATCH // 4):
            yield BATCH
        self._was_cramped = bool(state[rules.IS_FULL])
        if not nodes[:size, rules.WEIGHT].all():
            kept, log = np.flatnonzero(nodes[:, rules.WEIGHT]), log[: state[rules.LOGGED]].copy()
            self._stages.append(_Stage(size, state[rules.COUNT], kept, log))
            self.graph = _what_is_left(nodes, pool, kept)
            self.gain += int(state[rules.GAIN])
        yield 50_000 + 50 * arcs

    def _fix(self, halves: Integers) -> None:
        """Fix the nodes that are whole in the relaxation (Nemhauser and Trotter 1975)."""
        graph, kept, taken = self.graph, np.flatnonzero(halves == 1), np.flatnonzero(halves == 2)
        if len(kept) < graph.size:
            log = np.column_stack((taken, np.full(len(taken), rules.ALWAYS))).astype(np.int32)
            self._stages.append(_Stage(graph.size, graph.size, kept, log))
            self.graph = graph.induced(kept)
            self.gain += int(graph.weights[taken].sum())


def _what_is_left(nodes: Integers, pool: Indices, kept: Integers) -> WeightedGraph:
    place = np.full(len(nodes), -1, np.int32)
    place[kept] = np.arange(len(kept))
    sizes = nodes[kept, rules.SIZE]
    shifts = np.repeat(nodes[kept, rules.START] - np.cumsum(sizes) + sizes, sizes)
    tails, heads = np.repeat(place[kept], sizes), place[pool[shifts + np.arange(len(shifts))]]
    return WeightedGraph.from_arcs(tails[heads >= 0], heads[heads >= 0], nodes[kept, rules.WEIGHT])
