"""The immutable, array-based graph that readers make and methods consume."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutscope.engine.arrays import Array, Floats, Indices, Integers


class Adjacency(NamedTuple):
    """CSR adjacency: node v owns the slots ``starts[v]:starts[v + 1]`` of the other two."""

    starts: Indices
    neighbours: Indices
    edge_ids: Indices


class EdgeGeometry(NamedTuple):
    """Edge e runs along ``points[starts[e]:starts[e + 1]]``, from its first end to its second."""

    starts: Integers
    points: Floats


class NodeAreas(NamedTuple):
    """Node v covers the rings ``first_rings[v]:first_rings[v + 1]``, by the even-odd rule.

    Ring r is closed and runs along ``points[starts[r]:starts[r + 1]]``. A node may have none.
    """

    first_rings: Integers
    starts: Integers
    points: Floats


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple graph on the nodes 0..n-1. Change one with `dataclasses.replace`.

    Attributes
    ----------
    ids
        Each node's id as its file writes it; all differ.
    edges
        Shape (m, 2): distinct pairs, no loops. `distinct_edges` gets raw pairs there.
    positions
        Shape (n, 2), x to the right and y up, or None. With a ``crs`` they are metres in it.
    node_columns, edge_columns
        Named attributes: floats (NaN where missing) or an object array of text.
    crs
        A projected coordinate system in a form that pyproj reads. It makes the graph a map.
    weight_name
        What the node weights measure, for captions.
    credit
        The attribution that every picture of the graph must carry.
    areas
        The polygons that the nodes stand for, such as census tracts.
    boundary
        The outline of the study area as WKT in the ``crs``, if the map was cut to one.
    district_names
        The names of the districts from 1 on; one that has none is missing or empty.
    """

    ids: tuple[str, ...]
    edges: Indices
    node_weights: Floats
    edge_weights: Floats
    positions: Floats | None = None
    labels: tuple[str, ...] | None = None
    node_columns: Mapping[str, Array] = field(default_factory=dict)
    edge_columns: Mapping[str, Array] = field(default_factory=dict)
    geometry: EdgeGeometry | None = None
    crs: str | None = None
    directed: bool = False
    name: str = ""
    weight_name: str = "weight"
    credit: str = ""
    areas: NodeAreas | None = None
    boundary: str = ""
    district_names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        n, m = len(self.ids), len(self.edges)
        self._freeze("edges", np.int32, (m, 2))
        self._freeze("node_weights", np.float64, (n,))
        self._freeze("edge_weights", np.float64, (m,))
        if self.positions is not None:
            self._freeze("positions", np.float64, (n, 2))
        # Kernels do not check their indices.
        if m and (self.edges.min() < 0 or self.edges.max() >= n):
            raise ValueError("An edge names a node that does not exist.")
        if (self.edges[:, 0] == self.edges[:, 1]).any():
            raise ValueError("A Graph has no loops.")
        for array in (*self.node_columns.values(), *self.edge_columns.values()):
            array.flags.writeable = False
        for array in (*(self.geometry or ()), *(self.areas or ())):
            array.flags.writeable = False

    def _freeze(self, name: str, dtype: type, shape: tuple[int, ...]) -> None:
        array: Array = np.array(getattr(self, name), dtype=dtype, order="C").reshape(shape)
        array.flags.writeable = False
        object.__setattr__(self, name, array)

    def __reduce__(self) -> tuple[Any, ...]:
        # Rebuilding freezes the arrays again and leaves cached values out of the pipe.
        return Graph, tuple(getattr(self, item.name) for item in fields(self))

    @classmethod
    def from_edges(
        cls, node_count: int, edges: ArrayLike, node_weights: ArrayLike | None = None, **rest: Any
    ) -> "Graph":
        """Make a graph with the ids 0..n-1 and, unless given, unit weights."""
        pairs = np.asarray(edges, dtype=np.int32).reshape(-1, 2)
        weights = np.ones(node_count) if node_weights is None else np.asarray(node_weights, float)
        return cls(tuple(map(str, range(node_count))), pairs, weights, np.ones(len(pairs)), **rest)

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return len(self.edges)

    @property
    def is_map(self) -> bool:
        """Whether the positions are places on Earth, in metres."""
        return self.crs is not None

    def label(self, node: int) -> str:
        """Return the name that people know a node by."""
        return self.labels[node] if self.labels else self.ids[node]

    @cached_property
    def adjacency(self) -> Adjacency:
        """Both directions of every edge, grouped by node."""
        adjacency = adjacency_of(self.node_count, self.edges)
        for array in adjacency:
            array.flags.writeable = False
        return adjacency

    @cached_property
    def components(self) -> tuple[int, Indices]:
        """The number of connected components, and the component of each node."""
        return connected_components(self.node_count, self.edges)


def origins_by_id(old: Graph, new: Graph) -> Integers:
    """Return each node's number in an earlier state of its graph, or -1 if it is new."""
    origins = np.full(new.node_count, -1)
    if new.ids[: old.node_count] == old.ids:
        origins[: old.node_count] = np.arange(old.node_count)
    else:
        numbers = dict(zip(old.ids, range(old.node_count), strict=True))
        origins[:] = [numbers.get(name, -1) for name in new.ids]
    return origins


def adjacency_of(node_count: int, edges: Indices) -> Adjacency:
    """Return both directions of every edge, grouped by node."""
    tails = edges.ravel()
    order = np.argsort(tails, kind="stable")
    starts = np.zeros(node_count + 1, dtype=np.int32)
    np.cumsum(np.bincount(tails, minlength=node_count), out=starts[1:])
    return Adjacency(starts, tails[order ^ 1], (order >> 1).astype(np.int32))


def connected_components(node_count: int, edges: Array) -> tuple[int, Indices]:
    """Return the number of components that ``edges`` form, and the component of each node."""
    from scipy.sparse import coo_array, csgraph  # slow to import, and the window starts without

    links = (np.ones(len(edges), dtype=bool), (edges[:, 0], edges[:, 1]))
    matrix = coo_array(links, shape=(node_count, node_count))
    count, component = csgraph.connected_components(matrix, directed=False)
    return int(count), component


def greedy_forest(node_count: int, edges: Array, order: Array) -> Array:
    """Return the edges that Kruskal's algorithm takes when it meets them in this order."""
    from scipy.sparse import coo_array, csgraph

    places = np.arange(1.0, len(order) + 1)  # from 1, since scipy takes a 0 for no edge
    matrix = coo_array((places, edges[order].T), shape=(node_count, node_count))
    chosen: Array = order[csgraph.minimum_spanning_tree(matrix).data.astype(np.int64) - 1]
    return chosen


def distinct_edges(pairs: Array) -> Integers:
    """Return, in order, the rows of ``pairs`` that are no loop and repeat no earlier pair."""
    low, high = pairs.min(axis=1).astype(np.int64), pairs.max(axis=1).astype(np.int64)
    _, first = np.unique(low << 32 | high, return_index=True)
    return np.sort(first[low[first] != high[first]]).astype(np.int64)


def unit_circle(count: int) -> Floats:
    """Return evenly spaced points on the unit circle, anticlockwise from the top."""
    angles = np.arange(count) * 2 * np.pi / max(count, 1)
    return np.column_stack((-np.sin(angles), np.cos(angles)))
