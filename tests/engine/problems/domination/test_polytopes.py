import pickle

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.problems.domination.demands import demands_of
from cutscope.engine.problems.domination.narrator import FAMILIES, DominationNarrator
from cutscope.engine.problems.domination.options import Families
from cutscope.engine.problems.domination.separation import separators_for
from cutscope.engine.solving.narration import Inequality
from tests.engine.problems.domination.instances import (
    all_solutions,
    from_networkx,
    optimum,
    random_instance,
    request_for,
    solved,
    with_demands,
)

ALONE = {"forcing": False, "cliques": False, "cycles": False}


def count_gaps_closed(graphs, variant, method="cut-lp", **values):
    """Assert that a relaxation is exact, and count the graphs on which the plain LP is not."""
    closed = 0
    for graph in graphs:
        best = optimum(graph, variant)
        assert solved(graph, method, variant=variant, **values).bound == pytest.approx(
            best, abs=1e-4
        )
        closed += solved(graph, "lp", variant=variant).bound < best - 1e-3
    return closed


def drawn(shapes, variant):
    for seed, shape in enumerate(shapes):
        random = np.random.default_rng(seed)
        costs = random.uniform(1, 2, len(shape)) * [degree**0.7 for _, degree in shape.degree]
        yield with_demands(shape, variant, random, costs, within_degrees=True)


def trees(count):
    return (nx.barabasi_albert_graph(11, 1, seed) for seed in range(count))


@pytest.mark.parametrize(
    ("variant", "expected"),
    [
        ("plain", {"f-clique", "star"}),
        ("total", {"odd-cycle"}),
        ("f", {"f-clique", "odd-cycle", "partial-neighbourhood"}),
        ("f-tuple", {"f-clique", "odd-cycle", "star", "tripartition"}),
    ],
)
def test_every_cut_holds_for_every_solution_and_is_explained(variant, expected):
    seen = set()
    for seed in range(40):
        graph = random_instance(seed, variant, 9)
        demands = demands_of(request_for(graph, variant=variant).instance)
        solutions = all_solutions(graph, variant)
        narrator = pickle.loads(pickle.dumps(DominationNarrator(graph)))
        point = np.random.default_rng(seed).random(graph.node_count) ** (1 + seed % 2)
        for separator in separators_for(demands, Families(), lambda: False):
            cuts = separator.separate(point)
            for cut in (Inequality.among(cuts, index) for index in range(cuts.size)):
                assert (solutions[:, cut.columns] @ cut.values).max() <= cut.limit
                assert cut.violation(point) > 0 or FAMILIES[cut.family].id == "odd-cycle"
                assert narrator.explain(cut).marks
                seen.add(FAMILIES[cut.family].id)
    assert seen == expected


@pytest.mark.parametrize("variant", ["plain", "total"])
def test_the_plain_relaxation_is_exact_on_trees(variant):
    assert count_gaps_closed(drawn(trees(6), variant), variant, "lp") == 0


def test_edges_and_partial_neighbourhoods_describe_trees():
    assert count_gaps_closed(drawn(trees(25), "f"), "f", forcing=False, cycles=False) > 2


def test_stars_and_tripartitions_describe_stars():
    stars = []
    for seed in range(25):
        random = np.random.default_rng(seed)
        needs = [random.integers(2, 7), *(random.random(8) < 0.8)]
        costs = [random.uniform(1, 7), *random.uniform(0.2, 2, 8)]
        stars.append(from_networkx(nx.star_graph(8), costs, needs))
    assert count_gaps_closed(stars, "f-tuple", **ALONE) > 2
    without = [
        solved(star, "cut-lp", variant="f-tuple", tripartitions=False, **ALONE) for star in stars
    ]
    assert any(r.bound < optimum(s, "f-tuple") - 1e-3 for r, s in zip(without, stars, strict=True))


def test_the_gap_of_the_star_inequality_is_at_most_four_thirds():
    for need in range(2, 9):
        star = from_networkx(nx.star_graph(9), [10 - need] + [1] * 9, [need] + [1] * 9)
        assert 1 < optimum(star, "f-tuple") / solved(star, "lp", variant="f-tuple").bound <= 4 / 3


def test_odd_cycles_describe_total_domination_on_cycles():
    random = np.random.default_rng(0)
    rings = [
        from_networkx(nx.cycle_graph(n), random.uniform(1, 1.5, n), random.random(n) < share)
        for n in range(3, 13)
        for share in (1, 0.8)
    ]
    assert count_gaps_closed(rings, "total") > 4


def test_the_union_is_exact_where_cycles_hang_on_a_node():
    graphs = []
    for seed in range(6):
        shape = nx.disjoint_union_all([nx.empty_graph(1), nx.cycle_graph(5), nx.cycle_graph(3)])
        shape.add_edges_from([(0, 1), (0, 6)])
        graphs.append(from_networkx(shape, np.random.default_rng(seed).uniform(1, 2, 9)))
    assert count_gaps_closed(graphs, "total", "union-lp") > 2
    with pytest.raises(InputError, match="on no cycle"):
        solved(from_networkx(nx.cycle_graph(4)), "union-lp")


def test_the_union_closes_the_gap_of_a_star_without_cuts():
    star = from_networkx(nx.star_graph(5), [3] + [1] * 5, [3] + [1] * 5)
    no_cuts = ALONE | {"stars": False, "tripartitions": False}
    assert count_gaps_closed([star], "f-tuple", "union-lp", **no_cuts) == 1
