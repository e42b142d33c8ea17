"""Choosing the nodes' signs, and directing edges along trails."""

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Indices, Integers
from cutscope.engine.jit import kernel


@kernel
def sweep(starts: Indices, neighbours: Indices, prices: Floats, noise: Floats, sides: Bools) -> int:
    """Put each node opposite the most of its edges, and return how many have moved.

    An edge weighs the lesser price of its ends. Logistic ``noise``, which holds a number for each
    node and sweep, makes this a heat bath.
    """
    moves = 0
    for first in range(0, len(noise), len(sides)):
        for node in range(len(sides)):
            pull, price = noise[first + node], prices[node]
            for slot in range(starts[node], starts[node + 1]):
                other = neighbours[slot]
                pull += min(price, prices[other]) * (1 - 2 * sides[other])
            if pull != 0 and sides[node] != (pull > 0):
                sides[node] = pull > 0
                moves += 1
    return moves


@kernel
def peel(starts: Indices, neighbours: Indices, allowances: Integers) -> Indices:
    """Remove nodes whose allowance covers half of the edges left at them; return them in order."""
    n = len(allowances)
    order, excess, count = np.empty(n, np.int32), np.empty(n, np.int64), 0
    for node in range(n):
        excess[node] = starts[node + 1] - starts[node] - 2 * allowances[node] - 1
        if excess[node] <= 0:
            order[count] = node
            count += 1
    done = 0
    while done < count:
        for slot in range(starts[order[done]], starts[order[done] + 1]):
            excess[neighbours[slot]] -= 1
            if excess[neighbours[slot]] == 0:
                order[count] = neighbours[slot]
                count += 1
        done += 1
    return order[:count]


@kernel
def put_back(starts: Indices, neighbours: Indices, order: Indices, signs: Array) -> None:
    """Give the peeled nodes, whose sign is 0, the sign that fewer of their neighbours have."""
    for place in range(len(order) - 1, -1, -1):
        node, total = order[place], 0
        for slot in range(starts[node], starts[node + 1]):
            total += signs[neighbours[slot]]
        signs[node] = -1 if total > 0 else 1


@kernel
def walk_trails(
    starts: Indices, neighbours: Indices, edge_ids: Indices, tails: Indices, trails: Indices
) -> None:
    """Split the edges into trails, and note each edge's tail and trail. Both start as −1.

    The first trails join the odd nodes in pairs, as tours through an added node would. The rest
    are closed. So the arcs in and out differ by at most 1 everywhere.
    """
    n, count = len(starts) - 1, 0
    cursor, is_odd = np.empty(n, np.int32), np.empty(n, np.bool_)
    for node in range(n):
        cursor[node], is_odd[node] = starts[node], (starts[node + 1] - starts[node]) % 2 == 1
    for turn in range(2 * n):
        node = start = turn % n
        if turn < n and not is_odd[start]:
            continue
        is_new = False
        while cursor[node] < starts[node + 1]:
            slot = cursor[node]
            cursor[node] += 1
            if tails[edge_ids[slot]] < 0:
                tails[edge_ids[slot]], trails[edge_ids[slot]] = node, count
                node, is_new = neighbours[slot], True
        is_odd[start] = is_odd[node] = False
        count += is_new
