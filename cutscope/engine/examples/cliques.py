"""Examples of cliques."""

from dataclasses import replace
from functools import partial

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import unit_circle


def _load_ring(nodes: int, edges: int, seed: int, name: str) -> Dataset:
    graph = generate("gnm", {"nodes": nodes, "edges": edges}, seed)
    return lettered(replace(graph, positions=unit_circle(nodes)), name)


EXAMPLES = (
    Example(
        "clique",
        "A maximum clique",
        "Among twenty people, find the largest group in which everyone knows everyone else. "
        "Its members and all the edges between them are highlighted.",
        "clique",
        {},
        partial(_load_ring, 20, 75, 3, "Twenty acquaintances"),
    ),
    Example(
        "clique-pruning",
        "Growing and pruning cliques",
        "Each node in turn is the root of cliques that grow among the later nodes. Watch the "
        "candidates dwindle, and the roots grey out once their colours cannot beat the best.",
        "clique",
        {},
        partial(_load_ring, 14, 44, 8, "Fourteen nodes"),
        "upper-colours",
        is_story=True,
    ),
    Example(
        "clique-variants",
        "Four ways to prune",
        "Four searches tackle a ring of cliques, and chart how often each pruning applies. "
        "Degrees rule out no root at all, while colours rule out nearly every one.",
        "clique",
        {},
        partial(generated, "c-fat", 0, nodes=48, c=1),
        "compare",
    ),
)
