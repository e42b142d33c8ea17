"""An instance as arrays: what each node needs, from whom, and at what cost."""

from bisect import bisect_left
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from cutscope.engine.arrays import Bools, Indices, Integers
from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import find_name
from cutscope.engine.formats.wording import counted, listed, quoted
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.domination.cover import Cover
from cutscope.engine.problems.domination.options import (
    PLAIN,
    TOTAL,
    TUPLE,
    DominationInstance,
    DominationParameters,
)
from cutscope.engine.problems.domination.reach import SLACK, nearest_chosen, neighbour_matrix
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.node_sets import node_values
from cutscope.engine.solving.problem import Instance

_LARGEST_DEMAND = 10**6
#: A node that costs this many times as much as a whole solution is left out of all models.
_PROHIBITIVE = 100


class Demands:
    """The needs and costs. Whatever depends on the neighbourhoods is worked out on first use."""

    def __init__(self, graph: Graph, given: DominationParameters) -> None:
        self.graph, self.variant, self.radius = graph, given.variant, given.radius
        self.needs, self.costs = _needs(graph, given), node_values(Instance(graph, given))
        #: What a chosen node gives to itself.
        self.own = {TOTAL: 0 * self.needs, TUPLE: self.needs.clip(max=1)}.get(
            self.variant, self.needs
        )

    @cached_property
    def neighbours(self) -> Any:
        """The adjacency matrix, or with a radius that of the nodes within it."""
        return neighbour_matrix(self.graph, self.radius)

    @cached_property
    def degrees(self) -> Indices:
        """The number of each node's neighbours."""
        return np.asarray(np.diff(self.neighbours.indptr))

    def around(self, node: int) -> Indices:
        """Return a node's neighbours."""
        starts = self.neighbours.indptr
        return np.asarray(self.neighbours.indices[starts[node] : starts[node + 1]])

    @cached_property
    def cover(self) -> Cover:
        """The rows of the integer program (Neto 2019, 5.1)."""
        starts = np.arange(len(self.needs) + 1, dtype=np.int32)
        diagonal = type(self.neighbours)((self.own.astype(np.int32), starts[:-1], starts))
        cover = Cover(self.neighbours + diagonal, self.needs, self.costs)
        return cover if self.needs.all() else cover.left(self.needs, np.zeros(cover.size, bool))

    def obstacle(self) -> str | None:
        """Name, in a clause, a node whose demand not even all nodes together can meet."""
        if not len(short := np.flatnonzero(self.degrees + self.own < self.needs)):
            return None
        node = int(short[0])
        others = counted(int(self.degrees[node]), "other node" if self.radius else "neighbour")
        clause = (
            f"node {self.graph.label(node)} needs {counted(int(self.needs[node]), 'chosen node')}, "
            f"but has {'only itself and ' * (self.variant == TUPLE)}{others}"
            f"{' within the radius' * bool(self.radius)}"
        )
        return clause + f" ({len(short):,} nodes are short like this)" * (len(short) > 1)

    @cached_property
    def is_affordable(self) -> Bools:
        """False for the nodes so dear that they are in no good solution, and would blur proofs."""
        levels, counts = np.unique(np.append(self.costs.clip(0), 0), return_counts=True)
        # If all nodes up to some cost are a solution, no node above its ceiling is needed.
        ceilings = _PROHIBITIVE * (levels * counts).cumsum()
        low = levels[ceilings < levels[-1]].tolist()
        if not low or not self._suffices(low[-1]):
            return np.ones(len(self.costs), bool)
        return np.asarray(self.costs <= ceilings[bisect_left(low, True, key=self._suffices)])

    def _suffices(self, level: float) -> bool:
        """Say whether the nodes that cost so much or less meet all demands."""
        is_cheap = self.costs <= level
        if self.radius:  # one search mostly says no, before a run exists that could be stopped
            distances = nearest_chosen(self.graph, np.flatnonzero(is_cheap))[0]
            if (distances[self.needs > 0] > self.radius * SLACK * SLACK).any():
                return False
        return bool((self.cover.received(is_cheap) >= self.needs).all())

    def model(self, *, forcing: bool = False, integer: bool = True) -> Model:
        """Return the integer program or its relaxation, with the forced nodes at 1 if asked."""
        upper = self.is_affordable
        return self.cover.model(self.cover.forced() & upper & forcing, upper, integer=integer)


def priced(instance: DominationInstance) -> DominationInstance:
    """Turn the weights off where they are no costs."""
    given = instance.parameters
    if instance.graph.is_map and not given.map_costs:
        return Instance(instance.graph, replace(given, weighted=False))
    return instance


def demands_of(instance: DominationInstance) -> Demands:
    """Return an instance's demands, which are worked out once."""
    return _remembered(instance.graph, priced(instance).parameters)


_remembered = lru_cache(2)(Demands)


def _needs(graph: Graph, given: DominationParameters) -> Integers:
    try:
        values, source = np.full(graph.node_count, float(given.demand)), ""
    except ValueError:
        if (name := find_name(graph.node_columns, given.demand)) is None:
            known = f" Columns: {listed(graph.node_columns)}." if graph.node_columns else ""
            cause = f"demand: {quoted(given.demand)} is no number and no node column.{known}"
            raise InputError(cause) from None
        values, source = graph.node_columns[name], f"the column {quoted(name)}"
    if values.dtype == object:
        raise InputError(f"demand: {source} holds text, not numbers.")
    is_valid = (values >= 0) & (values <= _LARGEST_DEMAND) & (values == np.rint(values))
    if not is_valid.all():
        node = int(is_valid.argmin())
        value = "no value" if np.isnan(values[node]) else f"{values[node]:g}"
        found = f"{source} has {value} at node {graph.label(node)}"
        raise InputError(
            f"demand must be a whole number from 0 to {_LARGEST_DEMAND:,}, "
            f"{f'but {found}' if source else f'not {quoted(given.demand)}'}."
        )
    if given.variant == PLAIN and (values > 1).any():
        raise InputError(
            "Plain domination has no demand above 1. Set variant to f if a chosen node needs no "
            "others, to f-tuple if it counts as one for itself, or to total if it does not count."
        )
    return values.astype(np.int64)
