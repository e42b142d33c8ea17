"""The contracts that every problem and every method fulfils."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import NoParameters
from cutscope.engine.solving.marks import Drawing, Summary
from cutscope.engine.solving.model import Model

if TYPE_CHECKING:
    from cutscope.engine.solving.run import Run

P = TypeVar("P")
Sense = Literal["max", "min"]


@dataclass(frozen=True, eq=False)
class Instance(Generic[P]):
    """A graph with a problem's parameters."""

    graph: Graph
    parameters: P


@dataclass(frozen=True, eq=False)
class Solution:
    """An answer as users read it: one value per node (districts count from 1), or per edge.

    A value that stands for a node is its id, in an object array. The array that a problem has no
    use for is empty, and a node that takes no value has NaN. The ``witness`` is whatever else the
    check needs, such as the paths behind a flow; projects keep it, and users do not see it.
    """

    nodes: Array = field(default_factory=lambda: np.zeros(0, np.int8))
    edges: Array = field(default_factory=lambda: np.zeros(0, np.int8))
    witness: Floats = field(default_factory=lambda: np.zeros(0))

    def as_json(self, graph: Graph) -> dict[str, Any]:
        """Return the values by node id and, if there are any, by the ids of each edge's ends."""
        ids = graph.ids
        named = zip(ids, self.nodes.tolist(), strict=False)
        nodes = {name: own for name, own in named if type(own) is not float or not math.isnan(own)}
        values: dict[str, Any] = {"nodes": nodes}
        if len(self.edges) or not len(self.nodes):
            pairs = zip(graph.edges.tolist(), self.edges.tolist(), strict=True)
            values["edges"] = [[ids[u], ids[v], value] for (u, v), value in pairs]
        return values


@dataclass(frozen=True)
class Evaluation:
    """What the independent check found.

    Attributes
    ----------
    blemish
        A second measure, the less the better, that decides between solutions of equal value.
    value_first
        False if the instance ranks solutions by their blemish before their value. Meeting a
        bound on the value then proves nothing.
    tie_breaks
        Decide in turn between equal values, before the blemish does. Less is better, and the
        precision is that of the value.
    """

    value: float
    blemish: float = 0.0
    value_first: bool = True
    tie_breaks: tuple[float, ...] = ()


@dataclass(frozen=True)
class Objective:
    """How to read an instance's values.

    Attributes
    ----------
    name
        What the value is, such as "lightest district".
    precision
        How near a bound must come to prove a value optimal; 0 for integer data.
    scale
        What a gap is a share of; None for the bound itself.
    blemish_name
        What an evaluation's blemish counts, if the problem has one.
    relative_precision
        A share of the value that is near enough too, where its size is not known beforehand.
    """

    name: str
    sense: Sense
    precision: float = 0.0
    scale: float | None = None
    blemish_name: str = ""
    relative_precision: float = 0.0

    def tolerance(self, value: float) -> float:
        """Return how near a bound must come to prove this value optimal."""
        return max(self.precision, self.relative_precision * abs(value))


class Problem(ABC, Generic[P]):
    """A problem: its parameters, its checker, and how its solutions look.

    ``node_value_name`` and ``edge_value_name`` head the solution's columns in tables, and are empty
    where it has none. One that ``makes_districts`` gives each node a district, and obeys the rules
    of `graph.districts`.
    """

    id: str
    title: str
    help: str
    parameters: type[P]
    node_value_name = ""
    edge_value_name = ""
    makes_districts = False

    @abstractmethod
    def validate(self, instance: Instance[P]) -> None:
        """Raise `InputError` if the problem is not defined on this instance."""

    @abstractmethod
    def objective(self, instance: Instance[P]) -> Objective:
        """Say what is optimised."""

    @abstractmethod
    def check(self, instance: Instance[P], solution: Solution) -> Evaluation:
        """Recompute feasibility and value from the instance alone; raise `CheckError`."""

    @abstractmethod
    def draw(self, instance: Instance[P], solution: Solution) -> Drawing:
        """Say how a solution is drawn."""

    @abstractmethod
    def summarise(self, instance: Instance[P], solution: Solution) -> Summary:
        """Describe a solution in plain words and figures."""

    def further_columns(self, instance: Instance[P], solution: Solution) -> dict[str, Floats]:
        """Return what exports should say about each node besides its value."""
        return {}


@dataclass(frozen=True)
class Method:
    """A way to solve or bound a problem.

    Attributes
    ----------
    run
        Takes the instance, the method's parameters and the `Run` to report to.
    supports
        Gives the reason why the method does not apply to an instance, or None if it does.
    prepare
        Imports and compiles what ``run`` needs, so that it is not counted as solving time.
        Registering a method must stay cheap: the window lists methods before it shows.
    formulate
        Builds the model that ``run`` starts from, if it has one, so that it can be exported.
    forecast
        Says in a sentence how large a model ``run`` would build, before it builds one.
    """

    id: str
    title: str
    help: str
    kind: Literal["exact", "heuristic", "bound"]
    run: Callable[[Instance[Any], Any, "Run"], None]
    parameters: type = NoParameters
    supports: Callable[[Instance[Any]], str | None] = lambda _instance: None
    prepare: Callable[[], None] = lambda: None
    formulate: Callable[[Instance[Any], Any], Model] | None = None
    forecast: Callable[[Instance[Any], Any], str] | None = None
