"""Box-constrained quadratic programs: the greatest or least ½x'Qx + c'x within bounds on x.

Node i weighs c_i and has Q_ii in a column, and edge ij weighs Q_ij = Q_ji.
"""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph import conventions
from cutscope.engine.graph.conventions import node_numbers
from cutscope.engine.parameters import parameter
from cutscope.engine.problems.boxqp.program import Program, terms
from cutscope.engine.solving.marks import Drawing, Figure, Highlight, Summary, Tone, number_text
from cutscope.engine.solving.plots import Columns, Plot
from cutscope.engine.solving.problem import Evaluation, Instance, Objective, Problem, Solution

_LARGEST_COEFFICIENT, _LARGEST_BOUND = 1e100, 1e50
_MOST_BARS, _MOST_BADGES = 300, 30
_AT_LOWER, _AT_UPPER, _BETWEEN = range(3)


@dataclass(frozen=True)
class BoxParameters:
    """The parameters of a quadratic program on a box."""

    sense: str = parameter(
        "max",
        "Goal",
        "Whether to maximise (max) or minimise (min) ½x'Qx + c'x.",
        choices={"max": "Maximise", "min": "Minimise"},
    )
    lower: float = parameter(
        0.0, "Lower bound", "The least value of a variable that has none in a column named lower."
    )
    upper: float = parameter(
        1.0,
        "Upper bound",
        "The greatest value of a variable that has none in a column named upper.",
    )
    digits: int = parameter(
        6,
        "Digits to prove",
        "A value is optimal once the bound agrees with it to so many digits: 6 for a relative gap "
        "of 10⁻⁶.",
        minimum=4,
        maximum=9,
        advanced=True,
    )


BoxInstance = Instance[BoxParameters]
_PROGRAMS: WeakKeyDictionary[BoxInstance, Program] = WeakKeyDictionary()


def program_of(instance: BoxInstance) -> Program:
    """Return the instance as a maximisation over the unit box."""
    if instance not in _PROGRAMS:
        sign = 1 if instance.parameters.sense == "max" else -1
        _PROGRAMS[instance] = Program.of(instance.graph, _diagonal(instance), *_box(instance), sign)
    return _PROGRAMS[instance]


class BoxQp(Problem[BoxParameters]):
    """The point of a box at which a quadratic function is greatest or least."""

    id = conventions.BOXQP
    title = "BoxQP (quadratic on a box)"
    help = "Set each variable between its bounds so that ½x'Qx + c'x is greatest, or least."
    parameters = BoxParameters
    node_value_name = "value"

    def validate(self, instance: BoxInstance) -> None:
        """Require coefficients that can be added up, and a box that is finite and not empty."""
        graph, (lower, upper) = instance.graph, _box(instance)
        if not graph.node_count:
            raise InputError("The graph has no nodes.")
        coefficients = np.concatenate((graph.node_weights, _diagonal(instance), graph.edge_weights))
        if not (np.abs(coefficients) <= _LARGEST_COEFFICIENT).all():
            raise InputError("The entries of Q and c must be finite, and at most 1e100 in size.")
        if not (np.abs((lower, upper)) <= _LARGEST_BOUND).all():
            raise InputError("The bounds must be finite, and at most 1e50 in size.")
        if (lower > upper).any():
            node = int((lower > upper).argmax())
            raise InputError(
                f"The variable {graph.label(node)} has the lower bound {number_text(lower[node])}, "
                f"which is above its upper bound {number_text(upper[node])}."
            )

    def objective(self, instance: BoxInstance) -> Objective:
        """Return the value of the function."""
        precision = program_of(instance).precision(10.0**-instance.parameters.digits)
        is_max = instance.parameters.sense == "max"
        return Objective("value of ½x'Qx + c'x", "max" if is_max else "min", precision)

    def check(self, instance: BoxInstance, solution: Solution) -> Evaluation:
        """Verify that the point is in the box, and add up the terms."""
        x, (lower, upper) = solution.nodes, _box(instance)
        if x.shape != lower.shape or not ((lower <= x) & (x <= upper)).all():
            raise CheckError("Not every variable lies within its bounds.")
        value = math.fsum(terms(instance.graph, _diagonal(instance), x))
        # Values within the precision count as equal, and the blemish lets the better one win.
        return Evaluation(value, -value if instance.parameters.sense == "max" else value)

    def draw(self, instance: BoxInstance, solution: Solution) -> Drawing:
        """Tell the variables at either bound from those between, and chart them all."""
        x, places = solution.nodes, _places(instance, solution)
        between = np.flatnonzero(places == _BETWEEN)
        badges = tuple(f"{value:.3g}" for value in x[between[: _MOST_BADGES + 1]])
        values = Highlight("Between its bounds", Tone.THIRD, between, badges=badges)
        return Drawing(
            places.clip(max=_AT_UPPER) * (places != _BETWEEN) - (places == _BETWEEN),
            2,
            "Bound",
            "Term between a lower and an upper",
            marks=(values,) if 0 < len(between) <= _MOST_BADGES else (),
            plots=(_chart(x, places),) if len(x) <= _MOST_BARS else (),
            class_names=("At its lower bound", "At its upper bound"),
            shows_signs=True,
            is_cut=True,
        )

    def summarise(self, instance: BoxInstance, solution: Solution) -> Summary:
        """Give the value, and count the variables at and between their bounds."""
        graph, value = instance.graph, self.check(instance, solution).value
        low, high, between = np.bincount(_places(instance, solution), minlength=3).tolist()
        sentence = (
            f"½x'Qx + c'x is {number_text(value)}, with {between:,} of {graph.node_count:,} "
            "variables strictly between their bounds."
        )
        if graph.weight_name != conventions.LINEAR_COEFFICIENT:
            sentence += (
                " Node weights served as c, and each edge's weight as both its entries of Q."
            )
        figures = (
            Figure("at_lower", low, "At the lower bound", number_text(low)),
            Figure("between", between, "Between the bounds", number_text(between)),
            Figure("at_upper", high, "At the upper bound", number_text(high)),
        )
        return Summary(sentence, figures)


def _diagonal(instance: BoxInstance) -> Floats:
    return node_numbers(instance.graph, conventions.DIAGONAL_COLUMN, 0.0)


def _box(instance: BoxInstance) -> tuple[Floats, Floats]:
    graph, asked = instance.graph, instance.parameters
    lower = node_numbers(graph, conventions.LOWER_COLUMN, asked.lower)
    return lower, node_numbers(graph, conventions.UPPER_COLUMN, asked.upper)


def _places(instance: BoxInstance, solution: Solution) -> Indices:
    is_at = [solution.nodes == bound for bound in _box(instance)]
    return np.select(is_at, (_AT_LOWER, _AT_UPPER), _BETWEEN).astype(np.int32)


def _chart(x: Floats, places: Indices) -> Plot:
    numbers, is_between = np.arange(1.0, len(x) + 1), places == _BETWEEN
    roles = (~is_between, None, "At a bound"), (is_between, Tone.THIRD, "Between")
    parts = tuple(
        Columns(numbers[has], np.zeros(has.sum()), x[has], tone, name)
        for has, tone, name in roles
        if has.any()
    )
    return Plot("The variables", parts, "variable", "x")
