"""When the relaxations are integral for every p (Baïou and Barahona 2008, 2011, 2016).

On a cycle whose directions are ignored, both arcs leave a source and both enter a sink. The cycle
is bad if an odd number of its nodes are no sources, each sink has an arc to a node that is not one
of its sources, and some arc has neither end on it.

- The linear relaxation is integral exactly if there is no subgraph H1 to H4 and no bad cycle.
- Without opposite arcs, the odd-cycle relaxation is integral if there is no subgraph Y. Without
  directed triangles too, it is so exactly if there is no H1 or H2, and all bad cycles are
  directed.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Literal, NamedTuple

import networkx as nx

from cutscope.engine.arrays import Array

Arc = tuple[int, int]
Answer = Literal["yes", "no", "unknown"]
BAD_CYCLE = "bad cycle"
_STEPS_BETWEEN_STOPS = 2000


class Witness(NamedTuple):
    """A subgraph, with the role of some of its nodes, and the arcs ``beside`` it that it needs."""

    name: str
    arcs: tuple[Arc, ...]
    roles: dict[int, str]
    beside: tuple[Arc, ...] = ()


class Verdict(NamedTuple):
    """Whether a relaxation is integral for every p; ``reason`` can follow "because"."""

    answer: Answer
    reason: str
    witness: Witness | None = None


class _GaveUpError(Exception):
    """The steps are used up, or the run has ended."""


class Classifier:
    """Looks for the subgraphs locally, and for a bad cycle among all cycles up to a cap."""

    def __init__(self, arcs: Array, most_steps: int, should_stop: Callable[[], bool]) -> None:
        self._arcs: list[Arc] = [(tail, head) for tail, head in arcs.tolist()]
        nodes = range(int(arcs.max(initial=0)) + 1)
        self._out, self._in = ([set[int]() for _ in nodes] for _ in range(2))
        for tail, head in self._arcs:
            self._out[tail].add(head)
            self._in[head].add(tail)
        self._most_steps, self._should_stop, self._steps = most_steps, should_stop, 0

    def linear(self) -> Verdict:
        """Judge the linear relaxation."""
        return self._judge(("H1", "H2", "H3", "H4"), directed_too=True)

    def with_odd_cycles(self, linear: Verdict) -> Verdict:
        """Judge the odd-cycle relaxation."""
        if linear.answer == "yes":
            return Verdict("yes", "the linear relaxation is already")
        if any(tail in self._out[head] for tail, head in self._arcs):
            return Verdict("unknown", "the theorems do not cover opposite arcs")
        if not self._subgraph(("Y",)):
            return Verdict("yes", "the digraph has no opposite arcs and no subgraph Y")
        if any(not self._out[head].isdisjoint(self._in[tail]) for tail, head in self._arcs):
            reason = "the theorems do not cover a subgraph Y together with a directed triangle"
            return Verdict("unknown", reason, self._subgraph(("Y",)))
        return self._judge(("H1", "H2"), directed_too=False)

    def _judge(self, names: tuple[str, ...], *, directed_too: bool) -> Verdict:
        if witness := self._subgraph(names):
            return Verdict("no", f"the digraph has the subgraph {witness.name}", witness)
        kind = BAD_CYCLE if directed_too else f"{BAD_CYCLE} that is not directed"
        self._steps = 0
        try:
            for cycle in self._cycles():
                if witness := self._if_bad(cycle, directed_too=directed_too):
                    return Verdict("no", f"the digraph has a {kind}", witness)
        except _GaveUpError:
            return Verdict("unknown", f"the search for a {BAD_CYCLE} ended before it had seen all")
        return Verdict("yes", f"the digraph has none of {', '.join(names)}, and no {kind}")

    def _subgraph(self, names: tuple[str, ...]) -> Witness | None:
        found = (witness for t, v in self._arcs for witness in self._subgraphs_on(t, v))
        return next((witness for witness in found if witness.name in names), None)

    def _subgraphs_on(self, t: int, v: int) -> Iterator[Witness]:
        """Yield a subgraph of each kind in which arcs meet at t and go on to v, if there is one."""

        def made(name: str, tails: list[int], *more: Arc) -> Witness:
            roles = dict(zip(tails, "abc", strict=False)) | {t: "t", v: "v"}
            return Witness(name, (*((a, t) for a in tails), (t, v), *more), roles)

        tails = [a for a in islice(self._in[t], 4) if a != v]
        if len(tails) < 2:
            return
        yield made("Y", tails[:2])
        if len(tails) > 2:
            yield made("H1", tails[:3])
        if t in self._out[v]:
            yield made("H4", tails[:2], (v, t))
        for w in islice(self._out[v] & self._in[t], 1):
            yield made("H3", [a for a in tails if a != w][:1], (v, w), (w, t))
        for w in islice(self._out[v], 4):
            if w != t and len(others := [a for a in tails if a != w]) > 1:
                yield made("H2", others[:2], (v, w))

    def _cycles(self) -> Iterator[list[Arc]]:
        """Yield every cycle of three or more arcs once, block by block, with directions ignored."""
        pieces = [nx.Graph(self._arcs)]
        while pieces:
            for edges in nx.biconnected_component_edges(pieces.pop()):
                if len(edges) > 2:
                    self._spend(len(edges))
                    block, root = nx.Graph(edges), edges[0][0]
                    yield from self._cycles_through(block, root)
                    block.remove_node(root)
                    pieces.append(block)

    def _cycles_through(self, block: nx.Graph, root: int) -> Iterator[list[Arc]]:
        """Leave out those with a sink that no arc leaves."""

        def steps(node: int) -> Iterator[tuple[int, Arc]]:
            for other in block[node]:
                if other in self._out[node] and self._out[other]:
                    yield other, (node, other)
                if other in self._in[node] and self._out[node]:
                    yield other, (other, node)

        path, arcs, stack, on_path = [root], list[Arc](), [steps(root)], {root}
        while stack:
            self._spend(1)
            if (step := next(stack[-1], None)) is None:
                stack.pop()
                on_path.remove(path.pop())
                del arcs[-1:]
            elif step[0] not in on_path:
                path.append(step[0])
                arcs.append(step[1])
                on_path.add(step[0])
                stack.append(steps(step[0]))
            elif step[0] == root and len(path) > 2 and path[1] < path[-1]:
                self._spend(len(path))
                yield [*arcs, step[1]]

    def _if_bad(self, cycle: list[Arc], *, directed_too: bool) -> Witness | None:
        tails, heads = map(set, zip(*cycle, strict=True))
        sources, sinks, nodes = tails - heads, heads - tails, tails | heads
        if len(heads) % 2 == 0 or not (sources or directed_too):
            return None
        exits = []
        for sink in sinks:
            if (head := next((v for v in self._out[sink] if v not in sources), None)) is None:
                return None
            exits.append((sink, head))
        for place, arc in enumerate(self._arcs):
            if nodes.isdisjoint(arc):
                roles = dict.fromkeys(sources, "source") | dict.fromkeys(sinks, "sink")
                return Witness(BAD_CYCLE, tuple(cycle), roles, (*exits, arc))
            self._spend(place % 10 == 0)
        return None

    def _spend(self, steps: int) -> None:
        before, self._steps = self._steps, self._steps + steps
        is_due = before // _STEPS_BETWEEN_STOPS < self._steps // _STEPS_BETWEEN_STOPS
        if self._steps > self._most_steps or (is_due and self._should_stop()):
            raise _GaveUpError
