"""Turning any labelling into connected districts that obey the rules, with little change.

Joining each district's pins by disjoint trees is NP-hard, so this may fail. The trees negotiate:
a node that two of them want grows dearer until one gives way (McMurchie and Ebeling 1995).
"""

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.problems.partition.ruled.territory import Territory

#: What a path pays for a node of its own district, and for one that another's group needs.
#: Any other node costs about 1.
_OWN, _GROUP = 0.001, 30.0
#: A tree takes its nearest terminals this many times, and then all that are left.
_CAREFUL_STEPS = 6
#: From this round on, a group in the way may join the district that it obstructs.
_PATIENT_ROUNDS = 3


class Mender:
    """Mends labellings of a territory, in which -1 marks a node that has no district.

    Attributes
    ----------
    work, sweep
        The steps taken so far, on a searcher's scale, and those of one search of the territory.
    obstacle
        Two nodes of different teams that could not both be joined to their own, in the last try
        that failed for this reason.
    """

    def __init__(self, territory: Territory, random: np.random.Generator) -> None:
        self._territory, self._random = territory, random
        self.sweep = 6 * len(territory.simple.ends) + 15_000
        self.work = 0
        self.obstacle: tuple[int, int] | None = None

    def mend(self, labels: Array, rounds: int) -> Indices | None:
        """Return a plan, or None if the teams are not all joined after so many rounds."""
        territory, team = self._territory, self._territory.team
        label = np.where(territory.pin >= 0, territory.pin, labels).astype(np.int32)
        seat = self._seats(label)
        label[seat[label] != territory.component] = -1
        self._fill_gaps(label, seat)
        for group in range(territory.k, team.max() + 1):
            members = team == group
            votes = np.bincount(label[members], territory.simple.weights[members] + 1.0)
            label[members] = (votes * self._random.uniform(0.3, 1, len(votes))).argmax()
        trees = self._join_teams(label, rounds)
        if trees is None:
            return None
        label[trees >= 0] = trees[trees >= 0]
        return self._connect(label, trees >= 0, seat)

    def bridge(self, label: Indices, worth: float) -> None:
        """Join stray pieces to their districts, by paths of under ``worth`` times their size."""
        territory = self._territory
        piece = self._pieces(label)
        first, sizes = np.unique(piece, return_index=True)[1], np.bincount(piece)
        for district in np.flatnonzero(np.bincount(label[first] + 1)[1:] > 1):
            own = np.flatnonzero(label[first] == district)
            main, *strays = own[np.argsort(-sizes[own], kind="stable")]
            costs = np.where((label == district) | (label < 0), _OWN, 1.0)
            costs[(territory.team >= 0) & (label != district)] = np.inf
            distance, before, _ = self._paths(costs, first[[main]])
            for stray in strays:
                node = first[stray]
                if distance[node] < worth * sizes[stray]:
                    while node >= 0 and piece[node] != main:
                        label[node], node = district, before[node]

    def _pieces(self, label: Array) -> Indices:
        self.work += self.sweep
        return self._territory.pieces(label)

    def _paths(self, costs: Floats, sources: Array) -> tuple[Floats, Indices, Indices]:
        self.work += self.sweep
        return self._territory.paths(costs[self._territory.simple.neighbours], sources)

    def _seats(self, label: Indices) -> Array:
        """Give each district a component: where its pins or most of its nodes are, if possible."""
        territory = self._territory
        component, pin, k = territory.component, territory.pin, territory.k
        count = int(component.max()) + 1
        if count == 1:
            return np.zeros(k, int)
        seat, held = np.full(k, -1), np.zeros((k, count))
        np.add.at(held, (label[label >= 0], component[label >= 0]), 1)
        seat[pin[pin >= 0]] = component[pin >= 0]
        one_per_team = np.unique(territory.team, return_index=True)[1]
        is_unit = territory.team < 0
        is_unit[one_per_team] = True
        room = np.bincount(component[is_unit], minlength=count)
        weights = np.bincount(component, territory.simple.weights)
        taken = np.bincount(seat[seat >= 0], minlength=count)
        while len(waiting := np.flatnonzero(seat < 0)):
            is_open = taken < (room if len(waiting) > np.count_nonzero(taken == 0) else 1)
            need = weights / (taken + 1) / (weights.sum() + 1)  # under 1, so it only breaks ties
            claims = np.where(is_open, held[waiting] + need, -1)
            place, chosen = np.unravel_index(claims.argmax(), claims.shape)
            seat[waiting[place]] = chosen
            taken[chosen] += 1
        return seat

    def _fill_gaps(self, label: Indices, seat: Array) -> None:
        """Give the largest blank areas to empty districts, and the others to their neighbours."""
        if label.min() >= 0:
            return
        piece = self._pieces(label)
        for district in np.setdiff1d(np.arange(len(seat)), label):
            blank = piece[(label < 0) & (self._territory.component == seat[district])]
            if len(blank):
                label[piece == np.bincount(blank).argmax()] = district
        self._spread(label, label >= 0)

    def _spread(self, label: Indices, is_kept: Array) -> None:
        """Give every other node the label of the nearest one that is kept."""
        if not is_kept.all():
            source = self._paths(np.ones(len(label)), np.flatnonzero(is_kept))[2]
            label[:] = np.where(source >= 0, label[source], -1)

    def _join_teams(self, label: Indices, rounds: int) -> Indices | None:
        """Return the district of each node on disjoint trees that join the teams, or else -1."""
        team, k, n = self._territory.team, self._territory.k, len(label)
        history = np.zeros(n)
        trees: dict[int, tuple[Array, Array]] = {}
        use = np.zeros(n, int)
        waiting = np.unique(label[team >= 0])
        for turn in range(rounds):
            for district in self._random.permutation(waiting).tolist():
                if district in trees:
                    use[trees.pop(district)[0]] -= 1
                costs = np.where(label == district, _OWN, self._random.uniform(0.9, 1.1, n))
                costs += history + use * (1 + history) * 1.5**turn
                costs[(team >= k) & (label != district)] += _GROUP
                costs[(team >= 0) & (team < k) & (team != district)] = np.inf
                tree = self._tree(np.flatnonzero((team >= 0) & (label == district)), costs)
                if tree is None:
                    return None
                trees[district] = tree
                use[tree[0]] += 1
            if use.max() <= 1:
                owner = np.full(n, -1, np.int32)
                for district, (nodes, _) in trees.items():
                    owner[nodes] = district
                return owner
            history[use > 1] += 1 + turn
            waiting = np.array(
                [key for key, tree in trees.items() if use[tree[0]].max(initial=0) > 1]
            )
            self._give_way(label, trees, np.flatnonzero(use > 1), turn >= _PATIENT_ROUNDS)
        return None

    def _give_way(
        self, label: Indices, trees: dict[int, tuple[Array, Array]], disputed: Array, may_join: bool
    ) -> None:
        """Note who disputes a few nodes, and let a group among them join its rival."""
        team, k = self._territory.team, self._territory.k
        has_joined: set[int] = set()
        for node in self._random.permutation(disputed)[:20]:
            claims = [
                (district, int(served[nodes == node][0]))
                for district, (nodes, served) in trees.items()
                if node in nodes
            ]
            self._random.shuffle(claims)
            (one, first), (other, second) = sorted(claims, key=lambda one: team[one[1]] < k)[:2]
            self.obstacle = first, second
            if may_join and team[first] >= k and not {one, other} & has_joined:
                label[team == team[first]] = other
                has_joined |= {one, other}

    def _tree(self, terminals: Array, costs: Floats) -> tuple[Array, Array] | None:
        """Join terminals by shortest paths, the nearest first (Takahashi and Matsuyama 1980).

        Returns the tree's nodes, and for each the terminal that it was taken for.
        """
        served = np.full(len(costs), -1)
        if len(terminals):
            root = self._random.choice(terminals)
            served[root] = root
        for step in range(_CAREFUL_STEPS + 1):
            missing = terminals[served[terminals] < 0]
            if not len(missing):
                break
            distance, before, _ = self._paths(costs, np.flatnonzero(served >= 0))
            if np.isinf(distance[missing]).any():
                return None
            if step < _CAREFUL_STEPS:
                missing = missing[distance[missing] <= distance[missing].min() + 1]
            for terminal in missing[np.argsort(distance[missing])].tolist():
                node = terminal
                while served[node] < 0:
                    served[node], node = terminal, before[node]
        nodes = np.flatnonzero(served >= 0)
        return nodes, served[nodes]

    def _connect(self, label: Indices, on_tree: Array, seat: Array) -> Indices | None:
        """Keep of each district the piece with its tree, or its largest; share out the rest."""
        territory = self._territory
        for district in np.setdiff1d(np.arange(territory.k), label):
            is_spare = ~on_tree & (np.bincount(label, minlength=territory.k)[label] > 1)
            spare = np.flatnonzero(is_spare & (territory.component == seat[district]))
            if not len(spare):
                return None
            loads = np.bincount(label, territory.simple.weights)[label[spare]]
            label[self._random.choice(spare[loads >= self._random.choice(loads)])] = district
        piece = self._pieces(label)
        merit = np.bincount(piece, 1.0 + len(label) * on_tree)[piece]
        best = np.zeros(territory.k, int)
        order = np.argsort(merit, kind="stable")
        best[label[order]] = piece[order]  # the last to be written has the most
        self._spread(label, piece == best[label])
        return label if label.min() >= 0 else None
