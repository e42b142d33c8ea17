"""The inequalities x(C) ≤ (|C| − 1)/2 of directed odd cycles (Baïou and Barahona 2008).

Such a cycle is violated if it weighs less than 1, with either of two weightings. Only arcs with
x > 0 can be on it.
"""

from functools import partial

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.problems.p_median.options import DIGRAPH
from cutscope.engine.problems.p_median.polytope.narrator import ODD_CYCLE
from cutscope.engine.search.client import Separator
from cutscope.engine.search.odd_cycles import arcs_leaving, lightest_odd_cycles
from cutscope.engine.solving.model import Cuts

_ZERO = 1e-9
_LIMIT = 1 - 1e-6


def separator(node_count: int, arcs: Array, kind: str) -> Separator:
    """Return one of the two separators."""
    return Separator("Odd cycles", partial(separate, node_count, arcs, kind))


def separate(node_count: int, arcs: Array, kind: str, point: Floats) -> Cuts:
    """Return violated inequalities, one at least if there is any. Each lists its arcs in order."""
    used = np.flatnonzero(point[node_count:] > _ZERO)
    search = _in_digraph if kind == DIGRAPH else _in_line_digraph
    cycles = search(arcs[used], point[node_count + used], point[:node_count]) if len(used) else []
    rows = [(node_count + used[own], np.ones(len(own)), len(own) // 2, 0) for own in cycles]
    return Cuts.listed(ODD_CYCLE, rows)


def _in_digraph(arcs: Array, x: Floats, y: Floats) -> list[Array]:
    """Weigh an arc 1 − 2x_ij. Adding y_j − y_i changes no cycle, and leaves nothing negative."""
    tails, heads = arcs.T
    weights, sources = 1 - 2 * x + y[heads] - y[tails], np.intersect1d(tails, heads)
    leaving = arcs_leaving(len(y), arcs)
    found = lightest_odd_cycles(leaving, weights, _LIMIT, sources, directed=True)
    return [own for _, own in found]


def _in_line_digraph(arcs: Array, x: Floats, y: Floats) -> list[Array]:
    """Make each arc a node, and weigh the step from (i, j) to (j, k) 1 − x_ij − x_jk."""
    starts, _, order = arcs_leaving(len(y), arcs)
    counts = np.diff(starts)[arcs[:, 1]]
    first = np.repeat(np.arange(len(arcs)), counts)
    ranks = np.arange(len(first)) - (np.cumsum(counts) - counts)[first]
    second = order[starts[arcs[first, 1]] + ranks]
    leaving = arcs_leaving(len(arcs), np.column_stack((first, second)))
    weights, sources = 1 - x[first] - x[second], np.intersect1d(first, second)
    found = lightest_odd_cycles(leaving, weights, _LIMIT, sources, directed=True)
    return [_odd_cycle_in(arcs, trail) for trail, _ in found]


def _odd_cycle_in(arcs: Array, trail: Array) -> Array:
    """Return the first odd cycle that an odd closed trail closes. No piece outweighs the whole."""
    path: list[int] = []
    for arc in trail.tolist():
        path.append(arc)
        tails = arcs[path, 0].tolist()
        if arcs[arc, 1] in tails:
            place = tails.index(arcs[arc, 1])
            if (len(path) - place) % 2:
                return np.array(path[place:])
            del path[place:]
    raise ValueError("The trail is not odd and closed.")
