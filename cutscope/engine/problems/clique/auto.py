"""The method ``auto``: root by root where the graph is sparse, and else through its complement."""

import numpy as np

from cutscope.engine.problems.clique.ledger import Ledger
from cutscope.engine.problems.clique.pictures import Pace, search_marks
from cutscope.engine.problems.clique.problem import CliqueInstance
from cutscope.engine.problems.clique.roots import BATCH, BY_COLOURING, RootSearch
from cutscope.engine.problems.stable_set.auto.solver import solve_conflicts
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Tone
from cutscope.engine.solving.node_sets import node_values
from cutscope.engine.solving.run import Run

#: From this density on, reducing the complement and annealing on it repay their cost.
_DENSE = 0.45


def run_auto(instance: CliqueInstance, run: Run) -> None:
    """Solve an instance."""
    ledger = Ledger(instance.graph, node_values(instance), run)
    graph, nodes = ledger.graph, np.arange(ledger.graph.size)
    if graph.size and graph.density < _DENSE:
        run.phase("Searching the neighbourhoods, from the innermost core outwards")
        # Hard roots wait, so that none hides an easy one that holds the optimum.
        search, pace = RootSearch(graph, patience=BATCH // 8), Pace(run)
        while _goes_on(search, ledger, run, pace) and search.patience:
            search.advance()
        nodes = search.open_nodes()
        graph = graph.induced(nodes)
        while graph.density < _DENSE and _goes_on(search, ledger, run, pace):
            search.advance()
        if run.should_stop():
            return
    if not ledger.is_settled():
        solve_conflicts(graph.complement(), nodes, ledger, run)


def _goes_on(search: RootSearch, ledger: Ledger, run: Run, pace: Pace) -> bool:
    """Report and draw where the search stands, and say whether there is more to do."""
    ledger.offer(search.clique)
    ledger.limit(search.bound, BY_COLOURING)
    is_over = ledger.is_settled() or run.should_stop()
    ledger.account(search.nodes, is_last=is_over)
    if is_over:
        return False
    if run.is_watched and pace.is_due():
        is_out = np.ones(ledger.given.node_count, bool)
        is_out[ledger.nodes[search.open_roots]] = False
        path, candidates = (ledger.nodes[some] for some in search.position())
        done = Highlight("Finished root", Tone.FADED, np.flatnonzero(is_out))
        caption = f"Roots that might still hold a better clique: {np.count_nonzero(~is_out):,}."
        marks = done, *search_marks(ledger.given, path, candidates)
        run.emit(Illustration(run.seconds, caption, marks))
    return True
