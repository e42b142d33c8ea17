"""Finding heavy stable sets by simulated annealing."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.problems.clique.roots import BATCH
from cutscope.engine.problems.stable_set.auto.kernels.annealing import RECORD, VALUE, sweep
from cutscope.engine.problems.stable_set.auto.piece import Piece

#: Temperatures, in mean weights. Equal weights freeze sooner than varied ones.
_HOT, _WARM, _COLD_EVEN, _COLD_VARIED = (0.25, 0.25, 0.5), 0.1, 0.09, 0.01
_STAGES, _SPARSE_DEGREE = 16, 12


class Annealer:
    """Anneals on one piece, which gets whatever it finds."""

    def __init__(self, piece: Piece, seed: int) -> None:
        self._piece, weights = piece, piece.graph.weights
        self._state = np.array([0, 0, seed])
        self._unit = float(weights.mean())
        self._cold = _COLD_EVEN if np.median(weights) == weights.min() else _COLD_VARIED
        self._start(piece.is_chosen)

    def steps(self) -> Iterator[int]:
        """Cool down again and again, ever more slowly, and yield the work of each batch."""
        sweeps = 1.0
        for hot in cycle(_HOT):
            yield from self._cool(hot, int(sweeps))
            sweeps *= 1.5

    def polish(self, is_chosen: Bools) -> int:
        """Improve a stable set at low temperatures, and return the work."""
        self._start(is_chosen)
        return self._sweep(0, 2) + self._merge() + sum(self._cool(_WARM, 2))

    def descend(self) -> int:
        """Make only the moves that lose nothing, and return the work."""
        return self._sweep(0, 2)

    def _merge(self) -> int:
        """Only in a sparse graph do two good sets differ in several places apart."""
        graph = self._piece.graph
        if len(graph.neighbours) > _SPARSE_DEGREE * graph.size:
            return 0
        self._piece.merge(self._is_chosen)
        return 100_000 + 10 * len(graph.neighbours)

    def _start(self, is_chosen: Bools) -> None:
        graph = self._piece.graph
        self._is_chosen, self._is_best = is_chosen.copy(), is_chosen.copy()
        loads = np.cumsum(np.append(0, (graph.weights * is_chosen)[graph.neighbours]))
        self._gains = graph.weights - np.diff(loads[graph.starts])
        self._state[VALUE] = graph.weights[is_chosen].sum()

    def _cool(self, hot: float, sweeps: int) -> Iterator[int]:
        most, work = 1 + BATCH // (16 * self._piece.graph.size), 0
        for temperature in (*np.geomspace(hot, self._cold, _STAGES), 0):
            for done in range(0, sweeps, most):
                work += self._sweep(temperature, min(most, sweeps - done))
                if work > BATCH:
                    yield work
                    work = 0
        yield work + self._merge()

    def _sweep(self, temperature: float, sweeps: int) -> int:
        piece, state = self._piece, self._state
        state[RECORD], heat = piece.value, max(temperature * self._unit, 1e-3)
        work = sweep(*piece.graph, self._gains, self._is_chosen, self._is_best, state, heat, sweeps)
        if state[RECORD] > piece.value:
            piece.offer(self._is_best)
        return work + 1000
