"""Swapping one centre for another site, by fast interchange (Whitaker 1983).

As in Resende and Werneck (2007), a swap's profit is what the new site gains, less what the old one
loses, plus an extra for the customers that both concern. Only sites that a customer ranks before
its second centre play a part. The extras are added up for one centre at a time, so that they need
no matrix.
"""

import numpy as np

from cutscope.engine.arrays import Bools, Floats, Indices, Integers
from cutscope.engine.jit import kernel, subroutine


@subroutine
def _first_open(sites: Indices, is_open: Bools, slot: int, end: int) -> int:
    while slot < end and not is_open[sites[slot]]:
        slot += 1
    return slot


@subroutine
def _credit(
    sites: Indices, costs: Floats, begin: int, end: int, paid: float, sign: float, gains: Floats
) -> None:
    for slot in range(begin, end):
        gains[np.uint32(sites[slot])] += sign * (paid - costs[slot])


@kernel
def descend(  # noqa: C901
    starts: Integers,
    sites: Indices,
    costs: Floats,
    fallbacks: Floats,
    opening: Floats,
    centres: Integers,
    paid: Floats,
    most_work: int,
) -> bool:
    """Improve ``centres`` in place, write what each customer pays, and say if no swap helps."""
    count, site_count = len(fallbacks), len(opening)
    is_open, gains, extras = (
        np.empty(site_count, np.bool_),
        np.empty(site_count),
        np.empty(site_count),
    )
    firsts, owners = np.empty(count, np.int64), np.empty(count, np.int64)
    for site in range(site_count):
        is_open[site], gains[site], extras[site] = False, -opening[site], 0.0
    for place in range(len(centres)):
        is_open[centres[place]] = True
    for customer in range(count):
        firsts[customer], paid[customer] = starts[customer], 0.0

    work = idle = turn = 0
    while True:
        if idle == 0:  # at the start, and after a swap
            for customer in range(count):
                begin, end = starts[customer], starts[customer + 1]
                first = _first_open(sites, is_open, begin, end)
                owners[customer] = sites[first] if first < end else -1
                work += first - begin + 1
                if first != firsts[customer] or not turn:
                    _credit(sites, costs, begin, firsts[customer], paid[customer], -1.0, gains)
                    firsts[customer] = first
                    paid[customer] = costs[first] if first < end else fallbacks[customer]
                    _credit(sites, costs, begin, first, paid[customer], 1.0, gains)
        if idle == len(centres) or (idle == 0 and turn and work > most_work):
            return idle == len(centres)
        place = turn % len(centres)
        leaving, turn = centres[place], turn + 1
        loss, size = -opening[leaving], abs(opening[leaving])
        for customer in range(count):
            if owners[customer] == leaving:
                end = starts[customer + 1]
                second = _first_open(sites, is_open, firsts[customer] + 1, end)
                next_best = costs[second] if second < end else fallbacks[customer]
                loss += next_best - paid[customer]
                size += abs(next_best)
                for slot in range(starts[customer], second):
                    extras[np.uint32(sites[slot])] += next_best - max(costs[slot], paid[customer])
                work += second - starts[customer]
        best, entering = loss + 1e-12 * size, -1
        for site in range(site_count):
            if gains[site] + extras[site] > best and not is_open[site]:
                best, entering = gains[site] + extras[site], site
            extras[site] = 0.0
        work += count + site_count
        idle += 1
        if entering >= 0:
            is_open[leaving], is_open[entering], centres[place], idle = False, True, entering, 0
