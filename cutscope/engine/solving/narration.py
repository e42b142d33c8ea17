"""Turning the columns and rows of a model into marks and words.

A search sends bare arrays, which cost next to nothing. Only what somebody looks at is narrated.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.solving.marks import Bars, Mark, Shares, number_text
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.plots import Plot


class Family(NamedTuple):
    """A kind of inequality."""

    id: str
    title: str


#: The multiple-points scheme adds up cuts of any families. Its index is 0 in every narrator.
COMBINED = Family("combined", "Combined")


class Inequality(NamedTuple):
    """One cut: ``values``·x[``columns``] ≤ ``limit``."""

    columns: Indices
    values: Floats
    limit: float
    family: int
    tag: Any

    @classmethod
    def among(cls, cuts: Cuts, index: int) -> "Inequality":
        """Take one of a list of cuts."""
        columns, values = cuts.rows.row(index)
        family, tag = int(cuts.families[index]), cuts.tags.item(index)
        return cls(columns, values, float(cuts.limits[index]), family, tag)

    def violation(self, point: Array) -> float:
        """Return by how much a point exceeds the limit."""
        return float(self.values @ point[self.columns]) - self.limit


@dataclass(frozen=True, eq=False)
class Explanation:
    """A cut's support with its roles, and one sentence on why it is valid.

    ``note`` tells what else is known of it, such as whether it is a facet.
    """

    marks: tuple[Mark, ...]
    reason: str
    note: str = ""
    bars: Bars | None = None
    plots: tuple[Plot, ...] = ()


class Narrator(ABC):
    """Knows what one model's columns and cuts mean. It pickles, and imports no kernel.

    All its texts are plain text, with the user's labels in them. If its explanations can have
    plots, it says so by ``has_plots``, and the canvas keeps room for them.
    """

    has_plots = False
    families: tuple[Family, ...] = (COMBINED,)

    @abstractmethod
    def column_name(self, column: int) -> str:
        """Name a column after what it stands for."""

    @abstractmethod
    def draw_point(self, point: Array) -> Shares:
        """Say how a point of the relaxation is drawn."""

    def mark_point(self, point: Array) -> tuple[Mark, ...]:
        """Return the marks that go with a point, where shares do not tell all."""
        return ()

    @abstractmethod
    def draw_columns(self, columns: Indices) -> tuple[Mark, ...]:
        """Highlight what some columns stand for."""

    @abstractmethod
    def draw_fixings(self, columns: Indices, lower: Array, upper: Array) -> tuple[Mark, ...]:
        """Show the columns whose bounds a node of the search tree has narrowed."""

    @abstractmethod
    def _explain(self, cut: Inequality) -> Explanation:
        """Explain a cut of one of the problem's own families."""

    def explain(self, cut: Inequality) -> Explanation:
        """Explain a cut."""
        if self.families[cut.family] != COMBINED:
            return self._explain(cut)
        return Explanation(
            self.draw_columns(cut.columns),
            f"It is a weighted sum of {cut.tag} valid inequalities, chosen so that it cuts off "
            "several recent points at once.",
        )

    def write(self, cut: Inequality, most_terms: int | None = None) -> str:
        """Write an inequality out, with at most so many of its terms."""
        sign = -1 if len(cut.values) and (cut.values < 0).all() else 1
        terms = []
        for place in np.argsort(sign * cut.values < 0, kind="stable")[:most_terms]:
            value = sign * float(cut.values[place])
            factor = "" if abs(value) == 1 else f"{number_text(abs(value))} "
            terms.append(f"{'−' if value < 0 else '+'} {factor}")
            terms[-1] += self.column_name(int(cut.columns[place]))
        if hidden := len(cut.columns) - len(terms):
            terms.append(f"… ({hidden:,} more)")
        left = " ".join(terms).removeprefix("+ ") or "0"
        return f"{left} {'≤' if sign > 0 else '≥'} {number_text(sign * cut.limit)}"

    def write_fixing(self, column: int, lower: float, upper: float) -> str:
        """Write the bounds of a column."""
        name = self.column_name(column)
        if lower == upper:
            return f"{name} = {number_text(lower)}"
        return f"{number_text(lower)} ≤ {name} ≤ {number_text(upper)}"
