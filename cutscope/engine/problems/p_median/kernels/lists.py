"""Making the customers' lists of sites, and narrowing them."""

import numpy as np

from cutscope.engine.arrays import Floats, Indices, Integers
from cutscope.engine.jit import kernel, subroutine

CLOSED, OPEN = -1, -2


@subroutine
def sink(keys: Floats, items: Indices, size: int, place: int, key: float, item: int) -> None:
    """Put an item into a heap of least keys, at a free place or below it."""
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[place], items[place] = keys[child], items[child]
        place = child
    keys[place], items[place] = key, item


@kernel
def explore(
    arc_starts: Indices,
    heads: Indices,
    lengths: Floats,
    site_of: Indices,
    sources: Integers,
    factors: Floats,
    starts: Integers,
    sites: Indices,
    costs: Floats,
) -> None:
    """Fill each source's slots, from its start to the next, with its nearest sites (Dijkstra).

    A cost is the distance times the source's factor. Slots that are left over get the site -1.
    """
    distances, visitor = np.empty(len(site_of)), np.empty(len(site_of), np.int32)
    keys, items = np.empty(len(heads) + 1), np.empty(len(heads) + 1, np.int32)
    for node in range(len(visitor)):
        visitor[node] = -1
    for turn in range(len(sources)):
        slot, source, size = starts[turn], sources[turn], 1
        keys[0], items[0], distances[source], visitor[source] = 0.0, source, 0.0, turn
        while size and slot < starts[turn + 1]:
            distance, node = keys[0], items[0]
            size -= 1
            sink(keys, items, size, 0, keys[size], items[size])
            if distance > distances[node]:
                continue
            if site_of[node] >= 0:
                sites[slot], costs[slot] = site_of[node], factors[turn] * distance
                slot += 1
            for arc in range(arc_starts[node], arc_starts[node + 1]):
                head, further = heads[arc], distance + lengths[arc]
                if visitor[head] != turn or further < distances[head]:
                    visitor[head], distances[head], place = turn, further, size
                    size += 1
                    while place and keys[(place - 1) >> 1] > further:
                        parent = (place - 1) >> 1
                        keys[place], items[place], place = keys[parent], items[parent], parent
                    keys[place], items[place] = further, head
        for spare in range(slot, starts[turn + 1]):
            sites[spare], costs[spare] = -1, np.inf


@kernel
def narrow(
    starts: Integers,
    sites: Indices,
    costs: Floats,
    fallbacks: Floats,
    places: Indices,
    new_starts: Integers,
    new_sites: Indices,
    new_costs: Floats,
    new_fallbacks: Floats,
) -> None:
    """Copy the lists with each site at its new place, unless that is `CLOSED` or `OPEN`.

    The first open site ends a list, and becomes the customer's fallback.
    """
    filled = new_starts[0] = 0
    for customer in range(len(fallbacks)):
        fallback = fallbacks[customer]
        for slot in range(starts[customer], starts[customer + 1]):
            if costs[slot] >= fallback:
                break
            place = places[sites[slot]]
            if place >= 0:
                new_sites[filled], new_costs[filled] = place, costs[slot]
                filled += 1
            elif place == OPEN:
                fallback = costs[slot]
        new_starts[customer + 1], new_fallbacks[customer] = filled, fallback
