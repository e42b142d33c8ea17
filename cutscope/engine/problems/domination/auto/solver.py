"""The order of work: reduce, split, and let the pieces and the local search take turns."""

import math
from functools import cache

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.jit import compiling_beside
from cutscope.engine.problems.domination.auto.elimination import Planner
from cutscope.engine.problems.domination.auto.finisher import Finisher
from cutscope.engine.problems.domination.auto.improver import Improver, pricing_rounds
from cutscope.engine.problems.domination.auto.ledger import Ledger
from cutscope.engine.problems.domination.auto.local_search import LocalSearch
from cutscope.engine.problems.domination.auto.piece import Piece, split
from cutscope.engine.problems.domination.auto.prover import Prover
from cutscope.engine.problems.domination.auto.reductions import Reduced, reduce
from cutscope.engine.problems.domination.cover import Cover
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.kernels.simplex import pivot
from cutscope.engine.problems.domination.options import DominationParameters
from cutscope.engine.problems.domination.trees import is_forest, solve_forest
from cutscope.engine.search.relaxation import Relaxation
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Highlight, Tone, number_text
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.run import Run

#: With one thread, the local search gets this much for each unit of other work: while it gains,
#: at first and after the head start, and when it is stale.
_FIRST_SHARE, _GAINING_SHARE, _STALE_SHARE = 0.2, 0.7, 0.08
_HEAD_START = 100_000_000
#: While several pieces are open, each gets this much work, and in every round so many times more.
_FIRST_ALLOWANCE, _GROWTH = 16_000_000, 4


def run_auto(demands: Demands, run: Run) -> None:
    """Solve an instance whose demands can be met."""
    run.phase("Reducing")
    reduced = reduce(demands.cover, demands.is_affordable, run.should_stop)
    _show(demands, reduced, run)
    is_acyclic = not demands.radius and reduced.cover.size > 0 and is_forest(demands.graph)
    if is_acyclic:  # splitting would take longer than the tables
        pieces = [Piece(reduced.nodes, reduced.cover, run.precision / 2)]
    else:
        pieces = list(split(reduced.nodes, reduced.cover, run.precision, run.should_stop))
    ledger = Ledger(demands, reduced.is_taken, pieces, run)
    solver = _Solver(pieces, ledger, run)
    if not solver.try_tables():
        if is_acyclic:  # its demands or degrees are too large for the general tables
            solve_forest(demands, run)
            return
        solver.search()
    ledger.report(at_once=True)


class _Solver:
    _improver: Improver

    def __init__(self, pieces: list[Piece], ledger: Ledger, run: Run) -> None:
        self._ledger, self._run, self._work = ledger, run, 0
        self._finishers = [Finisher(piece, run, self._poll) for piece in pieces]

    def try_tables(self) -> bool:
        """Solve the narrow pieces, and say whether those were all."""
        run = self._run
        run.phase("Programming dynamically where the graph is narrow")
        for finisher in self._finishers:
            if not run.should_stop():
                finisher.try_tables()
        return not self._open()

    def search(self) -> None:
        """Work on the other pieces until they are settled or the run ends."""
        run, allowance = self._run, _FIRST_ALLOWANCE
        pieces = [finisher.piece for finisher in self._open()]
        run.phase("Searching locally, cutting and branching")
        self._improver = Improver(pieces, run.settings.seed)
        for piece in pieces:
            next(pricing_rounds(piece))
        self._ledger.report()
        with self._improver.beside(run):
            while (waiting := self._open()) and not run.should_stop():
                for finisher in waiting:
                    is_alone = finisher is waiting[-1] and len(self._open()) == 1
                    if not run.should_stop():
                        finisher.take_turn(math.inf if is_alone else allowance, len(waiting))
                allowance *= _GROWTH

    def _open(self) -> list[Finisher]:
        return [finisher for finisher in self._finishers if not finisher.piece.is_settled()]

    def _poll(self, work: int) -> None:
        """Let the local search have its share of some work, and report."""
        run, improver = self._run, self._improver
        self._work += work
        due = _GAINING_SHARE * self._work
        due -= (_GAINING_SHARE - _FIRST_SHARE) * min(self._work, _HEAD_START)
        while run.settings.threads == 1 and improver.work < due and not run.should_stop():
            if not improver.advance(if_stale=improver.work < _STALE_SHARE * self._work):
                break
        improver.collect()
        self._ledger.report()


def _show(demands: Demands, reduced: Reduced, run: Run) -> None:
    graph, left, taken = demands.graph, len(reduced.nodes), np.flatnonzero(reduced.is_taken)
    run.record(Figure("nodes_left", left, "Nodes left by the reductions", number_text(left)))
    if run.is_watched:
        marks = (
            Highlight("Taken for good", Tone.FIRST, taken),
            Highlight("Still to be covered", Tone.SECOND, reduced.nodes[reduced.cover.needs > 0]),
        )
        caption = (
            f"The reductions take {len(taken):,} of the {graph.node_count:,} nodes, and leave "
            f"{np.count_nonzero(reduced.cover.needs):,} demands that imply all others."
        )
        run.emit(Illustration(run.seconds, caption, drawing=marks_alone(graph, *marks)))


@cache
def compile_auto() -> None:
    """Call every kernel, on a ring whose relaxation needs a cut."""
    with compiling_beside(pivot, _compile_prover):
        cover = _ring()
        reduce(cover, np.ones(4, bool), lambda: False)
        LocalSearch(cover, 0).advance(1)
        planner = Planner(cover, 0)
        planner.advance()
        planner.solve(lambda: False)
        Relaxation(cover.model(np.zeros(4), np.ones(4)), lambda: False).solve()


def _compile_prover() -> None:
    sum(Prover(Piece(np.arange(4), _ring(), 0), 0).steps())


def _ring() -> Cover:
    ring = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
    return Demands(ring, DominationParameters()).cover
