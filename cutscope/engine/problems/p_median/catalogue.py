"""Making an instance's table, with lists no longer than they need to be.

A list that is cut short has its last cost as the fallback, which understates what lies beyond. It
is made longer when a plan or a price gets to its end. A customer that can be left without any site
falls back on a penalty above the value of every plan.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices, Integers
from cutscope.engine.problems.p_median.kernels.lists import explore
from cutscope.engine.problems.p_median.region import Region, nearest
from cutscope.engine.problems.p_median.table import Table, states_of

#: Entries take 12 bytes. Lists start with the first number in all at most, and grow to the second.
FIRST_ENTRIES, MOST_ENTRIES = 27_000_000, 36_000_000
#: Up to this many entries, all lists are whole from the start.
FEW_ENTRIES = 1_000_000
#: A list starts with the sites of so many average catchments, and so many more. It makes do with
#: a share of that before customers are merged.
_CATCHMENTS, _SPARE_SITES, _LEAST_SHARE = 2.0, 16, 0.6
#: Passing a node that is no site takes no memory, and counts as this share of an entry.
_PASSING = 0.25
_LEAST_GROWTH, _MOST_GROWTH = 0.1, 0.7
_NODES_BETWEEN_STOPS = 300_000

_Lists = list[tuple[Indices, Floats]]


class Catalogue:
    """Keeps the ``table``, in which the fixed sites are open.

    Attributes
    ----------
    scales
        For each customer, the size of its costs beside those of the others.
    is_ready
        False if the run ended before there was a table.
    is_merged
        Whether there were too many customers, so that some stand in for their neighbours. The
        table's constant then takes off all that this can add to a plan's cost.
    """

    def __init__(
        self, region: Region, should_stop: Callable[[], bool], random: np.random.Generator
    ) -> None:
        self._region, self._should_stop = region, should_stop
        self._nodes = np.flatnonzero(region.is_site)
        self._site_of = np.where(region.is_site, np.cumsum(region.is_site) - 1, -1).astype(np.int32)
        self._opening, self._constant = region.opening[self._nodes], 0.0
        self._customers, self._demands = np.arange(region.size), region.demands
        self._lists: _Lists = []
        self.is_merged = False
        if region.is_one_arc:
            self._list_arcs()
        else:
            self._list_paths(random)
        self.scales = np.where(self._demands > 0, self._demands, self._demands.mean() or 1.0)
        self.is_ready = len(self._lists) == len(self._customers)
        if self.is_ready:
            self.table = self._joined()

    def lengthen(self, table: Table, paid: Floats) -> bool:
        """Extend the lists whose last cost a table's customers pay; say if there were any."""
        short = table.customers[paid >= self._ends[table.customers]]
        if not len(short):
            return False
        lengths = np.array([len(sites) for sites, _ in self._lists])
        growth = min((MOST_ENTRIES - lengths.sum()) / lengths[short].sum(), _MOST_GROWTH)
        if growth < _LEAST_GROWTH:
            return False
        wanted = np.ceil((1 + growth) * lengths[short]).astype(np.int64).clip(max=len(self._nodes))
        found = self._explored(self._customers[short], self._demands[short], wanted)
        if len(found) < len(short):
            return False
        for customer, longer, length in zip(short.tolist(), found, wanted.tolist(), strict=True):
            self._lists[customer], self._asked[customer] = longer, length
        self.table = self._joined()
        return True

    def _list_arcs(self) -> None:
        """List each node itself, and its arcs.

        A centre must serve itself even where an arc costs less than nothing. So all of a node's
        arcs, and opening it, are made dearer by the same amount until none does.
        """
        region, nodes = self._region, self._nodes
        usable = region.is_site[region.arcs.heads]
        tails, heads = region.arcs.tails[usable], region.arcs.heads[usable]
        costs, shifts = region.demands[tails] * region.arcs.weights[usable], np.zeros(region.size)
        np.maximum.at(shifts, tails, -costs)
        self._opening, self._constant = self._opening + shifts[nodes], -math.fsum(shifts)
        costs = np.append(np.zeros(len(nodes)), costs + shifts[tails])
        self._sort(np.append(nodes, tails), self._site_of[np.append(nodes, heads)], costs)

    def _list_paths(self, random: np.random.Generator) -> None:
        region, sites = self._region, len(self._nodes)
        # A plan that serves one node of each trap serves all nodes.
        traps, sentinels = np.unique(region.traps, return_index=True)
        sentinels = sentinels[traps >= 0]
        self._customers = np.union1d(np.flatnonzero(region.demands), sentinels)
        self._demands = region.demands[self._customers]
        count = len(self._customers)
        if 4 * sites <= count and sites * count <= 4 * FEW_ENTRIES:
            self._list_from_sites()
            return
        length = min(int(_CATCHMENTS * sites / region.p) + _SPARE_SITES, sites)
        length = sites if count * sites <= FEW_ENTRIES else length
        room = FIRST_ENTRIES / max(1, _PASSING * region.size / sites)
        length = min(length, math.ceil(max(room / count, _LEAST_SHARE * length)))
        if count > (most := math.ceil(room / max(length - 1, 1))):
            self._merge(most, sentinels, random)
        self._asked = np.where(self._demands > 0, length, sites)
        self._lists = self._explored(self._customers, self._demands, self._asked)

    def _list_from_sites(self) -> None:
        """Search from the sites, which are far fewer than the customers."""
        region, count = self._region, len(self._customers)
        number_of = np.full(region.size, -1, np.int32)
        number_of[self._customers] = np.arange(count)
        ones, lengths = np.ones(len(self._nodes)), np.full(len(self._nodes), count)
        found = self._explored(self._nodes, ones, lengths, number_of)
        if len(found) == len(self._nodes):
            customers, distances = map(np.concatenate, zip(*found, strict=True))
            sites = np.repeat(np.arange(len(found)), [len(reached) for reached, _ in found])
            self._sort(customers, sites, self._demands[customers] * distances)

    def _merge(self, most: int, sentinels: Array, random: np.random.Generator) -> None:
        """Move the demand to some customers r. No site is nearer to i than to r by over d(r, i)."""
        region = self._region
        draws = random.random(len(self._demands)) / np.maximum(self._demands, 1e-100) ** (2 / 3)
        self._customers = np.union1d(self._customers[np.argsort(draws)[:most]], sentinels)
        hosts = nearest(region.matrix(), self._customers)
        moved = np.flatnonzero(hosts.centres >= 0)
        totals: Array = np.bincount(hosts.centres[moved], region.demands[moved], region.size)
        self._demands, self.is_merged = totals[self._customers], True
        self._constant = -math.fsum(region.demands[moved] * hosts.distances[moved])

    def _sort(self, customers: Array, sites: Array, costs: Floats) -> None:
        """Make whole lists of entries that come in any order."""
        order = np.lexsort((costs, customers))
        starts = np.searchsorted(customers[order], np.arange(len(self._customers) + 1))
        sites, costs = sites[order].astype(np.int32), costs[order]
        self._lists = [(sites[a:b], costs[a:b]) for a, b in pairwise(starts.tolist())]
        self._asked = np.full(len(self._lists), len(self._nodes))

    def _explored(
        self, sources: Array, factors: Floats, lengths: Array, targets: Indices | None = None
    ) -> _Lists:
        """List the sites nearest to the sources, or else the ``targets`` against the arcs."""
        matrix = self._region.matrix() if targets is None else self._region.inward
        targets = self._site_of if targets is None else targets
        arcs = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        passed = lengths.mean() * len(targets) / np.count_nonzero(targets >= 0)
        batch, lists = int(_NODES_BETWEEN_STOPS / passed) + 1, _Lists()
        for first in range(0, len(sources), batch):
            if self._should_stop():
                break
            part = slice(first, first + batch)
            starts = np.append(0, np.cumsum(lengths[part]))
            sites, costs = np.empty(starts[-1], np.int32), np.empty(starts[-1])
            explore(*arcs, targets, sources[part], factors[part].copy(), starts, sites, costs)
            ends = starts[:-1] + np.add.reduceat(sites >= 0, starts[:-1], dtype=np.int64)
            lists += [(sites[a:b], costs[a:b]) for a, b in zip(starts, ends, strict=False)]
        return lists

    def _joined(self) -> Table:
        region, lengths = self._region, np.array([len(sites) for sites, _ in self._lists])
        starts: Integers = np.append(0, np.cumsum(lengths))
        sites, costs = map(np.concatenate, zip(*self._lists, strict=True))
        self._lists = [(sites[a:b], costs[a:b]) for a, b in pairwise(starts.tolist())]
        last, is_full = costs[starts[1:] - 1], lengths == self._asked
        self._ends = np.where(is_full & (lengths < len(self._nodes)), last, np.inf)
        fallbacks = np.where(is_full, last, 4 * region.ceiling or 1.0)
        customers, nobody = np.arange(len(lengths)), self._nodes[:0]
        lists = starts, sites, costs, fallbacks, self._opening
        table = Table(*lists, self._nodes, customers, region.p, nobody, self._constant)
        return table.narrowed(states_of(region.size, region.is_site, region.is_fixed))
