"""What an example is, and the ways to make its data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from string import ascii_uppercase

from cutscope.engine.dataset import Dataset
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.registry import DEFAULT_METHOD
from cutscope.engine.solving.request import Request, RunSettings, make_request


@dataclass(frozen=True)
class Example:
    """A dataset with a problem to solve on it.

    ``values`` are the parameters of the problem and of the method. ``is_story`` marks one
    that is best followed from illustration to illustration.
    """

    id: str
    title: str
    description: str
    problem_id: str
    values: Mapping[str, object]
    load: Callable[[], Dataset]
    method_id: str = DEFAULT_METHOD
    is_story: bool = False

    @property
    def is_lesson(self) -> bool:
        """Whether it is about how a method works, more than about the answer."""
        return self.method_id != DEFAULT_METHOD

    def request(self, graph: Graph, settings: RunSettings | None = None) -> Request:
        """Return the order to solve the example, given its graph."""
        values, method_id = self.values, self.method_id
        return make_request(graph, self.problem_id, values, method_id=method_id, settings=settings)


def lettered(graph: Graph, name: str) -> Dataset:
    """Letter the nodes: in an inequality a number would read as a class or a coefficient."""
    letters = tuple(ascii_uppercase[: graph.node_count])
    return Dataset(replace(graph, ids=letters, name=name), "example")


def lettered_edges(pairs: str) -> list[list[int]]:
    """Read edges that are written as "AB BC", and return the numbers of their ends."""
    return [[ascii_uppercase.index(end) for end in pair] for pair in pairs.split()]


def generated(kind: str, seed: int, **values: object) -> Dataset:
    """Open a generated graph."""
    return Dataset(generate(kind, values, seed), "example")
