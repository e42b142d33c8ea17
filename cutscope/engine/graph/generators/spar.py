"""Random box-constrained quadratic programs."""

from dataclasses import dataclass

import numpy as np

from cutscope.engine.graph.conventions import DIAGONAL_COLUMN, LINEAR_COEFFICIENT
from cutscope.engine.graph.generators.common import check_size
from cutscope.engine.graph.generators.random_graphs import random_pairs
from cutscope.engine.graph.graph import Graph, unit_circle
from cutscope.engine.parameters import parameter

_LARGEST_ENTRY = 50


@dataclass(frozen=True)
class Spar:
    """The size of a program."""

    nodes: int = parameter(30, "Variables", "The number of variables.", minimum=1)
    density: float = parameter(
        0.6,
        "Density",
        "The share of the entries of Q and c that are not 0.",
        minimum=0,
        maximum=1,
        percent=True,
    )


def spar(asked: Spar, random: np.random.Generator) -> Graph:
    """Draw whole coefficients from −50 to 50, after Vandenbussche and Nemhauser (2005)."""
    n = asked.nodes
    check_size(n)
    edge_count = round(asked.density * (n * (n - 1) // 2))
    check_size(n, edge_count)
    pairs = np.sort(random_pairs(n, edge_count, random))
    count = 2 * n + edge_count
    entries = random.integers(1, _LARGEST_ENTRY + 1, count) * random.choice((-1, 1), count)
    entries[: 2 * n] *= random.random(2 * n) < asked.density
    linear, diagonal, couplings = np.split(entries.astype(np.float64), (n, 2 * n))
    return Graph(
        tuple(map(str, range(1, n + 1))),
        pairs[np.lexsort(pairs.T[::-1])],
        linear,
        couplings,
        unit_circle(n) if asked.density > 0.25 else None,
        node_columns={DIAGONAL_COLUMN: diagonal},
        name=f"spar, {n} variables",
        weight_name=LINEAR_COEFFICIENT,
    )
