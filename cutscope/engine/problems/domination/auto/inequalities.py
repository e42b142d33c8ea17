"""Covering rows as bare lists of entries, which are quick to filter and to join."""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats
from cutscope.engine.problems.domination.cover import Cover
from cutscope.engine.solving.model import Cuts


class Inequalities(NamedTuple):
    """Inequalities with whole, positive coefficients. The entries are sorted by row."""

    rows: Array
    columns: Array
    amounts: Floats
    needs: Floats

    @classmethod
    def of(cls, cover: Cover) -> "Inequalities":
        """Return a cover's rows that need anything."""
        entries = cover.entry_rows, cover.matrix.indices, cover.matrix.data.astype(float)
        return cls(*entries, cover.needs.astype(float)).among(cover.needs > 0)

    @classmethod
    def from_cuts(cls, cuts: Cuts) -> "Inequalities":
        """Undo `as_cuts`."""
        rows = np.repeat(np.arange(cuts.size), np.diff(cuts.rows.starts))
        return cls(rows, cuts.rows.columns, -cuts.rows.values, -cuts.limits)

    def as_cuts(self) -> Cuts:
        """Return the rows in the form that models take."""
        return Cuts.of(0, self.starts(), self.columns, -self.amounts, -self.needs)

    def starts(self) -> Array:
        """Return each row's first entry, and then the number of entries."""
        return np.searchsorted(self.rows, np.arange(len(self.needs) + 1))

    def among(self, is_kept: Bools) -> "Inequalities":
        """Return some of the rows."""
        stays = is_kept[self.rows]
        rows = (is_kept.cumsum() - 1)[self.rows[stays]]
        return Inequalities(rows, self.columns[stays], self.amounts[stays], self.needs[is_kept])

    def followed_by(self, more: "Inequalities") -> "Inequalities":
        """Return both sets of rows."""
        pairs = zip(self, more._replace(rows=more.rows + len(self.needs)), strict=True)
        return Inequalities(*map(np.concatenate, pairs))

    def slacks(self, point: Array) -> Floats:
        """Return by how much a point exceeds each need."""
        given = np.bincount(self.rows, self.amounts * point[self.columns], len(self.needs))
        return np.asarray(given - self.needs)

    def lists(self, columns: int) -> tuple[Array, Array, Floats]:
        """List each column's rows and then each row's columns. Rows are numbered after columns."""
        # Short integers are sorted in linear time.
        order = self.columns.astype(np.min_scalar_type(columns)).argsort(kind="stable")
        owners = np.concatenate((self.columns, self.rows + columns))
        starts = np.bincount(owners + 1, minlength=columns + len(self.needs) + 1).cumsum()
        others = np.concatenate((self.rows[order] + columns, self.columns))
        amounts = np.concatenate((self.amounts[order], self.amounts))
        return starts.astype(np.uint32), others.astype(np.uint32), amounts
