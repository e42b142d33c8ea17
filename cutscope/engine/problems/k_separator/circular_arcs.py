"""Circular-arc graphs with their model, for any k (Neto 2019, proposition 6.2.4).

If the kept arcs leave a point of the circle bare, their components lie in disjoint spans, and each
span may as well keep its k heaviest arcs. Otherwise they are one component of at most k arcs.
"""

import heapq

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Integers
from cutscope.engine.graph.generators.arcs import END, START, overlaps
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.k_separator.core import Core
from cutscope.engine.problems.k_separator.problem import SeparatorInstance
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Tone
from cutscope.engine.solving.plots import Lines, Plot
from cutscope.engine.solving.run import Run

_MOST_ARCS = 1_000


def objection(instance: SeparatorInstance) -> str | None:
    """Say why a graph does not come with a model of its own, if it does not."""
    graph = instance.graph
    columns = [graph.node_columns.get(name) for name in (START, END)]
    if any(own is None or own.dtype == object or not np.isfinite(own).all() for own in columns):
        return f"it needs every node's arc, as angles in the columns {START} and {END}. Use auto."
    if graph.node_count > _MOST_ARCS:
        return f"it takes up to {_MOST_ARCS:,} arcs. Use auto."
    wrong = overlaps(*_angles(graph))
    wrong[graph.edges, graph.edges[:, ::-1]] ^= True
    if wrong.any():
        first, second = map(graph.label, np.argwhere(wrong)[0])
        return f"the arcs and the edges disagree on whether {first} and {second} meet. Use auto."
    return None


def _angles(graph: Graph) -> tuple[Floats, Floats]:
    return graph.node_columns[START], graph.node_columns[END]


def _span_weights(reaches: Integers, weights: Integers, k: int) -> Integers:
    """Return, at [i, l], the weight of the k heaviest arcs from start i to before start i + l."""
    n, listed = len(weights), weights.tolist()
    spans = np.zeros((n, n + 1), np.int64)
    for first in range(n):
        needs, heaviest, total = (np.arange(n) - first) % n + reaches, list[int](), 0
        totals = [0] * (n + 1)
        for need, arc in sorted(zip(needs.tolist(), range(n), strict=True)):
            if need > n:
                break
            heapq.heappush(heaviest, listed[arc])
            total += listed[arc] - (heapq.heappop(heaviest) if len(heaviest) > k else 0)
            totals[need] = total
        spans[first] = np.maximum.accumulate(totals)
    return spans


def _heaviest(arcs: Array, weights: Integers, k: int) -> Array:
    chosen: Array = arcs[np.argsort(-weights[arcs], kind="stable")[:k]]
    return chosen


def run_arcs(instance: SeparatorInstance, _options: object, run: Run) -> None:
    """Choose the best spans, for every start before which the circle may be bare."""
    core = Core(instance, run)
    starts, ends = (angles[core.nodes] for angles in _angles(instance.graph))
    order, n, k = np.argsort(starts, kind="stable"), core.graph.size, core.k
    starts, ends, weights, places = (
        starts[order],
        ends[order],
        core.graph.weights[order],
        np.arange(n),
    )
    # How many starts, from its own on, an arc needs in its span.
    reaches = np.searchsorted(starts, ends, side="right") + n * (ends < starts) - places
    spans, best = _span_weights(reaches, weights, k), np.zeros((n, n + 1), np.int64)

    def totals(cuts: Array, length: int) -> Array:
        before = places[:length]
        sums: Array = best[cuts, :length] + spans[(cuts[:, None] + before) % n, length - before]
        return sums

    for length in range(1, n + 1):
        if run.should_stop():
            return
        best[:, length] = totals(places, length).max(axis=1)
    is_deleted, whole = np.ones(n, bool), _heaviest(places, weights, k)
    if not n or weights[whole].sum() > best[:, n].max():
        is_deleted[order[whole]] = False
    else:
        cut, length = best[:, n].argmax(0, keepdims=True), n
        while length:
            begin = int(totals(cut, length).argmax())
            inside = np.flatnonzero((places - cut - begin) % n + reaches <= length - begin)
            is_deleted[order[_heaviest(inside, weights, k)]], length = False, begin
    core.settle(is_deleted, "dynamic programming round the circle has compared all spans")
    if run.is_watched:
        caption = f"Between two gaps in the kept arcs lie at most {k:,} of them."
        plot = _plot(instance.graph, core.lifted(is_deleted))
        run.emit(Illustration(run.seconds, caption, plots=(plot,)))


def _plot(graph: Graph, is_deleted: Bools) -> Plot:
    """Draw the arcs on rings, each on the first where it meets no other, the kept ones inside."""
    starts, ends = _angles(graph)
    meets, rings = overlaps(starts, ends), np.full(len(starts), -1)
    for arc in np.lexsort((starts, is_deleted)).tolist():
        rings[arc] = np.setdiff1d(np.arange(len(rings)), rings[meets[arc]])[0]
    angles = np.radians(np.linspace(starts, ends + 360 * (ends < starts), 24, axis=1))
    radii = 1 + rings / max(rings.max(), 4)
    paths = np.stack((np.cos(angles), np.sin(angles)), axis=2) * radii[:, None, None]
    kept, deleted = paths[~is_deleted], paths[is_deleted]
    return Plot("The arcs", (Lines(deleted, None, "Deleted"), Lines(kept, Tone.FIRST, "Kept")))
