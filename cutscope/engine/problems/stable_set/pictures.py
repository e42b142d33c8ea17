"""Insets: a walk in a product graph, a wheel laid flat, and the ladder of bounds."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.graph.graph import Graph, unit_circle
from cutscope.engine.problems.stable_set.products import (
    SIX_LAYERS,
    TWO_LAYERS,
    both_ways,
    product_arcs,
)
from cutscope.engine.problems.stable_set.wheels import Wheel
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.marks import Tone
from cutscope.engine.solving.plots import Columns, Dots, Lines, Plot

HUB, SPOKE, RIM = Tone.SECOND, Tone.FIRST, Tone.THIRD
#: A larger product shows only the nodes of its walk.
_MOST_NODES = 30
_MOST_ARCS = 2000


def double_cover(graph: Graph, ring: Sequence[int], title: str, *, with_edges: bool = True) -> Plot:
    """Show an odd closed walk as a path from one copy of its first node to the other."""
    nodes = [*ring, ring[0]]
    arcs = both_ways(graph) if with_edges else np.empty((0, 2), int)
    return _product(graph, arcs, TWO_LAYERS, (nodes, np.arange(len(nodes)) % 2), title)


def six_layers(graph: Graph, wheel: Wheel) -> Plot:
    """Show a wheel's rim as a path from layer 0 to layer 3 of de Vries's product."""
    nodes, layers = [wheel.rim[0][0]], [0]
    for walk in wheel.rim:
        first = layers[-1]
        nodes += walk[1:]
        layers += [*(first + 1 + step % 2 for step in range(len(walk) - 2)), 3 - first]
    return _product(
        graph, both_ways(graph), SIX_LAYERS, (nodes, np.array(layers)), "The rim in G × F"
    )


def _product(
    graph: Graph, arcs: Array, layers: Array, path: tuple[list[int], Array], title: str
) -> Plot:
    """Draw a column for each node, those of the path first, and a row for each layer."""
    count = int(layers.max()) + 1
    others = range(graph.node_count if graph.node_count * count <= _MOST_NODES else 0)
    shown = list(dict.fromkeys([*path[0], *others]))
    column = np.full(graph.node_count, -1)
    column[shown] = np.arange(len(shown))
    depths = np.linspace(0, -len(shown) * (0.4 if count == 2 else 0.7), count)
    places = np.column_stack((np.arange(len(shown)).repeat(count), np.tile(depths, len(shown))))
    among = column[arcs][(column[arcs] >= 0).all(axis=1)]
    steps = places[column[path[0]] * count + path[1]]
    layer_names = tuple(map(str, range(count)))
    parts = (
        Lines(places[product_arcs(among, layers)[:_MOST_ARCS]]),
        Dots(places),
        Dots(places[::count], labels=tuple(map(graph.label, shown))),
        Dots(
            np.column_stack((np.full(count, -0.7), depths - 0.3)),
            labels=layer_names,
            sizes=np.zeros(count),
        ),
        Dots(np.array([(0, 0.08 * len(shown))]), sizes=np.zeros(1)),  # room for the labels
        Lines((steps,), RIM, "Shortest path"),
        Dots(steps[[0, -1]], HUB, "Its ends"),
    )
    return Plot(title, parts)


def unfolded(graph: Graph, wheel: Wheel) -> Plot:
    """Lay a wheel flat, with a node drawn once for every time that it is passed."""
    ring = [node for walk in wheel.rim for node in walk[:-1]]
    rim = unit_circle(len(ring))
    ends = rim[np.cumsum([0, *(len(walk) - 1 for walk in wheel.rim[:-1])])]
    inner = [
        (end * step / (len(spoke) - 1), spoke[step])
        for end, spoke in zip(ends, wheel.spokes, strict=True)
        for step in range(1, len(spoke) - 1)
    ]
    on_spokes = np.array([place for place, _ in inner]).reshape(-1, 2)
    parts = (
        Lines(np.stack((0 * ends, ends), axis=1), SPOKE),
        Lines((np.concatenate((rim, rim[:1])),), RIM),
        Dots(np.zeros((1, 2)), HUB, labels=(graph.label(wheel.hub),)),
        Dots(rim, RIM, labels=tuple(map(graph.label, ring))),
        Dots(on_spokes, SPOKE, labels=tuple(graph.label(node) for _, node in inner)),
    )
    return Plot("The wheel, unfolded", parts)


def ladder(rungs: Mapping[str, float], count: int) -> Plot:
    """Draw the bounds so far as steps, with room for so many."""
    values = list(rungs.values())
    drop = (values[0] - values[-1]) or 1.0
    places, floor = np.arange(1, len(values) + 1), np.full(len(values), values[-1] - drop / 3)
    steps = [
        (place + side, value)
        for place, value in zip(places, values, strict=True)
        for side in (-0.5, 0.5)
    ]
    names = np.column_stack((places, floor))
    parts = (
        Lines((np.array([(0.5, floor[0]), (count + 0.5, floor[0])]),)),
        Columns(
            places, floor, np.array(values), Tone.FADED, labels=tuple(map(rounded_text, values))
        ),
        Lines(np.array(list(pairwise(steps))), Tone.FIRST),
        Dots(names, labels=tuple(rungs), sizes=np.zeros(len(values))),
    )
    return Plot("The ladder of bounds", parts, y_name="bound")
