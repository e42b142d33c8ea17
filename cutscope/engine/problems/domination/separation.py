"""Separating the inequalities of Neto (2019, 5.2 to 5.4), at points that keep the rows.

A node is *critical* if its demand is at least its degree. Where two nodes cannot both be left out,
the nodes that are left out form a stable set, whose cliques and odd cycles carry over.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from cutscope.engine.arrays import Array, Floats
from cutscope.engine.graph.graph import Graph, distinct_edges
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.narrator import CLIQUE, CYCLE, PARTIAL, STAR, TRIPARTITION
from cutscope.engine.problems.domination.options import F_DOMINATION, PLAIN, TOTAL, TUPLE, Families
from cutscope.engine.problems.stable_set.separation.cliques import CliqueFinder
from cutscope.engine.problems.stable_set.separation.cycles import CycleFinder
from cutscope.engine.problems.stable_set.separation.finder import (
    LEAST_VIOLATION,
    Cut,
    fractional_nodes,
)
from cutscope.engine.search.client import Separator
from cutscope.engine.solving.model import Cuts

#: In total domination, the pairs of a node's neighbours are listed up to this degree.
_MOST_PAIRED = 20


def separators_for(
    demands: Demands, families: Families, should_stop: Callable[[], bool]
) -> list[Separator]:
    """Return the separators of those chosen families that hold in the variant."""
    variant, found = demands.variant, []
    centres = _Centres(demands, should_stop)
    for is_wanted, title, separate in (
        (families.partial and variant == F_DOMINATION, "Partial neighbourhoods", centres.partial),
        (families.stars and variant in (PLAIN, TUPLE), "Stars", centres.stars),
        (families.tripartitions and variant == TUPLE, "Tripartitions", centres.tripartitions),
    ):
        if is_wanted:
            found.append(Separator(title, separate))
    pairs = _inseparable_pairs(demands)
    if not len(pairs):
        return found
    conflicts = Graph.from_edges(demands.graph.node_count, pairs[distinct_edges(pairs)])
    if families.cycles:
        cycles = CycleFinder(conflicts, should_stop).separate
        found.append(Separator("Odd cycles", partial(_complemented, cycles, CYCLE)))
    if families.cliques and variant != TOTAL:
        cliques = CliqueFinder(conflicts, should_stop)
        greedily, exactly = (
            partial(_complemented, find, CLIQUE) for find in (cliques.greedily, cliques.exactly)
        )
        found += [
            Separator("f-cliques", greedily),
            Separator("f-cliques", exactly, is_reserve=True),
        ]
    return found


def _inseparable_pairs(demands: Demands) -> Array:
    """List pairs of nodes of which every solution has one.

    They are the edges at a critical node, or in total domination any two neighbours of a node
    that can spare only one. On a cycle the latter give the rows of Neto's proposition 5.2.8.
    """
    needs, degrees = demands.needs, demands.degrees
    if demands.variant == TOTAL:
        is_tight = (needs == degrees - 1) & (needs > 0) & (degrees <= _MOST_PAIRED)
        groups = (demands.around(node).tolist() for node in np.flatnonzero(is_tight).tolist())
        return np.array([pair for group in groups for pair in combinations(group, 2)], np.int32)
    critical = np.flatnonzero(needs >= degrees)
    places, others = demands.neighbours[critical].nonzero()
    return np.column_stack((critical[places], others))


def _complemented(separate: Callable[[Floats], Cuts], family: int, x: Floats) -> Cuts:
    """Turn y(S) ≤ r for the nodes y = 1 − x that are left out into −x(S) ≤ r − |S|."""
    cuts = separate(1 - x)
    rows, sizes = cuts.rows._replace(values=-cuts.rows.values), np.diff(cuts.rows.starts)
    return Cuts(rows, cuts.limits - sizes, np.full(cuts.size, family, np.int32), cuts.tags)


def _at_least(limit: int, centre: int, factor: int, nodes: Sequence[int], tag: object) -> Cut:
    """Return factor·x[centre] + x(nodes) ≥ limit, where a repeated node adds up."""
    terms = Counter(nodes)
    if factor:
        terms[centre] = factor
    return np.array(list(terms)), -np.array(list(terms.values()), float), -limit, tag


class _Centres:
    """The families that have a centre u. All are separated exactly.

    Where u is 0 or 1 they follow from the rows, so only fractional nodes are tried.
    """

    def __init__(self, demands: Demands, should_stop: Callable[[], bool]) -> None:
        self._demands, self._should_stop = demands, should_stop
        self._is_critical = demands.needs >= demands.degrees

    def partial(self, x: Floats) -> Cuts:
        """Separate q·x[u] + x(N(u) − Z) ≥ q with |Z| = f − q, where Z has the largest values."""
        found = []
        for u, need, around in self._candidates(x, 2):
            if need >= len(around):
                continue
            ranked, q = around[np.argsort(-x[around], kind="stable")], np.arange(need, 0, -1)
            lack = q * (1 - x[u]) - x[ranked][::-1].cumsum()[::-1][:need]
            if lack[size := int(lack.argmax())] > LEAST_VIOLATION:
                ignored, rest = ranked[:size].tolist(), ranked[size:].tolist()
                tag = u, need, ignored, rest
                found.append(_at_least(need - size, u, need - size, rest, tag))
        return Cuts.listed(PARTIAL, found)

    def stars(self, x: Floats) -> Cuts:
        """Separate (M − f + 1)·x[u] + x(N(u)) ≥ M, where M = max(f, critical neighbours)."""
        found = []
        for u, need, around in self._candidates(x, 0):
            is_critical = self._is_critical[around]
            most = max(need, int(is_critical.sum()))
            if (most - need + 1) * x[u] + x[around].sum() < most - LEAST_VIOLATION:
                tag = u, need, around[~is_critical].tolist(), around[is_critical].tolist()
                found.append(_at_least(most, u, most - need + 1, around.tolist(), tag))
        return Cuts.listed(STAR, found)

    def tripartitions(self, x: Floats) -> Cuts:
        """Separate (5.8). Each neighbour w joins Z, L0 or L1, wherever it adds the least."""
        found, values = [], x.tolist()
        for u, need, around in self._candidates(x, 2):
            parts: tuple[list[int], ...] = [], [], []
            beyond, slack = [], (1 - need) * values[u]
            for w in around.tolist():
                others = self._spared(w, u, x)
                joint = values[u] - 1 + values[w] + x[others].sum() if others is not None else 2
                least, part = min((values[u], 0), (values[w], 1), (joint, 2))
                parts[part].append(w)
                slack += least
                if part == 2 and others is not None:
                    beyond += others.tolist()
            if slack < -LEAST_VIOLATION:
                ignored, alone, tight = parts
                factor, tag = len(tight) - need + len(ignored) + 1, (u, need, *parts, beyond)
                found.append(_at_least(len(tight), u, factor, alone + tight + beyond, tag))
        return Cuts.listed(TRIPARTITION, found)

    def _spared(self, node: int, centre: int, x: Floats) -> Array | None:
        """Return the d − f least chosen neighbours other than the centre; None without a demand."""
        need, around = int(self._demands.needs[node]), self._demands.around(node)
        if not need:
            return None
        others = around[around != centre]
        return np.asarray(others[np.argsort(x[others])[: max(len(around) - need, 0)]])

    def _candidates(self, x: Floats, least_need: int) -> Iterator[tuple[int, int, Array]]:
        nodes, needs = fractional_nodes(x), self._demands.needs
        for node in nodes[needs[nodes] >= least_need].tolist():
            if self._should_stop():
                return
            yield node, int(needs[node]), self._demands.around(node)
