"""The exact search for signs that reach a target: its restarts, and its store of clauses."""

from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.orientation.kernels.learning import OPEN, SOLVED, descend
from cutscope.engine.problems.orientation.signs import BATCH_WORK, Part

_FIRST_ROOM, _MOST_ROOM = 2000, 200_000
_LITERALS_PER_CLAUSE = 24


class Learning:
    """The search on one part, which begins with the nodes most to blame.

    Attributes
    ----------
    is_solved
        Whether ``sides`` reach the target.
    is_involved
        The nodes of all conflicts. After a refutation, they have no solution among themselves.
    """

    def __init__(self, part: Part, sides: Bools, blame: Floats) -> None:
        self._part, self.sides, self.is_solved = part, sides.copy(), False
        self.is_involved, self.conflicts = np.zeros(len(sides), bool), 0
        self._stamps = np.argsort(np.argsort(blame, kind="stable")).astype(np.int64)
        self._literals, self._firsts, self._count = np.zeros(0, np.int32), np.zeros(1, np.int32), 0
        self._make_room(_FIRST_ROOM)

    @property
    def mean_clause(self) -> int:
        """How many literals a clause has. The more, the less it rules out."""
        return int(self._firsts[self._count]) // max(self._count, 1)

    def steps(self) -> Iterator[int]:
        """Yield the work done at each restart, until the target is decided."""
        network, budget = self._part.network, BATCH_WORK // 30
        edges = network.starts, network.neighbours, network.edge_ids, network.ends
        while True:
            budget = min(budget + budget // 8, BATCH_WORK)
            work = budget + 20 * len(network.neighbours)  # enough to get to the bottom
            order = np.argsort(self._stamps).astype(np.int32)
            nodes = self._part.allowances.copy(), self.sides, order, self._stamps, self.is_involved
            arguments = *edges, *nodes, self._literals, self._firsts, self._count
            outcome, self._count, conflicts = descend(*arguments, work)
            self.conflicts += conflicts
            if outcome != OPEN:
                self.is_solved = outcome == SOLVED
                return
            room, used = len(self._firsts), self._firsts[self._count]
            if self._count + 1 >= room or used + len(order) >= len(self._literals):
                self._make_room(min(room + room // 20, _MOST_ROOM))
            yield work

    def _make_room(self, room: int) -> None:
        """Keep the shorter half of the clauses, and of equally long ones the newer."""
        sizes = np.diff(self._firsts[: self._count + 1])
        is_kept = np.zeros(self._count, bool)
        is_kept[np.lexsort((-np.arange(self._count), sizes))[: self._count // 2]] = True
        kept = self._literals[: self._firsts[self._count]][np.repeat(is_kept, sizes)]
        self._count = self._count // 2
        self._literals = np.pad(kept, (0, _LITERALS_PER_CLAUSE * room + 2 * len(self.sides)))
        self._firsts = np.zeros(room, np.int32)
        self._firsts[1 : self._count + 1] = np.cumsum(sizes[is_kept])
