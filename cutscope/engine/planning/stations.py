"""Where a station serves a district best: at the centre of its streets."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cutscope.engine.arrays import Floats, Indices
from cutscope.engine.formats.coordinates import in_degrees
from cutscope.engine.graph.graph import Graph


@dataclass(frozen=True)
class Site:
    """A node as the place of a station.

    Attributes
    ----------
    description
        The streets that meet there, or else the node's label.
    longest_trip
        In metres, to the farthest node without leaving the district; None if that has no meaning.
    """

    node: int
    id: str
    description: str
    lon: float | None
    lat: float | None
    longest_trip: float | None


def site_at(graph: Graph, node: int, longest_trip: float | None) -> Site:
    """Describe a node."""
    lon = lat = None
    if graph.crs and graph.positions is not None:
        lon, lat = in_degrees(graph.positions[[node]], graph.crs)[0].tolist()
    starts, _, edge_ids = graph.adjacency
    names = dict.fromkeys(
        filter(None, street_names(graph)[edge_ids[starts[node] : starts[node + 1]]])
    )
    label, noun = graph.label(node), "Area" if graph.areas else "Node"
    description = " & ".join(list(names)[:2]) or (label if graph.labels else f"{noun} {label}")
    return Site(node, graph.ids[node], description, lon, lat, longest_trip)


def street_names(graph: Graph) -> Any:
    """Return each edge's name, empty where it has none."""
    names = graph.edge_columns.get("name")
    is_text = names is not None and names.dtype == object
    return names if is_text else np.broadcast_to(np.array("", object), graph.edge_count)


class Trips:
    """Shortest trips among some nodes that are connected, with all streets two-way."""

    def __init__(self, network: Any, nodes: Indices) -> None:
        self._nodes = nodes
        self._network = network[nodes][:, nodes]

    @staticmethod
    def network(graph: Graph, lengths: Floats) -> Any:
        """Return the sparse matrix of a whole map."""
        from scipy.sparse import csr_array

        starts, neighbours, edge_ids = graph.adjacency
        steps = np.maximum(lengths, 1e-9)[edge_ids]  # scipy may take a 0 for no edge
        return csr_array((steps, neighbours.copy(), starts.copy()), (graph.node_count,) * 2)

    def longest_from(self, node: int) -> float | None:
        """Return a node's eccentricity, or None if it is not among these."""
        places = np.flatnonzero(self._nodes == node)
        return float(self._from(int(places[0])).max()) if len(places) else None

    def centre(self) -> tuple[int, float]:
        """Return a node of least eccentricity e, and that.

        A search from w shows that e(v) ≥ max(d(v, w), e(w) − d(v, w)) for every v (Takes and
        Kosters). Searches alternate between the node with the least bound and the node farthest
        from it, until no bound is below the best eccentricity found.
        """
        bounds = np.zeros(len(self._nodes))
        searched = np.zeros(len(self._nodes), bool)
        best, radius, source, is_candidate = 0, np.inf, 0, True
        while bounds.min() < radius:
            distances = self._from(source)
            farthest = int(distances.argmax())
            longest = float(distances[farthest])
            if longest < radius:
                best, radius = source, longest
            bounds = np.maximum(bounds, np.maximum(distances, longest - distances))
            searched[source] = True
            is_candidate = not is_candidate or searched[farthest]
            source = int(bounds.argmin()) if is_candidate else farthest
        return int(self._nodes[best]), radius

    def _from(self, place: int) -> Floats:
        from scipy.sparse import csgraph

        distances: Floats = csgraph.dijkstra(self._network, indices=place)
        return distances
