"""The work at one node of the search: rounds of cuts for as long as they may close it.

A round leaves only an estimate. A proof costs an eigendecomposition and needs vectors that have
settled, so it is tried once the estimate says that it can succeed.
"""

from collections.abc import Iterator

from cutscope.engine.problems.boxqp.climber import Climber
from cutscope.engine.problems.boxqp.sdp.relaxation import Relaxation
from cutscope.engine.problems.boxqp.sdp.watcher import Watcher
from cutscope.engine.search.tree import Node

#: Each is the updates of the multipliers, the steps before each, and the penalty.
_START, _ROUND = (1, 30, 0.3), (3, 10, 0.3)
_SETTLING = (2, 20, 0.05), (1, 40, 0.015)
_CLOSING = (2, 25, 0.2)

_CUTS_PER_VARIABLE, _LARGEST_CUT = 7, 7
#: Rounds are judged in spells of so many. Branch unless so many more spells would close the node.
_SPELL, _HORIZON, _ROOT_HORIZON = 2, 1.5, 10
#: Give up proving once so many attempts in a row have not halved the excess.
_PATIENCE = 6
_MOST_ROUNDS = 300


class Bounding:
    """Tightens one relaxation.

    Attributes
    ----------
    bound
        No maximum within the node gains more.
    """

    def __init__(
        self, node: Node, relaxation: Relaxation, climber: Climber, watcher: Watcher
    ) -> None:
        self.bound = -node.bound
        self._node, self._relaxation = node, relaxation
        self._climber, self._watcher = climber, watcher

    def decide(self) -> Iterator[None]:
        """Work until the bound closes the node or branching looks quicker, yielding in between."""
        relaxation, climber, is_root = self._relaxation, self._climber, not self._node.number
        yield from self._improve(_START)
        estimates, mark, stalled = [relaxation.estimate], float("inf"), 0
        for _ in range(_MOST_ROUNDS):
            self._round_off()
            yield from self._cut()
            estimates.append(relaxation.estimate)
            if (excess := relaxation.estimate - climber.cutoff) <= 0:
                yield from self._improve(_CLOSING)
                if (left := self._prove() - climber.cutoff) <= 0:
                    return
                mark, stalled = (left, 0) if left < mark / 2 else (mark, stalled + 1)
                if stalled >= _PATIENCE:
                    break
                relaxation.escape()
            elif len(estimates) > _SPELL:
                fall = estimates[-1 - _SPELL] - estimates[-1]
                if excess > fall * (_ROOT_HORIZON if is_root else _HORIZON):
                    break
                if is_root:
                    self._prove()
        for effort in _SETTLING:
            yield from self._improve(effort)
        self._round_off()
        self._prove()

    def _cut(self) -> Iterator[None]:
        relaxation, watcher = self._relaxation, self._watcher
        watcher.tally.turn_to("Separation")
        most = _CUTS_PER_VARIABLE * relaxation.face.count
        rows = relaxation.violated(most, _LARGEST_CUT, self._climber.random)
        watcher.cutting(relaxation, rows)
        relaxation.add(rows)
        yield
        yield from self._improve(_ROUND)
        watcher.solved(self._node, relaxation)

    def _improve(self, effort: tuple[int, int, float]) -> Iterator[None]:
        updates, steps, penalty = effort
        # On a large face a single update takes as long as the user should have to wait for Stop.
        for batch in (updates,) if self._relaxation.face.count < 200 else (1,) * updates:
            self._watcher.tally.turn_to("Semidefinite programs")
            self._relaxation.improve(batch, steps, penalty)
            yield

    def _prove(self) -> float:
        self._watcher.tally.turn_to("Proofs")
        self.bound = min(self.bound, self._relaxation.bound())
        return self.bound

    def _round_off(self) -> None:
        """Climb from the relaxation's own y, and from its image along a random direction."""
        self._watcher.tally.turn_to("Heuristic")
        vectors, face = self._relaxation.vectors, self._relaxation.face
        shadows = vectors @ self._climber.random.standard_normal(vectors.shape[1])
        for y in (vectors @ vectors[0], shadows / (shadows[0] or 1)):
            self._climber.climb(face.point(y[1:]))
