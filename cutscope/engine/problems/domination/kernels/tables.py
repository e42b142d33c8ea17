"""Joining two tables of a dynamic program: out[k] = min(first[i] + second[j]) over moves.

A move is a triple (k, i, j). Each node has a few of its own, and those of the tables are all their
combinations.
"""

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.jit import kernel


@kernel
def combined_moves(moves: Integers, axes: Integers, wanted: int) -> Integers:
    """Combine the moves of some nodes; unless ``wanted`` is -1, only those that end in that entry.

    A row of ``axes`` has a node's first move and the one after its last, its number of states in
    the output, and its strides in the output and in both inputs.
    """
    combined = np.zeros((1, 3), np.int64)
    for axis in range(len(axes) - 1, -1, -1):
        state, count = wanted // axes[axis, 3] % axes[axis, 2], 0
        for move in range(axes[axis, 0], axes[axis, 1]):
            count += wanted < 0 or moves[move, 0] == state
        longer, place = np.zeros((count * len(combined), 3), np.int64), 0
        for move in range(axes[axis, 0], axes[axis, 1]):
            if wanted < 0 or moves[move, 0] == state:
                for old in range(len(combined)):
                    for part in range(3):
                        step = moves[move, part] * axes[axis, 3 + part]
                        longer[place, part] = combined[old, part] + step
                    place += 1
        combined = longer
    return combined


@kernel
def join(out: Floats, first: Floats, second: Floats, outer: Integers, inner: Integers) -> None:
    """Lower the entries of ``out`` by every sum of an outer and an inner move."""
    for high in range(len(outer)):
        k, i, j = outer[high, 0], outer[high, 1], outer[high, 2]
        for low in range(len(inner)):
            value = first[np.uint64(i + inner[low, 1])] + second[np.uint64(j + inner[low, 2])]
            entry = np.uint64(k + inner[low, 0])  # unsigned indices skip the test for a sign
            out[entry] = min(out[entry], value)
