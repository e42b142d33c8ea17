"""The method ``auto``: on each piece of the core, annealing and the proofs take turns."""

import heapq
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.graph.graph import connected_components
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.approximations import BY_PAYMENTS, Payments, deletions
from cutscope.engine.problems.k_separator.auto.annealing import Annealer, improve
from cutscope.engine.problems.k_separator.auto.columns import MOST_K, Master
from cutscope.engine.problems.k_separator.auto.piece import Piece
from cutscope.engine.problems.k_separator.auto.proofs import by_columns, by_cuts, by_tables
from cutscope.engine.problems.k_separator.core import Core
from cutscope.engine.problems.k_separator.narrator import SeparatorNarrator
from cutscope.engine.problems.k_separator.problem import SeparatorInstance
from cutscope.engine.problems.stable_set.auto import piece as stable
from cutscope.engine.problems.stable_set.auto.race import Race
from cutscope.engine.problems.stable_set.auto.solver import compile_auto as compile_stable_sets
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Shares
from cutscope.engine.solving.run import Run

#: More components than this are solved in batches.
_MOST_PIECES = 2_000
#: Lists in plain Python, and LPs, take too long to set up beyond these numbers of edges.
_MOST_PRICED_EDGES, _MOST_CUT_EDGES = 250_000, 50_000
_TURN = 2_000_000

Runner = tuple[Iterator[int], Callable[[], float]]


class _Board:
    """Adds up the pieces, and tells the run."""

    def __init__(self, core: Core, run: Run) -> None:
        self._core, self._run = core, run
        self.is_deleted = np.ones(core.graph.size, bool)
        self.parts: list[tuple[Integers, Piece]] = []
        self._value = np.inf
        self._has_shown = False

    def report(self) -> None:
        """Hand over the best separator and the bound, and show a new relaxation now and then."""
        core, run = self._core, self._run
        for nodes, piece in self.parts:
            self.is_deleted[nodes] = piece.is_deleted
        if (value := core.graph.weights[self.is_deleted].sum()) < self._value:
            self._value = value
            core.offer(self.is_deleted)
        if not self.parts:
            return
        largest = self.parts[-1][1]
        core.prove(sum(piece.bound for _, piece in self.parts), largest.reason)
        if (
            run.is_watched
            and largest.is_priced
            and largest.shares is not None
            and not self._has_shown
        ):
            self._has_shown = True
            fill = core.lifted(self.is_deleted).astype(float)
            fill[core.nodes[self.parts[-1][0]]] = largest.shares
            caption = "A fractional choice of components deletes each node this far."
            run.emit(Illustration(run.seconds, caption, shares=Shares(node_fill=fill)))
            run.emit(Illustration(run.seconds, "The best separator so far."))


def run_auto(instance: SeparatorInstance, _options: object, run: Run) -> None:
    """Solve an instance."""
    core = Core(instance, run)
    if not core.graph.size:
        core.settle(core.nodes, "no component of the nodes of positive weight is too large")
        return
    board, due, work = _Board(core, run), 0, 0
    for done in (_cover_steps if core.k == 1 else _steps)(core, board, run):
        work += done
        if work >= due:
            due = work + 5_000_000 + 1_000 * core.given.edge_count
            board.report()
        if run.should_stop():
            break
    board.report()


def _cover_steps(core: Core, board: _Board, run: Run) -> Iterator[int]:
    """Find a lightest vertex cover, as the complement of a heaviest stable set."""
    run.phase("Searching for a heaviest stable set")
    useful, total = np.flatnonzero(core.graph.weights), int(core.graph.weights.sum())
    kept = stable.Piece(core.graph.induced(useful), core.margin)
    race = Race(kept, run.settings.seed, run.should_stop)

    def collect() -> None:
        board.is_deleted[useful] = ~kept.is_chosen
        core.prove(total - max(kept.bound, kept.value), f"of the kept nodes, {kept.reason}")

    for work in race.whole_steps():
        if kept.is_settled() or run.should_stop():
            break
        collect()
        yield work
    race.collect()
    collect()


def _steps(core: Core, board: _Board, run: Run) -> Iterator[int]:
    run.phase("Searching locally")
    annealer = Annealer(core.graph, core.k, run.settings.seed)
    board.is_deleted = annealer.is_deleted
    yield from annealer.hold(annealer.weights, 0.0, 5)
    payments = Payments(core)
    for step, _ in enumerate(deletions(core, payments)):
        if step % 500 == 499:
            yield 0
    core.prove(payments.total, BY_PAYMENTS)
    run.phase("Annealing, and generating components")
    count, labels = connected_components(core.graph.size, core.graph.edges)
    labels = labels % _MOST_PIECES
    order = np.argsort(labels, kind="stable")
    graph, ends = core.graph.induced(order), np.bincount(labels).cumsum().tolist()
    for first, end in zip([0, *ends], ends, strict=False):
        starts, nodes = graph.starts[first : end + 1], order[first:end]
        own = starts - starts[0], graph.neighbours[starts[0] : starts[-1]] - first
        piece = Piece(
            WeightedGraph(*own, graph.weights[first:end]), core.k, board.is_deleted[nodes]
        )
        piece.margin, piece.report = core.margin // count, board.report
        board.parts.append((nodes, piece))
    board.parts.sort(key=lambda part: len(part[0]))
    races = [(_race(core, piece, run), piece.graph.size.__float__) for _, piece in board.parts]
    yield from _in_turns(races)


def _race(core: Core, piece: Piece, run: Run) -> Iterator[int]:
    """Share the work on a piece. Cuts step back once prices give a bound."""
    edges = len(piece.edges)

    def share_of_cuts() -> float:
        return 0.15 if not piece.is_priced else 0.05 if piece.graph.size <= 100 else 0.003

    runners: list[Runner] = [
        (by_tables(piece), lambda: 1.0 if edges < 1.3 * piece.graph.size else 0.2),
        (improve(piece, run.settings.seed), lambda: 0.3),
    ]
    if piece.k <= MOST_K and edges <= _MOST_PRICED_EDGES:
        runners.append((by_columns(piece, run), lambda: 1.0 if piece.is_priced else 0.6))
    if edges <= _MOST_CUT_EDGES:
        narrator = SeparatorNarrator(core.given, core.k)
        runners.append((by_cuts(piece, narrator, run.should_stop), share_of_cuts))
    for work in _in_turns(runners, _TURN):
        yield work
        if piece.is_settled():
            return


def _in_turns(runners: list[Runner], stagger: float = 0) -> Iterator[int]:
    """Advance the runner that has done least for its share. Later ones start later."""
    queue = [(stagger * place / share(), place) for place, (_, share) in enumerate(runners)]
    heapq.heapify(queue)
    while queue:
        clock, place = heapq.heappop(queue)
        steps, share = runners[place]
        if (work := next(steps, None)) is not None:
            heapq.heappush(queue, (clock + work / share(), place))
            yield work


@cache
def compile_kernels() -> None:
    """Call every kernel once."""
    compile_stable_sets()
    graph = WeightedGraph.from_edges(np.array([(0, 1), (1, 2)]), np.ones(3))
    piece = Piece(graph, 2, np.array([False, True, False]))
    sum(Annealer(graph, 2, 0).polish(piece))
    master = Master(piece, 0)
    sum((*master.solve(1, 1.0), *master.price(1, 1), *master.cut()))
