"""Inequalities that hold for every cover, and that a fractional point violates."""

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.problems.domination.auto.inequalities import Inequalities
from cutscope.engine.problems.domination.kernels.parity import walk_sums

WHOLE = 1e-6
BY_CUTS = "the linear relaxation with cuts allows nothing cheaper"
_LEAST_VIOLATION, _MOST_SLACK = 0.02, 0.5
_FIRST_WALK, _LONGEST_WALK = 6, 12
_MANY, _MOST_IDLE_ROUNDS = 0.04, 30
_ROUNDS_COMPARED, _LEAST_CLOSED = 2, 0.12
_WORK_PER_ROUND, _WORK_PER_ENTRY = 400_000, 100


class Cutter:
    """Separates round after round, while that pays. ``work`` is that of the last round."""

    def __init__(self, demands: Inequalities, costs: Floats, random: np.random.Generator) -> None:
        self._demands, self._costs, self._random = demands, costs, random
        self._bounds, self.work = list[float](), 0
        self._pairs = _pairs(demands)

    def cuts(
        self, rows: Inequalities, point: Floats, bound: float, cutoff: float
    ) -> Inequalities | None:
        """Return cuts from the demands and from ``rows``, which have earlier cuts too, if any."""
        self._bounds.append(bound)
        demands, rounds = self._demands, len(self._bounds)
        covers = _residual_cuts(demands, point) if demands.amounts.max() > 1 else None
        # The bound may not move until nearly all knapsack covers are in.
        are_many = covers is not None and len(covers.needs) > _MANY * len(demands.needs)
        if self._has_stalled(point, cutoff) and not (are_many and rounds < _MOST_IDLE_ROUNDS):
            return None
        length = min(_FIRST_WALK + rounds // 3, _LONGEST_WALK)
        cuts, work = _half_cuts(rows.followed_by(self._pairs), point, length, self._random)
        self.work = work + _WORK_PER_ROUND + _WORK_PER_ENTRY * len(rows.rows)
        cuts = cuts if covers is None else cuts.followed_by(covers)
        return cuts if len(cuts.needs) else None

    def _has_stalled(self, point: Floats, cutoff: float) -> bool:
        """Say whether the last rounds gained little of the gap and of a fractional node's cost."""
        bounds, shares = self._bounds, np.minimum(point, 1 - point)
        if len(bounds) <= _ROUNDS_COMPARED:
            return False
        gap = min(cutoff - bounds[-1], float(self._costs @ shares) / max(shares.sum(), WHOLE))
        return bounds[-1] - bounds[-1 - _ROUNDS_COMPARED] <= _LEAST_CLOSED * max(gap, 0)


def _pairs(demands: Inequalities) -> Inequalities:
    """Return x + x' ≥ 1 wherever a row needs all its other columns unless it has its large one.

    Their odd cycles are {0, ½}-cuts, which the rows themselves do not give.
    """
    rows, is_large, count = demands.rows, demands.amounts > 1, len(demands.needs)
    large = np.full(count, -1)
    large[rows[is_large]] = demands.columns[is_large]
    is_critical = (large >= 0) & (np.bincount(rows, ~is_large, count) <= demands.needs)
    small = np.flatnonzero(is_critical[rows] & ~is_large)
    columns = np.column_stack((large[rows[small]], demands.columns[small])).ravel()
    ones = np.ones(len(columns))
    return Inequalities(np.arange(len(columns)) // 2, columns, ones, ones[::2])


def _residual_cuts(demands: Inequalities, point: Floats) -> Inequalities:
    """Return knapsack cover inequalities (Carr, Fleischer, Leung and Phillips 2000).

    Whatever some columns give to a row, the others must give the rest, and none of them can give
    more than that. This is (5.3) of Neto (2019). The columns to leave out are those that give 1
    and have the largest values, and each row gets the number of them that violates it most.
    """
    is_large, count = demands.amounts > 1, len(demands.needs)
    order = np.argsort(4 * demands.rows + np.where(is_large, 2, 1 - point[demands.columns]))
    rows, columns, amounts = demands.rows, demands.columns[order], demands.amounts[order]
    is_large, values, firsts = is_large[order], point[columns], demands.starts()[:-1]
    ranks, sums = np.arange(len(rows)) - firsts[rows], np.append(0, values.cumsum())
    # What follows holds if an entry is left out with those before it. A row has one large at most.
    rests = demands.needs[rows] - ranks - 1
    small = np.bincount(rows, values * ~is_large, count)[rows] - sums[1:] + sums[firsts][rows]
    large = np.bincount(rows, values * is_large, count)[rows]
    most = np.maximum.reduceat(amounts, firsts)[rows]
    lacks = 1 - (small + large * np.minimum(most, rests)) / rests.clip(1)
    lacks[is_large | (rests < 1)] = 0
    worst = np.maximum.reduceat(lacks, firsts)
    left_out = np.maximum.reduceat((ranks + 1) * (lacks == worst[rows]), firsts)
    needs, stays = demands.needs - left_out, ranks >= left_out[rows]
    cuts = Inequalities(rows[stays], columns[stays], np.minimum(amounts, needs[rows])[stays], needs)
    return cuts.among(worst > _LEAST_VIOLATION)


def _half_cuts(
    rows: Inequalities, point: Floats, length: int, random: np.random.Generator
) -> tuple[Inequalities, int]:
    """Return different {0, ½}-cuts, and the work of finding them."""
    columns, count, slacks = len(point), len(rows.needs), rows.slacks(point)
    is_up, losses = point > 0.5, np.minimum(point, 1 - point)
    is_odd = rows.amounts.astype(np.int32) & 1 == 1
    parities = (rows.needs + np.bincount(rows.rows, is_odd & is_up[rows.columns], count)) % 2 == 1
    counts = is_odd & (losses > WHOLE)[rows.columns] & (slacks < _MOST_SLACK)[rows.rows]
    odd = Inequalities(rows.rows[counts], rows.columns[counts], rows.amounts[counts], rows.needs)
    added = np.bincount(odd.rows, losses[odd.columns], count)
    firsts, ahead = np.flatnonzero(added), np.zeros(columns)
    deltas = np.append(ahead, added + slacks + 0.002 * random.random(count))
    walks = np.empty((len(firsts), length), np.int32)
    walks[:, 0], least = firsts + columns, np.full(len(firsts), 1 - 2 * _LEAST_VIOLATION)
    work = walk_sums(
        *odd.lists(columns)[:2], losses, deltas, np.append(ahead > 0, parities), walks, least
    )
    # Walks over the same rows have the same sum of their random tags.
    tags = np.append(random.integers(1, 2**56, columns + count), 0)[walks].sum(axis=1)
    walks = walks[np.unique(tags, return_index=True)[1]]
    return _halved(rows, walks[walks[:, 0] >= 0] - columns, is_up), work


def _halved(rows: Inequalities, walks: Array, is_up: Array) -> Inequalities:
    """Add up each walk's rows, which negative numbers fill up, and round half the sum."""
    cuts, members = np.nonzero(walks >= 0)[0], walks[walks >= 0]
    starts = rows.starts()
    lengths = starts[members + 1] - starts[members]
    slots = np.repeat(starts[members + 1] - lengths.cumsum(), lengths) + np.arange(lengths.sum())
    keys = np.repeat(cuts, lengths) * len(is_up) + rows.columns[slots]
    keys, entries = np.unique(keys, return_inverse=True)
    sums = np.bincount(entries, rows.amounts[slots]).astype(np.int64)
    owners, columns = np.divmod(keys, len(is_up))
    lowered = sums & is_up[columns]
    needs = np.ceil((np.bincount(cuts, rows.needs[members]) - np.bincount(owners, lowered)) / 2)
    amounts = np.minimum((sums - lowered + 1) // 2, needs[owners])
    stays = amounts > 0
    return Inequalities(owners[stays], columns[stays], amounts[stays], needs).among(needs > 0)
