"""The greedy algorithm for covering (Chvátal 1979; with demands, Dobson 1982).

It takes the node that meets the most open demand for its cost, again and again. If no node meets
more than d at the start, the set costs at most H(d) = 1 + 1/2 + … + 1/d times the optimum, apart
from the nodes that cost nothing or less, which every best set may have.
"""

import heapq
import math
from collections.abc import Iterator

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.domination.cover import Cover
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.pictures import MOST_PICTURES, draw_set
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Highlight, Tone, number_text
from cutscope.engine.solving.node_sets import node_set
from cutscope.engine.solving.run import Run

_ROUNDING = 1e-12


def greedy_steps(cover: Cover, is_chosen: Bools, prices: Floats) -> Iterator[tuple[int, int]]:
    """Complete a set in place, and yield each new node with the demand that it meets."""
    columns, lack = cover.transpose, (cover.needs - cover.received(is_chosen)).clip(0)
    gains = cover.after_taking(is_chosen).matrix.sum(axis=0)
    useful = np.flatnonzero(gains)
    queue = sorted(zip((prices[useful] / gains[useful]).tolist(), useful.tolist(), strict=True))
    open_demand = int(lack.sum())
    while open_demand:
        # A gain only falls, so a node whose rate is still as listed is the best.
        listed, node = heapq.heappop(queue)
        slots = slice(columns.indptr[node], columns.indptr[node + 1])
        rows = columns.indices[slots]
        given = np.minimum(columns.data[slots], lack[rows])
        if not (gain := int(given.sum())):
            continue
        if (rate := float(prices[node] / gain)) > listed:
            heapq.heappush(queue, (rate, node))
            continue
        is_chosen[node], open_demand = True, open_demand - gain
        lack[rows] -= given
        yield node, gain


def rounded(cover: Cover, point: Floats, is_allowed: Bools) -> Bools:
    """Complete a point's whole nodes greedily, its other values as discounts, and prune."""
    is_chosen = (point > 1 - 1e-6) | (cover.costs <= 0)
    prices = np.where(is_allowed, cover.costs * (1.01 - point), np.inf)
    for _ in greedy_steps(cover, is_chosen, prices):
        pass
    columns, spare = cover.transpose, cover.received(is_chosen) - cover.needs
    paid = np.flatnonzero(is_chosen & (cover.costs > 0))
    for node in paid[np.argsort(-prices[paid], kind="stable")].tolist():
        slots = slice(columns.indptr[node], columns.indptr[node + 1])
        if (spare[columns.indices[slots]] >= columns.data[slots]).all():
            spare[columns.indices[slots]] -= columns.data[slots]
            is_chosen[node] = False
    return is_chosen


def run_greedy(demands: Demands, run: Run) -> None:
    """Build one set, and report the bound that follows from the guarantee."""
    run.phase("Choosing greedily")
    cover, graph, is_free = demands.cover, demands.graph, demands.costs <= 0
    is_chosen, most = is_free.copy(), int(cover.after_taking(is_free).matrix.sum(axis=0).max())
    for count, (node, gain) in enumerate(greedy_steps(cover, is_chosen, cover.costs)):
        if run.is_watched and count < MOST_PICTURES:
            caption = (
                f"Node {graph.label(node)} meets {gain:,} of the open demand at a cost of "
                f"{number_text(cover.costs[node])}, which is the best rate."
            )
            marks = (Highlight("Latest", Tone.THIRD, np.array([node])),)
            drawing = draw_set(demands, is_chosen)
            run.emit(Illustration(run.seconds, caption, marks, drawing=drawing))
        if run.should_stop():
            return
    run.offer(node_set(graph, is_chosen))
    ratio = float((1 / np.arange(1, max(most, 1) + 1)).sum())
    run.record(Figure("guarantee", ratio, "Guaranteed ratio", f"{ratio:.3g}"))
    least = cover.cost(is_chosen & ~is_free) / ratio * (1 - _ROUNDING)
    least = cover.cost(is_free) + (least if run.precision else math.ceil(least))
    run.bound(least, f"the greedy set costs at most H({max(most, 1):,}) times the best")
