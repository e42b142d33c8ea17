"""The cases that take polynomial time: value zero, bipartite graphs and cacti (Neto 2019, 7.2)."""

from collections import defaultdict

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation.forest import Forest
from cutscope.engine.problems.orientation.problem import (
    bound_by_degree,
    degrees_of,
    imbalances_of,
    orientation_of,
)
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Mark, Tone
from cutscope.engine.solving.run import Run


def tell(run: Run, caption: str, *marks: Mark) -> None:
    """Add a step to the timeline, over the best orientation so far."""
    run.emit(Illustration(run.seconds, caption, marks))


def run_zero_test(graph: Graph, run: Run) -> None:
    """Prove the value 0, or leave no node balanced.

    The value is 0 exactly if some component has even degrees and no even cycle (theorem 7.2.1).
    Otherwise each component has an anchor, an odd node or an even cycle, that cannot be forced
    into balance. Every other node, the farthest first, turns its edge towards the anchor to suit.
    """
    bound_by_degree(graph, run)
    odd_nodes = np.flatnonzero(degrees_of(graph) % 2)
    cycles, barren = _even_cycles(graph, odd_nodes)
    on_cycles = np.array([edge for cycle in cycles for edge in cycle], int)
    forest = Forest(graph.node_count, graph.edges, np.union1d(odd_nodes, graph.edges[on_cycles]))
    directions = np.ones(graph.edge_count, np.int64)
    directions[on_cycles] = 0
    imbalances, firsts = imbalances_of(graph, directions).tolist(), graph.edges[:, 0].tolist()
    for node in reversed(forest.order):
        if not imbalances[node] and (edge := forest.parent_edge[node]) >= 0:
            directions[edge] = -1
            imbalances[node] = change = -2 if firsts[edge] == node else 2
            imbalances[forest.parent[node]] -= change
    for cycle in cycles:
        _direct_cycle(graph, cycle, imbalances, directions)
    run.offer(orientation_of(graph, directions > 0))
    if barren is None:
        tell(
            run,
            "Every component has a node of odd degree or an even cycle, so no node need balance.",
            Highlight("Even cycle", Tone.THIRD, edges=on_cycles),
        )
        return
    nodes = np.flatnonzero(graph.components[1] == barren)
    cause = f"the component of node {graph.label(nodes[0])} has even degrees and no even cycle"
    run.bound(0, cause)
    edges = np.flatnonzero(graph.components[1][graph.edges[:, 0]] == barren)
    tell(run, f"Some node must balance: {cause}.", Highlight("Odd cycles", Tone.THIRD, edges=edges))


def run_bipartite(graph: Graph, run: Run) -> None:
    """Direct every edge from one side to the other, which reaches the least degree."""
    bound_by_degree(graph, run)
    run.offer(
        orientation_of(graph, Forest(graph.node_count, graph.edges).sides()[graph.edges[:, 0]])
    )
    tell(run, "All edges run from one side to the other, so each imbalance is a whole degree.")


def run_cactus(graph: Graph, run: Run) -> None:
    """Decide between the values 0, 1 and 2, which are all that a cactus can have (theorem 7.2.4).

    For 2, a node of degree d may have ⌊d/2⌋ − 1 arcs against its sign. Each odd cycle needs one
    such arc, at any of its nodes, and nothing else does. The deepest cycle goes first, and spares
    its top node if it can, because no other node of it is of use to the cycles that are left.
    """
    run_zero_test(graph, run)
    degrees, forest = degrees_of(graph), Forest(graph.node_count, graph.edges)
    if not run.best_value or degrees.min() < 2:
        return
    ends, spare = graph.edges.tolist(), (degrees // 2 - 1).tolist()
    choices = [
        sorted((forest.depth[node], node, edge) for edge in cycle for node in ends[edge])
        for cycle in map(forest.cycle, forest.odd_chords().tolist())
    ]
    payers = np.full(graph.edge_count, -1)
    for choice in sorted(choices, reverse=True):
        found = next(((node, edge) for _, node, edge in reversed(choice) if spare[node]), None)
        if found is None:
            run.bound(1, "the odd cycles need more arcs against a node's sign than 2 allows")
            cycle = Highlight("Odd cycle", Tone.THIRD, edges=np.unique(np.array(choice)[:, 2]))
            tell(run, "For a value of 2, no node of this odd cycle has an arc to spare.", cycle)
            return
        spare[found[0]] -= 1
        payers[found[1]] = found[0]
    sides = Forest(graph.node_count, graph.edges[payers < 0]).sides()
    run.offer(orientation_of(graph, sides[graph.edges[:, 0]] ^ (payers == graph.edges[:, 0])))
    payer = Highlight("Spares an arc", Tone.SECOND, np.unique(payers[payers >= 0]))
    tell(run, "Each odd cycle has a node that can spare an arc against its sign.", payer)


def _even_cycles(graph: Graph, odd_nodes: Array) -> tuple[list[list[int]], int | None]:
    """Find an even cycle in each component without odd nodes, and a component that has none."""
    count, component = graph.components
    eulerian = np.setdiff1d(np.arange(count), component[odd_nodes])
    if not len(eulerian):
        return [], None
    forest = Forest(graph.node_count, graph.edges)
    homes = component[graph.edges[forest.chords, 0]]
    order = np.argsort(homes, kind="stable")
    chords, starts = forest.chords[order], np.searchsorted(homes[order], np.arange(count + 1))
    found = {c: forest.even_cycle(chords[starts[c] : starts[c + 1]]) for c in eulerian.tolist()}
    barren = next((index for index, cycle in found.items() if cycle is None), None)
    return [cycle for cycle in found.values() if cycle], barren


def _direct_cycle(graph: Graph, cycle: list[int], imbalances: list[int], directions: Array) -> None:
    """Direct an even cycle so that none of its nodes balances, given what they have without it.

    The arcs turn round at a balanced node, and run through any other. That can fail only at the
    start, which is imbalanced if any node is; then the reverse of it all succeeds.
    """
    exits = defaultdict(list)
    for edge, (first, second) in zip(cycle, graph.edges[cycle].tolist(), strict=True):
        exits[first].append((edge, second, 1))
        exits[second].append((edge, first, -1))
    node = start = max(exits, key=lambda node: abs(imbalances[node]))
    edge, way = -1, 1
    for _ in cycle:
        edge, node, sign = next(step for step in exits[node] if step[0] != edge)
        directions[edge] = way * sign
        if not imbalances[node]:
            way = -way
    if imbalances[start] + sum(directions[edge] * sign for edge, _, sign in exits[start]) == 0:
        directions[cycle] *= -1
