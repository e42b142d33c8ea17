"""The method ``auto``: a race on the graph, reported to the run and drawn."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.jit import compiling_beside
from cutscope.engine.problems.clique.ledger import Ledger
from cutscope.engine.problems.clique.pictures import Pace, search_marks
from cutscope.engine.problems.clique.roots import compile_roots
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.stable_set.auto.cutting import cut_steps
from cutscope.engine.problems.stable_set.auto.halves import relax
from cutscope.engine.problems.stable_set.auto.kernels.rules import shrink, undo
from cutscope.engine.problems.stable_set.auto.piece import Piece
from cutscope.engine.problems.stable_set.auto.race import Race
from cutscope.engine.problems.stable_set.auto.reductions import Reduction
from cutscope.engine.problems.stable_set.problem import StableInstance, is_allowed
from cutscope.engine.search.warmup import compile_search
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Mark, Tone
from cutscope.engine.solving.node_sets import node_values
from cutscope.engine.solving.run import Run


def run_auto(instance: StableInstance, run: Run) -> None:
    """Solve an instance."""
    ledger = Ledger(instance.graph, node_values(instance) * is_allowed(instance), run)
    solve_conflicts(ledger.graph, np.arange(ledger.graph.size), ledger, run)


def solve_conflicts(conflicts: WeightedGraph, nodes: Integers, ledger: Ledger, run: Run) -> None:
    """Find a heaviest stable set of a graph on some of the ledger's nodes.

    Whatever beats the ledger's best set must be such a stable set.
    """
    run.phase("Reducing the graph")
    piece = Piece(conflicts, ledger.margin)
    race, story = Race(piece, run.settings.seed, run.should_stop), None
    earlier_nodes, work, due = ledger.tree_nodes, 0, 0

    def report(*, is_last: bool = False) -> None:
        ledger.offer(nodes[piece.is_chosen])
        ledger.limit(piece.bound, piece.reason)
        ledger.account(earlier_nodes + piece.nodes, is_last=is_last)

    for done in race.whole_steps() if conflicts.size else ():
        work += done
        if work >= due:
            due = work + ledger.report_work
            report()
        if ledger.is_settled() or run.should_stop():
            break
        if race.parts and run.is_watched:
            story = story or _story(race, nodes, ledger, run)
            next(story)
    race.collect()
    report(is_last=True)


def _story(race: Race, nodes: Integers, ledger: Ledger, run: Run) -> Iterator[None]:
    """Show what the reductions have left, and from time to time where the search stands."""
    assert race.reduction
    originals, pace = race.reduction.originals, Pace(run)

    def given(left: Integers) -> Integers:
        known = originals[left]
        return ledger.nodes[nodes[known[known >= 0]]]

    def settled(parts: list[tuple[Integers, Piece]]) -> Mark:
        is_settled = np.ones(ledger.given.node_count, bool)
        is_settled[given(np.concatenate([own for own, _ in parts]))] = False
        return Highlight("Settled or folded", Tone.FADED, np.flatnonzero(is_settled))

    def told(parts: list[tuple[Integers, Piece]]) -> str:
        size, count = sum(part.graph.size for _, part in parts), len(parts)
        return f"{size:,} nodes in {count:,} piece{'s' * (count > 1)}"

    run.phase("Annealing, branching and cutting")
    shown = race.parts
    run.emit(Illustration(run.seconds, f"Reductions leave {told(shown)}.", (settled(shown),)))
    while True:
        yield
        if not pace.is_due() or not (parts := [p for p in shown if not p[1].is_settled()]):
            continue
        own, largest = parts[-1]
        if largest.position or len(parts) < len(shown):
            shown, marks = parts, [settled(parts)]
            if largest.position:
                path, candidates = (given(own[some]) for some in largest.position())
                marks += search_marks(ledger.given, path, candidates)
            run.emit(Illustration(run.seconds, f"Searching {told(parts)}.", tuple(marks)))


def _petersen() -> WeightedGraph:
    """Return a graph whose relaxation needs cuts."""
    outer = np.arange(5)
    ends = (outer, (outer + 1) % 5), (outer, outer + 5), (outer + 5, (outer + 2) % 5 + 5)
    return WeightedGraph.from_edges(np.hstack(ends).T, np.ones(10))


def _compile_rules() -> None:
    sum(Reduction(_petersen()).apply_rules(0, 0))


@cache
def compile_auto() -> None:
    """Call every kernel once."""
    with compiling_beside(shrink, _compile_rules):
        compile_roots()
        compile_search()
        sum(cut_steps(Piece(_petersen()), 0, lambda: False))
        sum(relax(_petersen()))
        undo(np.zeros((0, 2), np.int32), np.zeros(0, bool))
