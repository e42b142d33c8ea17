"""Examples of k-separators."""

from functools import partial

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated, lettered
from cutscope.engine.graph.generators import generate


def _load_small_grid() -> Dataset:
    values = {"rows": 3, "columns": 4, "max_weight": 9}
    return lettered(generate("grid", values, 1), "A small grid")


def _load_ring() -> Dataset:
    return lettered(generate("cycle", {"rim": 11}), "A ring")


EXAMPLES = (
    Example(
        "separator",
        "Firebreaks in a network",
        "The lightest nodes are taken out so that nothing can spread to more than four others. "
        "Each component that is left shows its size, and the bound proves that no lighter choice "
        "will do.",
        "k-separator",
        {"k": 5},
        partial(generated, "grid", 0, rows=5, columns=8),
    ),
    Example(
        "separator-cuts",
        "Cuts that break up a grid",
        "Every connected set of four nodes must lose one, and trees of shortest paths say more. "
        "Pick a cut of the family Paths from a node to see how many paths pass through each node.",
        "k-separator",
        {"k": 3, "cuts_per_round": 4},
        _load_small_grid,
        "cut",
    ),
    Example(
        "separator-primal-dual",
        "Paying for a separator",
        "Each connected set R of four nodes pays off the least weight that is left in it. Step "
        "through the run to see the component that is too large fall apart.",
        "k-separator",
        {"k": 3},
        _load_small_grid,
        "primal-dual",
        is_story=True,
    ),
    Example(
        "separator-ring",
        "Opening a ring",
        "One of any four nodes in a row must go, and the rest of the ring is then a path. Step "
        "through the run to see each of the four tried.",
        "k-separator",
        {"k": 3},
        _load_ring,
        "path-dp",
        is_story=True,
    ),
    Example(
        "separator-arcs",
        "Arcs of a circle in small groups",
        "Each node is an arc, joined to those that it overlaps, and at most three may hang "
        "together. The inset shows the kept arcs in spans with gaps between them.",
        "k-separator",
        {"k": 3},
        partial(generated, "circular-arc", 2, nodes=18, longest=90),
        "circular-arc",
        is_story=True,
    ),
)
