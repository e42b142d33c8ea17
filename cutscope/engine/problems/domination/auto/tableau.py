"""The linear relaxation of a piece, with cuts, for the dual simplex method of the kernel."""

import math
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.problems.domination.auto.inequalities import Inequalities
from cutscope.engine.problems.domination.cover import Cover
from cutscope.engine.problems.domination.kernels import simplex
from cutscope.engine.problems.domination.kernels.simplex import (
    LOWER,
    PLACE,
    REDUCED_COST,
    ROW_AT,
    UPPER,
    VALUE,
    WAY,
    WEIGHT,
)

#: The inverse of the largest basis takes 50 MB.
MOST_BASICS = 2500
#: Costs are lowered at random by up to this share, so that few pivots tie.
_MOST_NUDGE = 1e-4
_TIGHT = 1e-6
#: What a call from Python costs, in the kernel's units of work.
_CALL = 5000


class Basis(NamedTuple):
    """All that it takes to return to a node of the search, while the rows stay the same."""

    table: Floats
    places: Integers
    inverse: Floats


class Tableau:
    """A relaxation whose columns are a cover's useful ``nodes``. Bounds only ever get narrower.

    The nudges of the costs lower the bound by less than ``precision``. ``work`` adds up.
    """

    def __init__(self, cover: Cover, precision: float, random: np.random.Generator) -> None:
        self.nodes = np.flatnonzero(cover.is_useful)
        self.costs, self.columns, self.work = cover.costs[self.nodes], len(self.nodes), 0
        columns = (cover.is_useful.cumsum() - 1)[cover.matrix.indices]
        self.demands = Inequalities.of(cover)._replace(columns=columns)
        # A power of two, so that scaling rounds nothing.
        self._unit = 2.0 ** round(math.log2(np.median(self.costs)))
        self._scaled, self._margins = self.costs / self._unit, np.zeros(self.columns)
        nudge = min(_MOST_NUDGE, precision / self.costs.sum())
        self._nudged = self._scaled * (1 - nudge * random.random(self.columns))
        room = min(self.columns + 2, MOST_BASICS) | 1  # an odd width spreads a column over caches
        self._inverse, self.size = np.zeros((room, room)), 0
        self._set_rows(self.demands)
        self._table, self._places = _basic(self.columns + len(self.rows.needs))
        self._table[UPPER, : self.columns] = 1
        self.restart()

    @property
    def point(self) -> Floats:
        """The columns' values."""
        return self._table[VALUE, : self.columns]

    @property
    def slacks(self) -> Floats:
        """The rows' slacks."""
        return self._table[VALUE, self.columns :]

    def restart(self) -> None:
        """Go back to the basis of all slacks, and so forget all rounding errors."""
        table, own = self._table, self._table[:, : self.columns]
        self._inverse[: self.size, : self.size] = self.size = 0
        table[REDUCED_COST], table[WAY], table[WEIGHT], self._places[PLACE] = 0, 0, 1, -1
        own[VALUE], own[REDUCED_COST], own[WAY] = own[LOWER], self._nudged, own[UPPER] - own[LOWER]
        self.slacks[:] = self.rows.slacks(self.point)

    def solve(self, most_rise: float, most_work: int) -> tuple[int, float]:
        """Pivot; return the kernel's ending, and by how much the value has risen."""
        state = *self._lists, self._table, self._places, self._inverse, *self._scratch
        ending, self.size, rise, work = simplex.pivot(
            *state, self.columns, self.size, most_rise / self._unit, most_work
        )
        self.work += work + _CALL
        return ending, rise * self._unit

    def certify(self, cutoff: float) -> float:
        """Return a safe bound, and fix the columns that no cover up to ``cutoff`` can move."""
        state = *self._lists, self._table, self._scaled, self.rows.needs, self._margins
        self.work += len(self.rows.rows) + _CALL
        return simplex.certify(*state, cutoff / self._unit) * self._unit

    def fix(self, columns: Array | int, value: int) -> None:
        """Fix basic columns."""
        self._table[LOWER if value else UPPER, columns] = value

    def save(self) -> Basis:
        """Return a copy of the state."""
        inverse = self._inverse[: self.size, : self.size]
        return Basis(self._table.copy(), self._places.copy(), inverse.copy())

    def restore(self, basis: Basis) -> None:
        """Return to a state."""
        old, new = self.size, len(basis.inverse)
        if old > new:
            self._inverse[new:old, :old] = self._inverse[:new, new:old] = 0
        self._table[:], self._places[:], self._inverse[:new, :new] = basis
        self.size, self.work = new, self.work + new * new // 2 + _CALL

    def exchange_cuts(self, cuts: Inequalities) -> None:
        """Drop the cuts that are not tight, and add others."""
        is_kept = (self._places[PLACE] >= 0) | (self._table[VALUE] < _TIGHT)
        is_kept[: self.columns + len(self.demands.needs)] = True
        table, places = _basic(len(cuts.needs))
        table[VALUE] = cuts.slacks(self.point)
        old, self._table = self._places, np.hstack((self._table.compress(is_kept, 1), table))
        self._places = np.hstack((old.compress(is_kept, 1), places))
        self._places[1:, : self.size] = old[1:, : self.size]
        self._places[ROW_AT, : self.size] = (is_kept.cumsum() - 1)[old[ROW_AT, : self.size]]
        self._set_rows(self.rows.among(is_kept[self.columns :]).followed_by(cuts))

    def _set_rows(self, rows: Inequalities) -> None:
        self.rows, self._lists = rows, rows.lists(self.columns)
        count = self.columns + len(rows.needs)
        self._scratch = np.zeros((7, count)), np.zeros(count + len(rows.rows) + 1, np.uint32)


def _basic(count: int) -> tuple[Floats, Integers]:
    """Return the table and the places of some basic slacks."""
    table = np.zeros((6, count))
    table[UPPER], table[WEIGHT] = np.inf, 1
    return table, np.full((4, count), -1, np.int64)
