"""Deciding for a small graph which relaxations equal its stable set polytope (Perscheid 2020, 2.2).

One whole optimum proves nothing. A relaxation equals the polytope exactly if it implies every
facet, so each facet is maximised over it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.stable_set.bounds import loop_of, run_bound
from cutscope.engine.problems.stable_set.facets import Facet, facets
from cutscope.engine.problems.stable_set.options import Families, LoopOptions
from cutscope.engine.problems.stable_set.problem import StableInstance, StableSetParameters
from cutscope.engine.search.branch_and_cut import Search
from cutscope.engine.search.options import SearchOptions
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Highlight, Shares, Tone
from cutscope.engine.solving.problem import Instance
from cutscope.engine.solving.run import Run

CLASSES = {
    "perfect": ("cliques", Families(cliques=True)),
    "t-perfect": ("odd cycles", Families(cycles=True)),
    "h-perfect": ("odd cycles and cliques", Families(cycles=True, cliques=True)),
    "w-perfect": ("odd cycles and wheels", Families(wheel_types="ab")),
    "hw-perfect": ("odd cycles, wheels and cliques", Families(cliques=True, wheel_types="ab")),
}
_TOLERANCE = 1e-4


def run_classes(instance: StableInstance, run: Run) -> None:
    """Bound the instance by the tightest of the relaxations, and then decide each class."""
    words, families = CLASSES["hw-perfect"]
    run_bound(instance, families, LoopOptions(), run, f"the relaxation with {words}")
    run.phase("Listing the facets of the stable set polytope")
    if (known := facets(instance.graph, run.should_stop)) is None:
        return
    total = len(known) + instance.graph.node_count
    run.record(Figure("facets", total, "Facets", f"{total:,}"))
    held = []
    for name, (words, families) in CLASSES.items():
        missed = _missed_facet(instance.graph, known, families, run)
        if run.should_stop():
            return
        answer = "no" if missed else "yes"
        run.record(Figure(name.replace("-", "_"), answer, name, answer))
        if missed:
            _show_missed(*missed, run, f"Not {name}: {words} allow")
        else:
            held.append(name)
            caption = f"The graph is {name}: {words} imply all {total:,} facets."
            run.emit(Illustration(run.seconds, caption, shares=Shares()))
    run.remark(f"the graph is {', '.join(held) or 'in none of the five classes'}")


def _missed_facet(
    graph: Graph, known: Sequence[Facet], families: Families, run: Run
) -> tuple[Facet, Floats] | None:
    """Return a facet that a relaxation does not imply, with a point beyond it."""
    for facet in sorted(known, key=lambda facet: np.count_nonzero(facet.weights)):
        weighted = replace(graph, node_weights=np.array(facet.weights, float))
        loop = loop_of(Instance(weighted, StableSetParameters(loops=False)), families, run)
        for answer in Search(loop, SearchOptions(), run.should_stop).root_steps():
            if -answer.bound < facet.limit + _TOLERANCE:
                break
        else:
            if answer.point is None and not run.should_stop():
                raise ArithmeticError("HiGHS has failed on a small relaxation.")
            return None if answer.point is None else (facet, answer.point)
    return None


def _show_missed(facet: Facet, point: Floats, run: Run, opening: str) -> None:
    weights = np.array(facet.weights)
    nodes = np.flatnonzero(weights)
    badges = tuple(f"×{weight}" if weight > 1 else "" for weight in weights[nodes].tolist())
    caption = (
        f"{opening} {rounded_text(float(weights @ point))} on these nodes, where a stable set "
        f"has at most {facet.limit}."
    )
    marks = (Highlight("A facet that is missed", Tone.THIRD, nodes, badges=badges),)
    run.emit(
        Illustration(run.seconds, caption, marks, shares=Shares(node_fill=point * (weights > 0)))
    )
