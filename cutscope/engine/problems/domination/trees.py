"""The dynamic programs on trees, for all variants at once (Neto 2019, 5.1 and 5.5).

A node's table holds the least cost of its subtree for each choice of the node and of its parent.
What the two leave of the node's demand must come from its children. Those that are cheaper chosen
than not are taken anyway, and then the ones that cost least more.
"""

import math

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.domination.demands import Demands
from cutscope.engine.problems.domination.pictures import MOST_PICTURES, draw_set
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Highlight, Tone, number_text
from cutscope.engine.solving.node_sets import marks_alone, node_set
from cutscope.engine.solving.run import Run

_NODES_BETWEEN_QUESTIONS = 2000


def is_forest(graph: Graph) -> bool:
    """Say whether a graph has no cycle."""
    size = graph.node_count
    return graph.edge_count < size and graph.edge_count == size - graph.components[0]


def solve_forest(demands: Demands, run: Run) -> None:
    """Climb from the leaves to the roots, and read the best set off on the way down."""
    run.phase("Climbing the tree")
    forest, count = _Forest(demands), demands.graph.node_count
    stride = math.ceil(count / MOST_PICTURES) if run.is_watched else count + 1
    for done, node in enumerate(reversed(forest.order), 1):
        if done % _NODES_BETWEEN_QUESTIONS == 0 and run.should_stop():
            run.offer(node_set(demands.graph, demands.is_affordable))
            return
        forest.fill(node)
        if done % stride == 0:
            run.emit(forest.picture(done, run.seconds))
    is_chosen = np.array(forest.descend())
    run.offer(node_set(demands.graph, is_chosen))
    least = math.fsum(forest.best(root) for root in forest.roots)
    run.bound(least, "dynamic programming over the tree has tried everything")
    if run.is_watched:
        caption = "Each root takes its cheaper case, and each node tells its children theirs."
        run.emit(Illustration(run.seconds, caption, drawing=draw_set(demands, is_chosen)))


class _Forest:
    """``tables[v][2·x + p]`` is the cost of v's subtree if v's choice is x and its parent's p."""

    def __init__(self, demands: Demands) -> None:
        graph = self._graph = demands.graph
        self._needs, self._own = demands.needs.tolist(), demands.own.tolist()
        self._costs = np.where(demands.is_affordable, demands.costs, np.inf).tolist()
        self.roots: list[int] = np.unique(graph.components[1], return_index=True)[1].tolist()
        starts, neighbours = (part.tolist() for part in graph.adjacency[:2])
        self._parents, self.order = [-1] * graph.node_count, list(self.roots)
        self._children: list[list[int]] = [[]] * graph.node_count
        for node in self.order:
            around = neighbours[starts[node] : starts[node + 1]]
            self._children[node] = [other for other in around if other != self._parents[node]]
            for child in self._children[node]:
                self._parents[child] = node
            self.order += self._children[node]
        self._tables: list[list[float]] = [[]] * graph.node_count

    def fill(self, node: int) -> None:
        """Work out a node's table from those of its children."""
        table = []
        for chosen in (0, 1):
            ranked, lack = self._ranked(node, chosen), self._lack(node, chosen)
            for wanted in (lack, lack - 1):
                cost = (self._costs[node] if chosen else 0) if wanted <= len(ranked) else math.inf
                for rank, (extra, inside, outside, _) in enumerate(ranked):
                    cost += inside if rank < wanted or extra < 0 else outside
                table.append(cost)
        self._tables[node] = table

    def best(self, root: int) -> float:
        """Return the least cost of a whole tree."""
        return min(self._tables[root][::2])

    def descend(self) -> list[bool]:
        """Return a best set."""
        is_chosen = [False] * len(self.order)
        for root in self.roots:
            is_chosen[root] = self._tables[root][2] < self._tables[root][0]
        for node in self.order:
            chosen, parent = is_chosen[node], self._parents[node]
            wanted = self._lack(node, chosen) - (parent >= 0 and is_chosen[parent])
            for rank, (extra, _, _, child) in enumerate(self._ranked(node, chosen)):
                is_chosen[child] = rank < wanted or extra < 0
        return is_chosen

    def picture(self, done: int, seconds: float) -> Illustration:
        """Show the latest table, and the subtrees that wait for their parents."""
        finished = np.array(self.order[-done:])
        node, is_finished = int(finished[0]), np.zeros(len(self.order) + 1, bool)
        is_finished[finished] = True
        is_top = ~is_finished[np.array(self._parents)[finished]]
        waiting, children = finished[is_top][1:], np.array(self._children[node], int)
        shown = [*waiting[:MOST_PICTURES].tolist(), node, *children[:MOST_PICTURES].tolist()]
        badge = {v: "{2} | {0}".format(*map(_cost_text, self._tables[v])) for v in shown}

        def role(name: str, tone: Tone, nodes: list[int]) -> Highlight:
            badges = tuple(badge[own] for own in nodes[:MOST_PICTURES])
            return Highlight(name, tone, np.array(nodes, int), badges=badges)

        marks = (
            Highlight("Done", Tone.FADED, np.setdiff1d(finished[~is_top], children)),
            role("Subtree (cost if chosen | if not)", Tone.THIRD, waiting.tolist()),
            role("Children", Tone.SECOND, children.tolist()),
            role("Now", Tone.FIRST, [node]),
        )
        out, out_helped, inside, inside_helped = map(_cost_text, self._tables[node])
        label = self._graph.label(node)
        caption = f"The subtree of {label} costs {inside} with {label} and {out} without it"
        if self._parents[node] >= 0:
            caption += f", or {inside_helped} and {out_helped} if its parent is chosen"
        return Illustration(seconds, f"{caption}.", drawing=marks_alone(self._graph, *marks))

    def _lack(self, node: int, chosen: int) -> int:
        return int(self._needs[node] - self._own[node] * chosen)

    def _ranked(self, node: int, chosen: int) -> list[tuple[float, float, float, int]]:
        """List the children by what choosing them adds, with their costs if chosen and if not."""
        ranked = []
        for child in self._children[node]:
            outside, inside = self._tables[child][chosen::2]
            extra = inside - outside if inside < math.inf else math.inf
            ranked.append((extra, inside, outside, child))
        return sorted(ranked)


def _cost_text(cost: float) -> str:
    return number_text(cost) if cost < math.inf else "∞"
