"""A graph together with what is known about its origin."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from cutscope.engine.graph import conventions
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.incidents import Incidents

_PROBLEM_OF_FORMAT = {"rudy": "max-cut", "or-library": "p-median", "pace": "domination"}


@dataclass(frozen=True, eq=False)
class Dataset:
    """A graph, and what there is to say about where it came from.

    Attributes
    ----------
    notes
        Plain sentences on what was dropped or merged; the last is on the node weights.
    defaults
        The parameters of a problem that the file carries.
    is_street_network
        Whether the choice of network applies.
    before_incidents
        The dataset as it was before ``incidents`` weighted it.
    """

    graph: Graph
    format: str
    notes: tuple[str, ...] = ()
    defaults: Mapping[str, object] = field(default_factory=dict)
    incidents: Incidents | None = None
    is_street_network: bool = False
    before_incidents: "Dataset | None" = None

    @property
    def suggested_problem(self) -> str | None:
        """The id of the problem that the data were made for, if they tell."""
        by_format = _PROBLEM_OF_FORMAT.get(self.format)
        return conventions.suggested_problem(self.graph) or by_format
