"""One run of a batch: what is asked, and what became of it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property

from cutscope import __version__
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import Value
from cutscope.engine.solving.request import Request, RunSettings, make_request

CRASHED, TIMEOUT, OUT_OF_MEMORY = "crashed", "timeout", "out-of-memory"
INAPPLICABLE, UNREADABLE = "inapplicable", "unreadable"
FAILURES = (CRASHED, TIMEOUT, OUT_OF_MEMORY, INAPPLICABLE, UNREADABLE)


@dataclass(frozen=True)
class Order:
    """All that decides a run's outcome. ``instance`` is the fingerprint of its graph."""

    instance: str
    problem_id: str
    method_id: str
    values: Mapping[str, Value]
    settings: RunSettings
    memory_limit: int | None = None

    @cached_property
    def key(self) -> str:
        """A name that changes with anything in the order, and with the version of Cutscope."""
        text = json.dumps([__version__, asdict(self)], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:20]

    def request(self, graph: Graph) -> Request:
        """Check the order against its graph."""
        return make_request(
            graph, self.problem_id, self.values, method_id=self.method_id, settings=self.settings
        )


@dataclass(frozen=True)
class Outcome:
    """How a run ended.

    Attributes
    ----------
    status
        That of the `Result`, or one of `FAILURES`, which keep the best value and bound known.
    sense
        "max" or "min"; empty if solving never began.
    memory_mb
        The most resident memory that the process was seen to hold while solving.
    document
        The JSON of ``solve``, on its way to a file; empty if solving never began.
    """

    status: str
    reason: str
    value: float | None = None
    bound: float | None = None
    seconds: float | None = None
    nodes: int | None = None
    cuts: int | None = None
    memory_mb: int | None = None
    sense: str = ""
    document: str = ""

    @property
    def has_failed(self) -> bool:
        """Whether the run did not reach its own end."""
        return self.status in FAILURES

    @property
    def is_proven(self) -> bool:
        """Whether the run settled its instance."""
        return self.status in ("optimal", "infeasible")


#: What a pool reports: a finished run, or None as a sign of life.
News = tuple[Order, Outcome] | None
