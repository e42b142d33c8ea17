"""Solutions in the caller's own nodes."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.problem import Solution

NodeValues = Mapping[Any, Any]
EdgeValues = Mapping[tuple[Any, Any], Any]


@dataclass(frozen=True, eq=False)
class Naming:
    """``originals`` maps ids to the caller's nodes. Any other id stands for itself."""

    graph: Graph
    originals: Mapping[str, Hashable]

    def values(self, solution: Solution | None) -> tuple[NodeValues, EdgeValues]:
        """Return a solution's values by node and by edge, read-only."""
        by_id = solution.as_json(self.graph) if solution else {}
        node, are_nodes = self._node, solution is not None and solution.nodes.dtype == object
        nodes = {
            node(name): node(value) if are_nodes else value
            for name, value in by_id.get("nodes", {}).items()
        }
        edges = {(node(u), node(v)): value for u, v, value in by_id.get("edges", ())}
        return MappingProxyType(nodes), MappingProxyType(edges)

    def _node(self, name: str) -> Hashable:
        return self.originals.get(name, name)
