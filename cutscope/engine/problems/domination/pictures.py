"""How sets are drawn: with what each node has and needs, or with the area that each post serves."""

import numpy as np

from cutscope.engine.arrays import Array, Bools
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.reach import nearest_chosen
from cutscope.engine.solving.marks import Drawing, Highlight, Mark, Strokes, Tone
from cutscope.engine.solving.node_sets import marks_alone

#: Beyond this many nodes, a badge on each would hide the graph.
_MOST_BADGES = 60
#: The most steps of an algorithm that get a picture each.
MOST_PICTURES = 80


def draw_set(demands: Demands, is_chosen: Bools) -> Drawing:
    """Draw a set, which need not meet all demands yet."""
    graph, chosen = demands.graph, np.flatnonzero(is_chosen)
    received = demands.neighbours @ is_chosen.astype(np.int64) + demands.own * is_chosen
    is_short, has_badges = received < demands.needs, graph.node_count <= _MOST_BADGES

    def role(name: str, tone: Tone, nodes: Array) -> Highlight:
        pairs = zip(received[nodes].tolist(), demands.needs[nodes].tolist(), strict=True)
        badges = tuple(f"{has}/{needs}" for has, needs in pairs) if has_badges else ()
        return Highlight(name + " (has/needs)" * has_badges, tone, nodes, badges=badges)

    marks: list[Mark] = [role("Post" if graph.is_map else "Chosen", Tone.FIRST, chosen)]
    if has_badges:
        marks.append(role("Covered", Tone.FADED, np.flatnonzero(~is_chosen & ~is_short)))
    if is_short.any():
        marks.append(role("Not yet covered", Tone.SECOND, np.flatnonzero(~is_chosen & is_short)))
    if demands.radius and len(chosen) and not is_short.any() and demands.needs.all():
        classes = np.searchsorted(chosen, nearest_chosen(graph, chosen)[1]).astype(np.int32)
        return Drawing(classes, len(chosen), "Post", "Between two posts", marks=tuple(marks))
    if not demands.radius:
        serving = np.flatnonzero(is_chosen[graph.edges].any(axis=1))
        marks.append(Strokes("From a chosen node", Tone.FIRST, serving, np.full(len(serving), 0.3)))
    return marks_alone(graph, *marks)
