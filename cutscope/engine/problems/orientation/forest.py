"""Breadth-first forests, and the cycles that the other edges close in them."""

import numpy as np

from cutscope.engine.arrays import Array, Bools, Integers
from cutscope.engine.graph.graph import connected_components


class Forest:
    """Shortest paths to some roots, by default the first node of each component.

    Attributes
    ----------
    order
        The nodes that the roots reach, nearest first.
    parent, parent_edge
        The next step towards a root; −1 at the roots and at nodes out of reach.
    chords
        The edges outside the forest.
    """

    def __init__(self, node_count: int, ends: Array, roots: Array | None = None) -> None:
        from scipy.sparse import coo_array, csgraph  # the window starts without

        if roots is None:
            roots = np.unique(connected_components(node_count, ends)[1], return_index=True)[1]
        links = np.concatenate((ends, np.column_stack((np.full(len(roots), node_count), roots))))
        matrix = coo_array((np.ones(len(links)), links.T), shape=(node_count + 1,) * 2)
        order, above = csgraph.breadth_first_order(matrix, node_count, directed=False)
        parent = np.where((above < 0) | (above == node_count), -1, above)[:-1]
        is_child = parent[ends] == ends[:, ::-1]
        parent_edge = np.full(node_count, -1)
        parent_edge[ends[is_child]] = is_child.nonzero()[0]
        self.ends, self.chords = ends, np.flatnonzero(~is_child.any(axis=1))
        self.order: list[int] = order[1:].tolist()
        self.parent: list[int] = parent.tolist()
        self.parent_edge: list[int] = parent_edge.tolist()
        self.depth = depth = [0] * node_count + [-1]
        for node in self.order:
            depth[node] = depth[self.parent[node]] + 1

    def sides(self) -> Bools:
        """Return the nodes at an even depth."""
        is_even: Bools = np.array(self.depth[:-1]) % 2 == 0
        return is_even

    def odd_chords(self) -> Integers:
        """Return the chords that close an odd cycle. A bipartite graph has none."""
        first, second = self.sides()[self.ends[self.chords].T]
        chords: Integers = self.chords[first == second]
        return chords

    def cycle(self, chord: int) -> list[int]:
        """Return the edges of the cycle that a chord closes."""
        (deeper, other), edges = self.ends[chord].tolist(), [chord]
        while deeper != other:
            if self.depth[deeper] < self.depth[other]:
                deeper, other = other, deeper
            edges.append(self.parent_edge[deeper])
            deeper = self.parent[deeper]
        return edges

    def cactus_cycles(self) -> list[list[int]] | None:
        """Return all the graph's cycles, or None if two of them share an edge."""
        cycles, used = [], set[int]()
        for cycle in map(self.cycle, self.chords.tolist()):
            if not used.isdisjoint(cycle):
                return None
            used.update(cycle)
            cycles.append(cycle)
        return cycles

    def even_cycle(self, chords: Array) -> list[int] | None:
        """Return the edges of an even cycle in the component with these chords, if it has one.

        Two odd cycles of the forest that share edges share a path, and the rest of them is even.
        """
        owners: dict[int, list[int]] = {}
        for cycle in map(self.cycle, chords):
            if len(cycle) % 2 == 0:
                return cycle
            for edge in cycle:
                if (other := owners.setdefault(edge, cycle)) is not cycle:
                    return sorted(set(cycle) ^ set(other))
        return None
