"""The one search for odd cycles, and their inequalities x(F) − x(C − F) ≤ |F| − 1.

Passing an edge plainly costs x, and as a flip, one of F, 1 − x. A cycle's inequality is violated by
as much as the cycle costs less than 1.
"""

from itertools import pairwise

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.graph.graph import Adjacency
from cutscope.engine.search.cuts import taken
from cutscope.engine.search.odd_cycles.kernels.chords import split_at_chords
from cutscope.engine.search.odd_cycles.kernels.walks import (
    CHEAPEST,
    DIRECTED,
    FIRST,
    Cycles,
    find_cycles,
)
from cutscope.engine.solving.model import NO_CUTS, Cuts

#: Cycles that are violated by less are passed over.
LEAST_VIOLATION = 1e-4
_LIMIT = 1 - LEAST_VIOLATION
#: There is room for this many cycles through all nodes. Those that do not fit are left out.
_MOST_SOURCES_IN_FULL = 50


def room_for(most_cycles: int, most_edges: int) -> Cycles:
    """Allocate cycles for a kernel to write."""
    nodes, edges = np.empty((2, most_edges), np.int32)
    return Cycles(np.zeros(most_cycles + 1, np.int32), nodes, edges, np.empty(most_edges, np.int8))


def passing_costs(x: Floats) -> Floats:
    """Return what each edge costs plainly and as a flip."""
    return np.column_stack((x, 1 - x)).clip(0, 1)


def violated_cycles(adjacency: Adjacency, x: Floats, sources: Indices, out: Cycles) -> int:
    """Write violated cycles, one at least if any passes a source, and count them."""
    return find_cycles(*adjacency, passing_costs(x), _LIMIT, sources, out, FIRST)


def lightest_odd_cycles(
    adjacency: Adjacency, weights: Floats, limit: float, sources: Array, *, directed: bool = False
) -> list[tuple[Indices, Indices]]:
    """Return cycles of an odd number of edges, lighter than ``limit``, as their nodes and edges.

    Each is what is left of a source's lightest odd closed walk, and comes once. Weights below 0
    count as 0. If ``directed``, the adjacency lists only the arcs that leave each node.
    """
    costs = np.column_stack((np.full(len(weights), np.inf), np.maximum(weights, 0)))
    room = min(len(sources), _MOST_SOURCES_IN_FULL) * len(adjacency.starts) + 8 * len(sources)
    out, mode = room_for(len(sources), room), DIRECTED if directed else CHEAPEST
    frozen = Adjacency(*(_frozen(part.view()) for part in adjacency))
    count = find_cycles(*frozen, costs, limit, np.array(sources, np.int32), out, mode)
    slots = (slice(*ends) for ends in pairwise(out.starts[: count + 1].tolist()))
    found = {frozenset(out.edges[own].tolist()): own for own in slots}
    return [(out.nodes[own], out.edges[own]) for own in found.values()]


def arcs_leaving(node_count: int, arcs: Array) -> Adjacency:
    """Group arcs by their tails."""
    order = np.argsort(arcs[:, 0], kind="stable").astype(np.int32)
    starts = np.searchsorted(arcs[order, 0], np.arange(node_count + 1)).astype(np.int32)
    return Adjacency(starts, arcs[order, 1].astype(np.int32), order)


def _frozen(array: Indices) -> Indices:
    """Make an array read-only like those of a graph, or numba would compile the kernel again."""
    array.flags.writeable = False
    return array


def inequalities(cycles: Cycles, count: int, family: int) -> Cuts:
    """Return the inequalities of the first cycles."""
    if not count:
        return NO_CUTS
    starts = cycles.starts[: count + 1].copy()
    flips = cycles.flips[: starts[-1]].astype(float)
    limits = np.add.reduceat(flips, starts[:-1]) - 1
    return Cuts.of(family, starts, cycles.edges[: starts[-1]].copy(), 2 * flips - 1, limits)


def chordless_inequalities(
    adjacency: Adjacency, x: Floats, cycles: Cycles, count: int, family: int
) -> Cuts:
    """Return the inequalities of the violated chordless cycles that the first cycles fall into."""
    if not count:
        return NO_CUTS
    is_kept = np.empty(len(cycles.starts) - 1, bool)
    count = split_at_chords(*adjacency, passing_costs(x), _LIMIT, cycles, count, is_kept)
    return taken(inequalities(cycles, count, family), is_kept[:count].nonzero()[0])
