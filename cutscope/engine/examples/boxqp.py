"""Examples of quadratic programs on a box."""

from functools import partial

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered
from cutscope.engine.graph.generators import generate


def _load_small(nodes: int, density: float, seed: int, name: str) -> Dataset:
    return lettered(generate("spar", {"nodes": nodes, "density": density}, seed), name)


EXAMPLES = (
    Example(
        "boxqp",
        "A quadratic program on a box",
        "Twenty variables between 0 and 1 maximise a function with many local peaks. Most end at "
        "a bound, but look for those between, which no search of the corners would find.",
        "boxqp",
        {},
        partial(generated, "spar", 34, nodes=20, density=0.3),
    ),
    Example(
        "boxqp-cycles",
        "A-odd cycles, one at a time",
        "Wide edges are products that McCormick's relaxation gets wrong. Each cut is a cycle with "
        "an odd number of solid A edges, and brings the bound nearer to the optimum.",
        "boxqp",
        {"cuts_per_round": 1},
        partial(_load_small, 8, 0.55, 11, "Eight variables"),
        "odd-cycles",
    ),
    Example(
        "boxqp-bounds",
        "Four bounds on one program",
        "The bars come down towards the best point as the relaxation keeps its convex squares, "
        "gains A-odd cycles, and has both. Watch how much more the cycles do than the squares.",
        "boxqp",
        {},
        partial(_load_small, 12, 0.7, 41, "Twelve variables"),
        "four-bounds",
        is_story=True,
    ),
)
