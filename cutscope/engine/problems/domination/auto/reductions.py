"""Rules that shrink a covering problem and keep one of its best solutions."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Bools, Integers
from cutscope.engine.problems.domination.cover import Cover, sparse_parts
from cutscope.engine.problems.domination.kernels.dominance import strike_dominated

#: Along a path each pass removes a few nodes only, so passes that gain so little are counted.
_LITTLE, _MOST_IDLE_PASSES = 0.01, 12


class Reduced(NamedTuple):
    """The nodes that are taken for good, and what is left to do for ``nodes``."""

    is_taken: Bools
    nodes: Integers
    cover: Cover


def reduce(cover: Cover, is_allowed: Bools, should_stop: Callable[[], bool]) -> Reduced:
    """Take what is free or forced, and strike implied rows and replaceable nodes, in turns."""
    is_taken = cover.costs <= 0
    cover = cover.left(cover.needs - cover.received(is_taken), is_taken | ~is_allowed)
    idle_passes = 0
    while idle_passes < _MOST_IDLE_PASSES and (entries := cover.matrix.nnz) and not should_stop():
        cover = cover.left(cover.needs, _dominated(cover, should_stop, are_rows=False))
        if (is_forced := cover.forced()).any():
            is_taken |= is_forced
            cover = cover.after_taking(is_forced)
        is_implied = _dominated(cover, should_stop, are_rows=True)
        cover = cover.left(cover.needs * ~is_implied, np.zeros(cover.size, bool))
        if cover.matrix.nnz == entries:
            break
        idle_passes += cover.matrix.nnz > (1 - _LITTLE) * entries
    nodes = np.flatnonzero(cover.is_useful | (cover.needs > 0))
    return Reduced(is_taken, nodes, cover.among(nodes))


def _dominated(cover: Cover, should_stop: Callable[[], bool], *, are_rows: bool) -> Bools:
    lines, across = (cover.matrix, cover.transpose)[:: 1 if are_rows else -1]
    lists = *sparse_parts(lines), *sparse_parts(across)[:2]
    ranks = np.array(cover.needs if are_rows else cover.costs, float)
    is_struck, done = np.zeros(cover.size, bool), 0
    while done < cover.size and not should_stop():
        done = strike_dominated(*lists, ranks, cover.needs, are_rows, is_struck, done)
    return is_struck
