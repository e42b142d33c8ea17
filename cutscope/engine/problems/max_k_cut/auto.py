"""The method ``auto``: simplify, then let annealing and the exact methods take turns on each piece.

Which exact method wins is hard to foresee: dynamic programming on narrow graphs, Russian dolls on
small dense ones with few parts, and branch-and-cut on sparse ones or with many parts.
"""

import heapq
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module

from cutscope.engine.graph.chordal import Completion, complete
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.max_cut import CUT_METHODS
from cutscope.engine.problems.max_cut.board import Board
from cutscope.engine.problems.max_cut.crew import Crew
from cutscope.engine.problems.max_cut.ledger import Ledger
from cutscope.engine.problems.max_cut.spectral.bounding import semidefinite_shift
from cutscope.engine.problems.max_cut.spectral.spectrum import Spectrum, weight_matrix
from cutscope.engine.problems.max_k_cut import CutOptions, bounds, cut, dolls
from cutscope.engine.problems.max_k_cut.annealing import Annealer
from cutscope.engine.problems.max_k_cut.edge_model import MOST_NODES
from cutscope.engine.problems.max_k_cut.elimination import elimination_steps, is_narrow
from cutscope.engine.problems.max_k_cut.pieces import Pieces
from cutscope.engine.search.branch_and_cut import Search

#: Each task yields its work since the last yield, in estimated nanoseconds.
Task = Iterator[float]

_MOST_DOLL_NODES, _MOST_SPECTRUM_NODES = 150, 1200
#: After its first runs, annealing gets this share of what an exact method gets on a small piece.
_EAGER_WORK, _LATE_SHARE = 100_000_000, 0.1
#: Two parts of so few nodes are found before the solver for max-cut has loaded.
_FEW_NODES = 30
_NANOSECONDS_PER_LP_WORK = 35
#: Of dolls and branch-and-cut, the one that is less likely to win gets this share of the other.
_OUTSIDER_SHARE = 0.25


def run_auto(ledger: Ledger, _options: object) -> None:
    """Solve an instance."""
    run = ledger.run
    if ledger.parts == 2 and ledger.network.node_count > _FEW_NODES:
        _run_as_max_cut(ledger)
        return
    run.phase("Simplifying the graph")
    pieces, crew = Pieces(ledger), Crew(ledger)
    plans = [_Plan(board, run.settings.seed, crew.is_halted) for board in pieces.boards]

    def work(thread: int) -> None:
        tasks = [
            (plan.board, task)
            for plan in plans
            for task in plan.tasks(thread, run.settings.threads)
        ]
        queue = [(0.0, index) for index in range(len(tasks))]
        while queue and not crew.is_halted():
            spent, index = heapq.heappop(queue)
            board, task = tasks[index]
            if not board.is_settled() and (more := next(task, None)) is not None:
                heapq.heappush(queue, (spent + more, index))

    run.phase("Annealing and proving")
    crew.work(work, pieces.gather)


def prepare() -> None:
    """Compile the kernels."""
    for module in (dolls, cut, bounds):
        module.prepare()


def _run_as_max_cut(ledger: Ledger) -> None:
    """Hand over to max-cut's own ``auto``, whose many kernels only k = 2 should wait for."""
    method = CUT_METHODS[0]
    module, name = method.function.split(":")
    ledger.run.phase("Loading the solver for two parts")
    solver = import_module(module)
    solver.prepare()
    getattr(solver, name)(ledger, method.parameters())


class _Plan:
    """The ways to make progress on one piece."""

    def __init__(self, board: Board, seed: int, halted: Callable[[], bool]) -> None:
        self.board, self._seed, self._halted = board, seed, halted
        network = board.network
        self._size = n = network.node_count
        self._favours_dolls = n <= _MOST_DOLL_NODES and len(network.weights) >= board.parts * n
        self._completion: Callable[[], Completion | None] = cache(
            lambda: complete(network.node_count, network.ends)
        )

    def tasks(self, thread: int, threads: int) -> list[Task]:
        """Return a thread's share. Every thread anneals."""
        exact = [self._enumerate(), self._branch_and_cut(), self._bound()]
        return [self._anneal(thread), *exact[thread::threads]]

    def _anneal(self, thread: int) -> Task:
        spent, is_small = 0.0, self._size <= _MOST_DOLL_NODES
        for work in Annealer(self.board, (self._seed, thread)).steps():
            spent += work
            yield work / _LATE_SHARE if is_small and spent > _EAGER_WORK else work

    def _narrow_completion(self) -> Completion | None:
        completion = self._completion()
        return completion if completion and is_narrow(completion, self.board.parts) else None

    def _enumerate(self) -> Task:
        yield self._delay(1)
        if completion := self._narrow_completion():
            # It is sure to finish, so it hardly waits for the others.
            yield from (work / 10 for work in elimination_steps(self.board, completion))
        elif self._size <= _MOST_DOLL_NODES:
            share = 1 if self._favours_dolls else _OUTSIDER_SHARE
            yield from (work / share for work in dolls.doll_steps(self.board))

    def _branch_and_cut(self) -> Task:
        yield self._delay(10)
        completion, network = self._completion(), self.board.network
        if not completion or self._size > MOST_NODES or self._narrow_completion():
            return
        graph = Graph.from_edges(self._size, network.ends)
        client = cut.KCutClient(self.board, graph, completion, Annealer(self.board, (self._seed,)))
        search, done = Search(client, CutOptions(), self._is_over), 0
        share = _OUTSIDER_SHARE if self._favours_dolls else 1
        for _ in search.steps():
            work, done = search.relaxation.work - done, search.relaxation.work
            yield (_NANOSECONDS_PER_LP_WORK * work + client.separation.work) / share

    def _bound(self) -> Task:
        yield self._delay(10)
        network, k = self.board.network, self.board.parts
        if self._size <= _MOST_SPECTRUM_NODES:
            matrix = weight_matrix(self._size, network.ends, network.weights)
            shift = semidefinite_shift(matrix, self._is_over)
            if not self._is_over():
                bound = Spectrum(matrix, shift).cut_bound(0, k, 1 - k)
                self.board.prove(-bound, "the least eigenvalue allows no more")

    def _delay(self, factor: int) -> float:
        """Return the head start of annealing, which may settle a piece by cutting all it should."""
        return factor * 2000.0 * len(self.board.network.weights)

    def _is_over(self) -> bool:
        return self._halted() or self.board.is_settled()
