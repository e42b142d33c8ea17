"""Shortest paths for many demands: one run of Dijkstra's algorithm for each source."""

from heapq import heappop, heappush

import numpy as np

from cutscope.engine.arrays import Floats, Integers
from cutscope.engine.jit import kernel


@kernel
def shortest_paths(
    first_arcs: Integers,
    tails: Integers,
    heads: Integers,
    lengths: Floats,
    ties: Floats,
    states: Integers,
    sources: Integers,
    targets: Integers,
    distances: Floats,
    sizes: Integers,
    arcs: Integers,
) -> int:
    """Find each demand's distance and path, and return how many demands are done.

    Arcs are sorted by tail, and demands by source within each state, which is a row of ``lengths``.
    Between paths of one length, the sum of ``ties`` decides. The paths follow each other in
    ``arcs``; the search ends where that is full.
    """
    n = len(first_arcs) - 1
    reach, tie = np.empty(n), np.empty(n)
    entry, wanted = np.empty(n, np.int64), np.empty(n, np.int64)
    done = used = 0
    while done < len(sources):
        state, source, end, missing = states[done], sources[done], done, 0
        for node in range(n):
            reach[node], tie[node], wanted[node] = np.inf, 0.0, 0
        while end < len(sources) and sources[end] == source and states[end] == state:
            missing += 1 - wanted[targets[end]]
            wanted[targets[end]] = 1
            end += 1
        reach[source] = 0.0
        heap = [(0.0, 0.0, source)]
        while heap and missing:
            length, second, node = heappop(heap)
            if length > reach[node] or second > tie[node]:
                continue
            missing -= wanted[node]
            wanted[node] = 0
            for arc in range(first_arcs[node], first_arcs[node + 1]):
                head, further, other = heads[arc], length + lengths[state, arc], second + ties[arc]
                if further < reach[head] or (further == reach[head] and other < tie[head]):
                    reach[head], tie[head], entry[head] = further, other, arc
                    heappush(heap, (further, other, head))
        while done < end:
            if used + n > len(arcs):
                return done
            node, start = targets[done], used
            distances[done] = reach[node]
            while node != source and reach[node] < np.inf:
                arcs[used] = entry[node]
                node = tails[entry[node]]
                used += 1
            sizes[done] = used - start
            for step in range(sizes[done] // 2):
                left, right = start + step, used - 1 - step
                arcs[left], arcs[right] = arcs[right], arcs[left]
            done += 1
    return done
