"""The separators of the stable set polytope. All want points that keep the edge rows."""

from collections.abc import Callable
from functools import cache

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.stable_set.options import DE_VRIES, Families
from cutscope.engine.problems.stable_set.separation.cliques import CliqueFinder, listed_cliques
from cutscope.engine.problems.stable_set.separation.cycles import CycleFinder
from cutscope.engine.problems.stable_set.separation.ranks import AntiholeFinder, RankFinder
from cutscope.engine.problems.stable_set.separation.wheels import ChengCunningham, DeVries
from cutscope.engine.search.client import Separator
from cutscope.engine.search.warmup import compile_search


def separators_for(
    graph: Graph, families: Families, should_stop: Callable[[], bool]
) -> list[Separator]:
    """Return the separators of some families, the cheap ones first."""
    found = []
    if families.listed_cliques:
        listed = listed_cliques(graph, families.listed_cliques, should_stop)
        found.append(Separator("Cliques", lambda _point: listed))
    elif families.cliques:
        cliques = CliqueFinder(graph, should_stop)
        found.append(Separator("Cliques", cliques.greedily))
    if families.cycles or families.wheel_types:
        found.append(Separator("Odd cycles", CycleFinder(graph, should_stop).separate))
    if families.cliques and not families.listed_cliques:
        found.append(Separator("Cliques", cliques.exactly, is_reserve=True))
    if families.wheel_types:  # in reserve, which lets it rely on the odd cycles
        kind = DeVries if families.separator == DE_VRIES else ChengCunningham
        wheels = kind(graph, should_stop, families.wheel_types)
        found.append(Separator("Wheels", wheels.separate, is_reserve=True))
    for is_wanted, title, finder in (
        (families.antiholes, "Antiholes", AntiholeFinder),
        (families.ranks, "Rank inequalities", RankFinder),
    ):
        if is_wanted:
            separate = finder(graph, should_stop).separate
            found.append(Separator(title, separate, is_exact=False, is_reserve=True))
    return found


@cache
def compile_separators() -> None:
    """Compile the search and the kernel for odd cycles."""
    compile_search()
    triangle = Graph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
    CycleFinder(triangle, lambda: False).separate(np.full(3, 0.5))
