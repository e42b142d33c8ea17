"""What another package needs to add a problem or a method to Cutscope.

Of these classes, only what the guide to extending Cutscope describes is public.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.parameters import NoParameters, parameter
from cutscope.engine.search.builder import ModelBuilder
from cutscope.engine.search.scoreboard import RunScoreboard
from cutscope.engine.solving import problem as engine
from cutscope.engine.solving.marks import Drawing, Highlight, Summary, Tone, number_text
from cutscope.engine.solving.model import NO_CUTS, Cuts, Model
from cutscope.engine.solving.node_sets import NodeSetProblem, Weighting, marks_alone, node_values
from cutscope.engine.solving.problem import Instance, Method
from cutscope.engine.solving.run import Run
from cutscope.engine.solving.units import precision_of_sums

__all__ = [
    "CheckError",
    "InputError",
    "Instance",
    "Method",
    "ModelBuilder",
    "NodeSetProblem",
    "Problem",
    "Run",
    "Solution",
    "Weighting",
    "node_values",
    "parameter",
    "solve_model",
]

_P = TypeVar("_P")


@dataclass(frozen=True, eq=False, init=False)
class Solution(engine.Solution):
    """A number for each node, or for each edge, in the graph's order.

    The values are copied, so that a method may go on changing its own after the check.
    """

    def __init__(self, nodes: ArrayLike = (), edges: ArrayLike = ()) -> None:
        super().__init__(_frozen(nodes), _frozen(edges))


def _frozen(values: ArrayLike) -> Array:
    array: Array = np.array(values)
    # Projects and JSON take signed integers and floats, and ids in arrays of objects.
    kept = {"b": np.int64, "u": np.int64, "U": object}.get(array.dtype.kind, array.dtype)
    array = array.astype(kept, copy=False)
    array.flags.writeable = False
    return array


class Problem(engine.Problem[_P]):
    """A problem that needs only its ``id``, ``title``, ``help``, ``sense`` and `value`.

    A solution has a number for each node if there is a ``node_value_name``, and for each edge if
    there is an ``edge_value_name``.
    """

    sense: engine.Sense
    parameters = cast(type[_P], NoParameters)
    node_value_name = "value"

    @abstractmethod
    def value(self, instance: Instance[_P], solution: Solution) -> float:
        """Compute a solution's value from the instance alone; raise `CheckError` if it is none."""

    def precision(self, instance: Instance[_P]) -> float:
        """Say how near a bound must come to prove a value optimal; 0 if all weights are whole."""
        graph = instance.graph
        return precision_of_sums(np.concatenate((graph.node_weights, graph.edge_weights)))

    def validate(self, instance: Instance[_P]) -> None:
        """Raise `InputError` if the problem is not defined on this instance."""

    def objective(self, instance: Instance[_P]) -> engine.Objective:
        """Say what is optimised."""
        return engine.Objective("value", self.sense, float(self.precision(instance)))

    def check(self, instance: Instance[_P], solution: engine.Solution) -> engine.Evaluation:
        """Verify the solution's shape, and leave the rest to `value`."""
        graph = instance.graph
        for noun, values, count in (
            ("node", solution.nodes, graph.node_count if self.node_value_name else 0),
            ("edge", solution.edges, graph.edge_count if self.edge_value_name else 0),
        ):
            are_numbers = values.dtype.kind in "if" and np.isfinite(values).all()
            if values.shape != (count,) or not are_numbers:
                raise CheckError(f"A solution must have {count:,} finite numbers for its {noun}s.")
        value = float(self.value(instance, Solution(solution.nodes, solution.edges)))
        if not math.isfinite(value):
            raise CheckError(f"A solution has the value {value}.")
        return engine.Evaluation(value)

    def draw(self, instance: Instance[_P], solution: engine.Solution) -> Drawing:
        """Colour the nodes by their whole values, or else highlight those that are not 0."""
        nodes, edges, marks = solution.nodes, np.flatnonzero(solution.edges), []
        name = self.node_value_name.capitalize()
        if self.edge_value_name:
            marks.append(Highlight(self.edge_value_name.capitalize(), Tone.SECOND, edges=edges))
        if nodes.dtype.kind == "i" and len(nodes) and not _are_bits(nodes):
            values, classes = np.unique(nodes, return_inverse=True)
            names = tuple(f"{name} {value}" for value in values.tolist())
            head = classes.astype(np.int32), len(values), "Class", "Between classes"
            return Drawing(*head, marks=tuple(marks), class_names=names, is_cut=True)
        if len(chosen := np.flatnonzero(nodes)):
            badges = () if _are_bits(nodes) else tuple(map(number_text, nodes[chosen].tolist()))
            marks.append(Highlight(name, Tone.FIRST, chosen, badges=badges))
        return marks_alone(instance.graph, *marks)

    def summarise(self, instance: Instance[_P], solution: engine.Solution) -> Summary:
        """Give the value."""
        value = self.check(instance, solution).value
        return Summary(f"{self.title}: a solution of value {number_text(value)}.", ())


def _are_bits(values: Array) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def solve_model(model: Model, run: Run, decode: Callable[[Floats], engine.Solution]) -> None:
    """Solve an integer program in HiGHS, and report its solutions and bounds to the run.

    ``decode`` turns the columns' values into a solution, which is checked like any other. The
    model's optimum must be that of the problem.
    """
    from cutscope.engine.search.compact import Ending, solve_compact  # HiGHS is slow to import

    if not model.is_integer.any():
        raise ValueError("solve_model needs a model with an integer column.")
    # With a precision of 0, bounds are rounded up to whole costs.
    if not run.precision and ((model.costs % 1).any() or model.costs[~model.is_integer].any()):
        raise ValueError(
            "The precision is 0, which needs whole costs on integer columns. Declare those "
            "columns integer, or give the problem a precision above 0."
        )
    is_binary = (model.is_integer & (model.lower >= 0) & (model.upper <= 1)).all()

    def offer(point: Floats) -> Cuts | None:
        run.offer(decode(point))
        # A point may be cut off by its binary columns only if there are no others.
        return None if is_binary else NO_CUTS

    ending = solve_compact(model, RunScoreboard(run, model), run, offer)
    if ending is Ending.INFEASIBLE:
        run.infeasible("HiGHS has found that the model has no solution")
    elif ending is Ending.UNRESOLVED:
        run.remark("HiGHS could not close the gap")
