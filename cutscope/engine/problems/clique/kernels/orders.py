"""Cores and greedy colourings, in linear time."""

from cutscope.engine.arrays import Indices, Integers
from cutscope.engine.jit import kernel


@kernel
def peel(
    starts: Integers,
    neighbours: Indices,
    degrees: Integers,
    order: Integers,
    places: Integers,
    firsts: Integers,
) -> None:
    """Remove a node of least degree again and again (Batagelj and Zaveršnik 2003).

    ``order`` comes sorted by degree, with ``places`` its inverse and ``firsts`` the place where
    each degree begins. It ends as the order of removal, and ``degrees`` as the core numbers.
    """
    for turn in range(len(order)):
        node = order[turn]
        for arc in range(starts[node], starts[node + 1]):
            other = neighbours[arc]
            if places[other] > turn:
                degree = degrees[other]
                front = max(firsts[degree], turn + 1)
                displaced = order[front]
                order[front], order[places[other]] = other, displaced
                places[displaced], places[other] = places[other], front
                firsts[degree] = front + 1
                degrees[other] = degree - 1
        if turn:
            degrees[node] = max(degrees[node], degrees[order[turn - 1]])


@kernel
def first_fit(
    starts: Integers, neighbours: Indices, order: Integers, colours: Integers, seen_by: Integers
) -> None:
    """Give each node in turn the first colour that no neighbour has. Both outputs begin at -1."""
    for node in order:
        for arc in range(starts[node], starts[node + 1]):
            if colours[neighbours[arc]] >= 0:
                seen_by[colours[neighbours[arc]]] = node
        colour = 0
        while seen_by[colour] == node:
            colour += 1
        colours[node] = colour


@kernel
def weigh_colours(
    firsts: Integers,
    ends: Integers,
    neighbours: Indices,
    weights: Integers,
    colours: Integers,
    heaviest: Integers,
    totals: Integers,
) -> None:
    """Add up the heaviest node of each colour within a slice of each node's neighbours."""
    for node in range(len(totals)):
        for arc in range(firsts[node], ends[node]):
            colour = colours[neighbours[arc]]
            heaviest[colour] = max(heaviest[colour], weights[neighbours[arc]])
        for arc in range(firsts[node], ends[node]):
            totals[node] += heaviest[colours[neighbours[arc]]]
            heaviest[colours[neighbours[arc]]] = 0
