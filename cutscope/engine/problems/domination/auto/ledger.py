"""Adding the pieces up to solutions and bounds of the whole graph, and telling the run."""

import math

from cutscope.engine.arrays import Bools
from cutscope.engine.problems.domination.auto.piece import Piece
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.run import Run

#: A report checks and draws the whole graph, so the next waits for this many times as long.
_PATIENCE = 20
_ROUNDING = 1e-13


class Ledger:
    """The nodes that are taken for good, and the pieces."""

    def __init__(self, demands: Demands, is_taken: Bools, pieces: list[Piece], run: Run) -> None:
        self._demands, self._is_taken, self._pieces, self._run = demands, is_taken, pieces, run
        self._taken_cost, self._value, self._due = demands.cover.cost(is_taken), math.inf, 0.0

    def report(self, *, at_once: bool = False) -> None:
        """Offer the best set and the bound, unless that was done a moment ago."""
        run, pieces, began = self._run, self._pieces, self._run.seconds
        if began < self._due and not at_once:
            return
        if (value := math.fsum(piece.value for piece in pieces)) < self._value:
            self._value, is_chosen = value, self._is_taken.copy()
            for piece in pieces:
                is_chosen[piece.nodes[piece.is_chosen]] = True
            run.offer(node_set(self._demands.graph, is_chosen))
        bound = math.fsum([self._taken_cost, *(piece.bound for piece in pieces)])
        bound -= _ROUNDING * abs(bound) if run.precision else 0
        # The largest piece that says anything speaks for all.
        reasons = (piece.reason for piece in reversed(pieces) if piece.reason)
        run.bound(bound, next(reasons, "some best set has all the nodes that the reductions take"))
        self._due = run.seconds + _PATIENCE * (run.seconds - began)
