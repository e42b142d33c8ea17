"""Shortest paths for the demands, under lengths that change from call to call."""

from collections.abc import Callable
from functools import cache

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.problems.multicommodity_flow.kernels.dijkstra import shortest_paths
from cutscope.engine.problems.multicommodity_flow.network import Network
from cutscope.engine.problems.multicommodity_flow.routes import Routes

#: The arcs that may be visited before the run is asked whether to stop.
_STEPS_PER_BATCH = 1_000_000


class StoppedError(Exception):
    """The run has ended in the middle of a step."""


class PathFinder:
    """Finds paths in one network, and raises `StoppedError` once the run is over."""

    def __init__(self, network: Network, should_stop: Callable[[], bool]) -> None:
        self._network, self._should_stop = network, should_stop
        n = network.graph.node_count
        self._first_arcs = np.searchsorted(network.tails, np.arange(n + 1)).astype(np.int64)
        self._by_source = np.argsort(network.sources, kind="stable")
        self._buffer = np.empty(4 * n + 100_000, np.int64)
        self._batch = max(_STEPS_PER_BATCH // len(network.tails), 1)

    def find(
        self, lengths: Floats, demands: Integers | None = None, state: int = 0
    ) -> tuple[Floats, Routes]:
        """Return the distance and a path for all demands, or for some, in the order of the paths.

        An arc of infinite length is not there, and a demand without a path gets an empty one.
        Of equally short paths the cheapest is taken.
        """
        network = self._network
        if demands is None:
            demands = self._by_source
        else:
            demands = demands[np.argsort(network.sources[demands], kind="stable")]
        distances, routes = self.find_by_state(lengths[None], np.zeros_like(demands), demands)
        return distances, routes.in_state(state) if state else routes

    def find_by_state(
        self, lengths: Floats, states: Integers, demands: Integers
    ) -> tuple[Floats, Routes]:
        """Do the same under ``lengths[state]``, for demands in the order of state and source."""
        network = self._network
        sources, targets = network.sources[demands], network.targets[demands]
        searches = states * network.graph.node_count + sources
        distances, sizes = np.empty(len(demands)), np.empty(len(demands), np.int64)
        graph = (
            self._first_arcs,
            network.tails,
            network.heads,
            np.ascontiguousarray(lengths),
            network.costs,
        )
        done, arcs = 0, [self._buffer[:0]]
        while done < len(demands):
            if self._should_stop():
                raise StoppedError
            last = searches[min(done + self._batch, len(demands)) - 1]
            part = slice(done, int(np.searchsorted(searches, last, side="right")))
            asked = states[part], sources[part], targets[part], distances[part], sizes[part]
            count = shortest_paths(*graph, *asked, self._buffer)
            arcs.append(self._buffer[: sizes[done : done + count].sum()].copy())
            done += count
        amounts = network.amounts[demands]
        return distances, Routes(states, demands, amounts, sizes, np.concatenate(arcs))


@cache
def compile_finder() -> None:
    """Compile the kernel, or load it from the cache."""
    whole, real = np.zeros(0, np.int64), np.zeros(0)
    graph = np.zeros(1, np.int64), whole, whole, np.zeros((1, 0)), real
    shortest_paths(*graph, whole, whole, whole, real, whole, whole)
