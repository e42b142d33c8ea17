"""Tells the rounds of a cutting-plane method: in the plane, or else on the graph."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.linear_program.ledger import Ledger
from cutscope.engine.problems.linear_program.oracle import SUM, TANGENT
from cutscope.engine.problems.linear_program.plane import Plane, hull, plane_of, written
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Mark, Tone, number_text
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.plots import Dots, Lines, Part, Plot

#: After so many rounds, only rounds that are a tenth further on are told.
_ALL_TOLD = 60
_MOST_TERMS = 5


class Step(NamedTuple):
    """A round.

    Attributes
    ----------
    inner, moved
        The in point before and after the round, if the scheme has one.
    separated
        The point between that and the optimum which the cuts were found for.
    points
        The optima that the cuts were to cut off together.
    found
        The best feasible point that a scheme without an in point has come upon.
    """

    number: int
    optimum: Floats
    cuts: Cuts
    inner: Floats | None
    moved: Floats | None
    separated: Floats | None
    points: list[Floats]
    found: Floats | None


class Story:
    """Sends a bounded number of illustrations."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._program = ledger, ledger.program
        self._plane, self._next = plane_of(ledger.program), 0.0
        self._outs: list[tuple[int, float]] = []
        self._ins: list[tuple[int, float]] = []
        self._blank = marks_alone(self._program.graph)

    def wants(self, number: int) -> bool:
        """Say whether a round is to be told."""
        if number < self._next:
            return False
        self._next = 1.1 * number if number >= _ALL_TOLD else 0
        return True

    def tell(self, step: Step, earlier: Cuts) -> None:
        """Show the points of a round and its cuts, over the relaxation before it."""
        inside = step.found if step.moved is None else step.moved
        opening = f"Round {step.number:,}: the relaxation's optimum is worth "
        opening += self._note(self._outs, step.number, step.optimum)
        if inside is not None:
            noun = "best feasible" if step.moved is None else "in"
            opening += f", and the {noun} point {self._note(self._ins, step.number, inside)}"
        target = "that point" if inside is None else "the optimum"
        if step.separated is not None and not np.array_equal(step.separated, step.optimum):
            target = "the separation point between them"
        elif len(step.points) > 1:
            target = f"{len(step.points):,} optima at once"
        caption = f"{opening}. {self._named(step.cuts)} {target}."
        if self._plane:
            self._emit(caption, self._plane.plot(*_parts(self._plane, step), cuts=earlier))
            return
        marks = (
            self._rows("Constraint in use", Tone.THIRD, earlier),
            self._rows("Constraint added", Tone.FIRST, step.cuts),
        )
        self._emit(caption, self._chart(), marks=marks)

    def tell_lattice(
        self, number: int, z: Floats, column: int | None, value: Fraction, cut: Cuts, earlier: Cuts
    ) -> None:
        """Show a lexicographic optimum whose ``column``, or else its objective, is fractional."""
        worth = self._note(self._outs, number, z)
        name = "the objective, in its least steps," if column is None else ""
        name = name or self._program.variable_name(column or 0)
        shown = value if value.denominator < 10**4 else number_text(float(value))
        caption = (
            f"Round {number:,}: the lexicographic optimum is worth {worth}, and {name} is {shown}. "
            f"The cut {self._written(cut)} removes it, and no whole point."
        )
        if plane := self._plane:
            line = Lines(plane.lines(cut), Tone.FIRST, "New cut")
            dot = plane.dots(z, Tone.FIRST, "Lexicographic optimum", "z", 1.8)
            self._emit(caption, plane.plot(line, dot, cuts=earlier))
            return
        fractional = self._program.variables[[] if column is None else [column]]
        marks = (
            Highlight("Variable in the cut", Tone.THIRD, self._program.variables[cut.rows.columns]),
            Highlight("First fractional variable", Tone.FIRST, fractional),
        )
        self._emit(caption, self._chart(), marks=marks)

    def close(self, cuts: Cuts) -> None:
        """Show where the run has ended."""
        ledger, plane = self._ledger, self._plane
        count = f"{cuts.size:,} cut{'s' * (cuts.size != 1)}"
        if ledger.point is None:
            self._emit(
                f"No solution after {count}.", plane.plot(cuts=cuts) if plane else self._chart()
            )
            return
        name = "Optimum" if ledger.is_settled else "Best solution"
        last = self._outs[-1][0] + 1 if self._outs else 1
        caption = f"{name} after {count}: {self._note(self._ins, last, ledger.point)}."
        if plane:
            self._emit(caption, plane.plot(*plane.solution_parts(ledger.point, name), cuts=cuts))
        else:
            used = self._rows("Constraint in use", Tone.THIRD, cuts)
            self._emit(caption, self._chart(), marks=(used,))

    def _emit(self, caption: str, plot: Plot, marks: tuple[Mark, ...] = ()) -> None:
        run = self._ledger.run
        run.emit(Illustration(run.seconds, caption, marks, (plot,), drawing=self._blank))

    def _note(self, series: list[tuple[int, float]], number: int, point: Floats) -> str:
        """Add a point's value to the chart, and write it."""
        model = self._program.model
        series.append((number, model.value(float(model.costs @ point))))
        return rounded_text(series[-1][1])

    def _chart(self) -> Plot:
        parts: list[Part] = []
        for series, tone, name in (
            (self._outs, Tone.FIRST, "Relaxation"),
            (self._ins, Tone.THIRD, "Feasible"),
        ):
            values = np.array(series, float).reshape(-1, 2)
            parts += Lines((values,) if series else (), tone, name), Dots(values[-1:], tone)
        return Plot("Both sides of the optimum", tuple(parts), "round", "objective")

    def _rows(self, name: str, tone: Tone, cuts: Cuts) -> Highlight:
        rows = np.unique(cuts.tags[cuts.families != SUM] // 2)
        return Highlight(name, tone, self._program.constraints[rows])

    def _named(self, cuts: Cuts) -> str:
        """Begin a sentence on what some cuts cut off."""
        if cuts.size > 1:
            return f"Together, {cuts.size:,} constraints cut off"
        if cuts.families[0] == SUM:
            return f"A weighted sum of {cuts.tags[0]:,} constraints cuts off"
        name = self._program.constraint_name(cuts.tags[0] // 2)
        return (
            f"{'A tangent to' if cuts.families[0] == TANGENT else 'The constraint'} {name} cuts off"
        )

    def _written(self, cut: Cuts) -> str:
        _, columns, values = cut.rows
        names = map(self._program.variable_name, columns[:_MOST_TERMS].tolist())
        rest = " …" * (len(columns) > _MOST_TERMS)
        return (
            f"{written(values[:_MOST_TERMS].tolist(), names)}{rest} ≤ {number_text(cut.limits[0])}"
        )


def _parts(plane: Plane, step: Step) -> list[Part]:
    parts: list[Part] = [plane.level(step.optimum)]
    if len(step.points) > 1:
        points = np.array(step.points)
        parts += plane.area(plane.within(hull(points)), Tone.SECOND, "Hull of the optima", 0.25)
        parts.append(plane.dots(points[1:], Tone.SECOND, "Earlier optima"))
    parts.append(Lines(plane.lines(step.cuts), Tone.FIRST, "New cut"))
    if step.found is not None:
        parts.append(plane.dots(step.found, Tone.THIRD, "Best feasible point", size=1.8))
    if step.inner is None or step.moved is None:
        return [*parts, plane.dots(step.optimum, Tone.FIRST, "Relaxation's optimum", size=1.8)]
    segment = plane.within(np.array([step.inner, step.optimum]))
    parts.append(Lines((segment,) if len(segment) else (), Tone.SECOND))
    if step.moved is not step.inner:
        parts.append(plane.dots(step.inner, Tone.FADED, "In point before"))
    parts.append(plane.dots(step.moved, Tone.THIRD, "In point", "in", 1.8))
    parts.append(plane.dots(step.optimum, Tone.FIRST, "Out point", "out", 1.8))
    if step.separated is not None:
        parts.append(plane.dots(step.separated, Tone.SECOND, "Separation point", "sep", 1.3))
    return parts
