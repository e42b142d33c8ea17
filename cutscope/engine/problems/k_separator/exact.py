"""The methods on the three models: in the branch-and-cut, in HiGHS, and as relaxations."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.approximations import run_rounding_at
from cutscope.engine.problems.k_separator.connected_sets import Listing, free_market
from cutscope.engine.problems.k_separator.core import neighbour_lists
from cutscope.engine.problems.k_separator.kernels.sets import BEST
from cutscope.engine.problems.k_separator.models import compact_model, hitting_model
from cutscope.engine.problems.k_separator.narrator import SeparatorNarrator
from cutscope.engine.problems.k_separator.options import (
    HITTING_ONLY,
    ConflictOptions,
    CutOptions,
    Families,
    FamilyOptions,
)
from cutscope.engine.problems.k_separator.problem import SeparatorInstance, size_limit
from cutscope.engine.problems.k_separator.separation import Finder
from cutscope.engine.problems.k_separator.stable_model import stable_model
from cutscope.engine.search.branch_and_cut import run_branch_and_cut
from cutscope.engine.search.client import Client, Separator
from cutscope.engine.search.compact import Ending, solve_compact
from cutscope.engine.search.cutting_planes import Loop, Outcome, run_cutting_planes
from cutscope.engine.search.linear import solve_linear
from cutscope.engine.search.options import CuttingOptions, LinearOptions
from cutscope.engine.search.scoreboard import RunScoreboard, Scoreboard
from cutscope.engine.search.warmup import compile_search
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Shares
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.narration import Narrator
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.run import Run


class HittingClient(Client):
    """IP1 on a graph, whose separators go to ``offer``."""

    def __init__(
        self,
        graph: WeightedGraph,
        k: int,
        parts: tuple[Model, Narrator, Scoreboard, Sequence[Separator]],
        offer: Callable[[Bools], None],
        *,
        rounds: bool = True,
    ) -> None:
        self.model, self.narrator, self.scoreboard, self.separators = parts
        self._around, self._k, self._offer, self._rounds = neighbour_lists(graph), k, offer, rounds
        self.importance, self.inner_point = np.ones(graph.size), self.model.upper.copy()

    def accept(self, point: Floats) -> None:
        """Offer the separator at a whole point."""
        self._offer(point > 0.5)

    def round_off(self, point: Floats) -> None:
        """Keep every node that fits, by rising value and then by falling weight."""
        if not self._rounds:
            return
        order = np.lexsort((-self.model.costs, self.model.upper, point.round(6)))
        components: dict[int, list[int]] = {}
        for node in order[self.model.lower[order] == 0].tolist():
            beside = {
                components[o][0]: components[o] for o in self._around[node] if o in components
            }
            if sum(map(len, beside.values())) < self._k:
                joined = [node, *(other for own in beside.values() for other in own)]
                components |= dict.fromkeys(joined, joined)
        self._offer(~np.isin(np.arange(len(point)), list(components)))


def _bare(instance: SeparatorInstance) -> WeightedGraph:
    return WeightedGraph.from_edges(instance.graph.edges, np.ones(instance.graph.node_count))


def run_cut(instance: SeparatorInstance, options: CutOptions, run: Run) -> None:
    """Branch and cut on IP1."""
    graph, k, model = _bare(instance), size_limit(instance), hitting_model(instance)
    separators = Finder(graph, k, run.should_stop).separators(options)
    parts = model, SeparatorNarrator(instance.graph, k), RunScoreboard(run, model), separators

    def offer(is_deleted: Bools) -> None:
        run.offer(node_set(instance.graph, is_deleted))

    run_branch_and_cut(HittingClient(graph, k, parts, offer, rounds=options.rounding), options, run)


def _relax(
    instance: SeparatorInstance, families: Families, options: CuttingOptions, run: Run, name: str
) -> Outcome:
    k, model = size_limit(instance), hitting_model(instance, integer=False)
    separators = Finder(_bare(instance), k, run.should_stop).separators(families, exactly=True)
    loop = Loop(model, SeparatorNarrator(instance.graph, k), separators, model.upper.copy(), run)
    outcome = run_cutting_planes(loop, options, run, name)
    _show(instance, outcome, run, name)
    return outcome


def _show(instance: SeparatorInstance, outcome: Outcome, run: Run, name: str) -> None:
    if outcome.value is not None and outcome.point is not None:
        clause = f"{name} needs {rounded_text(outcome.value)}{' so far' * (not outcome.is_final)}"
        run.remark(clause)
        shares = Shares(node_fill=outcome.point[: instance.graph.node_count])
        run.emit(Illustration(run.seconds, f"T{clause[1:]}.", shares=shares))


def run_hitting_bound(instance: SeparatorInstance, options: CuttingOptions, run: Run) -> Outcome:
    """Solve the relaxation of IP1."""
    return _relax(instance, HITTING_ONLY, options, run, "the hitting set relaxation")


def run_family_bound(instance: SeparatorInstance, options: FamilyOptions, run: Run) -> None:
    """Tighten it by the other families."""
    _relax(instance, options, options, run, "the relaxation with these families")


def run_rounding(instance: SeparatorInstance, options: CuttingOptions, run: Run) -> None:
    """Round an optimum of the relaxation of IP1."""
    outcome = run_hitting_bound(instance, options, run)
    if outcome.is_final and outcome.point is not None:
        run_rounding_at(instance, outcome.point, run)


def _solve(instance: SeparatorInstance, model: Model | None, run: Run, name: str) -> None:
    def offer(point: Floats) -> None:
        run.offer(node_set(instance.graph, point[: instance.graph.node_count] > 0.5))

    if model is None:
        return
    if not model.is_integer.any():
        _show(instance, solve_linear(model, LinearOptions(), run, name, 1), run, name)
    elif solve_compact(model, RunScoreboard(run, model), run, offer) is Ending.UNRESOLVED:
        run.remark("HiGHS cannot tell separators of these weights apart, but cut can")


def run_compact(
    instance: SeparatorInstance, _options: object, run: Run, integer: bool = True
) -> None:
    """Solve the compact model, or its relaxation, in HiGHS."""
    _solve(instance, compact_model(instance, integer=integer), run, "the compact relaxation")


def run_stable(
    instance: SeparatorInstance, options: ConflictOptions, run: Run, integer: bool = True
) -> None:
    """Solve IP2, or its relaxation, in HiGHS."""
    run.phase("Listing the connected sets")
    model = stable_model(instance, options, run.should_stop, integer=integer)
    _solve(instance, model, run, "the stable set relaxation")


run_compact_bound = partial(run_compact, integer=False)
run_stable_bound = partial(run_stable, integer=False)


@cache
def compile_kernels() -> None:
    """Call every kernel once."""
    compile_search()
    sum(Listing(free_market(np.array([(0, 1)]), np.ones(2, np.int64)), 1, 0, BEST).steps())
