"""Tying the pieces of each group together by light paths, so that it can move as one node.

That rules out some plans, so it serves the search only, and never a bound.
"""

import copy

import numpy as np

from cutscope.engine.problems.partition.ruled.territory import Territory


def wired(territory: Territory, random: np.random.Generator) -> tuple[Territory, int]:
    """Return a coarser territory, and the number of path searches that it took.

    A group takes in any other that its paths meet. One that pins keep apart stays as it is.
    """
    teams, simple = copy.copy(territory.teams), territory.simple
    team = teams.team[territory.origin]
    weights = (simple.weights + simple.weights.mean() / 4 + 1) * random.uniform(0.5, 1.5, len(team))
    waiting = random.permutation(np.unique(team[territory.team >= territory.k])).tolist()
    searches = 0
    while waiting:
        is_member = team == (group := waiting.pop())
        if not is_member.any():
            continue
        costs = np.where(team > teams.k, np.bincount(team, weights)[team], weights)
        costs[is_member], costs[territory.pin >= 0] = 0, np.inf
        members = np.flatnonzero(is_member)
        before = territory.paths(costs[simple.neighbours], members[:1])[1]
        searches += 1
        on_path = np.zeros(len(team), bool)
        for node in members.tolist():
            while node >= 0 and not on_path[node]:
                on_path[node], node = True, before[node]
        met = np.setdiff1d(team[on_path], [0, group])
        team[on_path | np.isin(team, met)] = group
        if len(met):
            waiting.append(group)
    teams.team = territory.on_graph(team, teams.team)
    return Territory(teams, territory.graph_weights), searches
