"""The Newton system of the path LP, solved state by state.

Eliminating a state's paths and slacks leaves (M + W)·Δν = b − Δx on its edges. W is diagonal, and M
adds up, demand by demand, the covariance of its paths under the weights θ = flow / reduced cost.
The states meet only in Σ Δν, so Δx solves a system whose matrix is Σ (M + W)⁻¹.

The paths ``groups[g]:groups[g + 1]`` serve one demand, and the groups ``firsts[r]:firsts[r + 1]``
are those of state r. ``give`` is W by state and edge, and infinite where there is no row.
"""

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.jit import kernel, subroutine

#: Raises each pivot by this share, which keeps it above the noise of rounding.
_CUSHION = 1e-14


@kernel
def factorise_states(
    firsts: Integers,
    groups: Integers,
    starts: Integers,
    edges: Integers,
    weights: Floats,
    give: Floats,
    members: Integers,
    factors: Floats,
    coupling: Floats,
) -> None:
    """Factorise M + W for some states, and add its inverse to ``coupling``.

    Only the edges on which a demand's paths differ need a matrix. They are listed in ``members``,
    whose last column counts them.
    """
    m = len(coupling)
    places, uses = np.empty(m, np.int64), np.zeros(m, np.int64)
    mean, signs, listed = np.zeros(m), np.zeros(m), np.empty(m, np.int64)
    inverse = np.empty((m, m))
    for state in range(len(firsts) - 1):
        size, own, matrix = 0, members[state], factors[state]
        for e in range(m):
            places[e] = -1
        for group in range(firsts[state], firsts[state + 1]):
            first, end = groups[group], groups[group + 1]
            for slot in range(starts[first], starts[end]):
                uses[edges[slot]] += 1
            for slot in range(starts[first], starts[end]):
                e = edges[slot]
                if 0 < uses[e] < end - first and places[e] < 0 and give[state, e] < np.inf:
                    places[e], own[size], size = size, e, size + 1
                uses[e] = 0
        own[m] = size
        for i in range(size):
            for j in range(size):
                matrix[i, j] = 0.0
            matrix[i, i] = give[state, own[i]]
        for group in range(firsts[state], firsts[state + 1]):
            first, end = groups[group], groups[group + 1]
            if end - first > 1:
                _add_demand(first, end, starts, edges, weights, places, matrix, mean, signs, listed)
        factorise(matrix, size)
        _invert(matrix, size, inverse)
        for i in range(size):
            for j in range(i):
                coupling[own[i], own[j]] += inverse[i, j]
                coupling[own[j], own[i]] += inverse[i, j]
        for e in range(m):
            coupling[e, e] += 1 / give[state, e] if places[e] < 0 else inverse[places[e], places[e]]


@subroutine
def _heaviest(first: int, end: int, weights: Floats) -> int:
    """Return the path against which the others are measured, lest its weight drown theirs."""
    key = first
    for path in range(first, end):
        if weights[path] > weights[key]:
            key = path
    return key


@subroutine
def _add_demand(
    first: int,
    end: int,
    starts: Integers,
    edges: Integers,
    weights: Floats,
    places: Integers,
    matrix: Floats,
    mean: Floats,
    signs: Floats,
    listed: Integers,
) -> None:
    key, total = _heaviest(first, end, weights), 0.0
    for path in range(first, end):
        total += weights[path]
        if path == key:
            continue
        for own, sign in ((path, 1.0), (key, -1.0)):
            for slot in range(starts[own], starts[own + 1]):
                place = places[edges[slot]]
                if place >= 0:
                    signs[place] += sign
                    mean[place] += sign * weights[path]
        count = _gather(starts[path], starts[path + 1], edges, places, signs, listed, 0)
        count = _gather(starts[key], starts[key + 1], edges, places, signs, listed, count)
        _add_square(matrix, weights[path], signs, listed, count)
    count = _gather(starts[first], starts[end], edges, places, mean, listed, 0)
    _add_square(matrix, -1 / total, mean, listed, count)


@subroutine
def _gather(
    first: int,
    end: int,
    edges: Integers,
    places: Integers,
    vector: Floats,
    listed: Integers,
    count: int,
) -> int:
    """List the places of some slots at which a vector is not 0, each once."""
    for slot in range(first, end):
        place = places[edges[slot]]
        if place >= 0 and vector[place] != 0:
            listed[count], known = place, 0
            while listed[known] != place:
                known += 1
            count += known == count
    return count


@subroutine
def _add_square(
    matrix: Floats, factor: float, vector: Floats, listed: Integers, count: int
) -> None:
    """Add a multiple of a sparse vector's outer square, and clear the vector."""
    for i in range(count):
        row, scale = listed[i], factor * vector[listed[i]]
        for j in range(count):
            matrix[row, listed[j]] += scale * vector[listed[j]]
    for i in range(count):
        vector[listed[i]] = 0.0


@subroutine
def _subtract(target: Floats, scale: float, source: Floats) -> None:
    for i in range(len(target)):
        target[i] -= scale * source[i]


@kernel
def factorise(matrix: Floats, size: int) -> None:
    """Turn the upper triangle into U, with matrix = U'·diag(U)⁻¹·U. A lost pivot is infinite."""
    for i in range(size):
        floor = _CUSHION * matrix[i, i]
        for k in range(i):
            if matrix[k, i] != 0:
                _subtract(matrix[i, i:size], matrix[k, i] / matrix[k, k], matrix[k, i:size])
        matrix[i, i] = matrix[i, i] + floor if matrix[i, i] > 0 else np.inf


@subroutine
def _invert(factor: Floats, size: int, inverse: Floats) -> None:
    """Fill in the inverse from its last row up (Takahashi, Fagan and Chin 1973)."""
    for i in range(size - 1, -1, -1):
        row = inverse[i, i + 1 : size]
        for j in range(len(row)):
            row[j] = 0.0
        for k in range(i + 1, size):
            if factor[i, k] != 0:
                _subtract(row, factor[i, k] / factor[i, i], inverse[k, i + 1 : size])
        own = 1.0
        for k in range(i + 1, size):
            own -= factor[i, k] * inverse[i, k]
            inverse[k, i] = inverse[i, k]
        inverse[i, i] = own / factor[i, i]


@subroutine
def _substitute(factor: Floats, size: int, vector: Floats) -> None:
    for i in range(size):
        _subtract(vector[i + 1 : size], vector[i] / factor[i, i], factor[i, i + 1 : size])
    for i in range(size - 1, -1, -1):
        rest = vector[i]
        for k in range(i + 1, size):
            rest -= factor[i, k] * vector[k]
        vector[i] = rest / factor[i, i]


@kernel
def solve_tolls(
    give: Floats,
    members: Integers,
    factors: Floats,
    coupling: Floats,
    sides: Floats,
    shortfall: Floats,
    tolls: Floats,
    capacities: Floats,
) -> None:
    """Find Δν and Δx for the right sides b, such that Σ Δν makes up a shortfall."""
    m, packed = len(coupling), np.empty(len(coupling))
    for e in range(m):
        capacities[e] = 0.0
    for is_final in range(2):
        for state in range(len(give)):
            own = members[state]
            for e in range(m):
                tolls[state, e] = (sides[state, e] - capacities[e]) / give[state, e]
            for i in range(own[m]):
                packed[i] = sides[state, own[i]] - capacities[own[i]]
            _substitute(factors[state], own[m], packed)
            for i in range(own[m]):
                tolls[state, own[i]] = packed[i]
        if not is_final:
            for e in range(m):
                capacities[e] = -shortfall[e]
                for state in range(len(give)):
                    capacities[e] += tolls[state, e]
            _substitute(coupling, m, capacities)


@kernel
def respond(
    firsts: Integers,
    groups: Integers,
    starts: Integers,
    edges: Integers,
    weights: Floats,
    urges: Floats,
    tolls: Floats,
    flows: Floats,
    excesses: Floats,
    loads: Floats,
) -> None:
    """Find how flows and reduced costs follow a change of the tolls, and add that to the loads.

    A flow changes by its urge, less θ times the change of its reduced cost. Those of a demand
    add up to 0.
    """
    for state in range(len(firsts) - 1):
        for group in range(firsts[state], firsts[state + 1]):
            first, end = groups[group], groups[group + 1]
            key, total, shift = _heaviest(first, end, weights), 0.0, 0.0
            for path in range(first, end):
                length = 0.0
                for slot in range(starts[path], starts[path + 1]):
                    length += tolls[state, edges[slot]]
                excesses[path] = length
            base, moved = excesses[key], 0.0
            for path in range(first, end):
                total += weights[path]
                shift += urges[path] - weights[path] * (excesses[path] - base)
            for path in range(first, end):
                excesses[path] = excesses[path] - base + shift / total
                flows[path] = urges[path] - weights[path] * excesses[path] if path != key else 0.0
                moved += flows[path]
            flows[key] = -moved
            for path in range(first, end):
                for slot in range(starts[path], starts[path + 1]):
                    loads[state, edges[slot]] += flows[path]
