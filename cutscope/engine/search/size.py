"""How large a model is, and whether it is worth building. The registry imports this."""

from typing import NamedTuple

from cutscope.engine.solving.model import Model

#: In nonzeros. Above the first HiGHS seldom gets past its root; above the second it needs
#: gigabytes.
LARGE, TOO_LARGE = 250_000, 5_000_000
#: The same for the rows of an extended formulation.
MANY_ROWS, TOO_MANY_ROWS = 50_000, 1_000_000


class Size(NamedTuple):
    """The dimensions of a model, which a method works out before it builds one."""

    columns: int
    rows: int
    nonzeros: int

    @classmethod
    def of(cls, model: Model) -> "Size":
        """Measure a model that has been built."""
        return cls(len(model.costs), len(model.row_lower), len(model.rows.values))

    def __str__(self) -> str:
        return f"{self.columns:,} columns, {self.rows:,} rows and {self.nonzeros:,} nonzeros"

    def plus(self, other: "Size") -> "Size":
        """Return the size of both parts together."""
        return Size(*(own + more for own, more in zip(self, other, strict=True)))

    def phase(self, verb: str) -> str:
        """Word a phase that does something to the model, with a warning if it is large."""
        if self.nonzeros > LARGE:
            return f"{verb} a large model of {self}, which may be slow and take much memory"
        return f"{verb} a model of {self}"

    def objection(self, way_out: str) -> str | None:
        """Refuse a model that is too large, in the words of `Method.supports`."""
        if self.nonzeros > TOO_LARGE:
            return f"its model would have {self}, and the limit is {TOO_LARGE:,}. {way_out}"
        return None

    def linear_phase(self, verb: str) -> str:
        """Word a phase that does something to an extended formulation."""
        warning = ", which may take minutes" if self.rows > MANY_ROWS else ""
        return f"{verb} a linear program of {self}{warning}"

    def linear_objection(self, way_out: str) -> str | None:
        """Refuse an extended formulation that is too large, in the words of `Method.supports`."""
        if self.rows > TOO_MANY_ROWS:
            return f"it would have {self}, and the limit is {TOO_MANY_ROWS:,} rows. {way_out}"
        return None

    def forecast(self) -> str:
        """Tell the size of an extended formulation, in the words of `Method.forecast`."""
        return f"{self.linear_phase('Builds')}."
