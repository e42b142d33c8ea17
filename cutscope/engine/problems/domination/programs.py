"""The methods on the integer program: in HiGHS, by branch-and-cut, and its relaxations."""

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.formats.wording import counted
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.greedy import rounded
from cutscope.engine.problems.domination.narrator import DominationNarrator
from cutscope.engine.problems.domination.options import (
    NO_FAMILIES,
    BoundOptions,
    CutOptions,
    Families,
)
from cutscope.engine.problems.domination.separation import separators_for
from cutscope.engine.problems.stable_set.separation.finder import fractional_nodes
from cutscope.engine.search.branch_and_cut import run_branch_and_cut
from cutscope.engine.search.client import Client
from cutscope.engine.search.compact import Ending, solve_compact
from cutscope.engine.search.cutting_planes import Outcome, run_cutting_planes
from cutscope.engine.search.options import CuttingOptions
from cutscope.engine.search.scoreboard import RunScoreboard
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Mark, Shares, Tone
from cutscope.engine.solving.node_sets import marks_alone, node_set
from cutscope.engine.solving.run import Run


class _DominationClient(Client):
    def __init__(self, demands: Demands, families: Families, run: Run, *, integer: bool) -> None:
        self._demands, self._run = demands, run
        self.model = demands.model(forcing=families.forcing, integer=integer)
        self.narrator, self.inner_point = DominationNarrator(demands.graph), self.model.upper
        self.scoreboard = RunScoreboard(run, self.model)
        self.separators = separators_for(demands, families, run.should_stop)
        self.importance = np.full(demands.graph.node_count, float(integer))
        if run.is_watched and len(fixed := np.flatnonzero(self.model.lower)):
            caption = f"Some demand cannot be met without each of {counted(len(fixed), 'node')}."
            drawing = marks_alone(demands.graph, Highlight("Fixed in the set", Tone.SECOND, fixed))
            run.emit(Illustration(run.seconds, caption, drawing=drawing))

    def accept(self, point: Floats) -> None:
        cover, is_chosen = self._demands.cover, point > 0.5
        if (cover.received(is_chosen) >= cover.needs).all():
            self._run.offer(node_set(self._demands.graph, is_chosen))

    def round_off(self, point: Floats) -> None:
        self.accept(rounded(self._demands.cover, point, self._demands.is_affordable).astype(float))


def run_integer_program(demands: Demands, run: Run) -> None:
    """Solve the plain model in HiGHS."""
    model = demands.model()

    def offer(point: Floats) -> None:
        run.offer(node_set(demands.graph, point > 0.5))

    if solve_compact(model, RunScoreboard(run, model), run, offer) is Ending.UNRESOLVED:
        run.remark("HiGHS cannot tell sets of these costs apart, but auto can")


def run_cut(demands: Demands, options: CutOptions, run: Run) -> None:
    """Branch and cut with the chosen families."""
    run_branch_and_cut(_DominationClient(demands, options, run, integer=True), options, run)


def run_relaxation(demands: Demands, run: Run) -> None:
    """Solve the linear relaxation as it is."""
    client, name = _DominationClient(demands, NO_FAMILIES, run, integer=False), "the relaxation"
    show(run_cutting_planes(client, CuttingOptions(), run, name), demands, run, name)


def run_strengthened(demands: Demands, options: BoundOptions, run: Run) -> None:
    """Add the chosen families to the relaxation until none is violated."""
    client = _DominationClient(demands, options, run, integer=False)
    name = "the relaxation with cuts"
    show(run_cutting_planes(client, options, run, name), demands, run, name)


def show(outcome: Outcome, demands: Demands, run: Run, name: str, *marks: Mark) -> None:
    """Tell where a relaxation has ended, and fill each node as far as it is chosen."""
    if outcome.value is not None and outcome.point is not None:
        x = outcome.point[: demands.graph.node_count]
        count = len(fractional_nodes(x))
        where = f"with {counted(count, 'fractional node')}" if count else "at a whole point"
        clause = f"{name} gives {rounded_text(outcome.value)}{' so far' * (not outcome.is_final)}"
        run.remark(f"{clause}, {where}")
        caption = f"{clause[0].upper()}{clause[1:]}, {where}."
        run.emit(Illustration(run.seconds, caption, marks, shares=Shares(node_fill=x)))
