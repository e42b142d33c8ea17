"""The method ``auto``: close in on the value by deciding one target after another.

Three searches share the work on a target: annealing looks for signs, counting for a dense set that
cannot pay for its edges, and an exact search for either. Most of the work goes to the target just
above the best value, and some to the bound itself.
"""

import itertools
from collections.abc import Iterator
from functools import cache

import numpy as np

from cutscope.engine.arrays import Array, Bools
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.max_cut.board import Board
from cutscope.engine.problems.max_cut.sdp import runs
from cutscope.engine.problems.orientation import special
from cutscope.engine.problems.orientation.annealing import Annealing
from cutscope.engine.problems.orientation.approximation import approximate
from cutscope.engine.problems.orientation.counting import (
    highest_target,
    likeliest_count,
    semidefinite_steps,
)
from cutscope.engine.problems.orientation.forest import Forest
from cutscope.engine.problems.orientation.learning import Learning
from cutscope.engine.problems.orientation.problem import bound_by_degree, degrees_of
from cutscope.engine.problems.orientation.signs import BATCH_WORK, Part, offer_sides
from cutscope.engine.problems.orientation.warmup import compile_signs
from cutscope.engine.search.elliptope import LARGEST_ORDER
from cutscope.engine.solving.marks import Figure, Highlight, Tone
from cutscope.engine.solving.run import Run

#: How much dearer the work on the bound counts than that on the next value.
_UPPER_PRICE = 3
#: Annealing first sweeps about so often, to show the other searches where the trouble is.
_HEAD_START = 100
_LONGEST_LEAD = 5 * BATCH_WORK
_SHRINKING_PASSES, _SHRINKING_RESTARTS = 4, 8


def run_auto(graph: Graph, run: Run) -> None:
    """Solve an instance."""
    least = degrees_of(graph).min()
    if least <= 1:
        special.run_zero_test(graph, run)
        return
    forest = Forest(graph.node_count, graph.edges)
    if not len(forest.odd_chords()):
        special.run_bipartite(graph, run)
    elif least == 2 and forest.cactus_cycles() is not None:
        special.run_cactus(graph, run)
    else:
        bound_by_degree(graph, run)
        run.offer(start := approximate(graph, run))
        if not run.best_value:
            special.run_zero_test(graph, run)
        if run.best_value:
            _Solver(graph, start.nodes > 0, run).solve()


@cache
def prepare() -> None:
    """Compile the kernels."""
    compile_signs()
    runs.prepare()
    triangle = Part.whole(Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)]))
    list(Learning(triangle, triangle.extend(np.zeros(0, bool)), np.zeros(3)).steps())


def _share(*workers: tuple[Iterator[int], int]) -> Iterator[int]:
    """Step whichever has done the least work, counting from its handicap."""
    spent = dict(workers)
    while spent:
        worker = min(spent, key=spent.__getitem__)
        if (work := next(worker, None)) is None:
            del spent[worker]
        else:
            spent[worker] += work
            yield work


class _Solver:
    def __init__(self, graph: Graph, sides: Bools, run: Run) -> None:
        self._graph, self._sides, self._run = graph, sides, run
        self._whole, self._degrees = Part.whole(graph), degrees_of(graph)
        self._bound, self._conflicts = int(self._degrees.min()), 0
        self._random = np.random.default_rng(run.settings.seed)

    @property
    def _best(self) -> int:
        return int(self._run.best_value or 0)

    def solve(self) -> None:
        self._offer(self._sides)
        targets: dict[int, Iterator[int]] = {}
        lead, counting = min(_HEAD_START * self._graph.edge_count, _LONGEST_LEAD), self._count_all()
        while self._best < self._bound and not self._run.should_stop():
            lower, upper = self._best + 1, self._bound
            if not ((self._degrees - lower) % 2 == 0).any():  # the same allowances as the next
                lower += 1
            if targets.keys() != {lower, upper}:
                targets = {h: targets.get(h) or self._decide(h) for h in (lower, upper)}
                self._run.phase(f"Looking for an imbalance of {lower:,}, or a proof against it")
            if lead > 0:
                lead -= next(targets[lower], 0)
            else:
                lead += _UPPER_PRICE * next(targets[upper], 0) + 1
                if upper == self._bound:
                    lead += next(counting, 0)
        if conflicts := self._conflicts:
            self._run.record(Figure("conflicts", conflicts, "Conflicts", f"{conflicts:,}"))

    def _offer(self, sides: Bools) -> None:
        self._sides = sides
        offer_sides(self._graph, self._whole, sides, self._run, self._run.should_stop)

    def _decide(self, target: int) -> Iterator[int]:
        """Work on a target. The caller stops asking once it is decided."""
        whole = self._whole.aimed_at(target, self._degrees)
        core = whole.core()
        if not len(core.nodes):
            self._offer(whole.extend(np.zeros(0, bool)))
            return
        rigid = core.within(core.allowances == 0)
        forest = Forest(len(rigid.nodes), rigid.network.ends)
        if len(chords := forest.odd_chords()):
            cycle = rigid.nodes[np.unique(rigid.network.ends[forest.cycle(chords[0])])]
            self._refute(target, cycle, "form an odd cycle and can spare no arc")
            return
        annealing = Annealing(core, self._sides[core.nodes], self._random)
        delay = _HEAD_START * (len(core.network.neighbours) + 10 * len(core.nodes))
        yield from _share(
            (self._anneal(whole, annealing), 0),
            (self._search(target, whole, core, annealing), delay),
            (self._count(core, annealing), delay + BATCH_WORK),
        )

    def _anneal(self, whole: Part, annealing: Annealing) -> Iterator[int]:
        yield from annealing.steps()
        self._offer(whole.extend(annealing.best))

    def _search(self, target: int, whole: Part, core: Part, annealing: Annealing) -> Iterator[int]:
        if self._run.is_watched and target < self._best + 3:
            unpaid = annealing.fewest_unpaid
            special.tell(
                self._run,
                f"To reach {target:,}, annealing leaves {unpaid:,} arc{'s' * (unpaid != 1)} too "
                "many against the signs of these nodes. The exact search starts there.",
                *self._marks("Stuck", core.nodes[annealing.stuck]),
            )
        search = Learning(core, annealing.best, annealing.blame)
        steps, counted = search.steps(), 0
        while True:
            work = next(steps, None)
            self._conflicts, counted = (
                self._conflicts + search.conflicts - counted,
                search.conflicts,
            )
            if work is None:
                break
            yield work * min(2 + search.mean_clause // 5, 30)  # long clauses seldom end in a proof
        if search.is_solved:
            self._offer(whole.extend(search.sides))
        else:
            nodes = self._shrunk(core.within(search.is_involved))
            self._refute(target, nodes, "always get too many arcs against their signs")

    def _shrunk(self, part: Part) -> Array:
        """Refute a part again while that is quick, since each proof may need fewer nodes."""
        for _ in range(_SHRINKING_PASSES):
            part = part.core()
            blame = np.diff(part.network.starts) / (1 + part.allowances)
            search = Learning(part, np.zeros(len(blame), bool), blame)
            restarts = itertools.islice(search.steps(), _SHRINKING_RESTARTS)
            if sum(1 for _ in restarts) == _SHRINKING_RESTARTS or search.is_involved.all():
                break
            part = part.within(search.is_involved)
        return part.nodes

    def _count(self, core: Part, annealing: Annealing) -> Iterator[int]:
        run, patience, count = self._run, 30 * BATCH_WORK, None
        steps: Iterator[int] = iter(())
        while True:
            seed = int(self._random.integers(2**31))
            found = yield from likeliest_count(core, annealing.blame, seed, run.should_stop)
            if found and not (count and np.array_equal(found.part.nodes, count.part.nodes)):
                count, steps = found, found.steps(seed, run.should_stop)
            spent = 0
            for work in steps:
                yield work
                if (spent := spent + work) > patience:
                    break
            if count and count.is_refuted():
                self._refute_by(count, count.part.nodes)
                return
            yield max(patience - spent, 0)
            patience *= 2

    def _count_all(self) -> Iterator[int]:
        """Count on the whole graph, which rules out most targets of a dense one at a stroke."""
        board, whole = Board(self._whole.network), self._whole
        uncut = self._graph.edge_count - board.submit(self._sides)
        if len(whole.nodes) <= LARGEST_ORDER and highest_target(self._degrees, uncut) < self._bound:
            for work in semidefinite_steps(board, self._run.settings.seed):
                self._refute_by(board, whole.nodes)
                yield work

    def _refute_by(self, board: Board, nodes: Array) -> None:
        uncut = len(board.network.ends) - board.bound
        if (highest := highest_target(self._degrees[nodes], uncut)) < self._bound:
            clause = f"keep at least {uncut:,} edges between equal signs"
            self._refute(highest + 1, nodes, clause)

    def _refute(self, target: int, nodes: Array, clause: str) -> None:
        """Report that some nodes rule out a target. The value has the parity of some degree."""
        is_reachable = ((self._degrees - target) % 2 == 1).any()
        self._bound = min(self._bound, target - (1 if is_reachable else 2))
        cause = f"{target:,} is out of reach for {len(nodes):,} nodes that {clause}"
        if not is_reachable:
            cause += f", and no degree has the parity of {target - 1:,}"
        self._run.bound(self._bound, cause)
        if self._run.is_watched:
            special.tell(self._run, f"An imbalance of {cause}.", *self._marks("Obstruction", nodes))

    def _marks(self, name: str, nodes: Array) -> tuple[Highlight, Highlight]:
        is_inside = np.isin(np.arange(self._graph.node_count), nodes)
        edges = np.flatnonzero(is_inside[self._graph.edges].all(axis=1))
        rest = Highlight("Other nodes", Tone.FADED, np.flatnonzero(~is_inside))
        return rest, Highlight(name, Tone.THIRD, edges=edges)
