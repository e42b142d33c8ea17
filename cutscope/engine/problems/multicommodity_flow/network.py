"""A graph as arcs with costs, and the demands on it."""

import math
from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import counted
from cutscope.engine.graph.arcs import reverse_weights
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.multicommodity_flow.demands import LARGEST, DemandParameters
from cutscope.engine.solving.marks import number_text
from cutscope.engine.solving.problem import Instance

T = TypeVar("T")

#: "Optimal" holds to within this share of what the demands cost on their shortest paths.
_PRECISION = 1e-6
#: Of sources times edges: one search from every source then takes a few seconds.
_MOST_SEARCH_STEPS = 50_000_000
_DISTANCES_AT_ONCE = 2_000_000


def per_instance(make: Callable[[Instance[Any]], T]) -> Callable[[Instance[Any]], T]:
    """Remember what a function makes of an instance, for as long as the instance lives."""
    made: WeakKeyDictionary[Instance[Any], T] = WeakKeyDictionary()

    @wraps(make)
    def remembering(instance: Instance[Any]) -> T:
        if instance not in made:
            made[instance] = make(instance)
        return made[instance]

    return remembering


class Network:
    """Arcs, sorted by tail. Each uses the capacity of a link: its edge or, if directed, its own.

    Attributes
    ----------
    slots
        2e for the arc along edge e, and 2e + 1 for the one against it.
    """

    def __init__(self, graph: Graph, parameters: DemandParameters) -> None:
        if not graph.edge_count:
            raise InputError("The graph has no edges, so nothing can be sent.")
        self.graph, self.is_directed = graph, parameters.is_directed_on(graph)
        back = reverse_weights(graph) if self.is_directed else graph.edge_weights
        weights, ends = np.column_stack((graph.edge_weights, back)).ravel(), graph.edges.ravel()
        slots = np.flatnonzero(~np.isnan(weights) | (np.arange(len(weights)) % 2 == 0))
        self.slots = slots = slots[np.argsort(ends[slots], kind="stable")].astype(np.int64)
        self.tails, self.heads = ends[slots].astype(np.int64), ends[slots ^ 1].astype(np.int64)
        self.costs, self.edges = weights[slots], slots >> 1
        self.links = np.arange(len(slots)) if self.is_directed else self.edges
        self.link_edges = self.edges if self.is_directed else np.arange(graph.edge_count)
        self.link_count = len(self.link_edges)
        if len(bad := np.flatnonzero(~((self.costs >= 0) & (self.costs <= LARGEST)))):
            raise InputError(
                f"Edge weights are unit costs, from 0 to {LARGEST:g}, but "
                f"{self.link_name(self.links[bad[0]])} weighs {self.costs[bad[0]]:g}. "
                "Choose another column as the edge weight."
            )
        self.is_generated = not parameters.demands
        if self.is_generated:
            self._check_size(min(parameters.demand_count, graph.node_count))
        self.sources, self.targets, self.amounts = parameters.demands_on(graph)
        self.demand_count = len(self.amounts)
        self._check_size(len(np.unique(self.sources)))
        if parameters.show > self.demand_count:
            raise InputError(
                f"show is {parameters.show:,}, but the last demand is {self.demand_count:,}."
            )

    def _check_size(self, sources: int) -> None:
        if sources * self.graph.edge_count > _MOST_SEARCH_STEPS:
            raise InputError(
                f"Demands start at {sources:,} nodes, and on this graph the limit is "
                f"{_MOST_SEARCH_STEPS // self.graph.edge_count:,}. Merge or drop some."
            )

    def link_name(self, link: int) -> str:
        """Name a link by its ends."""
        if self.is_directed:
            return f"{self.graph.label(self.tails[link])} → {self.graph.label(self.heads[link])}"
        return "–".join(map(self.graph.label, self.graph.edges[link]))

    def demand_name(self, demand: int) -> str:
        """Name a demand by its number, its amount and its ends."""
        source, target = (self.graph.label(ends[demand]) for ends in (self.sources, self.targets))
        return (
            f"demand {demand + 1} ({number_text(self.amounts[demand])} from {source} to {target})"
        )

    @property
    def demands_text(self) -> str:
        """The demands, counted."""
        return counted(self.demand_count, "generated demand" if self.is_generated else "demand")

    def matrix(self, lengths: Array) -> Any:
        """Return the arcs of finite length as a sparse matrix, for scipy's graph algorithms."""
        from scipy.sparse import csr_array

        n, kept = self.graph.node_count, np.isfinite(lengths)
        return csr_array((lengths[kept], (self.tails[kept], self.heads[kept])), shape=(n, n))

    @cached_property
    def distances(self) -> Floats:
        """What a unit of each demand costs on its shortest path; infinity if it has none."""
        from scipy.sparse.csgraph import dijkstra

        sources, rows = np.unique(self.sources, return_inverse=True)
        matrix, distances = self.matrix(self.costs), np.empty(self.demand_count)
        step = max(_DISTANCES_AT_ONCE // self.graph.node_count, 1)
        for first in range(0, len(sources), step):
            table = dijkstra(matrix, indices=sources[first : first + step])
            own = (rows >= first) & (rows < first + step)
            distances[own] = table[rows[own] - first, self.targets[own]]
        return distances

    @cached_property
    def low_estimate(self) -> float:
        """A positive cost of the order of the optimum or below, which no dear edge inflates."""
        reached, positive = np.isfinite(self.distances), self.costs[self.costs > 0]
        least = float(positive.min() if len(positive) else 1) * float(self.amounts.min())
        return float(self.amounts[reached] @ self.distances[reached]) or least

    @property
    def precision(self) -> float:
        """How near a bound must come to prove a cost optimal."""
        return _PRECISION * self.low_estimate

    @property
    def cost_scale(self) -> float:
        """A power of two that makes a unit of demand cost about a thousand."""
        return scale_to(1024, self.low_estimate / float(self.amounts.sum()))


def scale_to(wanted: float, size: float) -> float:
    """Return the power of two that brings a size near to the wanted one, without rounding."""
    return float(2.0 ** round(math.log2(wanted / size)))
