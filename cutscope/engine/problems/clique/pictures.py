"""Drawing a search for cliques, and not too often."""

from collections.abc import Mapping

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.graph.graph import Graph
from cutscope.engine.solving.marks import Drawing, Group, Highlight, Mark, Tone
from cutscope.engine.solving.plots import Columns, Lines, Plot
from cutscope.engine.solving.run import Run

_LEAST_SECONDS, _SHARE_OF_RUN = 0.1, 0.05


class Pace:
    """Spaces events ever further apart, so that a long run sends few more than a short one."""

    def __init__(self, run: Run) -> None:
        self._run, self._due = run, 0.0

    def is_due(self) -> bool:
        """Say whether it is time for another, and if so count it as sent."""
        now = self._run.seconds
        if now < self._due:
            return False
        self._due = now + max(_LEAST_SECONDS, _SHARE_OF_RUN * now)
        return True


def search_marks(graph: Graph, path: Integers, candidates: Integers) -> list[Mark]:
    """Mark the set that a search has at hand, its first node, and what could still join it."""
    is_taken = np.zeros(graph.node_count, bool)
    is_taken[path] = True
    within = np.flatnonzero(is_taken[graph.edges[:, 0]] & is_taken[graph.edges[:, 1]])
    return [
        Group("Candidate", Tone.THIRD, candidates),
        Highlight("Being extended", Tone.THIRD, path[1:], within),
        Highlight("Root", Tone.SECOND, path[:1]),
    ]


def colouring_drawing(colours: Integers) -> Drawing:
    """Draw each node in its colour, with the colour's number on it."""
    count = int(colours.max()) + 1
    symbols = tuple(map(str, range(1, count + 1))) if count < 10 else ()
    return Drawing(
        colours.astype(np.int32), count, "Colour", "Edge", is_cut=True, class_symbols=symbols
    )


def pruning_plots(counts: Mapping[str, Integers]) -> tuple[Plot, ...]:
    """Chart how often each of the five prunings has applied, in each search by its name."""
    plots, places = [], np.arange(1, 6)
    tallest = 1.3 * max(10, *(own.max() for own in counts.values()))
    scale = Lines((np.array([[0.5, 0], [0.5, tallest]]),))  # the same for all, with room for labels
    for name, own in counts.items():
        labels = tuple(f"{count:,}" for count in own.tolist())
        bars = Columns(places, np.zeros(5), own.astype(float), Tone.THIRD, labels=labels)
        plots.append(Plot(f"Prunings: {name.lower()}", (scale, bars), "Pruning", "Times"))
    return tuple(plots)
