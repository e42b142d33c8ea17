"""The one branch-and-cut: a search tree over warm-started LPs, which a `Client` extends.

Nothing is closed on the LP solver's word. A node closes when a bound from duals exceeds the
cutoff, when propagation or a verified ray shows it empty, or when all its decisions are fixed.
"""

import itertools
import math
from collections.abc import Callable, Generator, Iterator, Sequence

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.search.branching import Brancher, Split
from cutscope.engine.search.client import Client, Separator
from cutscope.engine.search.cuts import select, violated
from cutscope.engine.search.domain import Domain
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.search.pool import CutPool
from cutscope.engine.search.recorder import Recorder, Tally
from cutscope.engine.search.relaxation import Answer, Relaxation
from cutscope.engine.search.schemes import make_scheme
from cutscope.engine.search.tree import Node, OpenNodes
from cutscope.engine.solving.events import NodeState
from cutscope.engine.solving.model import NO_CUTS, Cuts
from cutscope.engine.solving.run import Run

_INTEGRALITY = 1e-6
_ROOT_PATIENCE = 5
#: A round makes progress if it closes this share of the gap, or of the bound without a cutoff.
_PROGRESS_OF_GAP, _PROGRESS_OF_BOUND = 0.01, 1e-4
_BY_ROOT = "no point of the linear relaxation, with its cuts, is better"
_BY_TREE = "the branch-and-cut search has ruled out everything better"


def run_branch_and_cut(client: Client, options: SearchOptions, run: Run) -> None:
    """Search until the best solution is proved, or the run or the node limit ends it."""
    run.phase("Branching and cutting")
    search = Search(client, options, run.should_stop, run if run.is_watched else None)
    finish_search(search, client, options, run)


def finish_search(search: "Search", client: Client, options: SearchOptions, run: Run) -> None:
    """Do the same with a search whose root may have been cut already."""
    for _ in search.steps():
        if run.should_stop():
            break
        if search.tally.nodes == options.node_limit > 0 and search.tally.open_nodes:
            run.remark(f"it has reached its node limit of {options.node_limit:,}")
            break
    if search.recorder:
        search.recorder.flush()
    run.account(search.tally.effort(run.seconds))
    run.keep_cuts(search.cuts())
    if search.is_exhausted and client.scoreboard.cutoff() == math.inf:
        run.infeasible("the branch-and-cut search has ruled out everything")


class Search:
    """One search. It tells ``watched`` of its rounds and nodes, and its client of all else."""

    def __init__(
        self,
        client: Client,
        options: SearchOptions,
        should_stop: Callable[[], bool],
        watched: Run | None = None,
    ) -> None:
        self._client, self._options, self._board = client, options, client.scoreboard
        model = client.model
        self.tally = Tally(client)
        self.recorder = watched and Recorder(watched, client, self.tally)
        self.relaxation = Relaxation(model, should_stop)
        self.is_exhausted = False
        self.root_answer: Answer | None = None
        self._pool, self._domain = CutPool(len(model.costs)), Domain(client)
        self._brancher = Brancher(
            self.relaxation, self._domain, client.importance, options.branching
        )
        self._decisions = (client.importance > 0).nonzero()[0]
        self._lazy = [separator for separator in client.separators if separator.is_lazy]
        cutting = [separator for separator in client.separators if separator.on_fractions]
        self._scheme = make_scheme(
            options,
            lambda point: self._ask(cutting, point),
            client.inner_point,
            np.maximum(-model.lower, model.upper),
            is_exact=all(separator.is_exact for separator in cutting),
        )
        self._open, self._numbers = OpenNodes(self._board.step), itertools.count(1)
        self._proved, self._is_proving = -math.inf, False
        # Of the node that is being visited:
        self._bound = self._retired_at = -math.inf
        self._answer: Answer | None = None

    def cuts(self) -> Cuts:
        """Return the cuts in the relaxation and in the pool."""
        return self._pool.with_others(self.relaxation.cuts)

    def steps(self) -> Iterator[None]:
        """Search, yielding after every round and every node."""
        costs, model, self._is_proving = self._client.model.costs, self._client.model, True
        least = np.minimum(costs * model.lower, costs * model.upper)
        self._add(Node(0, -1, math.fsum(least) - 1e-12 * float(np.abs(least).sum())))
        while self._open:
            self.tally.turn_to("Tree")
            node = self._open.pop(self._board.cutoff())
            self._bound, self._answer, self._retired_at = node.bound, None, -math.inf
            state = yield from self._visit(node)
            self._close(node, state)
            self.tally.turn_to(None)
            yield

    def root_steps(self) -> Iterator[Answer]:
        """Cut at the root until nothing is violated, yielding every answer and proving nothing."""
        root, answer = Node(0, -1, -math.inf), self._solve()
        while True:
            self.tally.turn_to(None)
            yield answer
            self.tally.turn_to("Cut selection")
            if answer.point is None or not (cuts := self._scheme.separate(answer.point)).size:
                self.tally.turn_to(None)
                return
            answer = self._add_round(root, answer.point, cuts)

    def _visit(self, node: Node) -> Generator[None, None, NodeState]:
        domain = self._domain
        domain.restore(node.narrowing)
        if node.column >= 0:
            domain.lower[node.column], domain.upper[node.column] = node.lower, node.upper
        if node.number and self._is_beaten():
            return NodeState.INFEASIBLE if node.bound == math.inf else NodeState.PRUNED
        self.tally.turn_to("Propagation")
        # The root is not held to the cutoff, so that its relaxation is the model's own.
        state = domain.propagate(self._board.cutoff() if node.number else math.inf)
        if state is NodeState.OPEN and not len(self._free()):
            return self._judge_leaf()
        if state is NodeState.OPEN:
            state = yield from self._cut(node)
        return self._branch(node) if state is NodeState.OPEN else state

    def _cut(self, node: Node) -> Generator[None, None, NodeState]:
        """Solve and cut until the node is decided, no cut is found, or the bound tails off."""
        self.relaxation.set_bounds(self._domain.lower, self._domain.upper)
        self._scheme.restart()
        answer = self._solve()
        if node.shift:
            rise = answer.bound - node.parent_bound
            self._brancher.observe(node.column, node.shift > 0, abs(node.shift), rise)
        patience = self._options.patience * (1 if node.number else _ROOT_PATIENCE) or math.inf
        stalled, level = 0, self._bound
        while not self._is_beaten() and (point := answer.point) is not None:
            is_integer = not len(self._fractional(point))
            cuts = self._separate(point, is_integer, is_patient=stalled < patience)
            self.tally.turn_to("Heuristic")
            if is_integer and not cuts.size:
                self._client.accept(point)
                return NodeState.SOLVED if self._is_beaten() else NodeState.OPEN
            if self._client.rounds_off_always or not (node.number and cuts.size):
                self._client.round_off(point)
            if not cuts.size or self._is_beaten():
                break
            answer = self._add_round(node, point, cuts)
            stalled += 1
            if self._has_risen_from(level):
                stalled, level = 0, self._bound
            self.tally.turn_to(None)
            yield
        if self._bound == math.inf:
            return NodeState.INFEASIBLE
        return NodeState.PRUNED if self._is_beaten() else NodeState.OPEN

    def _separate(self, point: Floats, is_integer: bool, *, is_patient: bool) -> Cuts:
        cuts = NO_CUTS
        if is_patient:
            self.tally.turn_to("Cut selection")
            cuts = self._scheme.separate(point)
        if is_integer and not cuts.size:
            whole = point.copy()
            whole[self._decisions] = whole[self._decisions].round()
            cuts = self._ask(self._lazy, whole)
        return cuts

    def _ask(self, separators: Sequence[Separator], point: Floats) -> Cuts:
        """Return what the pool and some separators have against a point."""
        found = [self._pool.violated_by(point)]
        for separator in separators:
            if separator.is_reserve and any(cuts.size for cuts in found):
                break
            self.tally.turn_to(separator.title)
            found.append(violated(separator.separate(point), point))
        self.tally.turn_to("Cut selection")
        return Cuts.stacked([cuts for cuts in found if cuts.size])

    def _add_round(self, node: Node, point: Floats, cuts: Cuts) -> Answer:
        self.tally.turn_to("Cut selection")
        costs = self._client.model.costs if self._options.selection == "objective" else None
        cuts, before = select(cuts, point, self._options.cuts_per_round, costs), self._bound
        # While the bound stands still, dropping cuts would let the LP go round in circles.
        is_safe = before > self._retired_at + 1e-9 * abs(before)
        if is_safe and (retired := self.relaxation.retire(self._options.cut_age)).size:
            self._pool.add(retired)
            self._retired_at = before
        self.relaxation.add(cuts)
        answer = self._solve()
        self.tally.count_round(cuts)
        if self.recorder:
            self.recorder.round(node, point, cuts, before, self._bound)
        return answer

    def _solve(self) -> Answer:
        self.tally.turn_to("Linear programs")
        self._answer = answer = self.relaxation.solve()
        self._bound = max(self._bound, answer.bound)
        if self._is_proving and not self.tally.nodes:
            self.root_answer = answer
            self._prove(self._bound, _BY_ROOT)
        self.tally.turn_to("Tree")
        return answer

    def _judge_leaf(self) -> NodeState:
        """Decide a node that has one point, without the LP and its tolerances."""
        point = self._domain.lower.copy()
        self._answer = Answer(self._bound, point, np.zeros(len(point)))
        if any(separator.separate(point).size for separator in self._lazy):
            return NodeState.INFEASIBLE
        self._client.accept(point)
        return NodeState.SOLVED

    def _branch(self, node: Node) -> NodeState:
        self.tally.turn_to("Branching")
        answer, domain, cutoff = self._answer, self._domain, self._board.cutoff()
        assert answer is not None
        domain.fix_by_reduced_costs(answer, cutoff)
        if not len(free := self._free()):
            state = domain.propagate(cutoff)
            return self._judge_leaf() if state is NodeState.OPEN else state
        point, fractional = answer.point, free[:0]
        if point is not None:
            fractional = self._fractional(point, free)
        if point is not None and len(fractional):
            split = self._brancher.among(fractional, point, self._bound, cutoff)
        else:
            split = self._brancher.anywhere(free, point, self._bound)
        self.tally.turn_to("Tree")
        self._open_children(node, split, is_fractional=len(fractional) > 0)
        return NodeState.BRANCHED

    def _open_children(self, parent: Node, split: Split, *, is_fractional: bool) -> None:
        column, below, domain = split.column, math.floor(split.value), self._domain
        ranges = (domain.lower[column], below), (below + 1, domain.upper[column])
        narrowing, nearer = domain.save(), int(split.value - below >= 0.5)
        for side in (0, 1):
            shift = (below + side - split.value) * is_fractional
            head = next(self._numbers), parent.number, split.bounds[side], narrowing, column
            child = Node(*head, ranges[side][0], ranges[side][1], shift, self._bound)
            self._add(child, dive=side == nearer)

    def _add(self, node: Node, *, dive: bool = False) -> None:
        self._open.push(node, dive=dive)
        if self.recorder:
            self.recorder.change(node, NodeState.OPEN, node.bound)

    def _close(self, node: Node, state: NodeState) -> None:
        self._prove(self._open.bound, _BY_TREE if node.number else _BY_ROOT)
        needless = self._open.drain() if self._board.is_settled() else []
        self.tally.nodes += 1
        self.tally.open_nodes = len(self._open)
        self.is_exhausted = not self._open
        if self.recorder:
            self.recorder.change(node, state, self._bound)
            for other in needless:
                self.recorder.change(other, NodeState.PRUNED, other.bound)
            point = self._answer.point if self._answer else None
            self.recorder.visit(node, state, self._bound, point, self._domain)

    def _prove(self, open_bound: float, reason: str) -> None:
        """Report the bound: a solution lies in an open node, or costs more than the cutoff."""
        cutoff, step = self._board.cutoff(), self._board.step
        if step and math.isfinite(cutoff):
            cutoff = (math.floor(cutoff) // step + 1) * step
        bound = min(self._open.rounded(open_bound), cutoff)
        if self._proved < bound < math.inf:
            self._proved = bound
            self._board.prove(bound, reason)

    def _is_beaten(self) -> bool:
        return self._bound == math.inf or self._open.rounded(self._bound) > self._board.cutoff()

    def _has_risen_from(self, level: float) -> bool:
        gap = self._board.cutoff() - level
        needed = _PROGRESS_OF_GAP * gap if gap < math.inf else _PROGRESS_OF_BOUND * abs(level)
        return self._bound - level > needed + 1e-9 * (1 + abs(level))

    def _free(self) -> Integers:
        columns = self._decisions
        return columns[self._domain.lower[columns] < self._domain.upper[columns]]

    def _fractional(self, point: Floats, among: Integers | None = None) -> Integers:
        columns = self._decisions if among is None else among
        values = point[columns]
        return columns[np.abs(values - np.rint(values)) > _INTEGRALITY]
