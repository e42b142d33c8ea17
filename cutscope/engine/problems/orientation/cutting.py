"""MIP2 with its cuts, as a branch-and-cut and as a bound; and the relaxation of MIP1."""

import math
from functools import cache

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation.approximation import approximate
from cutscope.engine.problems.orientation.compact import begin
from cutscope.engine.problems.orientation.models import Levels, mip1, mip2
from cutscope.engine.problems.orientation.narrator import LevelNarrator, leanings
from cutscope.engine.problems.orientation.options import BoundOptions, CutOptions, FamilyOptions
from cutscope.engine.problems.orientation.separation import Separation
from cutscope.engine.problems.orientation.signs import Part, offer_sides
from cutscope.engine.problems.orientation.warmup import compile_signs
from cutscope.engine.search.branch_and_cut import run_branch_and_cut
from cutscope.engine.search.client import Separator
from cutscope.engine.search.cutting_planes import Loop, run_cutting_planes
from cutscope.engine.search.relaxation import Relaxation
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.search.size import Size
from cutscope.engine.search.warmup import compile_search
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Mark, Shares
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.run import Run

_SIGN_IMPORTANCE = 1000


class _LevelLoop(Loop):
    def __init__(self, graph: Graph, model: Model, options: FamilyOptions, run: Run) -> None:
        self.levels = levels = Levels.of(graph)
        finder = Separation(graph, run.should_stop)
        separators = [Separator("Thresholds", finder.thresholds)] * options.thresholds
        separators += [Separator("Cliques", finder.cliques, is_exact=False)] * options.cliques
        # The mean of all orientations, in which a node's arcs in are binomial.
        degrees = levels.degrees[levels.owners]
        logs = np.append(0, np.log(np.arange(1, degrees.max() + 1)).cumsum())
        arcs_in = (degrees - levels.imbalances) // 2
        y = np.exp(logs[degrees] - logs[arcs_in] - logs[degrees - arcs_in] - degrees * math.log(2))
        inner = np.concatenate((np.full(graph.edge_count, 0.5), y))
        signs = levels.totals(inner, levels.imbalances > 0)
        inner = np.append(np.append(inner, signs)[: len(model.costs) - 1], 0)
        super().__init__(model, LevelNarrator(graph, len(inner)), separators, inner, run)


class _LevelClient(_LevelLoop):
    """Branches on s and y. Once those are whole, a flow finds directions that are no worse."""

    def __init__(self, graph: Graph, options: CutOptions, run: Run) -> None:
        super().__init__(graph, mip2(graph, for_branching=True), options, run)
        self._graph, self._options, self._run, self._whole = graph, options, run, Part.whole(graph)
        self.importance[self.levels.columns] = 1
        self.importance[-1 - graph.node_count : -1] = _SIGN_IMPORTANCE

    def accept(self, point: Floats) -> None:
        sides = self.levels.totals(point, np.sign(self.levels.imbalances)) > 0
        # The search closes the node on our word, so the flow must not be cut short.
        offer_sides(self._graph, self._whole, sides, self._run, lambda: False)

    def round_off(self, point: Floats) -> None:
        if self._options.rounding:
            self.accept(point)

    def propagate(self, lower: Floats, upper: Floats) -> bool:
        if not self._options.start:
            return True
        barred = self.levels.below(1 + (self._run.best_value or 0))
        upper[barred] = 0
        return not lower[barred].any()


def run_cut(graph: Graph, options: CutOptions, run: Run) -> None:
    """Branch and cut on MIP2."""
    begin(graph, options, run)
    run_branch_and_cut(_LevelClient(graph, options, run), options, run)


def run_mip2_bound(graph: Graph, options: BoundOptions, run: Run) -> None:
    """Solve the relaxation of MIP2 with the chosen cuts."""
    loop, name = _LevelLoop(graph, mip2(graph), options, run), "the relaxation of MIP2"
    if options.start:
        loop.model.upper[loop.levels.below(np.abs(approximate(graph, run).nodes).min())] = 0
    value, point, *_ = run_cutting_planes(loop, options, run, name)
    if value is not None and point is not None:
        _show(run, name, value, loop.narrator.mark_point(point), loop.narrator.draw_point(point))


def run_mip1_bound(graph: Graph, run: Run) -> None:
    """Solve the relaxation of MIP1, and take the root of its value."""
    model, name = mip1(graph), "the relaxation of MIP1"
    run.phase(Size.of(model).linear_phase("Solving"))
    with own_scheduler():
        answer = Relaxation(model, run.should_stop).solve()
    if answer.point is not None:
        value = math.nextafter(math.sqrt(max(model.value(answer.bound), 0)), math.inf)
        run.bound(value, f"{name} allows nothing better")
        shares = Shares(edge_shade=answer.point[: graph.edge_count])
        _show(run, name, value, (leanings(graph, answer.point),), shares)


def _show(run: Run, name: str, value: float, marks: tuple[Mark, ...], shares: Shares) -> None:
    clause = f"{name} allows {rounded_text(value)}{' so far' * run.should_stop()}"
    run.remark(clause)
    run.emit(Illustration(run.seconds, f"T{clause[1:]}.", marks, shares=shares))


@cache
def prepare() -> None:
    """Compile the kernels."""
    compile_signs()
    compile_search()
