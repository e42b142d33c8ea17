"""The move of the local search: restore a deleted node, and delete others until it fits."""

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Indices, Integers
from cutscope.engine.jit import kernel, subroutine


@subroutine
def _uniform(state: Integers) -> float:
    """Return a number in (0, 1] from a linear congruential generator."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return float(((state[0] >> 33) & 0x7FFFFFFF) + 1) / 2.0**31


@subroutine
def _reach(
    starts: Integers, neighbours: Indices, is_deleted: Bools, queue: Indices, k: int
) -> tuple[int, int]:
    """List up to k + 1 nodes of the component of ``queue[0]``. Return how many, and the work."""
    size, head, work = 1, 0, 0
    is_deleted[queue[0]] = True
    while head < size <= k:
        for slot in range(starts[queue[head]], starts[queue[head] + 1]):
            other = neighbours[slot]
            work += 1
            if not is_deleted[other]:
                is_deleted[other], queue[size] = True, other
                size += 1
                if size > k:
                    break
        head += 1
    for place in range(size):
        is_deleted[queue[place]] = False
    return size, work


@kernel
def anneal(
    starts: Integers,
    neighbours: Indices,
    weights: Floats,
    k: int,
    is_deleted: Bools,
    scratch: Indices,
    state: Integers,
    temperature: float,
    visits: int,
    most_work: int,
) -> tuple[int, int]:
    """Visit the nodes in turn, keeping a separator. Return the visits made and the work done.

    ``state`` holds the random generator and the next node; ``scratch`` has the shape (2, n + 1).
    """
    queue, victims = scratch[0], scratch[1]
    node, done, work = state[1], 0, 0
    while done < visits and work < most_work:
        if is_deleted[node]:
            allowance = weights[node] - temperature * np.log(_uniform(state))
            queue[0], count = node, 0
            while allowance >= 0:
                size, steps = _reach(starts, neighbours, is_deleted, queue, k)
                work += steps + 8
                if size <= k:
                    break
                victim = queue[1]
                for _ in range(3):  # near nodes are the likeliest to split the component
                    victim = queue[1 + int((k - 1e-6) * _uniform(state) ** 2)]
                    if weights[victim] <= allowance:
                        break
                is_deleted[victim], victims[count] = True, victim
                allowance -= weights[victim]
                count += 1
            if allowance < 0:
                is_deleted[node] = True
                for place in range(count):
                    is_deleted[victims[place]] = False
        node = node + 1 if node + 1 < len(weights) else 0
        done += 1
        work += 1
    state[1] = node
    return done, work
