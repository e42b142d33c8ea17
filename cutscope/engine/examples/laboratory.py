"""Examples of the cutting-plane laboratory."""

from collections.abc import Callable
from functools import partial

from cutscope.engine.dataset import Dataset
from cutscope.engine.examples.example import Example, generated
from cutscope.engine.graph.conventions import LINEAR_PROGRAM

_POLYGON = partial(generated, "polygon", 7, sides=24)
_DISC = partial(generated, "ball", 0)
_RANDOM = partial(generated, "linear-program", 0, variables=8, constraints=60)


def _lesson(
    name: str, title: str, text: str, load: Callable[[], Dataset], method_id: str, **values: object
) -> Example:
    return Example(f"lp-{name}", title, text, LINEAR_PROGRAM, values, load, method_id, True)


EXAMPLES = (
    Example(
        "lp",
        "A linear program in the plane",
        "The constraints leave a polygon, and the dashed line joins points of equal objective. "
        "It touches the polygon at the optimum, where two constraints are tight.",
        LINEAR_PROGRAM,
        {},
        _POLYGON,
    ),
    _lesson(
        "in-out",
        "In/Out on a polygon",
        "Each round separates a point between the in and the out point, which close in on the "
        "optimum from both sides. Move the slider for α, and see how the cuts change.",
        _POLYGON,
        "in-out",
        alpha=0.6,
        oracle="first",
    ),
    _lesson(
        "points",
        "Cutting off several points at once",
        "One cut removes the whole hull of the last optima. Watch for the round in which no "
        "single constraint can do that, and a weighted sum of two takes its place.",
        _POLYGON,
        "multiple-points",
        points=3,
        summed=True,
    ),
    _lesson(
        "kelley",
        "Kelley's cuts on a disc",
        "Each cut is the linearisation of the constraint at the relaxation's optimum. Notice that "
        "the early ones do not even touch the disc.",
        _DISC,
        "classical",
    ),
    _lesson(
        "veinott",
        "Supporting planes on a disc",
        "Veinott's method cuts where the segment from the centre to the optimum leaves the disc. "
        "Every cut touches it, so there are fewer rounds than with Kelley's.",
        _DISC,
        "supporting-planes",
    ),
    _lesson(
        "lexicographic",
        "Lexicographic cuts on a lattice",
        "Each cut shaves the lexicographic optimum off the polygon, and spares every whole point. "
        "They need no tableau, and after finitely many the optimum is whole.",
        partial(generated, "integer-program", 1),
        "lexicographic",
    ),
    _lesson(
        "random",
        "In/Out on a random program",
        "Eight variables in the middle are joined to sixty constraints, of which few are ever "
        "needed. The chart shows the in and the out point closing the gap.",
        _RANDOM,
        "in-out",
    ),
)
