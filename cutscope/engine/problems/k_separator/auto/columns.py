"""The relaxation of the stable set model, by generating the components that it may keep.

Of the kept components at most one meets a clique, and at most one meets two of any three cliques
(the subset rows of Jepsen, Petersen, Spoorendonk and Pisinger 2008). For any prices on those rows,
the kept weight is at most their sum, plus taxes on the nodes that leave no component a profit.
So the prices may be rough: the taxes and the bound are worked out from them in whole numbers.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_array, hstack

from cutscope.engine.arrays import Bools, Floats, Indices
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.auto.piece import Piece
from cutscope.engine.problems.k_separator.connected_sets import (
    BATCH,
    Listing,
    incidence,
    lists_of,
    market_of,
)
from cutscope.engine.problems.k_separator.kernels.packing import crowded_triples, sweep
from cutscope.engine.problems.k_separator.kernels.sets import ALL, BEST, EXACT, TAXED, Market
from cutscope.engine.problems.k_separator.problem import remainder

#: Beyond this, components are too many to search, and sums of hopes could overflow.
MOST_K = 32
_BY_PRICES = "no fractional choice of components that do not touch keeps more"
_TOTAL_BITS = 52
#: With so few paths of two edges, a matrix product finds the triangles faster than a loop.
_MOST_PATHS = 10_000_000
#: Idle components that are remembered, for each node.
_POOL = 3
_LEAST_VIOLATION = 0.05
_ROWS_AT_ONCE = 500
#: A clique joins at most so many new triples in a round.
_MOST_USES = 3
_DIVE_STAGES, _DIVE_SWEEPS, _DIVE_BONUS, _DIVE_STIFFNESS = 8, 18, 0.15, 0.03


def covering_cliques(graph: WeightedGraph) -> Any:
    """Return a sparse matrix of maximal cliques, each grown from an edge that none had yet."""
    edges, is_in_triangle = graph.edges, np.ones(len(graph.neighbours) // 2, bool)
    if graph.degrees @ graph.degrees < _MOST_PATHS:
        ones = np.ones(len(graph.neighbours), np.int32)
        joined = csr_array((ones, graph.neighbours, graph.starts), (graph.size, graph.size))
        is_in_triangle = (joined @ joined)[edges[:, 0], edges[:, 1]] > 0
    around = defaultdict[int, set[int]](set)
    for first, second in (pairs := edges[is_in_triangle].tolist()):
        around[first].add(second)
        around[second].add(first)
    uncovered = {node: set(others) for node, others in around.items()}
    members = edges[~is_in_triangle].ravel().tolist()
    starts = list(range(0, len(members) + 1, 2))
    for first, second in pairs:
        if second in uncovered[first]:
            clique, common = [first, second], around[first] & around[second]
            while common:
                clique.append(min(common))
                common &= around[clique[-1]]
            for node in clique:
                uncovered[node].difference_update(clique)
            members += clique
            starts.append(len(members))
    shape = len(starts) - 1, graph.size
    return csr_array((np.ones(len(members), np.int32), members, starts), shape)


def components_of(piece: Piece) -> Indices:
    """Return the components that the best separator leaves, as rows padded with -1."""
    labels, kept = remainder(piece.edges, piece.is_deleted)[0], np.flatnonzero(~piece.is_deleted)
    kept = kept[np.argsort(labels[kept], kind="stable")]
    _, firsts, rows = np.unique(labels[kept], return_index=True, return_inverse=True)
    sets = np.full((len(firsts), piece.k), -1, np.int32)
    sets[rows, np.arange(len(kept)) - firsts[rows]] = kept
    return sets


class Master:
    """The program on the components so far. Its rows are the cliques and then the triples.

    Attributes
    ----------
    weights
        None exceeds that of the node's neighbours, which could be deleted in its place.
    estimate
        The deleted weight by the latest prices, if no component had a profit.
    """

    def __init__(self, piece: Piece, seed: int) -> None:
        graph, self._piece, self._random = piece.graph, piece, np.random.default_rng(seed)
        around = np.add.reduceat(graph.weights[graph.neighbours], graph.starts[:-1])
        self.weights = np.minimum(graph.weights, around)
        self._total = int(self.weights.sum())
        self._scale = 1 << max(_TOTAL_BITS - self._total.bit_length(), 0)
        self.cliques, self.triples = covering_cliques(graph), np.zeros((0, 3), np.int64)
        self._sizes = np.diff(self.cliques.indptr)
        self._heights = self.cliques @ (self.weights + self._total / graph.size / 10) / self._sizes
        self._sets = components_of(piece)
        self._amounts = np.zeros(len(self._sets))
        self._prices = self.cliques @ (self.weights / self.cliques.sum(axis=0)) * 0.8
        self._keys = np.append(self._random.integers(2**56, size=graph.size), 0)
        self._matrix, self._set_weights = self.rows_of(self._sets), np.zeros(0)
        self._proof: tuple[Market, int] | None = None
        self.estimate = self.bound = 0.0

    def rows_of(self, sets: Indices) -> Any:
        """Return a sparse matrix that says which rows each of some components is in."""
        met = (incidence(sets, len(self.weights)) @ self.cliques.T).sign()
        doubly = (met @ incidence(self.triples, len(self._sizes)).T) > 1
        return hstack((met, doubly), format="csr", dtype=float)

    def add(self, sets: Indices) -> None:
        """Take in those of some components that are new."""
        sets = np.concatenate((self._sets, sets))
        firsts = np.unique(self._keys[sets].sum(axis=1), return_index=True)[1]
        self._random.shuffle(firsts)  # sweeps in a fixed order may cycle
        self._sets = sets[firsts]
        self._amounts = np.pad(self._amounts, (0, len(sets) - len(self._amounts)))[firsts]

    def _ascend(
        self, amounts: Floats, stiffness: float, sweeps: int, bonuses: Sequence[float] = (0.0,)
    ) -> Generator[int, None, Floats]:
        """Move some amounts towards the optimum, in a stage for each bonus. Return the prices.

        A bonus raises each component's weight by its amount, which drives amounts to 0 or 1.
        """
        matrix, weights = self._matrix, self._set_weights
        penalties = stiffness * np.append(self._heights, self._heights[self.triples].mean(axis=1))
        excess, anchors = matrix.T @ amounts - 1, self._prices.copy()
        slacks = (-excess - anchors / penalties).clip(0)
        moving = amounts, slacks, anchors + penalties * (excess + slacks), anchors
        lists, steps = lists_of(matrix), 1 / (matrix @ penalties)
        at_once = 6 * (1 + BATCH // (matrix.nnz + 1))
        for bonus in bonuses:
            noise = self._random.uniform(0.5, 1, len(weights))
            raised = weights * (1 + bonus * noise * amounts.clip(0, 1))
            for done in range(0, sweeps, at_once):
                yield sweep(*lists, raised, steps, penalties, *moving, min(at_once, sweeps - done))
        prices: Floats = anchors.clip(0)
        return prices

    def solve(self, sweeps: int, stiffness: float) -> Iterator[int]:
        """Move amounts and prices towards the optimum, and forget the least useful components."""
        members = incidence(self._sets, len(self.weights))
        self._matrix, self._set_weights = self.rows_of(self._sets), 1.0 * (members @ self.weights)
        yield 400_000 + 10 * self._matrix.nnz
        self._prices = yield from self._ascend(self._amounts, stiffness, sweeps)
        self.estimate = self._total - self._prices.sum()
        self._piece.shares = (1 - members.T @ self._amounts).clip(0, 1)
        losses = (self._matrix @ self._prices) / (self._set_weights + 1) * (self._amounts == 0)
        kept = np.argsort(losses)[: _POOL * len(self.weights) + 2 * np.count_nonzero(self._amounts)]
        self._sets, self._amounts = self._sets[kept], self._amounts[kept]
        self._matrix, self._set_weights = self._matrix[kept], self._set_weights[kept]

    def price(self, optimism: int, most_work: float) -> Generator[int, None, float | None]:
        """Add profitable components. Return the taxes, which only an exact search levies.

        Return None if it runs out of work.
        """
        prices = self._prices * self._scale * min(1, 2 * self._total / (self._prices.sum() + 1))
        count = len(self._sizes)
        shares, rest = (
            (prices[:count] / self._sizes).astype(np.int64),
            prices[count:].astype(np.int64),
        )
        market = market_of(self.cliques, self.weights * self._scale, shares, self.triples, rest)
        listing = Listing(
            market, self._piece.k, 0, TAXED if optimism == EXACT else BEST, 0, optimism
        )
        yield from listing.steps(most_work)
        self.add(listing.sets)
        if not listing.is_complete:
            return None
        profit = sum((self.weights * self._scale - market.weights).tolist())
        least = self._total * self._scale - int(shares @ self._sizes) - int(rest.sum()) - profit
        self._piece.is_priced |= optimism == EXACT
        if optimism == EXACT and least / self._scale >= self.bound:
            self.bound, self._proof = least / self._scale, (market, least)
            self._piece.prove(-(-least // self._scale), _BY_PRICES)
        return profit / self._scale

    def cut(self) -> Generator[int, None, int]:
        """Drop idle triples and add violated ones. Return how many were added."""
        count, is_used = len(self._sizes), self._amounts > 0.01
        met = self.rows_of(self._sets[is_used])[:, :count]
        lists = *lists_of(met), *lists_of(met.T), self._amounts[is_used]
        partners, loads = np.zeros((count, 2), np.int64), np.zeros(count)
        for first in range(0, count, _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            yield crowded_triples(*lists, first, partners[some], loads[some])
        is_active = self._prices[count:] > 0
        uses, new = np.zeros(count, int), []
        known = set(map(tuple, self.triples[is_active].tolist()))
        for row in np.argsort(-loads)[: np.count_nonzero(loads > 1 + _LEAST_VIOLATION)].tolist():
            triple = sorted((row, *partners[row].tolist()))
            if uses[triple].max() < _MOST_USES and tuple(triple) not in known:
                known.add(tuple(triple))
                uses[triple] += 1
                new.append(triple)
        self.triples = np.vstack((self.triples[is_active], np.array(new, np.int64).reshape(-1, 3)))
        old = self._prices[:count], self._prices[count:][is_active]
        self._prices = np.concatenate((*old, np.zeros(len(new))))
        yield 1_000 * count
        return len(new)

    def dive(self) -> Generator[int, None, Bools]:
        """Drive the latest amounts towards a separator, and keep components by falling amount."""
        graph, amounts = self._piece.graph, self._amounts.copy()
        bonuses = _DIVE_BONUS * np.geomspace(0.1, 3, _DIVE_STAGES)
        yield from self._ascend(amounts, _DIVE_STIFFNESS, _DIVE_SWEEPS, bonuses.tolist())
        used = np.argsort(-amounts)[: np.count_nonzero(amounts > 0.02)]
        starts, rows = (part.tolist() for part in lists_of(self._matrix[used]))
        taken, is_deleted = set[int](), np.ones(graph.size + 1, bool)
        for place, column in enumerate(used.tolist()):
            if taken.isdisjoint(own := rows[starts[place] : starts[place + 1]]):
                taken.update(own)
                is_deleted[self._sets[column]] = False
        return is_deleted[:-1]

    def candidates(self, most: int) -> Listing | None:
        """Begin to list all components that a separator lighter than the best can leave.

        At the best prices and taxes none gains, and together they lose no more than the gap.
        """
        if self._proof is None:
            return None
        market, least = self._proof
        gap = int(self._piece.cutoff()) * self._scale - least
        return Listing(market, self._piece.k, -gap - 1, ALL, most)
