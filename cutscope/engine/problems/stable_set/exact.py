"""The exact methods on the edge model: in HiGHS, by branch-and-cut, and down the ladder."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.errors import InputError
from cutscope.engine.problems.stable_set import pictures
from cutscope.engine.problems.stable_set.bounds import show
from cutscope.engine.problems.stable_set.models import edge_model, inner_point
from cutscope.engine.problems.stable_set.narrator import StableNarrator
from cutscope.engine.problems.stable_set.options import (
    MOST_WHEEL_NODES,
    CutOptions,
    Families,
    LadderOptions,
)
from cutscope.engine.problems.stable_set.problem import StableInstance
from cutscope.engine.problems.stable_set.separation import separators_for
from cutscope.engine.search.branch_and_cut import finish_search, run_branch_and_cut
from cutscope.engine.search.client import Client, Separator
from cutscope.engine.search.compact import Ending, solve_compact
from cutscope.engine.search.cutting_planes import search_of, tighten
from cutscope.engine.search.scoreboard import RunScoreboard
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, number_text
from cutscope.engine.solving.model import NO_CUTS, Cuts
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.run import Run

#: The rungs by the title of the separators that they add, with their names in a chart and a text.
_RUNGS = {
    "": ("edge", "the edge relaxation"),
    "Odd cycles": ("cycle", "the relaxation with odd cycles"),
    "Cliques": ("clique", "the relaxation with odd cycles and cliques"),
    "Wheels": ("wheel", "the relaxation with odd cycles, cliques and wheels"),
}


class _StableClient(Client):
    def __init__(
        self, instance: StableInstance, families: Families, run: Run, *, rounds: bool
    ) -> None:
        self._graph, self._run, self._rounds = instance.graph, run, rounds
        self.model, self.narrator = edge_model(instance), StableNarrator(self._graph, families)
        self.scoreboard, self.inner_point = RunScoreboard(run, self.model), inner_point(instance)
        self.separators = separators_for(self._graph, families, run.should_stop)
        self.importance = np.ones(self._graph.node_count)

    def accept(self, point: Floats) -> None:
        self._run.offer(node_set(self._graph, point > 0.5))

    def round_off(self, point: Floats) -> None:
        if not self._rounds:
            return
        (starts, neighbours, _), costs = self._graph.adjacency, self.model.costs
        is_free, chosen = (costs < 0) & (self.model.upper > 0), []
        for node in np.lexsort((costs / (1 + np.diff(starts)), -point.round(6))).tolist():
            if is_free[node]:
                chosen.append(node)
                is_free[neighbours[starts[node] : starts[node + 1]]] = False
        self._run.offer(node_set(self._graph, np.array(chosen, int)))


def run_edge_model(instance: StableInstance, run: Run) -> None:
    """Solve the edge model in HiGHS."""
    model = edge_model(instance)

    def offer(point: Floats) -> None:
        run.offer(node_set(instance.graph, point > 0.5))

    if solve_compact(model, RunScoreboard(run, model), run, offer) is Ending.UNRESOLVED:
        run.remark("HiGHS cannot tell sets of these weights apart, but auto can")


def run_cut(instance: StableInstance, options: CutOptions, run: Run) -> None:
    """Branch and cut with the chosen families."""
    if options.wheels and instance.graph.node_count > MOST_WHEEL_NODES:
        raise InputError(f"Wheels are separated on up to {MOST_WHEEL_NODES} nodes. Turn them off.")
    rest = "ab" * options.wheels, options.antiholes, options.ranks, options.separator
    families = Families(options.cycles, options.cliques, *rest)
    run_branch_and_cut(
        _StableClient(instance, families, run, rounds=options.rounding), options, run
    )


def run_ladder(instance: StableInstance, options: LadderOptions, run: Run) -> None:
    """Add family after family at the root, each until none is violated, and then branch."""
    families = Families(cycles=True, cliques=True, wheel_types="ab", separator=options.separator)
    client, enabled = _StableClient(instance, families, run, rounds=True), set[str]()
    client.separators = _gated(client.separators, enabled)
    search, rungs = search_of(client, options, run), {}
    for title, (rung, name) in _RUNGS.items():
        enabled.add(title)
        run.phase(f"Solving {name}")
        outcome = tighten(search, client.model, run, name)
        if not outcome.is_final or outcome.value is None:
            if outcome.point is not None:
                client.round_off(outcome.point)
            return
        rungs[rung] = value = outcome.value
        run.record(Figure(f"{rung}_bound", value, f"{rung.title()} bound", rounded_text(value)))
        show(outcome, client.narrator, run, name, (pictures.ladder(rungs, len(_RUNGS) + 1),))
    enabled.remove("Wheels")  # too slow for every node of a tree, which keeps those found so far
    run.phase("Branching and cutting")
    finish_search(search, client, options, run)
    if client.scoreboard.is_settled() and run.best_value is not None:
        chart = pictures.ladder(rungs | {"α": run.best_value}, len(_RUNGS) + 1)
        caption = f"The optimum is {number_text(run.best_value)}."
        run.emit(Illustration(run.seconds, caption, plots=(chart,)))


def _gated(separators: Sequence[Separator], enabled: set[str]) -> list[Separator]:
    """Silence each separator until its title is enabled."""

    def gate(separator: Separator) -> Separator:
        def separate(point: Floats) -> Cuts:
            return separator.separate(point) if separator.title in enabled else NO_CUTS

        return replace(separator, separate=separate)

    return list(map(gate, separators))
