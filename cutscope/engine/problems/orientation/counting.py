"""Refuting a target by counting: a set of nodes must pay for all its edges that no cut takes.

So the target needs a cut of the set with at least its edges less its allowances. The semidefinite
bounds on maximum cuts rule that out on dense sets, where a search over signs is hopeless.
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.graph.graph import connected_components
from cutscope.engine.problems.max_cut.annealing import Annealer
from cutscope.engine.problems.max_cut.board import Board
from cutscope.engine.problems.max_cut.sdp import MOST_NODES
from cutscope.engine.problems.max_cut.sdp.basic import basic_steps
from cutscope.engine.problems.max_cut.sdp.search import SdpSearch
from cutscope.engine.problems.orientation.signs import BATCH_WORK, Part
from cutscope.engine.search.elliptope import LARGEST_ORDER

_SMALLEST_SET, _GROWTH = 12, 1.4
_SWEEPS = 200
_TOLERANCE = 1e-3


class Count(Board):
    """The question whether a part has the cut that its allowances need."""

    def __init__(self, part: Part) -> None:
        super().__init__(part.network)
        self.part, self.needed = part, len(part.network.ends) - int(part.allowances.sum())

    def cutoff(self) -> float:
        """Return the cost of the least cut that would do."""
        return -self.needed // self.step * self.step

    def is_settled(self) -> bool:
        """Say whether the question has its answer."""
        return self.best >= self.needed or self.bound < self.needed

    def is_refuted(self) -> bool:
        """Say whether the answer is no."""
        return max(self.best, self.bound) < self.needed

    def steps(self, seed: int, halted: Callable[[], bool]) -> Iterator[int]:
        """Tighten the bound until the answer is known or nothing helps, yielding the work done."""
        n = self.network.node_count
        yield from semidefinite_steps(self, seed)
        if n <= MOST_NODES and not self.is_settled():
            for _ in SdpSearch(self, seed).steps(0, halted):
                yield 60 * n * n


def highest_target(degrees: Integers, uncut: int) -> int:
    """Return the greatest target for which nodes of these degrees can pay for so many edges."""
    target = (int(degrees.sum()) - 2 * uncut) // len(degrees)
    return target if ((degrees - target) // 2).sum() >= uncut else target - 1


def semidefinite_steps(board: Board, seed: int) -> Iterator[int]:
    """Bound a board by the basic relaxation, yielding the work done."""
    n, arcs = board.network.node_count, len(board.network.neighbours)
    work = min(20 * (arcs + 8 * n), BATCH_WORK) + n * n // 4
    return (work for _ in basic_steps(board, (seed,), tolerance=_TOLERANCE))


def likeliest_count(
    core: Part, blame: Floats, seed: int, halted: Callable[[], bool]
) -> Generator[int, None, Count | None]:
    """Grow a set from the nodes most to blame, and return the piece that seems most overdrawn."""
    ranks = np.argsort(np.argsort(-blame, kind="stable"))
    size, best, widest = _SMALLEST_SET / _GROWTH, None, 0.0
    while size < min(len(ranks), LARGEST_ORDER):
        size = min(size * _GROWTH, LARGEST_ORDER)
        part = core.within(ranks < size).core()
        yield 2 * len(core.network.neighbours) + BATCH_WORK // 30
        if not len(part.nodes):
            continue
        board, ends = Board(part.network), part.network.ends
        annealer = Annealer(board, (seed,), halted)
        annealer.restart(_SWEEPS)
        yield 4 * _SWEEPS * annealer.sweep_work
        count, piece = connected_components(len(part.nodes), ends)
        homes = piece[ends[:, 0]]
        uncut = np.bincount(homes, ~part.network.cut_of(board.sides), count)
        # The bounds miss by about the same share of the edges, or by less on a small set.
        margins = (uncut - np.bincount(piece, part.allowances)) / np.bincount(homes)
        if margins.max() > widest:
            best, widest = part.within(piece == margins.argmax()), margins.max()
    return best and Count(best)
