"""Proving a stable set by branch-and-cut, on rows for cliques and odd cycles."""

from collections.abc import Callable, Iterator

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Integers
from cutscope.engine.graph.graph import Graph, adjacency_of
from cutscope.engine.problems.stable_set.auto.annealing import Annealer
from cutscope.engine.problems.stable_set.auto.kernels.covers import grow_cliques
from cutscope.engine.problems.stable_set.auto.piece import Piece
from cutscope.engine.problems.stable_set.families import CLIQUE, CYCLE
from cutscope.engine.problems.stable_set.narrator import StableNarrator
from cutscope.engine.problems.stable_set.options import Families
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.client import Client, Separator
from cutscope.engine.search.odd_cycles import lightest_odd_cycles
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.solving.model import Cuts

#: Cuts that are violated by less are not worth a row.
_VIOLATION = 0.01
_LEAST_ROUND = 100
_MOST_SEEDS, _LEAST_SOURCES = 5000, 50


def cut_steps(piece: Piece, seed: int, should_stop: Callable[[], bool]) -> Iterator[int]:
    """Search, and yield the work of each round or node."""
    client = _PieceClient(piece, seed)
    options = SearchOptions(cuts_per_round=max(_LEAST_ROUND, piece.graph.size // 2))
    search, done, nodes = Search(client, options, should_stop), 0, 0
    for _ in search.steps():
        work = 10 * search.relaxation.work + client.work
        piece.nodes, nodes = piece.nodes + search.tally.nodes - nodes, search.tally.nodes
        yield work - done
        done = work


class _PieceClient(Client):
    def __init__(self, piece: Piece, seed: int) -> None:
        graph = piece.graph
        self._piece, self._annealer = piece, Annealer(piece, seed)
        self._tails, self._random = graph.tails, np.random.default_rng(seed)
        self._arcs = np.flatnonzero(self._tails < graph.neighbours)
        self._graph, self.work = Graph.from_edges(graph.size, graph.edges), 0
        builder = ModelBuilder()
        builder.charge(builder.binary("x", graph.size), -graph.weights.astype(float))
        self.model, is_covered = builder.build(-1.0), np.zeros(len(self._tails), bool)
        while not is_covered.all():
            values = self._random.random(graph.size)
            self.model = self.model.with_cuts(self._grow(self._arcs, values, -1.0, is_covered))
        self.scoreboard, self.narrator = piece, StableNarrator(self._graph, Families())
        self.importance, self.inner_point = graph.degrees.astype(float), np.zeros(graph.size)
        self.separators = [
            Separator("Cliques", self._cliques, is_exact=False),
            Separator("Odd cycles", self._cycles, is_exact=False),
        ]

    def accept(self, point: Floats) -> None:
        self._piece.offer(point > 0.5)

    def round_off(self, point: Floats) -> None:
        self.work += self._annealer.polish(point > 0.501)

    def _grow(self, seeds: Integers, values: Floats, limit: float, is_covered: Bools) -> Cuts:
        graph = self._piece.graph
        firsts, members = (
            np.zeros(len(seeds) + 1, np.int32),
            np.empty(4 * len(is_covered), np.int32),
        )
        out = is_covered, np.zeros((2, graph.size), np.int64), firsts, members
        count = grow_cliques(
            graph.starts, graph.neighbours, self._tails, seeds, values, limit, *out
        )
        columns = members[: firsts[count]]
        return Cuts.of(CLIQUE, firsts[: count + 1], columns, np.ones(len(columns)), np.ones(count))

    def _cliques(self, point: Floats) -> Cuts:
        is_open = (point > _VIOLATION) & (point < 1 - _VIOLATION)
        seeds = self._random.permutation(self._arcs[is_open[self._graph.edges].all(axis=1)])
        values = point + 1e-6 * self._random.random(len(point))
        self.work += 100_000 + 200 * min(len(seeds), _MOST_SEEDS)
        is_covered = np.zeros(len(self._tails), bool)
        return self._grow(seeds[:_MOST_SEEDS], values, 1 + _VIOLATION, is_covered)

    def _cycles(self, point: Floats) -> Cuts:
        """Search among the fractional nodes alone: a cycle through another is not violated."""
        is_open = (point > _VIOLATION) & (point < 1 - _VIOLATION)
        slacks = 1 - point[self._graph.edges].sum(axis=1)
        usable = np.flatnonzero(is_open[self._graph.edges].all(axis=1))
        adjacency = adjacency_of(len(point), self._graph.edges[usable])
        sources = self._random.permutation(np.flatnonzero(is_open))
        sources = sources[: _LEAST_SOURCES + len(sources) // 4]
        cycles = lightest_odd_cycles(adjacency, slacks[usable], 1 - 2 * _VIOLATION, sources)
        self.work += 100_000 + 20 * len(sources) * min(len(usable), 1000)
        sizes = np.array([0, *(len(nodes) for nodes, _ in cycles)])
        columns = np.concatenate([sources[:0], *(nodes for nodes, _ in cycles)])
        return Cuts.of(CYCLE, np.cumsum(sizes), columns, np.ones(len(columns)), sizes[1:] // 2)
