"""One step of a recorded run. It is narrated only as far as somebody asks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.solving.events import (
    Bound,
    Event,
    Illustration,
    Incumbent,
    Phase,
    Round,
    Visit,
)
from cutscope.engine.solving.marks import Drawing, Mark, Shares
from cutscope.engine.solving.narration import Explanation, Inequality, Narrator
from cutscope.engine.solving.plots import Plot
from cutscope.engine.solving.tree_record import TreeRecord


@dataclass(frozen=True, eq=False)
class Search:
    """One branch-and-cut within a run, from the step of its formulation on."""

    step: int
    narrator: Narrator
    tree: TreeRecord


class Cut(NamedTuple):
    """The cut at ``place`` in a round."""

    narrator: Narrator
    round: Round
    place: int

    @property
    def inequality(self) -> Inequality:
        """Its row."""
        return Inequality.among(self.round.cuts, self.place)

    @property
    def family(self) -> str:
        """The title of its family."""
        return self.narrator.families[int(self.round.cuts.families[self.place])].title

    @property
    def violation(self) -> float:
        """By how much the point that it cut off exceeded it."""
        return self.inequality.violation(self.round.point)

    def text(self, most_terms: int | None = None) -> str:
        """Write it out in the user's labels."""
        return self.narrator.write(self.inequality, most_terms)


class Fixings(NamedTuple):
    """Columns with the bounds that a node of the search tree has narrowed them to."""

    columns: Array
    lower: Array
    upper: Array

    def texts(self, narrator: Narrator, most: int | None = None) -> list[str]:
        """Write the first of them out."""
        rows = zip(*(part[:most].tolist() for part in self), strict=True)
        return [narrator.write_fixing(*row) for row in rows]


@dataclass(frozen=True, eq=False)
class Moment:
    """The state of a run at a step, which is an event or one cut of a round.

    Attributes
    ----------
    subject
        The round or the visit whose point is in view.
    node
        The node of the search tree that the step is about. Unless there is a ``subject``, its
        visit is not on record.
    illustration
        The one that the graph shows.
    plots
        Those of the last illustration, which may outlast it.
    """

    step: int
    event: Event
    phase: Phase | None
    bound: Bound | None
    incumbent: Incumbent | None
    drawing: Drawing | None
    search: Search | None = None
    subject: Round | Visit | None = None
    cut: Cut | None = None
    node: int | None = None
    illustration: Illustration | None = None
    plots: tuple[Plot, ...] = ()

    @property
    def tree_node(self) -> int | None:
        """The node of the search tree that is in view."""
        return self.subject.node if self.subject else self.node

    def plain(self) -> "Moment":
        """Return the moment with nothing in view but its best solution or draft."""
        drawing = self.incumbent.drawing if self.incumbent else self.drawing
        bare = replace(self, subject=None, cut=None, node=None, illustration=None, plots=())
        return replace(bare, drawing=drawing)

    @cached_property
    def shares(self) -> Shares | None:
        """The point in view; an empty one for a node that has none."""
        if self.illustration:
            return self.illustration.shares
        if self.search and self.subject and self.subject.point is not None:
            return self.search.narrator.draw_point(self.subject.point)
        return None if self.tree_node is None else Shares()

    @cached_property
    def explanation(self) -> Explanation | None:
        """What the step's cut means."""
        return self.cut.narrator.explain(self.cut.inequality) if self.cut else None

    @cached_property
    def branchings(self) -> Fixings:
        """The decisions on the way to the node in view."""
        assert self.search is not None
        path = self.search.tree.branchings(self.tree_node or 0)
        return Fixings(path["column"], path["lower"], path["upper"])

    @cached_property
    def deductions(self) -> Fixings:
        """What else is known to be fixed at the step's node."""
        if not isinstance(self.subject, Visit):
            return Fixings(*(part[:0] for part in self.branchings))
        visit = self.subject
        others = ~np.isin(visit.columns, self.branchings.columns)
        return Fixings(visit.columns[others], visit.lower[others], visit.upper[others])

    @cached_property
    def marks(self) -> tuple[Mark, ...]:
        """Those of the illustration, or of the point and then the cut or the node's fixings."""
        if self.illustration:
            return self.illustration.marks
        if self.search and self.subject and self.subject.point is not None:
            return self.search.narrator.mark_point(self.subject.point) + self._search_marks()
        return self._search_marks()

    def _search_marks(self) -> tuple[Mark, ...]:
        if self.explanation:
            return self.explanation.marks
        if self.search is None or self.node is None:
            return ()
        fixed = self.subject if isinstance(self.subject, Visit) else self.branchings
        return self.search.narrator.draw_fixings(fixed.columns, fixed.lower, fixed.upper)
