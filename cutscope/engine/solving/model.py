"""Linear models and cuts, as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutscope.engine.arrays import Array, Bools, Floats, Indices


class Rows(NamedTuple):
    """A sparse matrix. Row r owns the slots ``starts[r]:starts[r + 1]``, a column at most once."""

    starts: Indices
    columns: Indices
    values: Floats

    def row(self, index: int) -> tuple[Indices, Floats]:
        """Return one row's columns and coefficients."""
        slots = slice(self.starts[index], self.starts[index + 1])
        return self.columns[slots], self.values[slots]

    def times(self, point: Array) -> Floats:
        """Return the left side of every row at a point."""
        count = len(self.starts) - 1
        owners = np.repeat(np.arange(count), np.diff(self.starts))
        return np.bincount(owners, self.values * point[self.columns], count).astype(np.float64)

    @classmethod
    def stacked(cls, parts: Sequence["Rows"]) -> "Rows":
        """Put matrices below each other."""
        offsets = np.cumsum([0, *(len(part.columns) for part in parts)])
        ends = (part.starts[1:] + offset for part, offset in zip(parts, offsets, strict=False))
        return cls(
            np.concatenate(([0], *ends), dtype=np.int32),
            np.concatenate((np.empty(0, np.int32), *(part.columns for part in parts))),
            np.concatenate((np.empty(0), *(part.values for part in parts))),
        )


class Cuts(NamedTuple):
    """The inequalities ``rows``·x ≤ ``limits``.

    ``families`` indexes the narrator's families. A cut's tag is how its family remembers what
    the row does not tell, such as the face that it was found in: a number, or else any object.
    """

    rows: Rows
    limits: Floats
    families: Indices
    tags: Array

    @property
    def size(self) -> int:
        """The number of inequalities."""
        return len(self.limits)

    @classmethod
    def of(
        cls,
        family: int,
        starts: ArrayLike,
        columns: ArrayLike,
        values: ArrayLike,
        limits: ArrayLike,
        tags: ArrayLike | None = None,
    ) -> "Cuts":
        """Make cuts of one family."""
        rows = Rows(
            np.asarray(starts, np.int32), np.asarray(columns, np.int32), np.asarray(values, float)
        )
        count = len(rows.starts) - 1
        tags = np.zeros(count, np.int64) if tags is None else np.asarray(tags, np.int64)
        return cls(rows, np.asarray(limits, float), np.full(count, family, np.int32), tags)

    @classmethod
    def listed(cls, family: int, cuts: Sequence[tuple[Array, Array, float, object]]) -> "Cuts":
        """Make cuts of one family from the columns, coefficients, limit and tag of each."""
        if not cuts:
            return NO_CUTS
        columns, values, limits, tags = zip(*cuts, strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        made = cls.of(family, starts, np.concatenate(columns), np.concatenate(values), limits)
        return made._replace(tags=np.fromiter(tags, object, len(tags)))

    @classmethod
    def stacked(cls, parts: Sequence["Cuts"]) -> "Cuts":
        """Join lists of cuts."""
        if len(parts) < 2:
            return parts[0] if parts else NO_CUTS
        return cls(
            Rows.stacked([part.rows for part in parts]),
            np.concatenate([part.limits for part in parts]),
            np.concatenate([part.families for part in parts]),
            np.concatenate([part.tags for part in parts]),
        )


NO_CUTS = Cuts.of(0, [0], [], [], [])


class Block(NamedTuple):
    """Consecutive columns or rows that share a name and are indexed like an array."""

    name: str
    first: int
    shape: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Model:
    """Minimise the cost ``costs``·x within bounds on the columns and on ``rows``·x.

    Attributes
    ----------
    unit, offset
        A cost c is the value ``unit``·c + ``offset`` to the user. Maximising has a negative unit.
    """

    costs: Floats
    lower: Floats
    upper: Floats
    is_integer: Bools
    rows: Rows
    row_lower: Floats
    row_upper: Floats
    column_blocks: tuple[Block, ...]
    row_blocks: tuple[Block, ...]
    unit: float = 1.0
    offset: float = 0.0

    def value(self, cost: float) -> float:
        """Turn a cost into the user's sign and units."""
        return self.unit * cost + self.offset

    def with_cuts(self, cuts: Cuts) -> "Model":
        """Return the model with the cuts as further rows."""
        return replace(
            self,
            rows=Rows.stacked([self.rows, cuts.rows]),
            row_lower=np.concatenate((self.row_lower, np.full(cuts.size, -np.inf))),
            row_upper=np.concatenate((self.row_upper, cuts.limits)),
            row_blocks=(*self.row_blocks, Block("cut", len(self.row_lower), (cuts.size,))),
        )
