"""Compiling the kernels, or loading them from the cache, before the clock starts."""

from functools import cache

import numpy as np

from cutscope.engine.graph.graph import Graph, connected_components
from cutscope.engine.jit import compiling_beside
from cutscope.engine.problems.partition.bounds import weight_limits
from cutscope.engine.problems.partition.kernels import enumeration, relabelling
from cutscope.engine.problems.partition.kernels.anneal import anneal
from cutscope.engine.problems.partition.kernels.board import (
    NO_LEASH,
    Network,
    make_board,
    seed_thread,
    set_plan,
)
from cutscope.engine.problems.partition.kernels.exchange import trade
from cutscope.engine.problems.partition.kernels.market import make_market
from cutscope.engine.problems.partition.kernels.subset_sum import make_lists
from cutscope.engine.problems.partition.plans import recombine

_K = 2


@cache
def compile_kernels() -> None:
    """Call every kernel once, on a path of three nodes."""
    with compiling_beside(trade, _call_trade):  # it takes as long as all the others
        network, district = _path(), np.zeros(3, np.int32)
        board, everything = make_board(network, _K), np.ones(_K, bool)
        weight_limits(network, connected_components(3, network.ends)[1], _K)
        seed_thread(0)
        set_plan(network, board, recombine(network, district, everything, "max-min"))
        anneal(network, board, NO_LEASH, everything, (0, 0), 0, 0, 1.0, 1.0)
        enumeration.advance(network, enumeration.make_stack(network, _K), (0, 0, 0), 0)
        choices = relabelling.make_choices(network, np.zeros((3, _K), np.int64), district - 1)
        relabelling.advance(network, choices, (0, 0), 0, 0)


def _call_trade() -> None:
    network = _path()
    trade(
        network,
        make_board(network, _K),
        make_market(network, _K),
        NO_LEASH,
        (0, 0),
        0,
        make_lists(2),
        0,
        False,
    )


def _path() -> Network:
    graph = Graph.from_edges(3, [(0, 1), (1, 2)])
    return Network(*graph.adjacency, graph.edges, np.ones(3, np.int64))
