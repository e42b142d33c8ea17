"""Borůvka's algorithm (1926): every piece takes its lightest edge, and the pieces merge."""

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.jit import kernel, subroutine


@kernel
def merge_pieces(
    edges: Indices, weights: Floats, heaviest: float, pieces: Indices, count: int, is_taken: Array
) -> int:
    """Join ``count`` pieces by edges up to a weight, and return how many are left.

    ``pieces`` has each node's piece, before and after. Of equal edges the first is taken, so no
    cycle closes.
    """
    links, size = np.empty((len(edges) + 1, 3), np.uint32), 0
    for edge in range(len(edges)):
        if weights[edge] <= heaviest:
            u, v = pieces[edges[edge, 0]], pieces[edges[edge, 1]]
            links[size, 0], links[size, 1], links[size, 2] = u, v, edge
            size += u != v
    # A round at least halves the pieces that have links, so their numbers fit in twice the count.
    merged, lightest = np.empty(2 * count, np.uint32), np.empty(count)
    picks, renamed = np.empty(count, np.uint32), np.empty(2 * count, np.uint32)
    first, end = 0, count
    while size:
        for piece in range(end - first):
            lightest[piece], picks[piece] = np.inf, size
        for link in range(size):
            weight = weights[links[link, 2]]
            for side in range(2):
                piece = links[link, side]
                is_lighter = weight < lightest[piece]
                picks[piece] = link if is_lighter else picks[piece]
                lightest[piece] = weight if is_lighter else lightest[piece]
        own = merged[first:end]
        first, end = end, end + _contract(links, size, picks, own, end, is_taken)
        kept = 0
        for link in range(size):
            u, v = own[links[link, 0]], own[links[link, 1]]
            links[kept, 0], links[kept, 1], links[kept, 2] = u - first, v - first, links[link, 2]
            kept += u != v
        size = kept
    count = 0
    for piece in range(end - 1, -1, -1):
        if piece >= first or merged[piece] == 0:
            renamed[piece], count = count, count + 1
        else:
            renamed[piece] = renamed[merged[piece]]
    for node in range(len(pieces)):
        pieces[node] = renamed[pieces[node]]
    return count


@subroutine
def _contract(
    links: Array, size: int, picks: Array, merged: Array, number: int, is_taken: Array
) -> int:
    """Take the picked links, and number the merged pieces from ``number``. Return their count.

    A piece without a link gets 0.
    """
    count = 0
    for piece in range(len(merged)):
        link, merged[piece] = picks[piece], 0
        if link < size:
            is_taken[links[link, 2]] = 1
            other = links[link, 0] ^ links[link, 1] ^ piece
            # The two that pick each other are the middle of their tree. A pick becomes a parent.
            if other > piece and picks[other] == link:
                merged[piece], count = number + count, count + 1
            picks[piece] = other
        else:
            picks[piece] = piece
    for piece in range(len(merged)):
        top = piece
        while merged[top] == 0 and picks[top] != top:
            top = picks[top]
        below = piece
        while below != top:
            merged[below], below = merged[top], picks[below]
    return count
