"""The bare graph that the searches for cliques and stable sets work on."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from cutscope.engine.arrays import Array, Indices, Integers


class WeightedGraph(NamedTuple):
    """Node v has a whole weight, and the ascending ``neighbours[starts[v]:starts[v + 1]]``."""

    starts: Integers
    neighbours: Indices
    weights: Integers

    @classmethod
    def from_arcs(cls, tails: Array, heads: Array, weights: Array) -> "WeightedGraph":
        """Make a graph of both directions of its edges, in any order."""
        keys = np.sort(tails.astype(np.int64) << 32 | heads)
        starts = np.searchsorted(keys, np.arange(len(weights) + 1) << 32)
        return cls(starts, keys.astype(np.int32), np.array(weights, np.int64))

    @classmethod
    def from_edges(cls, edges: Array, weights: Array) -> "WeightedGraph":
        """Make a graph of distinct pairs."""
        return cls.from_arcs(edges.ravel(), edges[:, ::-1].ravel(), weights)

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.weights)

    @property
    def degrees(self) -> Integers:
        """The number of each node's neighbours."""
        return self.starts[1:] - self.starts[:-1]

    @property
    def tails(self) -> Indices:
        """The node that owns each slot of ``neighbours``."""
        return np.repeat(np.arange(self.size, dtype=np.int32), self.degrees)

    @property
    def edges(self) -> Indices:
        """Each edge once, with its lower end first."""
        arcs = np.column_stack((self.tails, self.neighbours))
        return arcs[arcs[:, 0] < arcs[:, 1]]

    @property
    def density(self) -> float:
        """The share of all pairs that are joined."""
        return len(self.neighbours) / max(self.size * (self.size - 1), 1)

    def around(self, node: int) -> Indices:
        """Return a node's neighbours."""
        return self.neighbours[self.starts[node] : self.starts[node + 1]]

    def induced(self, nodes: Array) -> "WeightedGraph":
        """Return the graph among some nodes, numbered in the order given."""
        place = np.full(self.size, -1, np.int32)
        place[nodes] = np.arange(len(nodes))
        tails, heads = np.repeat(place, self.degrees), place[self.neighbours]
        is_kept = (tails | heads) >= 0
        return self.from_arcs(tails[is_kept], heads[is_kept], self.weights[nodes])

    def complement(self) -> "WeightedGraph":
        """Return the graph of the pairs that are not joined. It takes quadratic memory."""
        is_joined = ~np.eye(self.size, dtype=bool)
        is_joined[self.tails, self.neighbours] = False
        starts = np.concatenate(([0], np.cumsum(self.size - 1 - self.degrees)))
        heads = np.broadcast_to(np.arange(self.size, dtype=np.int32), is_joined.shape)[is_joined]
        return WeightedGraph(starts, heads, self.weights)

    def matrix(self) -> Any:
        """Return the adjacency matrix as scipy's graph routines take it."""
        from scipy.sparse import csr_array  # slow to import, and only ``auto`` needs it

        links = np.ones(len(self.neighbours)), self.neighbours, self.starts.astype(np.int32)
        return csr_array(links, shape=(self.size, self.size))

    def labels(self) -> Indices:
        """Return the connected component of each node."""
        from scipy.sparse import csgraph

        return np.asarray(csgraph.connected_components(self.matrix(), connection="strong")[1])

    def components(self) -> list[tuple[Integers, "WeightedGraph"]]:
        """Return the nodes and the graph of each connected component, the smallest first."""
        labels = self.labels()
        if not labels.any():
            return [(np.arange(self.size), self)] if self.size else []
        order = np.lexsort((labels, np.bincount(labels)[labels]))
        starts, neighbours, weights = self.induced(order)
        firsts = np.flatnonzero(np.diff(labels[order], prepend=-1, append=-1)).tolist()
        parts = []
        for first, end in pairwise(firsts):
            own = starts[first : end + 1]
            heads = neighbours[own[0] : own[-1]] - first
            parts.append((order[first:end], WeightedGraph(own - own[0], heads, weights[first:end])))
        return parts
