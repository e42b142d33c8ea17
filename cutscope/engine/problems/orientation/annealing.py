"""A local search for signs that reach a target.

It anneals a maximum cut in which an edge weighs the lesser price of its ends: the Lagrangian of
the allowances. After every few sweeps the flow is repaired, and the nodes that it shows stuck get
dearer.
"""

import itertools
import math
from collections.abc import Generator

import numpy as np

from cutscope.engine.arrays import Bools
from cutscope.engine.problems.orientation.kernels.signs import sweep
from cutscope.engine.problems.orientation.signs import BATCH_WORK, Part, Payments

#: In units of the root of the mean degree.
_HOT, _COLD = 0.6, 0.08
#: What a round adds to the logarithm of a stuck node's price. Small steps suit a graph that is
#: tight everywhere, and large ones a graph with scattered knots.
_RISES = (0.05, 0.005, 0.2)
_DECAY = 0.98
_FIRST_ROUNDS, _GROWTH = 16, 1.3
_MOST_SWEEPS = 4
_ROUND_OVERHEAD = 10_000


class Annealing:
    """The search on one part.

    Attributes
    ----------
    best, fewest_unpaid
        The sides that came nearest, and how many edges they leave unpaid.
    blame
        How often each node has been stuck, weighted towards the rounds in which few were.
    """

    def __init__(self, part: Part, sides: Bools, random: np.random.Generator) -> None:
        self._part, self._random = part, random
        self.best, self.fewest_unpaid = sides, len(part.network.ends) + 1
        self.stuck, self.blame = np.zeros(len(sides), bool), np.zeros(len(sides))

    def steps(self) -> Generator[int, None, None]:
        """Search until ``best`` reaches the target, yielding the work done."""
        (starts, neighbours, *_), sides = self._part.network, self.best.copy()
        n, payments, levels = len(sides), Payments(self._part), np.zeros(len(sides))
        sweeps = min(BATCH_WORK // len(neighbours) + 1, _MOST_SWEEPS)
        scale = math.sqrt(len(neighbours) / n)
        for cycle in itertools.count():
            rounds = int(_FIRST_ROUNDS * _GROWTH ** (cycle // len(_RISES) * 2))
            for turn in range(rounds):
                heat = _COLD + (_HOT - _COLD) * max(1 - 1.25 * turn / rounds, 0) * (cycle > 0)
                noise = self._random.logistic(0, scale * heat, sweeps * n)
                sweep(starts, neighbours, np.exp(levels - levels.mean()), noise, sides)
                yield sweeps * (len(neighbours) // 2 + 12 * n) + _ROUND_OVERHEAD
                unpaid = yield from payments.settle(sides)
                stuck = payments.stuck()
                if unpaid < self.fewest_unpaid:
                    self.best, self.fewest_unpaid, self.stuck = sides.copy(), unpaid, stuck
                if not unpaid:
                    return
                self.blame += stuck / (unpaid * stuck.sum())
                levels = _DECAY * levels + _RISES[cycle % len(_RISES)] * stuck
