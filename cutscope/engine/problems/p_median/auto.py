"""The methods ``auto`` and ``swap``, which need no model and no matrix of distances."""

import itertools
from functools import cache

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.p_median.catalogue import Catalogue
from cutscope.engine.problems.p_median.dual import Dual
from cutscope.engine.problems.p_median.kernels.interchange import descend
from cutscope.engine.problems.p_median.ledger import Ledger
from cutscope.engine.problems.p_median.options import SwapOptions
from cutscope.engine.problems.p_median.region import Region
from cutscope.engine.problems.p_median.sites import MedianParameters
from cutscope.engine.problems.p_median.starts import first_centres
from cutscope.engine.problems.p_median.swaps import Swaps
from cutscope.engine.problems.p_median.tree import Tree
from cutscope.engine.solving.problem import Instance

#: The tries of the swap search after the root, and the nodes of the tree for each further one.
_TRIES_AFTER_ROOT, _NODES_PER_TRY = 16, 16
_SWAPS_SHOWN = 40
_MERGED = "the graph is so large that neighbouring nodes were merged, which rules out a proof"


def run_auto(ledger: Ledger, _options: object) -> None:
    """Find a plan by swaps, and prove it by a search with Lagrangian bounds."""
    if (begun := _begin(ledger, 0)) is None:
        return
    (catalogue, swaps), run = begun, ledger.run
    run.phase("Bounding and branching")
    tree = Tree(ledger, catalogue, swaps)
    while not (tree.is_exhausted or ledger.is_over()):
        tree.visit_next()
        tree.tally.turn_to("Swaps")
        if catalogue.is_merged:
            run.remark(_MERGED)
            _explore(ledger, catalogue, swaps, SwapOptions().patience)
            break
        nodes = tree.tally.nodes
        for _ in range(_TRIES_AFTER_ROOT if nodes == 1 else nodes % _NODES_PER_TRY == 0):
            if not ledger.is_over() and tree.core.has_choice:
                swaps.explore(tree.core)
    if tree.recorder:
        tree.recorder.flush()
    run.account(tree.tally.effort(run.seconds))
    if ledger.is_hopeless:
        ledger.refuse("the search has shown")
    ledger.admit_miss()


def run_swap(ledger: Ledger, options: SwapOptions) -> None:
    """Find a plan by swaps alone."""
    if begun := _begin(ledger, _SWAPS_SHOWN):
        _explore(ledger, *begun, options.patience)
    ledger.admit_miss()


def _begin(ledger: Ledger, swaps_shown: int) -> tuple[Catalogue, Swaps] | None:
    """Offer a plan at once, make the table, and descend. Return None if the run ends first."""
    run, region = ledger.run, ledger.region
    random = np.random.default_rng(run.settings.seed)
    ledger.submit(centres := first_centres(region, random))
    run.phase("Listing the sites near each node")
    catalogue = Catalogue(region, run.should_stop, random)
    if not catalogue.is_ready:
        return None
    run.phase("Swapping centres")
    swaps = Swaps(ledger, catalogue, random)
    swaps.improve(swaps.show_descent(centres, swaps_shown))
    return catalogue, swaps


def _explore(ledger: Ledger, catalogue: Catalogue, swaps: Swaps, patience: int) -> None:
    while not ledger.is_over() and swaps.finish():
        pass
    ledger.run.phase("Restarting, relinking and shaking")
    last_success = 0
    for tries in itertools.count(1):
        if ledger.is_over() or not catalogue.table.has_choice or tries - last_success > patience:
            return
        before = swaps.best.value
        swaps.explore(catalogue.table)
        if swaps.best.value != before:
            last_success = tries


@cache
def prepare() -> None:
    """Call every kernel once, on a path of three nodes."""
    graph, given = Graph.from_edges(3, [(0, 1), (1, 2)]), MedianParameters(2, fixed="0")
    catalogue = Catalogue(Region(Instance(graph, given)), lambda: False, np.random.default_rng(0))
    table = catalogue.table
    descend(*table.arrays, np.zeros(1, np.int64), np.empty(3), 0)
    Dual(table, np.zeros(3), catalogue.scales).ascend(1, 1.0, 1.0, lambda: False)
