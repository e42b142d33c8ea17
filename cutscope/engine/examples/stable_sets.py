"""Examples of stable sets."""

from functools import partial

import numpy as np

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph, unit_circle


def _load_wheel_and_clique() -> Dataset:
    """Join a wheel of five spokes to a clique of five (Perscheid 2020, example 2.29)."""
    rim = np.arange(1, 6)
    wheel = np.column_stack((np.append(0 * rim, rim), np.append(rim, np.roll(rim, 1))))
    clique = np.column_stack(np.triu_indices(5, 1)) + 6
    places = np.concatenate(([(0, 0)], -unit_circle(5), unit_circle(5) - (0, 2.8)))
    graph = Graph.from_edges(11, np.concatenate((wheel, clique, [(1, 6)])), positions=places)
    return lettered(graph, "A wheel and a clique")


def _load_even_wheel() -> Dataset:
    rim = np.arange(1, 6)
    edges = np.hstack(((rim, np.roll(rim, 1)), (rim, rim + 5), (0 * rim, rim + 5))).T
    places = np.concatenate(([(0, 0)], unit_circle(5), unit_circle(5) / 2))
    graph = Graph.from_edges(11, edges, [3] + [1] * 10, positions=places)
    return lettered(graph, "A wheel with even spokes")


EXAMPLES = (
    Example(
        "stable-set",
        "Transmitters that must not interfere",
        "Sites within range of each other are joined, and the larger ones reach more people. The "
        "heaviest choice with no two joined takes at most one site from each tight cluster.",
        "stable-set",
        {},
        partial(generated, "geometric", 4, nodes=45, degree=7),
    ),
    Example(
        "ladder",
        "A ladder of bounds on a stable set",
        "Edges allow five and a half nodes, and odd cycles, cliques and wheels each take some off. "
        "Press Play to see the bound step down to three, and each cycle as a path in two layers.",
        "stable-set",
        {"cuts_per_round": 3},
        _load_wheel_and_clique,
        "ladder",
        is_story=True,
    ),
    Example(
        "wheel",
        "Finding a wheel in six layers",
        "Odd cycles leave this bound at 5.4, and it takes a wheel to reach 5. Select one in the "
        "list of cuts to see its hub and spokes, and its rim as a shortest path in a product.",
        "stable-set",
        {"separator": "de-vries"},
        _load_even_wheel,
        "wheel-lp",
    ),
    Example(
        "wheel-formulation",
        "One large LP, or a few cuts",
        "Four joined nodes are the smallest wheel, and a single LP can hold all wheels at once. "
        "Compare its thousands of rows with the handful that cuts need for the same bound.",
        "stable-set",
        {},
        lambda: lettered(generate("wheel", {"rim": 3}), "The smallest wheel"),
        "wheel-ef",
    ),
)
