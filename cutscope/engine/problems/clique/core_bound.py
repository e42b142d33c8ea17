"""The method ``core``: a clique of k + 1 nodes lies in the k-core, where all degrees reach k."""

import numpy as np

from cutscope.engine.problems.clique import orders
from cutscope.engine.problems.clique.ledger import Ledger
from cutscope.engine.problems.clique.problem import CliqueInstance
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Highlight, Shares, Tone
from cutscope.engine.solving.node_sets import node_values
from cutscope.engine.solving.run import Run


def run_core_bound(instance: CliqueInstance, run: Run) -> None:
    """Bound a clique by the heaviest k + 1 nodes of any k-core, among those of positive weight."""
    ledger = Ledger(instance.graph, node_values(instance), run)
    if not ledger.graph.size:
        return
    _, cores = orders.cores(ledger.graph)
    weights, largest = ledger.graph.weights, int(cores.max())
    by_weight, bound = np.argsort(-weights, kind="stable"), 0
    for core in range(largest + 1):
        by_weight = by_weight[cores[by_weight] >= core]
        bound = max(bound, int(weights[by_weight[: core + 1]].sum()))
    ledger.limit(bound, f"no subgraph has only degrees above {largest:,}")
    run.record(Figure("core_number", largest, "Largest core number", f"{largest:,}"))
    if run.is_watched:
        fill = np.zeros(instance.graph.node_count)
        fill[ledger.nodes] = cores / max(largest, 1)
        innermost = Highlight(f"{largest:,}-core", Tone.SECOND, ledger.nodes[cores == largest])
        caption = (
            f"Peeling off nodes of degree up to {largest:,} leaves nothing, so no clique has "
            f"more than {largest + 1:,} nodes. The fuller a node, the later it goes."
        )
        run.emit(Illustration(run.seconds, caption, (innermost,), shares=Shares(node_fill=fill)))
