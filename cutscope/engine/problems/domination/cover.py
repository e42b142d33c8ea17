"""Every variant is one covering problem: minimise c·x with A·x ≥ f over binary x."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Bools, Floats, Indices, Integers
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.solving.model import Model


@dataclass(frozen=True, eq=False)
class Cover:
    """Row v of the square, sparse ``matrix`` says how much each node gives to v's need.

    All entries off the diagonal are 1. A node with an empty column serves nobody.
    """

    matrix: Any
    needs: Integers
    costs: Floats

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.needs)

    @cached_property
    def transpose(self) -> Any:
        """The matrix by columns: row v lists whom v serves."""
        return self.matrix.T.tocsr()

    @cached_property
    def entry_rows(self) -> Indices:
        """The row of each stored entry."""
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.matrix.indptr))

    @cached_property
    def is_useful(self) -> Bools:
        """Which nodes serve anybody."""
        return np.bincount(self.matrix.indices, minlength=self.size) > 0

    def received(self, is_chosen: Array) -> Integers:
        """Return what each node gets from a set."""
        return np.asarray(self.matrix @ is_chosen.astype(np.int64))

    def cost(self, is_chosen: Bools) -> float:
        """Return what a set costs."""
        return math.fsum(self.costs[is_chosen].tolist())

    def forced(self) -> Bools:
        """Mark the nodes without which some need cannot be met (Neto 2019, 5.2.2 and 5.4.1)."""
        spare = self.received(np.ones(self.size, bool)) - self.needs
        is_forced = np.zeros(self.size, bool)
        is_forced[self.matrix.indices[self.matrix.data > spare[self.entry_rows]]] = True
        return is_forced

    def left(self, needs: Integers, is_gone: Bools) -> "Cover":
        """Return the problem with lower needs, and without the service of some nodes."""
        needs, matrix = np.maximum(needs, 0), self.matrix.copy()
        amounts = np.minimum(matrix.data, needs[self.entry_rows]) * ~is_gone[matrix.indices]
        matrix.data = amounts.astype(np.int32)
        matrix.eliminate_zeros()
        return Cover(matrix, needs, self.costs)

    def after_taking(self, is_taken: Bools) -> "Cover":
        """Return what is left to do once some nodes are chosen."""
        return self.left(self.needs - self.received(is_taken), is_taken)

    def among(self, nodes: Array) -> "Cover":
        """Return the problem on some nodes, in their order."""
        return Cover(self.matrix[nodes][:, nodes], self.needs[nodes], self.costs[nodes])

    def block(self, first: int, end: int) -> "Cover":
        """Return the problem on consecutive nodes that no other node serves."""
        starts = self.matrix.indptr[first : end + 1]
        slots = slice(starts[0], starts[-1])
        parts = self.matrix.data[slots], self.matrix.indices[slots] - first, starts - starts[0]
        matrix = type(self.matrix)(parts, shape=(end - first,) * 2)
        return Cover(matrix, self.needs[first:end], self.costs[first:end])

    def model(self, lower: Array, upper: Array, *, integer: bool = True) -> Model:
        """Return the integer program within some bounds, or its relaxation."""
        builder = ModelBuilder()
        x = builder.columns("x", self.size, lower, upper, integer=integer)
        rows = builder.rows("demand", self.size, self.needs)
        builder.add(rows[self.entry_rows], self.matrix.indices, self.matrix.data)
        builder.charge(x, self.costs * upper)
        return builder.build()


def sparse_parts(matrix: Any) -> tuple[Indices, Indices, Indices]:
    """Return the starts, columns and values of sorted rows, in the one type that kernels take."""
    matrix.sort_indices()
    starts, columns, values = matrix.indptr, matrix.indices, matrix.data
    return np.asarray(starts, np.int32), np.asarray(columns, np.int32), np.asarray(values, np.int32)
