"""Simulated annealing, again and again, with each result merged into the best separator."""

import itertools
from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.auto.piece import Piece
from cutscope.engine.problems.k_separator.connected_sets import BATCH
from cutscope.engine.problems.k_separator.kernels.annealing import anneal

#: Temperatures, as shares of a deleted node's mean weight.
_HOT, _COLD = 0.4, 0.03
_STAGES = 12
_MOST_SWEEPS = 400
_PULL = 0.5


class Annealer:
    """A separator that moves. It begins with every node deleted."""

    def __init__(self, graph: WeightedGraph, k: int, seed: int) -> None:
        self.is_deleted: Bools = np.ones(graph.size, bool)
        self.weights = graph.weights.astype(float)
        self._graph, self._k = graph, k
        self._scratch = np.zeros((2, graph.size + 1), np.int32)
        self._state = np.array([seed, 0], np.int64)

    def hold(self, weights: Floats, temperature: float, sweeps: int) -> Iterator[int]:
        """Visit every node so many times, yielding the work of each batch."""
        graph, visits = self._graph, sweeps * self._graph.size
        fixed = graph.starts, graph.neighbours, weights, self._k, self.is_deleted, self._scratch
        while visits:
            done, work = anneal(*fixed, self._state, temperature, visits, BATCH)
            visits -= done
            yield 2 * work + 2_000

    def polish(self, piece: Piece, sweeps: int = 8) -> Iterator[int]:
        """Descend from nearly cold, and merge the result into a piece's best separator."""
        for heat in (2 * _COLD, _COLD, 0.0):
            yield from self.hold(self.weights, heat * piece.unit, sweeps)
        piece.merge(self.is_deleted)
        yield 500_000 + 200 * len(piece.edges)


def improve(piece: Piece, seed: int) -> Iterator[int]:
    """Anneal for ever longer. Once there is a relaxation, it pulls the early stages its way."""
    annealer, random = Annealer(piece.graph, piece.k, seed), np.random.default_rng(seed)
    for number in itertools.count():
        sweeps = min(int(5 * 1.4 ** min(number, 30)), _MOST_SWEEPS)
        unit = piece.unit
        annealer.is_deleted[:] = piece.is_deleted
        pull = (
            0.0 if piece.shares is None else _PULL * unit * random.random() * (0.5 - piece.shares)
        )
        for stage, heat in enumerate(np.geomspace(_HOT * random.uniform(0.5, 1), _COLD, _STAGES)):
            weights = annealer.weights + pull * max(1 - stage / (_STAGES - 3), 0)
            yield from annealer.hold(weights.clip(0), float(heat * unit), sweeps)
        yield from annealer.polish(piece, 3 + sweeps // 4)
