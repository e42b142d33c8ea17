"""Which nodes must share a district: those that the rules name, and those that link them.

A *team* is such a set of nodes. The teams 1 to k are those of the districts with these numbers,
higher ones are groups whose district is open, and 0 is no team.
"""

from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Bools, Indices
from cutscope.engine.formats.wording import all_of, counted
from cutscope.engine.graph.districts import Rules, district_name
from cutscope.engine.graph.graph import Graph, adjacency_of, connected_components
from cutscope.engine.graph.kernels.blocks import block_forest
from cutscope.engine.problems.partition.ruled.contradictions import homes, repeated
from cutscope.engine.problems.partition.ruled.wording import (
    ConflictError,
    group_text,
    locked_text,
    node_text,
)

#: The edges that may be looked at in the search for nodes that a team cannot do without.
_MOST_WORK = 2_000_000


class Teams:
    """The teams of a graph's rules. Making them raises `ConflictError` if no plan can exist.

    Attributes
    ----------
    team
        Each node's team.
    free
        The nodes outside the locked districts.
    numbers
        The districts that are not locked.
    """

    def __init__(self, graph: Graph, rules: Rules, k: int) -> None:
        self.graph, self.rules, self.k = graph, rules, k
        home = homes(graph, rules, k)
        self.team = np.where((home == 0) & (rules.together > 0), rules.together + k, home)
        self._is_ruled = self.team > 0
        self.free: Bools = rules.lock == 0
        self.numbers = np.setdiff1d(np.arange(1, k + 1), rules.lock)
        self._check_components()
        self._add_links()
        self._check_counts()

    def name(self, team: int) -> str:
        """Return what people call a team."""
        if team <= self.k:
            return district_name(self.graph, team)
        return group_text(self.graph, self.rules, team - self.k)

    def node_text(self, node: int) -> str:
        """Name a node with the rule that concerns it."""
        return node_text(self.graph, self.rules, node)

    def pieces(self) -> Indices:
        """Return each node's connected piece of its team; without a team it is one itself."""
        ends = self.team[self.graph.edges]
        inside = self.graph.edges[(ends[:, 0] == ends[:, 1]) & (ends[:, 0] > 0)]
        return connected_components(len(self.team), inside)[1]

    def _edges_within(self, nodes: Bools) -> Indices:
        return self.graph.edges[nodes[self.graph.edges].all(axis=1)]

    @cached_property
    def _component(self) -> Indices:
        return connected_components(len(self.team), self._edges_within(self.free))[1]

    def _bordering(self, nodes: Bools, numbers: Indices) -> list[int]:
        """Return the ``numbers`` that occur next to these nodes, 0 apart."""
        inside = nodes[self.graph.edges]
        beyond = self.graph.edges[inside[:, ::-1] & ~inside]
        return sorted(set(numbers[beyond].tolist()) - {0})

    def _check_components(self) -> None:
        some_node = np.zeros(self.team.max() + 1, int)
        some_node[self.team] = np.arange(len(self.team))
        is_apart = self._component != self._component[some_node[self.team]]
        for node in np.flatnonzero(is_apart & self.free & self._is_ruled).tolist():
            raise self._separation(node, int(some_node[self.team[node]]), self._component)

    def _separation(self, one: int, other: int, component: Indices) -> ConflictError:
        """Explain what lies between two nodes of a team."""
        graph, pair = self.graph, f"{self.node_text(one)} and {self.node_text(other)}"
        if graph.components[1][one] != graph.components[1][other]:
            return ConflictError(
                f"{pair} must share a district, but lie in separate pieces of the graph. "
                "Remove the rule on one of them, or join the pieces"
            )
        sides = component == component[one], component == component[other]
        blockers = self._bordering(min(sides, key=np.count_nonzero), self.team)
        locked = [team for team in blockers if team not in self.numbers]
        walls = [locked_text(graph, locked)] if locked else []
        walls += [
            f"nodes that {self.name(team)} must have" for team in blockers if team not in locked
        ]
        remedies = ["unlock a district"] * bool(locked)
        remedies += ["move the pins in between"] * (len(locked) < len(blockers))
        return ConflictError(
            f"{pair} must share a district, but every way between them leads through "
            f"{' or '.join(walls)}. Remove the rule on one of them, or {' or '.join(remedies)}"
        )

    def _add_links(self) -> None:
        """Give each team the nodes that every way between two of its nodes passes."""
        work, has_grown = 0, True
        while has_grown:
            has_grown = False
            first = np.unique(self.pieces(), return_index=True)[1]
            for team in repeated(self.team[first]):
                work += self.graph.edge_count + 500
                if work > _MOST_WORK:
                    return
                for link in self._links(team):
                    has_grown = True
                    if other := self.team[link]:  # one of the two is a group
                        self.team[self.team == max(team, other)] = min(team, other)
                        break
                    self.team[link] = team

    def _links(self, team: int) -> list[int]:
        """Return the cut vertices between a team's nodes, with other districts' taken away."""
        n, is_member = len(self.team), self.team == team
        if not is_member.any():
            return []
        is_rival = (self.team > 0) & (self.team <= self.k) & ~is_member & (team <= self.k)
        edges = self._edges_within(self.free & ~is_rival)
        component = connected_components(n, edges)[1]
        members = np.flatnonzero(is_member & self._is_ruled)
        for node in members[component[members] != component[members[0]]].tolist():
            raise self._separation(int(members[0]), node, component)
        roots = np.unique(component, return_index=True)[1].astype(np.int32)
        roots[component[members[0]]] = members[0]
        starts, neighbours, _ = adjacency_of(n, edges)
        starts.flags.writeable = neighbours.flags.writeable = False  # as the kernel was compiled
        parent = block_forest(starts, neighbours, roots)[1]
        is_passed, above = np.zeros(len(parent), bool), members
        while len(above):
            is_passed[above] = True
            above = np.unique(parent[above])
            above = above[(above >= 0) & ~is_passed[above]]
        return np.flatnonzero(is_passed[:n] & ~is_member).tolist()

    def _check_counts(self) -> None:
        """Compare the number of districts with the fewest and the most that there can be."""
        team, free, spare = self.team, self.free, len(self.numbers)
        locked = np.setdiff1d(self.rules.lock, [0]).tolist()
        most = int(np.count_nonzero(team == 0)) + len(np.unique(team[free & (team > 0)]))
        if most < spare:
            raise ConflictError(
                f"the rules leave nodes for at most {counted(most + len(locked), 'district')}, "
                f"not {self.k:,}. Ask for fewer districts, or lock, pin and group fewer nodes"
            )
        is_pinned = free & (team > 0) & (team <= self.k)
        orphans = free & ~np.isin(self._component, self._component[is_pinned])
        _, first, sizes = np.unique(self._component[orphans], return_index=True, return_counts=True)
        unnamed = spare - len(np.unique(team[is_pinned]))
        if len(first) <= unnamed:
            return
        node = int(np.flatnonzero(orphans)[first[sizes.argmin()]])
        piece = f"{counted(sizes.min(), 'node')} at node {self.graph.label(node)}"
        more = f"ask for at least {self.k + len(first) - unnamed:,} districts"
        if not spare:
            raise ConflictError(
                f"every district is locked, and none is left for the {piece}. Unlock one, or {more}"
            )
        walls = self._bordering(self._component == self._component[node], self.rules.lock)
        cause, remedy = "the graph has a separate piece of", "Join the pieces"
        if walls:
            cause = f"{locked_text(self.graph, walls)} cut{'s' * (len(walls) == 1)} off"
            remedy = f"Unlock {all_of([self.name(wall) for wall in walls])} or add those nodes"
        left = {0: "none is", 1: "only one is"}.get(unnamed, f"only {unnamed:,} are")
        need = "It needs a district of its own"
        if len(first) > 1:
            need = f"Each of {len(first):,} separate pieces needs a district of its own"
        raise ConflictError(
            f"{cause} {piece}. {need}, and {left} neither locked nor pinned elsewhere. "
            f"{remedy}, or {more}"
        )
