"""Heuristic separators that need a complete graph: cliques, bicycle wheels, hypermetrics.

Each returns inequalities as a symmetric matrix of coefficients and a limit (Bonato 2011, 2.1.4).
"""

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats
from cutscope.engine.graph.graph import adjacency_of
from cutscope.engine.problems.max_cut.cutting.extension import Extension
from cutscope.engine.search.odd_cycles import room_for
from cutscope.engine.search.odd_cycles.kernels.walks import FIRST, find_cycles

Found = list[tuple[Floats, float]]

#: Well above what contraction and lifting can lose.
VIOLATION = 1e-3
_CLIQUE_SIZES = (5, 7)
_HUB_PAIRS, _HYPERMETRIC_STARTS, _LARGEST_MULTIPLIER = 20, 6, 3


def _by_multipliers(b: Array) -> tuple[Floats, float]:
    """Return Σ b_i b_j x_ij ≤ ((Σb)² − 1)/4, which holds for any integers b of odd sum."""
    return np.outer(b, b) - np.diag(b * b * 1.0), float((b.sum() ** 2 - 1) // 4)


def cliques(extension: Extension) -> Found:
    """Grow a clique greedily from every node, then swap its nodes for better ones.

    Every node is on offer switched too, since the switching that shrinking chose is arbitrary.
    """
    n, lower, crossed = len(extension.nodes), extension.lower, 1 - extension.upper
    values = np.block([[lower, crossed], [crossed, lower]])
    values[np.tile(np.eye(n, dtype=bool), (2, 2))] = -100  # a node is taken once only
    found = {}
    for size in (size for size in _CLIQUE_SIZES if size <= n):
        members = np.arange(n)[:, None]
        while members.shape[1] < size:
            members = np.column_stack((members, values[members].sum(axis=1).argmax(axis=1)))
        for _ in range(2 * size):
            rest = members[:, 1:]
            members = np.column_stack((rest, values[rest].sum(axis=1).argmax(axis=1)))
        totals = np.triu(values[members[:, :, None], members[:, None]], 1).sum(axis=(1, 2))
        for clique in members[totals > size * size // 4 + VIOLATION]:
            b = np.zeros(n, np.int64)
            b[clique % n] = np.where(clique < n, 1, -1)
            found[(b * b[clique.min() % n]).tobytes()] = _by_multipliers(b)
    return [*found.values()]


def bicycle_wheels(extension: Extension, random: np.random.Generator) -> Found:
    """Find x(wheel) ≤ 2p for an odd cycle of p nodes, all joined to two adjacent hubs u and v.

    With w_ij = 2 − x_ij − (x_ui + x_uj + x_vi + x_vj)/2, the violation is x_uv − w(cycle), so the
    lightest odd cycle is sought (Gerards 1985). It is not valid for even p.
    """
    x, n = extension.lower, len(extension.nodes)
    pairs = np.column_stack(np.triu_indices(n, 1)).astype(np.int32)
    adjacency, cycles, found = adjacency_of(n, pairs), room_for(1, n), []
    promise = x[tuple(pairs.T)] * random.uniform(0.5, 1, len(pairs))
    for hubs in pairs[np.argsort(-promise)[:_HUB_PAIRS]]:
        spokes = x[hubs].sum(axis=0)
        spokes[hubs] = -np.inf
        weights = np.maximum(2 - x[tuple(pairs.T)] - spokes[pairs].sum(axis=1) / 2, 0)
        costs = np.column_stack((np.full(len(pairs), np.inf), weights))
        limit, sources = x[tuple(hubs)] - VIOLATION, random.permutation(n).astype(np.int32)
        if limit > 0 and find_cycles(*adjacency, costs, limit, sources, cycles, FIRST):
            rim, wheel = cycles.nodes[: cycles.starts[1]], np.zeros((n, n))
            wheel[rim, np.roll(rim, 1)] = wheel[hubs[:, None], rim] = wheel[tuple(hubs)] = 1
            found.append((wheel + wheel.T, 2.0 * len(rim)))
    return found


def hypermetric_gains(b: Array, lower: Floats, upper: Floats) -> Floats:
    """Return by how much Σ b_i b_j x_ij rises if b_k goes up by one and b_l down, by k and l."""

    def pair(first: Array, second: Array) -> Floats:
        products = np.outer(first, second)
        terms: Floats = products * np.where(products > 0, lower, upper)
        return terms

    now, raised, lowered = pair(b, b), pair(b + 1, b), pair(b, b - 1)
    gains: Floats = (raised - now).sum(axis=1)[:, None] + (lowered - now).sum(axis=0)
    gains += pair(b + 1, b - 1) - raised - lowered + now
    return gains


def hypermetrics(extension: Extension, sides: Bools, random: np.random.Generator) -> Found:
    """Find Σ b_i b_j x_ij ≤ 0 with Σb = 1, by best moves from triangles.

    The point is first switched by a cut near to it, which brings it near the cut cone's apex.
    """
    n, is_cut = len(sides), sides[:, None] != sides
    lower = np.where(is_cut, 1 - extension.upper, extension.lower)
    upper = np.where(is_cut, 1 - extension.lower, extension.upper)
    found = []
    for _ in range(_HYPERMETRIC_STARTS if n >= 5 else 0):
        b = np.zeros(n, np.int64)
        b[random.choice(n, 3, replace=False)] = 1, 1, -1
        while True:
            gains = hypermetric_gains(b, lower, upper)
            gains[b >= _LARGEST_MULTIPLIER] = gains[:, b <= -_LARGEST_MULTIPLIER] = 0
            np.fill_diagonal(gains, 0)
            if gains.max() <= VIOLATION:
                break
            b[list(np.unravel_index(gains.argmax(), gains.shape))] += 1, -1
        coefficients, limit = _by_multipliers(np.where(sides, -b, b))
        if extension.left_side(coefficients) > limit + VIOLATION:
            found.append((coefficients, limit))
    return found
