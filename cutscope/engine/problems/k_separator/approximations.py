"""Three algorithms within a factor k + 1 (Neto 2019, section 6.4).

Each takes a connected set R of k + 1 nodes as long as one survives, and deletes some of it.
"""

from collections.abc import Callable, Iterator

import numpy as np

from cutscope.engine.arrays import Floats
from cutscope.engine.problems.k_separator.core import Core, is_told, neighbour_lists
from cutscope.engine.problems.k_separator.problem import SeparatorInstance
from cutscope.engine.solving.marks import Highlight, Tone
from cutscope.engine.solving.run import Run

Rule = Callable[[list[int]], list[int]]


def deletions(core: Core, choose: Rule) -> Iterator[tuple[list[int], list[int]]]:
    """Yield each set R, found by breadth-first search, with the nodes that the rule deletes."""
    around, is_done = neighbour_lists(core.graph), [False] * core.graph.size
    for start in range(len(around)):
        while not is_done[start]:
            nodes, seen = [start], {start}
            for node in nodes:
                for other in around[node]:
                    if len(nodes) > core.k:
                        break
                    if not (is_done[other] or other in seen):
                        seen.add(other)
                        nodes.append(other)
            is_large = len(nodes) > core.k
            finished = choose(nodes) if is_large else nodes
            for node in finished:
                is_done[node] = True
            if is_large:
                yield nodes, finished


class Payments:
    """The primal-dual rule. What the sets R pay is a solution of the dual of IP1's relaxation."""

    def __init__(self, core: Core) -> None:
        self._unpaid: list[int] = core.graph.weights.tolist()
        self.total = 0

    def __call__(self, nodes: list[int]) -> list[int]:
        """Take the least unpaid weight off every node, and return those that are paid for."""
        price = min(self._unpaid[node] for node in nodes)
        self.total += price
        for node in nodes:
            self._unpaid[node] -= price
        return [node for node in nodes if not self._unpaid[node]]


BY_PAYMENTS = "connected sets that are too large share out that much of the weights"


def _approximate(core: Core, choose: Rule, run: Run, what: str) -> None:
    is_deleted, n = np.zeros(core.graph.size, bool), core.graph.size
    for step, (nodes, deleted) in enumerate(deletions(core, choose)):
        if run.should_stop():
            return
        if run.is_watched and is_told(step, n):
            given = core.nodes[nodes]
            within = np.flatnonzero(np.isin(core.given.edges, given).all(axis=1))
            badges = tuple("×" * (node in deleted) for node in nodes)
            caption = f"Step {step + 1:,}: the {len(nodes):,} nodes of R are connected. {what}"
            core.show(
                caption, is_deleted, Highlight("The set R", Tone.SECOND, given, within, badges)
            )
        is_deleted[deleted] = True
    core.offer(is_deleted)


def run_greedy(instance: SeparatorInstance, _options: object, run: Run) -> None:
    """Delete all of R. The factor holds if all weights are equal."""
    core, least = Core(instance, run), 0

    def choose(nodes: list[int]) -> list[int]:
        nonlocal least
        least += int(core.graph.weights[nodes].min())
        return nodes

    _approximate(core, choose, run, "All of them are deleted.")
    core.prove(least, "each of some disjoint connected sets must lose a node")


def run_primal_dual(instance: SeparatorInstance, _options: object, run: Run) -> None:
    """Delete the nodes whose weights the sets R have paid."""
    core = Core(instance, run)
    payments = Payments(core)
    what = "Each loses the least weight left among them, and those at zero are deleted."
    _approximate(core, payments, run, what)
    core.prove(payments.total, BY_PAYMENTS)


def run_rounding_at(instance: SeparatorInstance, point: Floats, run: Run) -> None:
    """Delete R's node of the largest value, which is 1/(k + 1) or more if all rows hold."""
    core = Core(instance, run)
    values = point[core.nodes].tolist()
    what = "The one with the largest value in the relaxation is deleted."
    _approximate(core, lambda nodes: [max(nodes, key=values.__getitem__)], run, what)
