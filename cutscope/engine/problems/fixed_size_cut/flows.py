"""Branch-and-bound for lightest cuts, in the manner of Delling and others (2015).

Some nodes are fixed on either shore. For any λ, no shore of size k weighs less than λk plus the
least of weight(S) − λ|S|, which is one maximum flow. Newton's method picks λ. The flow takes the
place of both their flow bound and their packing of trees. It is whole, and so exact.
"""

from collections.abc import Iterator

import numpy as np

from cutscope.engine.problems.fixed_size_cut.kernels.flows import ENDLESS, FREE, State, search
from cutscope.engine.problems.fixed_size_cut.ledger import ShoreLedger
from cutscope.engine.problems.max_cut.board import Network

_MOST_NODES = 4000
_STEP_WORK = 400_000


def is_suited(network: Network) -> bool:
    """Say whether no edge gains from being cut, and all sums fit in 64 bits."""
    is_lightest = not (network.weights > 0).any()
    return is_lightest and network.node_count <= _MOST_NODES and _scale(network) > 0


def flow_steps(ledger: ShoreLedger) -> Iterator[int]:
    """Solve a suited instance, and yield the work."""
    state, scale, depth = _start(ledger.network), _scale(ledger.network), 0
    # In the order of their numbers, the fixed nodes of a grid would crowd in one corner.
    state.ranking[:] = np.random.default_rng(ledger.run.settings.seed).permutation(len(state.out))
    while depth >= 0:
        limit = int(ledger.cutoff()) * scale
        depth, work, is_found = search(state, ledger.k, limit, depth, _STEP_WORK)
        if is_found:
            ledger.submit(state.best_sides)
        yield work // 2
    ledger.prove(-ledger.best - ledger.margin, "a search with bounds from flows found no better")


def _scale(network: Network) -> int:
    """Return the factor of the capacities: a large one lets a whole λ come close to the best."""
    return min(ENDLESS // (1 - int(network.weights.sum())), 2**20)


def _start(network: Network) -> State:
    n, capacities = network.node_count, -network.weights[network.edge_ids] * _scale(network)
    pairs = np.argsort(network.edge_ids).reshape(-1, 2)
    reverses = np.empty(pairs.size, np.int64)
    reverses[pairs] = pairs[:, ::-1]
    out, *space = np.zeros((7, n), np.int64)
    arcs = network.starts, network.neighbours, reverses, capacities
    return State(*arcs, capacities.copy(), out, np.full(n, FREE, np.int64), *space)


def prepare() -> None:
    """Compile the kernel."""
    search(_start(Network.of(2, np.array([0, 1]), np.array([-1]))), 1, 0, -1, 0)
