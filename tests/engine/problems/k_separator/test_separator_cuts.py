from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.problems.clique.weighted_graph import WeightedGraph
from cutscope.engine.problems.k_separator.narrator import NODE_PATHS, SeparatorNarrator
from cutscope.engine.problems.k_separator.options import HITTING_ONLY, Families
from cutscope.engine.problems.k_separator.separation import Finder
from cutscope.engine.solving.narration import Inequality
from tests.engine.problems.k_separator.separators import all_separators, random_case


def case(seed, families):
    graph, k = random_case(seed, 9)
    finder = Finder(
        WeightedGraph.from_edges(graph.edges, np.ones(graph.node_count)), k, lambda: False
    )
    point = np.random.default_rng(seed).random(graph.node_count) * 1.8 / (k + 1)
    return graph, k, point, finder.separators(families, exactly=True)


def test_every_cut_is_violated_valid_and_explained():
    seen = set()
    for seed in range(20):
        graph, k, point, separators = case(seed, Families())
        solutions, narrator = all_separators(graph, k), SeparatorNarrator(graph, k)
        for cuts in (separator.separate(point) for separator in separators):
            for cut in (Inequality.among(cuts, index) for index in range(cuts.size)):
                assert cut.violation(point) > 0
                assert (solutions[:, cut.columns] @ cut.values <= cut.limit).all()
                seen.add(cut.family)
            if cuts.size:
                marks = narrator.explain(cut).marks
                assert {node for mark in marks for node in mark.nodes} == set(cut.columns)
    assert seen == set(range(1, 7))


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_separator_finds_the_lightest_connected_set(seed):
    graph, k, point, separators = case(seed, HITTING_ONLY)
    whole = nx.Graph(graph.edges.tolist())
    sets = (s for s in combinations(whole, k + 1) if nx.is_connected(whole.subgraph(s)))
    lightest = min([1, *(point[list(own)].sum() for own in sets)])
    found = -separators[-1].separate(point).rows.times(point)
    assert found.min(initial=1) == pytest.approx(lightest)


@pytest.mark.parametrize("seed", range(12))
def test_paths_from_a_node_are_separated_exactly(seed):
    graph, k, point, separators = case(seed, Families(False, False, True, False))
    whole, worst = nx.Graph(graph.edges.tolist()), 0
    for node in whole:
        lengths = nx.shortest_path_length(whole, node, weight=lambda _u, v, _data: point[v])
        gains = sum(max(1 - point[node] - length, 0) for length in lengths.values())
        worst = max(worst, gains - k * (1 - point[node]))
    cuts = separators[1].separate(point)
    assert set(cuts.families) <= {NODE_PATHS}
    assert (cuts.rows.times(point) - cuts.limits).max(initial=0) == pytest.approx(worst, abs=1e-5)
