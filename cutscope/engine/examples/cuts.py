"""Examples of maximum cuts and their relatives."""

from dataclasses import replace
from functools import partial

import numpy as np

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph


def _load_hidden_clique() -> Dataset:
    """Join five paths of heavy edges pairwise, so that contracting them leaves a clique."""
    first, middle, last = np.arange(15).reshape(5, 3).T
    ends = (first, middle), (middle, last), (last, np.roll(first, -1)), (last, np.roll(first, -2))
    angles = np.radians(72 * np.arange(5)[:, None] + (-17, 0, 17)).ravel()
    places = np.tile((1, 1.35, 1), 5)[:, None] * np.column_stack((np.sin(angles), np.cos(angles)))
    graph = Graph.from_edges(15, np.hstack(ends).T, positions=places)
    return lettered(replace(graph, edge_weights=np.repeat((5.0, 2.0), 10)), "A hidden clique")


def _load_rank_two() -> Dataset:
    """Weigh each pair by minus the inner product of two vectors in the plane."""
    vectors = np.array([(3, 0), (2, 1), (1, 3), (-1, 2), (-3, 1), (-2, -3), (1, -1)])
    graph = generate("complete", {"nodes": len(vectors)})
    weights = -vectors[graph.edges].prod(axis=1).sum(axis=1)
    return lettered(replace(graph, edge_weights=weights), "Seven vectors")


def _load_ring(nodes: int, density: float, seed: int, name: str) -> Dataset:
    graph = generate("biq-mac", {"nodes": nodes, "density": density}, seed)
    return lettered(graph, name)


EXAMPLES = (
    Example(
        "max-cut",
        "A maximum cut",
        "Twelve nodes take two sides so that as many edges as possible, drawn bold, run between "
        "them. Each triangle keeps an edge uncut, so no cut takes them all.",
        "max-cut",
        {},
        partial(_load_ring, 12, 0.4, 1, "Twelve nodes"),
    ),
    Example(
        "ising",
        "The ground state of a spin glass",
        "Solid bonds want their spins alike and dashed ones opposite, on a torus whose closing "
        "bonds are the stubs. No state pleases them all: look for the red bonds, as few as "
        "can be, that stay frustrated.",
        "ising",
        {},
        partial(generated, "spin-glass", 1, side=8, couplings="pm1"),
    ),
    Example(
        "qubo",
        "A quadratic problem in bits",
        "Twenty bits are set so that x'Qx is least. The heat map has the set bits first, so "
        "look for the negative entries that gather in its top left corner.",
        "qubo",
        {},
        partial(generated, "biq-mac", 1, family="gka-c", nodes=20, density=0.3),
    ),
    Example(
        "via",
        "Wires on two layers",
        "Wires that cross must lie on different layers, and a wire changes its layer at a via. "
        "Look for the odd rings of crossings, each of which forces one.",
        "via",
        {},
        partial(generated, "routing", 1, wires=9),
    ),
    Example(
        "max-k-cut",
        "A cut into three parts",
        "Three parts cut more edges than two sides can. Look for the few red edges that still "
        "join nodes of one colour, then raise the number of parts until none is left.",
        "max-k-cut",
        {"k": 3},
        partial(_load_ring, 12, 0.55, 1, "Twelve nodes, closely knit"),
    ),
    Example(
        "fixed-size-cut",
        "Cutting off exactly four nodes",
        "Four nodes of the Petersen graph are to be cut off by as few edges as possible. Most "
        "cuts are triangles; select one of the others, which hold only because of that size.",
        "fixed-size-cut",
        {"k": 4, "sense": "min"},
        lambda: lettered(generate("named", {"name": "petersen"}), "The Petersen graph"),
        "cut",
    ),
    Example(
        "shrink",
        "Shrinking a graph to find a cut",
        "Press Play, or step from the start, to see the relaxation's whole edges collapse into "
        "supernodes beside the graph. The first shrinks end in conflicts; the last leaves a clique "
        "of five, whose inequality is lifted back.",
        "max-cut",
        {},
        _load_hidden_clique,
        "cliques",
        is_story=True,
    ),
    Example(
        "spectral",
        "Bounding a cut by eigenvalues",
        "The least eigenvalue bounds every cut, and each gap in the spectrum takes a little more "
        "off. Press Play to see the bound fall step by step, with the vector behind each step on "
        "the nodes.",
        "max-cut",
        {"rank": 6},
        partial(_load_ring, 12, 0.4, 1, "Twelve nodes"),
        "spectral",
        is_story=True,
    ),
    Example(
        "fixed-rank",
        "A cut among the cells of an arrangement",
        "These weights have rank two, so the best cut is one of the few ways in which a line "
        "divides seven vectors. Press Play to sweep through those cells, a flip at a time.",
        "max-cut",
        {},
        _load_rank_two,
        "fixed-rank",
        is_story=True,
    ),
)
