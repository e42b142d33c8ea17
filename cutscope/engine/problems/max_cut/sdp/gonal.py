"""The k-gonal inequalities: an odd number of signs cannot add up to 0, so bᵀXb ≥ 1.

They are the triangle inequalities for k = 3, and hypermetric beyond (Deza and Laurent 1997). One
is a sorted row of literals, filled up with `BLANK`: 2i stands for node i, and 2i + 1 for its
negative. A node may occur several times, so a row stays valid whatever its literals are mapped to.
"""

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.max_cut.sdp.kernels.separation import ONE, best_triangles, exchange

WIDTH = 7
BLANK = 2**15 - 2
NO_ROWS = np.empty((0, WIDTH), np.int64)

#: The pairs of places in a row, those among the first k places first.
LATER, EARLIER = np.tril_indices(WIDTH, -1)
_PROBE = np.random.default_rng(0).integers(2**44, size=WIDTH)
_LEAST_VIOLATION = 0.01


def sizes_of(rows: Array) -> Integers:
    """Return the k of each inequality."""
    sizes: Integers = (rows != BLANK).sum(axis=1)
    return sizes


def signs_of(literals: Array) -> Integers:
    """Return 1 for each node, and −1 for each negative of one."""
    signs: Integers = 1 - 2 * (literals & 1)
    return signs


def terms_of(rows: Integers, count: int) -> tuple[Array, Array, Floats, Floats]:
    """Write the slacks (bᵀXb − 1)/2 in the entries of a flattened matrix of order ``count``."""
    sizes, nodes = sizes_of(rows), rows >> 1
    is_term = sizes[:, None] > LATER
    starts = np.append(0, (sizes * (sizes - 1) // 2).cumsum()).astype(np.uint32)
    entries = (nodes[:, EARLIER] * count + nodes[:, LATER])[is_term].astype(np.uint32)
    signs = signs_of((rows[:, EARLIER] ^ rows[:, LATER])[is_term]).astype(float)
    return starts, entries, signs, (sizes - 1) / 2


def renamed(rows: Array, images: Integers) -> Integers:
    """Replace each node by its image, a literal, and cancel a node against its negative."""
    mapped = np.where(rows == BLANK, BLANK, images.take(rows >> 1, mode="clip") ^ (rows & 1))
    mapped.sort(axis=1)
    cancels = (mapped[:, :-1] ^ 1) == mapped[:, 1:]
    mapped[:, :-1][cancels] = mapped[:, 1:][cancels] = BLANK
    return _normalised(mapped)


def keys_of(rows: Integers) -> Integers:
    """Return a hash that orders the inequalities by size. A collision merely loses one."""
    keys: Integers = (rows @ _PROBE) % 2**59 + (sizes_of(rows) << 59)
    return keys


def separate(
    gram: Floats, known: Integers, most: int, largest: int, random: np.random.Generator
) -> Integers:
    """Return the new inequalities that X violates most, up to ``most`` of each size, in order.

    Triangles are enumerated. Larger sets grow by local search, mostly from parts of ``known`` ones.
    """
    count, known_keys = len(gram), keys_of(known)
    if min(count, largest) < 3:
        return NO_ROWS
    whole = (gram * ONE).astype(np.int32)
    literals = np.empty(((count - 1) * (count - 2) // 2, 3), np.int64)
    squares = np.empty(len(literals), np.int64)
    best_triangles(whole, literals, squares)
    found = [_deepest(literals, squares, known_keys, most)]
    for size in range(5, min(largest, count) + 1, 2):
        literals, kept = _parts(_seeds(known, count, most, random), size, random)
        squares = np.empty(most, np.int64)
        exchange(whole, literals, kept, squares)
        found.append(_deepest(literals, squares, known_keys, most))
    return np.concatenate(found)


def _seeds(known: Integers, count: int, most: int, random: np.random.Generator) -> Integers:
    """Draw known inequalities and single nodes, so that no set depends on a smaller one's luck."""
    singles = np.full((count, WIDTH), BLANK)
    singles[:, 0] = 2 * np.arange(count)
    return random.choice(np.concatenate((known, singles)), most)


def _parts(seeds: Integers, size: int, random: np.random.Generator) -> tuple[Integers, Integers]:
    """Return each seed's literals in random order, and how many to keep: two fewer than needed."""
    order = (random.random(seeds.shape) + (seeds == BLANK)).argsort(axis=1)[:, :size]
    kept = np.minimum(sizes_of(seeds), size - 2)
    return np.ascontiguousarray(np.take_along_axis(seeds, order, axis=1)), kept


def _deepest(literals: Integers, squares: Integers, known_keys: Integers, most: int) -> Integers:
    order = np.flatnonzero(squares < (1 - _LEAST_VIOLATION) * ONE)
    order = order[squares[order].argsort(kind="stable")[: 4 * most]]
    rows = np.full((len(order), WIDTH), BLANK)
    rows[:, : literals.shape[1]] = literals[order]
    rows = _normalised(rows)
    firsts = np.unique(np.append(known_keys, keys_of(rows)), return_index=True)[1] - len(known_keys)
    return rows[np.sort(firsts[firsts >= 0])[:most]]


def _normalised(rows: Integers) -> Integers:
    """Sort each row, and choose between b and −b."""
    rows = np.sort(rows, axis=1)
    return np.where(rows == BLANK, BLANK, rows ^ (rows[:, :1] & 1))
