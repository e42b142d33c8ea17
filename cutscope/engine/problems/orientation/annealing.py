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

#: The first temperature, what a round adds to the logarithm of a stuck node's price, and the share
#: of that logarithm which it keeps. Heat suits a graph that is tight everywhere, and prices one
#: with scattered knots. Temperatures are in units of the root of the mean degree.
_RECIPES = ((0.05, 0.05, 0.98), (0.4, 0.01, 0.98), (0.25, 0.03, 0.995))
_COLD = 0.025
_FIRST_ROUNDS, _GROWTH = 24, 1.2
_MOST_SWEEPS = 2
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
        for cycle, (hot, rise, decay) in enumerate(itertools.cycle(_RECIPES)):
            rounds = int(_FIRST_ROUNDS * _GROWTH**cycle)
            for turn in range(rounds):
                heat = _COLD + (hot - _COLD) * max(1 - 1.25 * turn / rounds, 0)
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
                levels = decay * levels + rise * stuck
