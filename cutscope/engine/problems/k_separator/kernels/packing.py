"""The linear program max w·y with Ay ≤ 1 and y ≥ 0, for a matrix of zeros and ones."""

import numpy as np

from cutscope.engine.arrays import Floats, Indices, Integers
from cutscope.engine.jit import kernel


@kernel
def sweep(
    starts: Indices,
    rows: Indices,
    weights: Floats,
    steps: Floats,
    penalties: Floats,
    amounts: Floats,
    slacks: Floats,
    prices: Floats,
    anchors: Floats,
    sweeps: int,
) -> int:
    """Run the method of multipliers, with coordinate ascent inside. Return the work done.

    The ``prices`` are the ``anchors`` plus the ``penalties`` times Ay + ``slacks`` − 1. Every
    other sweep they become the anchors. Most sweeps skip the columns that are at zero.
    """
    work = 0
    for number in range(sweeps):
        for column in range(len(weights)):
            if number % 6 and amounts[column] == 0:
                continue
            profit = weights[column]
            for slot in range(starts[column], starts[column + 1]):
                profit -= prices[rows[slot]]
            change = max(profit * steps[column], -amounts[column])
            work += starts[column + 1] - starts[column]
            if change != 0:
                amounts[column] += change
                for slot in range(starts[column], starts[column + 1]):
                    prices[rows[slot]] += change * penalties[rows[slot]]
        for row in range(len(prices)):
            if number % 2:
                prices[row], anchors[row] = 2 * prices[row] - anchors[row], prices[row]
            change = max(-prices[row] / penalties[row], -slacks[row])
            slacks[row] += change
            prices[row] += change * penalties[row]
        work += len(prices) + len(weights) // 2
    return work // 2


@kernel
def crowded_triples(
    starts: Indices,
    rows: Indices,
    user_starts: Indices,
    users: Indices,
    amounts: Floats,
    first: int,
    partners: Integers,
    loads: Floats,
) -> int:
    """For rows from ``first`` on, find two more so that the columns in two of the three are many.

    ``users`` lists the columns of each row. Each row's triple goes to ``partners`` and the amount
    of those columns to ``loads``, as far as there is room. Return the work done.
    """
    shared, single = np.zeros(len(user_starts)), np.zeros(len(user_starts))
    near, sides = np.zeros(len(user_starts), np.int64), np.zeros(len(amounts))
    work = 0
    for place in range(len(loads)):
        row, count = first + place, 0
        for column in users[user_starts[row] : user_starts[row + 1]]:
            sides[column] = 1
            for other in rows[starts[column] : starts[column + 1]]:
                if shared[other] == 0:
                    near[count] = other
                    count += 1
                shared[other] += amounts[column]
        for second in near[:count]:
            if not 0.3 < shared[second] < 0.9:  # one pair of a violated triple shares a third
                continue
            for third in near[:count]:
                single[third] = shared[third]
            for column in users[user_starts[second] : user_starts[second + 1]]:
                for third in rows[starts[column] : starts[column + 1]]:
                    single[third] += amounts[column] * (1 - 2 * sides[column])
                work += starts[column + 1] - starts[column]
            for third in near[:count]:
                load = shared[second] + single[third]
                if load > loads[place] and third != row and third != second:
                    loads[place], partners[place, 0], partners[place, 1] = load, second, third
            work += count
        for other in near[:count]:
            shared[other] = 0
        for column in users[user_starts[row] : user_starts[row + 1]]:
            sides[column] = 0
    return work
