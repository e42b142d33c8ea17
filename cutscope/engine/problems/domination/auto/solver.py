"""The order of work: reduce, split, and give each piece to whatever should finish it soonest."""

import math
from collections.abc import Callable
from functools import cache
from itertools import chain, islice, zip_longest

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.domination.auto.elimination import MOVES_PER_SECOND, Plan, best_order
from cutscope.engine.problems.domination.auto.improver import Improver, pricing_rounds
from cutscope.engine.problems.domination.auto.ledger import Ledger
from cutscope.engine.problems.domination.auto.local_search import LocalSearch
from cutscope.engine.problems.domination.auto.piece import Piece, split
from cutscope.engine.problems.domination.auto.reductions import Reduced, reduce
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.narrator import DominationNarrator
from cutscope.engine.problems.domination.options import DominationParameters
from cutscope.engine.problems.domination.trees import is_forest, solve_forest
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.client import Client
from cutscope.engine.search.compact import Ending, solve_compact
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.search.warmup import compile_search
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Highlight, Tone, number_text
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.run import Run

#: Tables that take longer than this wait until HiGHS has had half as long.
_QUICK_MOVES, _MOST_QUICK_NODES = 0.5 * MOVES_PER_SECOND, 4000
#: Planning a large piece's tables takes time too, so HiGHS first gets these seconds.
_WAIT_PER_NODE = 5e-4
#: Further orders are tried for about this many nodes in all, and at most so many of them.
_ORDERED_NODES, _MOST_ORDERS = 6000, 12
#: The batches of local search before HiGHS starts: a few, and one for so many nonzeros.
_FIRST_BATCHES, _NONZEROS_PER_BATCH = 15, 1000
#: With one thread, the search then gets this share of the time while it gains, or else.
_GAINING_SHARE, _STALE_SHARE, _HEAD_START_SECONDS = 0.5, 0.02, 2.0
_BY_TABLES = "dynamic programming has tried everything"


def run_auto(demands: Demands, run: Run) -> None:
    """Solve an instance whose demands can be met."""
    if not demands.radius and is_forest(demands.graph):
        solve_forest(demands, run)
        return
    run.phase("Reducing")
    reduced = reduce(demands.cover, demands.is_affordable, run.should_stop)
    _show(demands, reduced, run)
    pieces = list(split(reduced.nodes, reduced.cover, run.precision, run.should_stop))
    ledger = Ledger(demands, reduced.is_taken, pieces, run)
    _Solver(pieces, ledger, run).solve()
    ledger.report(at_once=True)


class _Solver:
    def __init__(self, pieces: list[Piece], ledger: Ledger, run: Run) -> None:
        self._pieces, self._ledger, self._run = pieces, ledger, run
        self._improver = Improver(pieces, run.settings.seed)
        self._plans: dict[Piece, Plan | None] = {}
        self._began = self._searched = 0.0

    def solve(self) -> None:
        run, improver = self._run, self._improver
        improver.begin()
        for piece in self._pieces:
            next(pricing_rounds(piece))
        self._ledger.report()
        run.phase("Programming dynamically where the graph is narrow")
        for piece in self._open():
            plan = self._plan(piece) if piece.cover.size <= _MOST_QUICK_NODES else None
            if plan and plan.moves <= _QUICK_MOVES:
                self._tabulate(piece, plan)
        if not self._open():
            return
        run.phase("Searching locally")
        with improver.beside(run):
            self._warm_up()
            self._began = run.seconds
            while waiting := self._open():
                for done, piece in enumerate(waiting):
                    self._finish(piece, len(waiting) - done)

    def _open(self) -> list[Piece]:
        return [] if self._run.should_stop() else [p for p in self._pieces if not p.is_settled()]

    def _warm_up(self) -> None:
        """Price the pieces and, unless another thread does that, search them in between."""
        run, pieces = self._run, self._open()
        nonzeros = sum(piece.cover.matrix.nnz for piece in pieces)
        batches = (_FIRST_BATCHES + nonzeros // _NONZEROS_PER_BATCH) * (run.settings.threads == 1)
        searching = islice(iter(self._improver.advance, False), batches)
        for _ in zip_longest(chain.from_iterable(map(pricing_rounds, pieces)), searching):
            self._poll()
            if run.should_stop():
                return

    def _plan(self, piece: Piece) -> Plan | None:
        """Plan a piece's tables once, and look for a better order only where it matters."""
        if piece not in self._plans:
            cover, should_stop, plans = piece.cover, self._run.should_stop, list[Plan]()
            for seeds in range(1), range(1, min(_ORDERED_NODES // cover.size, _MOST_ORDERS)):
                if (order := best_order(cover, seeds, should_stop)) is not None:
                    plans.append(Plan(cover, order, should_stop))
                if plans and plans[0].moves <= _QUICK_MOVES:
                    break
            best = min(plans, key=lambda plan: plan.moves, default=None)
            self._plans[piece] = best if best and best.moves < math.inf else None
        return self._plans[piece]

    def _tabulate(self, piece: Piece, plan: Plan) -> None:
        if (best := plan.solve()) is not None:
            piece.offer(best)
            piece.prove(piece.value, _BY_TABLES)
        self._plans[piece] = None
        self._ledger.report()

    def _finish(self, piece: Piece, turns_left: int) -> None:
        """Work on a piece for its share of the time that is left."""
        run = self._run
        if piece.is_settled() or run.should_stop():
            return
        share = (run.settings.time_limit - run.seconds) / turns_left
        until = run.seconds + share if turns_left > 1 else math.inf
        turn = _Turn(piece, run, self._poll, until, lambda: self._is_table_due(piece, began))
        began, cover = run.seconds, piece.cover
        model = cover.model(np.zeros(cover.size), cover.is_useful)

        def offer(point: Floats) -> None:
            piece.offer(point > 0.5)

        # HiGHS gets no set to start from: with one, its proofs were up to five times slower.
        if solve_compact(model, turn, run, offer) is Ending.UNRESOLVED:
            search = Search(_Brancher(model, piece), SearchOptions(), run.should_stop)
            any(turn.is_settled() or run.should_stop() for _ in search.steps())
        if not piece.is_settled() and (plan := self._plans.get(piece)):
            run.phase(f"Programming dynamically, with up to {plan.width} nodes in a table")
            self._tabulate(piece, plan)

    def _is_table_due(self, piece: Piece, began: float) -> bool:
        """Say whether HiGHS has had half as long as the tables would take."""
        waited = self._run.seconds - began
        if piece not in self._plans and waited < _WAIT_PER_NODE * piece.cover.size:
            return False
        plan = self._plan(piece)
        return plan is not None and plan.moves <= 2 * waited * MOVES_PER_SECOND

    def _poll(self) -> None:
        """Let the local search have its share of the time, and report."""
        run = self._run
        while self._began and run.settings.threads == 1 and not run.should_stop():
            before = run.seconds
            share = self._searched / max(before - self._began - _HEAD_START_SECONDS, 1e-9)
            if before < self._began + _HEAD_START_SECONDS or share > _GAINING_SHARE:
                break
            if not self._improver.advance(if_stale=share < _STALE_SHARE):
                break
            self._searched += run.seconds - before
        self._improver.collect()
        self._ledger.report()


class _Turn:
    """A piece's scoreboard for a search that must share the time. It asks often if it is done."""

    def __init__(
        self,
        piece: Piece,
        run: Run,
        poll: Callable[[], None],
        until: float,
        is_table_due: Callable[[], bool],
    ) -> None:
        self._piece, self._run, self._poll = piece, run, poll
        self._until, self._is_table_due, self.step = until, is_table_due, piece.step

    def cutoff(self) -> float:
        return self._piece.cutoff()

    def prove(self, cost: float, reason: str) -> None:
        self._piece.prove(cost, reason)

    def is_settled(self) -> bool:
        self._poll()
        return self._piece.is_settled() or self._run.seconds > self._until or self._is_table_due()


class _Brancher(Client):
    """For costs that HiGHS cannot tell apart: the bare model, in a search with safe bounds."""

    def __init__(self, model: Model, piece: Piece) -> None:
        self.model, self.scoreboard, self._piece = model, piece, piece
        self.narrator = DominationNarrator(Graph.from_edges(len(model.costs), []))
        self.separators, self.importance, self.inner_point = (), model.upper, model.upper

    def accept(self, point: Floats) -> None:
        self._piece.offer(point > 0.5)

    def round_off(self, point: Floats) -> None:
        """Leave that to the local search."""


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
    """Call every kernel once, on a ring."""
    ring = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
    cover = Demands(ring, DominationParameters()).cover
    reduce(cover, np.ones(4, bool), lambda: False)
    LocalSearch(cover, 0).advance(1)
    Plan(cover, np.arange(4), lambda: False).solve()
    compile_search()
