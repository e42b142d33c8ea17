"""What a project holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cutscope.engine.dataset import Dataset
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import Value
from cutscope.engine.solving.request import Request, RunSettings, make_request
from cutscope.engine.solving.result import Result


@dataclass(frozen=True)
class Setup:
    """The state of the set-up form; ``values`` are the problem's and the method's parameters."""

    problem_id: str = ""
    method_id: str = ""
    values: Mapping[str, Value] = field(default_factory=dict)
    settings: RunSettings = field(default_factory=RunSettings)

    @classmethod
    def of(cls, request: Request) -> "Setup":
        """Return the set-up that repeats a request."""
        return cls(request.problem_id, request.method_id, request.values, request.settings)

    def request(self, graph: Graph) -> Request:
        """Return the order to solve a graph in this way; raise `InputError`."""
        return make_request(
            graph, self.problem_id, self.values, method_id=self.method_id, settings=self.settings
        )


@dataclass(frozen=True, eq=False)
class Project:
    """Data, settings and results.

    Attributes
    ----------
    results
        The oldest first. After loading, a result that is not outdated by an edit has the
        dataset's very graph.
    view
        JSON that only the window interprets.
    shows_result
        The place of the result that was on the canvas, with -1 for the last; None if none was.
    warning
        What loading had to leave out.
    """

    dataset: Dataset
    setup: Setup = field(default_factory=Setup)
    results: tuple[Result, ...] = ()
    view: Mapping[str, Any] = field(default_factory=dict)
    shows_result: int | None = -1
    warning: str = ""

    @property
    def shown(self) -> Result | None:
        """The result that was on the canvas."""
        has_one = self.results and self.shows_result is not None
        return self.results[self.shows_result or 0] if has_one else None
