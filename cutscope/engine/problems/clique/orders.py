"""Core numbers, greedy colourings and greedy cliques."""

import numpy as np

from cutscope.engine.arrays import Array, Integers
from cutscope.engine.problems.clique.kernels.orders import first_fit, peel, weigh_colours
from cutscope.engine.problems.clique.weighted_graph import WeightedGraph


def cores(graph: WeightedGraph) -> tuple[Integers, Integers]:
    """Return the nodes from the innermost core outwards, and each node's core number.

    No node has more neighbours before it than its core number.
    """
    degrees = graph.degrees
    order = np.argsort(degrees, kind="stable")
    places = np.empty_like(order)
    places[order] = np.arange(graph.size)
    firsts = np.searchsorted(degrees[order], np.arange(degrees.max(initial=0) + 1))
    peel(graph.starts, graph.neighbours, degrees, order, places, firsts)
    return order[::-1].copy(), degrees


def colouring(graph: WeightedGraph, order: Integers) -> Integers:
    """Colour the nodes by first fit, from 0."""
    colours, seen_by = np.full((2, graph.size), -1)
    first_fit(graph.starts, graph.neighbours, np.array(order), colours, seen_by)
    return np.asarray(colours)


def by_class(colours: Integers, ties: Array) -> Integers:
    """Order the nodes by colour, the largest classes first. ``ties`` has a key for each colour."""
    return np.lexsort((colours, ties[colours], -np.bincount(colours)[colours]))


def recolouring(graph: WeightedGraph, colours: Integers, random: np.random.Generator) -> Integers:
    """Colour again class by class, which never needs more colours (Culberson and Luo 1996)."""
    keys, draw = random.random(graph.size), random.random()
    if draw < 0.4:
        return colouring(graph, by_class(colours, keys))
    return colouring(graph, np.argsort(-colours if draw < 0.8 else keys[colours], kind="stable"))


def middles(graph: WeightedGraph) -> Integers:
    """Return the slot at which each node's neighbours of a higher number begin."""
    tails = graph.tails
    return graph.starts[:-1] + np.bincount(tails[graph.neighbours < tails], minlength=graph.size)


def colour_bounds(
    graph: WeightedGraph, colours: Integers, firsts: Integers, ends: Integers
) -> Integers:
    """Bound the cliques among the slots ``firsts[v]:ends[v]``, which hold a colour at most once."""
    heaviest, totals = np.zeros((2, graph.size), np.int64)
    weigh_colours(firsts, ends, graph.neighbours, graph.weights, colours, heaviest, totals)
    return totals


def greedy_clique(graph: WeightedGraph, order: Integers) -> Integers:
    """Take each node in turn that is joined to all those taken."""
    taken, is_near = [], np.zeros(graph.size, bool)
    while len(order):
        taken.append(order[0])
        around = graph.around(order[0])
        is_near[around] = True
        order = order[is_near[order]]
        is_near[around] = False
    return np.array(taken, np.int64)
