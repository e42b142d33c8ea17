"""Setting up and driving the local search with row weighting."""

import math

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.problems.domination.cover import Cover, sparse_parts
from cutscope.engine.problems.domination.kernels import weighting

#: Work is in about nanoseconds, of which a unit of the kernel's takes a few.
BATCH, _UNIT = 5_000_000, 3
#: The running cost drifts by rounding, which must not pass for a gain.
_NOISE = 1e-13


class LocalSearch:
    """A search on a cover that can be met, and whose useful nodes have positive costs."""

    def __init__(self, cover: Cover, seed: int) -> None:
        size, short = cover.size, np.flatnonzero(cover.needs)
        rows, nodes = np.zeros((size, 6), np.int64), np.zeros((size, 7), np.int64)
        rows[:, weighting.NEED], rows[:, weighting.WEIGHT] = cover.needs, 1
        rows[: len(short), weighting.SHORT] = short
        rows[short, weighting.PLACE] = np.arange(len(short))
        nodes[:, weighting.SCORE] = cover.transpose.sum(axis=1)
        winners = np.tile(np.arange(size, dtype=np.int32), 2)
        for _ in range(size.bit_length()):
            winners[1:size] = winners[2::2]
        counts = np.array([len(short), 0, 0, -1, seed], np.int64)
        matrices = *sparse_parts(cover.matrix), *sparse_parts(cover.transpose)
        state = rows, nodes, np.full(size, np.inf), winners, counts, np.array([0, np.inf])
        self._walk = weighting.Walk(*matrices, np.array(cover.costs), *state)
        is_whole = (cover.costs == np.rint(cover.costs)).all()
        self._least_gain = 0.0 if is_whole else _NOISE * cover.cost(cover.is_useful)

    def advance(self, work: int = BATCH) -> Bools | None:
        """Search on, at least until there is a cover, and return the best one if it is new."""
        totals = self._walk.totals
        before = totals[weighting.BEST_COST]
        weighting.search(self._walk, self._least_gain, work // _UNIT + 1)
        while totals[weighting.BEST_COST] == math.inf:
            weighting.search(self._walk, self._least_gain, work // _UNIT + 1)
        if totals[weighting.BEST_COST] == before:
            return None
        return np.asarray(self._walk.nodes[:, weighting.BEST] == 1)
