"""Linear and mixed-integer programs, perhaps with convex quadratic constraints."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph import conventions
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import parameter
from cutscope.engine.problems.linear_program.plane import plane_of
from cutscope.engine.problems.linear_program.program import Parts, Program
from cutscope.engine.solving.marks import Drawing, Figure, Highlight, Summary, Tone, number_text
from cutscope.engine.solving.plots import Columns, Plot
from cutscope.engine.solving.problem import (
    Evaluation,
    Instance,
    Objective,
    Problem,
    Sense,
    Solution,
)

#: A constraint may be off by the first, times its largest coefficient if that is under 1, plus
#: the second times the sum of the sizes of its terms.
TOLERANCE, RELATIVE_TOLERANCE = 1e-6, 1e-9
_LARGEST_ENTRY = 1e15
_MOST_BARS, _MOST_NAMED = 300, 4


class ViolationError(CheckError):
    """A point is no solution."""


@dataclass(frozen=True)
class ProgramParameters:
    """The parameters of a program."""

    sense: str = parameter(
        "given",
        "Goal",
        "Whether to do as the program says (given), to minimise (min) or to maximise (max).",
        choices={"given": "As the program says", "min": "Minimise", "max": "Maximise"},
    )
    relax: bool = parameter(
        False, "Ignore integrality", "Let the integer variables take fractional values too."
    )


#: Where the precision is beyond floating point, agreeing to this share is enough.
RELATIVE_PRECISION = 1e-9

ProgramInstance = Instance[ProgramParameters]
_PARTS: WeakKeyDictionary[Graph, Parts] = WeakKeyDictionary()
_PROGRAMS: WeakKeyDictionary[ProgramInstance, Program] = WeakKeyDictionary()


def _parts_of(graph: Graph) -> Parts:
    if graph not in _PARTS:
        _PARTS[graph] = Parts.of(graph)
    return _PARTS[graph]


def program_of(instance: ProgramInstance) -> Program:
    """Return the instance in arrays."""
    if instance not in _PROGRAMS:
        graph, asked = instance.graph, instance.parameters
        is_meant_so = asked.sense == "given" and graph.weight_name == conventions.MAXIMISED
        maximise = is_meant_so or asked.sense == "max"
        _PROGRAMS[instance] = Program.of(
            graph, _parts_of(graph), maximise=maximise, relax=asked.relax
        )
    return _PROGRAMS[instance]


class LinearProgram(Problem[ProgramParameters]):
    """The point that meets all constraints and has the best objective."""

    id = conventions.LINEAR_PROGRAM
    title = "Linear program"
    help = "Optimise a linear or integer program, or watch cutting planes do it."
    parameters = ProgramParameters
    node_value_name = "value"

    def validate(self, instance: ProgramInstance) -> None:
        """Require a graph that is a convex program, with numbers that HiGHS can take."""
        graph = instance.graph
        if not len(program_of(instance).variables):
            raise InputError("The program has no variables.")
        weights = graph.node_weights, graph.edge_weights
        if not all((np.abs(own) < _LARGEST_ENTRY).all() for own in weights):
            raise InputError("Coefficients must be under 1e15 in size. Choose larger units.")

    def objective(self, instance: ProgramInstance) -> Objective:
        """Return the program's own objective."""
        program = program_of(instance)
        sense: Sense = "max" if program.model.unit < 0 else "min"
        relative = RELATIVE_PRECISION if program.precision else 0.0
        return Objective("objective", sense, program.precision, relative_precision=relative)

    def check(self, instance: ProgramInstance, solution: Solution) -> Evaluation:
        """Verify bounds and integrality exactly, and the constraints within their tolerance."""
        graph, parts, x = instance.graph, _parts_of(instance.graph), solution.nodes
        is_variable = parts.having(conventions.VARIABLE, conventions.INTEGER)
        if x.shape != is_variable.shape or not np.isfinite(x[is_variable]).all():
            raise ViolationError("Not every variable has a value.")
        is_wrong = is_variable & ((x < parts.lower) | (x > parts.upper))
        if not instance.parameters.relax:
            is_wrong |= parts.having(conventions.INTEGER) & (x != np.rint(x))
        sides, allowed = _left_sides(parts, x)
        excess = np.maximum(parts.lower - sides, sides - parts.upper)
        is_wrong |= parts.having(conventions.CONSTRAINT) & ~(excess <= allowed)
        if is_wrong.any():
            raise ViolationError(f"The solution violates {graph.label(int(is_wrong.argmax()))}.")
        factors = np.where(is_variable, x, parts.having(conventions.CONSTANT))
        value = math.fsum((graph.node_weights * factors).tolist()) + 0.0
        # Values within the precision count as equal, and the blemish lets the better one win.
        return Evaluation(value, value * program_of(instance).model.unit)

    def draw(self, instance: ProgramInstance, solution: Solution) -> Drawing:
        """Show the point in its plane, or else the variables in use and the tight constraints."""
        program = program_of(instance)
        x, is_tight = solution.nodes[program.variables], _tight(instance.graph, solution)
        marks = (
            Highlight("Variable that is not 0", Tone.THIRD, program.variables[x != 0]),
            Highlight("Tight constraint", Tone.FIRST, np.flatnonzero(is_tight)),
        )
        plots: tuple[Plot, ...] = ()
        if plane := plane_of(program):
            plots = (plane.plot(*plane.solution_parts(x, "Solution")),)
        elif len(x) <= _MOST_BARS:
            bars = Columns(np.arange(1.0, len(x) + 1), np.zeros(len(x)), x, Tone.THIRD)
            plots = (Plot("The variables", (bars,), "variable", "value"),)
        classes = np.full(instance.graph.node_count, -1, np.int32)
        return Drawing(classes, 0, "", "", marks=marks, plots=plots)

    def summarise(self, instance: ProgramInstance, solution: Solution) -> Summary:
        """Give the value, and the point itself if it is short."""
        program, value = program_of(instance), self.check(instance, solution).value
        x, (m, n) = solution.nodes[program.variables], program.shape
        used, tight = int(np.count_nonzero(x)), int(_tight(instance.graph, solution).sum())
        where = f", with {used:,} of {n:,} variables not 0"
        if n <= _MOST_NAMED:
            named = (f"{program.variable_name(j)} = {number_text(x[j])}" for j in range(n))
            where = f" at {', '.join(named)}"
        figures = (
            Figure("nonzero", used, "Nonzero variables", f"{used:,} of {n:,}"),
            Figure("tight", tight, "Tight constraints", f"{tight:,} of {m:,}"),
        )
        return Summary(f"The objective is {number_text(value)}{where}.", figures)

    def further_columns(self, instance: ProgramInstance, solution: Solution) -> dict[str, Floats]:
        """Give each constraint's left side."""
        parts = _parts_of(instance.graph)
        sides = _left_sides(parts, solution.nodes)[0]
        return {"left_side": np.where(parts.having(conventions.CONSTRAINT), sides, np.nan)}


def _left_sides(parts: Parts, x: Floats) -> tuple[Floats, Floats]:
    """Return the left side of each constraint and its tolerance, under its node."""
    owners, terms, coefficients = parts.entries
    levels = np.where(parts.having(conventions.PRODUCT), x[parts.factors].prod(axis=1), x)
    summands, largest = coefficients * levels[terms], np.zeros(len(x))
    np.maximum.at(largest, owners, np.abs(coefficients))
    sizes = np.bincount(owners, np.abs(summands), len(x))
    allowed = TOLERANCE * np.minimum(largest, 1) + RELATIVE_TOLERANCE * sizes
    return np.bincount(owners, summands, len(x)).astype(np.float64), allowed


def _tight(graph: Graph, solution: Solution) -> Bools:
    parts = _parts_of(graph)
    sides, allowed = _left_sides(parts, solution.nodes)
    room = np.minimum(sides - parts.lower, parts.upper - sides)
    return parts.having(conventions.CONSTRAINT) & (room <= allowed)
