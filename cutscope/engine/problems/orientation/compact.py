"""The methods ``mip1`` and ``mip2``, in which HiGHS solves the model."""

import math

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation import models
from cutscope.engine.problems.orientation.approximation import approximate
from cutscope.engine.problems.orientation.options import ModelOptions
from cutscope.engine.problems.orientation.problem import bound_by_degree, orientation_of
from cutscope.engine.problems.orientation.warmup import compile_signs
from cutscope.engine.search.compact import Ending, solve_compact
from cutscope.engine.search.scoreboard import RunScoreboard, Scoreboard
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.run import Run


class SquareScoreboard:
    """The score of MIP1, in which an orientation of value h costs −h²."""

    step = 1

    def __init__(self, run: Run) -> None:
        self._run, self._bound = run, math.inf

    def cutoff(self) -> float:
        """Return the greatest cost that is still worth finding."""
        best = self._run.best_value
        return math.inf if best is None else -((best + 1) ** 2)

    def prove(self, cost: float, reason: str) -> None:
        """Take note that no solution costs less."""
        self._bound = min(self._bound, math.isqrt(math.floor(-cost)))
        self._run.bound(self._bound, reason)

    def is_settled(self) -> bool:
        """Say whether what has been proved meets the best solution."""
        return self._bound == self._run.best_value


def begin(graph: Graph, options: ModelOptions, run: Run) -> Solution | None:
    """Report the least degree, and the approximation if it is wanted."""
    bound_by_degree(graph, run)
    if not options.start:
        return None
    run.offer(start := approximate(graph, run))
    return start


def run_mip1(graph: Graph, options: ModelOptions, run: Run) -> None:
    """Solve MIP1."""
    start = begin(graph, options, run)
    point = models.mip1_point(graph, start) if start else None
    _solve(graph, models.mip1(graph), SquareScoreboard(run), point, run)


def run_mip2(graph: Graph, options: ModelOptions, run: Run) -> None:
    """Solve MIP2."""
    start, model = begin(graph, options, run), models.mip2(graph)
    model.upper[models.Levels.of(graph).below(run.best_value or 0)] = 0
    point = models.mip2_point(graph, start) if start else None
    _solve(graph, model, RunScoreboard(run, model), point, run)


def _solve(graph: Graph, model: Model, board: Scoreboard, start: Floats | None, run: Run) -> None:
    def offer(point: Floats) -> None:
        run.offer(orientation_of(graph, point[: graph.edge_count] > 0.5))

    if not graph.edge_count:  # MIP1 would have no integer column
        offer(model.lower)
    elif solve_compact(model, board, run, offer, start) is Ending.UNRESOLVED:
        run.remark("HiGHS could not settle the model")


def prepare() -> None:
    """Compile the kernels."""
    compile_signs()
