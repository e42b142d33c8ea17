from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.problems.stable_set import extended, families
from cutscope.engine.problems.stable_set.extended import models
from cutscope.engine.problems.stable_set.facets import facets
from cutscope.engine.problems.stable_set.options import Families
from cutscope.engine.problems.stable_set.separation import separators_for
from cutscope.engine.problems.stable_set.separation.ranks import AntiholeFinder, RankFinder
from cutscope.engine.problems.stable_set.separation.wheels import ParityWalks
from cutscope.engine.search.size import Size
from cutscope.engine.solving.events import Formulation, Phase, Round
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.request import make_request
from tests.engine.problems.stable_set.graphs import (
    NAMED,
    bound,
    even_wheel,
    full_lp,
    joined,
    of,
    optimum,
    random_graph,
    random_wheel,
    run,
    stable_sets,
)

SEPARATORS = ["de-vries", "cheng-cunningham"]
#: Edges, cycles, cliques, cycles and cliques, and wheels.
KNOWN = {
    "C5": (5 / 2, 2, 5 / 2, 2, 2),
    "K4": (2, 4 / 3, 1, 1, 1),
    "K5": (5 / 2, 5 / 3, 1, 1, 5 / 4),
    "W5": (3, 11 / 5, 5 / 2, 11 / 5, 2),
    "K4+C5": (9 / 2, 10 / 3, 7 / 2, 3, 3),
    "W5+K5": (11 / 2, 58 / 15, 7 / 2, 16 / 5, 13 / 4),
    "antihole": (7 / 2, 7 / 3, 7 / 3, 7 / 3, 7 / 3),
}


def near(value):
    return pytest.approx(value, abs=1e-5)


@pytest.mark.parametrize("separator", SEPARATORS)
@pytest.mark.parametrize("name", KNOWN)
def test_the_bounds_of_named_graphs(name, separator):
    graph = NAMED[name]
    found = [bound(graph, f"{kind}-lp") for kind in ("edge", "cycle", "clique")]
    found += [bound(graph, "clique-lp", cycles=True), bound(graph, "wheel-lp", separator=separator)]
    assert found == near(KNOWN[name])


@pytest.mark.parametrize("separator", SEPARATORS)
def test_even_spokes_need_the_second_type_of_wheel(separator):
    found = [bound(even_wheel(), "wheel-lp", types=t, separator=separator) for t in ("a", "b")]
    assert [bound(even_wheel(), "cycle-lp"), *found] == near([5.4, 5.2, 5])
    assert bound(NAMED["W5+K5"], "wheel-lp", cliques=True, separator=separator) == near(3)


@pytest.mark.parametrize("seed", range(25))
def test_cutting_reaches_the_lp_with_all_rows(seed):
    graph, scheme = random_graph(seed), ("classical", "in-out", "multiple-points")[seed % 3]
    assert bound(graph, "edge-lp") == near(full_lp(graph))
    assert bound(graph, "cycle-lp", scheme=scheme) == near(full_lp(graph, cycles=True))
    cliques = near(full_lp(graph, cliques=True))
    assert bound(graph, "clique-lp", scheme=scheme) == cliques
    assert bound(graph, "clique-lp", listed_cliques=1000) == cliques


def test_the_exact_clique_search_finds_what_the_greedy_one_misses():
    network = nx.complete_graph(4)
    network.add_edges_from((node, node + 4) for node in range(4))
    greedy, exact = separators_for(of(network), Families(cliques=True), lambda: False)
    point = np.repeat([0.3, 0.6], 4)
    assert greedy.separate(point).size == 0
    assert exact.separate(point).tags.tolist() == [(0, 1, 2, 3)]


def test_a_full_list_of_cliques_is_owned_up_to():
    assert "full at 1," in run(NAMED["W5"], "clique-lp", listed_cliques=1).reason


def test_parity_walks_are_the_distances_of_the_product():
    graph = random_graph(3, 9, 9)
    x = np.random.default_rng(0).uniform(0.2, 0.5, 9)
    cover = nx.tensor_product(nx.Graph(graph.edges.tolist()), nx.complete_graph(2))
    walks = ParityWalks(graph, x)
    lengths = nx.shortest_path_length(cover, (0, 0), weight=lambda a, b, _: 1 - x[a[0]] - x[b[0]])
    for (node, parity), length in lengths.items():
        assert walks.weights[0, node, parity] == near(length)
        assert (len(walks.walk(0, node, parity)) - 1) % 2 == parity


@pytest.mark.parametrize("seed", range(16))
def test_both_wheel_separators_agree_and_their_cuts_are_valid_and_drawn(seed):
    graph, values = (random_wheel(seed) if seed < 6 else random_graph(seed, 7)), []
    for separator in SEPARATORS:
        events = []
        result = run(graph, "wheel-lp", events.append, separator=separator)
        values.append(result.bound)
        assert_valid_and_drawn(graph, events)
    assert values[0] == near(values[1])
    assert values[0] >= graph.node_weights.sum() / 4 - 1e-6
    if seed < 6:
        assert bound(graph, "cycle-lp") - 0.1 > values[0] == near(optimum(graph))


def assert_valid_and_drawn(graph, events):
    narrator = next(event.narrator for event in events if isinstance(event, Formulation))
    points = stable_sets(graph)
    for cuts in (event.cuts for event in events if isinstance(event, Round)):
        for cut in (Inequality.among(cuts, place) for place in range(cuts.size)):
            assert (points[:, cut.columns] @ cut.values).max() <= cut.limit
            shown = np.concatenate([mark.nodes for mark in narrator.explain(cut).marks])
            assert set(cut.columns) <= set(shown)


@pytest.mark.parametrize("seed", range(12))
def test_rank_cuts_are_valid_and_drawn(seed):
    graph, events = random_graph(seed, 12, 14), []
    result = run(graph, "rank-lp", events.append)
    assert optimum(graph) <= result.bound <= full_lp(graph, cycles=True, cliques=True) + 1e-6
    assert_valid_and_drawn(graph, events)


@pytest.mark.parametrize(
    ("kind", "values", "alpha", "family"),
    [
        ("antihole", {"nodes": 9}, 2, families.ANTIHOLE),
        ("web", {"nodes": 11, "q": 3}, 3, families.WEB),
        ("antiweb", {"nodes": 11, "q": 3}, 3, families.ANTIWEB),
    ],
)
def test_webs_and_their_relatives_are_recognised_with_their_stability_number(
    kind, values, alpha, family
):
    graph = generate(kind, values)
    cuts = RankFinder(graph, lambda: False).separate(np.full(graph.node_count, 0.49))
    whole = np.diff(cuts.rows.starts) == graph.node_count
    assert (optimum(graph), *cuts.limits[whole], *cuts.families[whole]) == (alpha, alpha, family)
    assert bound(graph, "rank-lp") == near(alpha)


def test_the_antihole_search_finds_the_ring():
    graph = joined(nx.complement(nx.cycle_graph(11)), nx.complete_graph(3))
    cuts = AntiholeFinder(graph, lambda: False).separate(np.full(14, 0.2))
    assert (sorted(cuts.rows.columns), cuts.limits.tolist()) == (list(range(11)), [2])


@pytest.mark.parametrize("method", ["cycle-ef-direct", "cycle-ef-yannakakis", "cycle-ef"])
@pytest.mark.parametrize("seed", range(6))
def test_formulations_of_odd_cycles_equal_the_cutting_planes(method, seed):
    graph = random_graph(seed, most=9)
    result = run(graph, method, algorithm="simplex" if seed == 5 else "interior-point")
    assert result.bound == near(full_lp(graph, cycles=True))
    assert result.as_json()["details"]["cutting_plane_value"] == near(result.bound)


@pytest.mark.parametrize(
    ("method", "graph", "values"),
    [
        ("wheel-ef-yannakakis", NAMED["K4"], {"types": "a"}),
        ("wheel-ef", NAMED["K4"], {"types": "a", "all_sources": True}),
        ("wheel-ef", NAMED["W5"], {"types": "a"}),
        ("wheel-ef", random_wheel(2), {"types": "b"}),
        ("wheel-ef", random_graph(5, 5, 5), {}),
        ("wheel-ef-dense", NAMED["K5"], {"types": "a"}),
        ("wheel-ef-dense", random_wheel(2), {"types": "a"}),
        ("wheel-ef-dense", random_wheel(2), {"types": "b"}),
        *(("wheel-ef-dense", random_graph(seed, 6, 6), {}) for seed in range(3)),
    ],
)
def test_formulations_of_wheels_equal_the_cutting_planes(method, graph, values):
    by_cuts = bound(graph, "wheel-lp", types=values.get("types", "ab"))
    assert bound(graph, method, compare=False, **values) == near(by_cuts)


@pytest.mark.parametrize("method", extended.METHODS, ids=lambda method: method.id)
def test_sizes_are_foretold_and_large_ones_refused(method):
    request = make_request(NAMED["C5"], "stable-set", {}, method_id=method.id)
    arguments = request.instance, request.method_parameters
    size = Size.of(method.formulate(*arguments))
    assert f"{size.columns:,} columns, {size.rows:,} rows" in method.forecast(*arguments)
    with pytest.raises(InputError, match="limit is 1,000,000 rows"):
        make_request(generate("cycle", {"rim": 10**5}), "stable-set", {}, method_id=method.id)


def test_the_size_is_announced_before_building_and_counts_the_settings():
    events = []
    run(NAMED["C5"], "cycle-ef", events.append)
    assert isinstance(events[0], Phase)
    assert str(models.SMALL.size(NAMED["C5"], models.Variant())) in events[0].text
    with pytest.raises(InputError, match="With these settings"):
        run(generate("gnm", {"nodes": 12, "edges": 30}), "wheel-ef", all_sources=True)


@pytest.mark.parametrize(
    ("name", "held"),
    [
        ("C5", "t h w hw"),
        ("K4", "perfect h w hw"),
        ("K5", "perfect h hw"),
        ("W5", "w hw"),
        ("K4+C5", "h w hw"),
        ("W5+K5", "hw"),
        ("antihole", ""),
    ],
)
def test_the_classes_of_named_graphs(name, held):
    details = run(NAMED[name], "classes").as_json()["details"]
    assert [
        key.removesuffix("_perfect") for key in details if details[key] == "yes"
    ] == held.split()


@pytest.mark.parametrize("seed", range(8))
def test_the_facets_describe_the_polytope(seed):
    from scipy.optimize import linprog

    graph, rng = random_graph(seed, 8, 10), np.random.default_rng(seed)
    weights, limits = map(np.array, zip(*facets(graph, lambda: False), strict=True))
    points = stable_sets(graph)
    for row, limit in zip(weights, limits, strict=True):
        assert np.linalg.matrix_rank(points[points @ row == limit]) == graph.node_count
    for gains in rng.uniform(0.5, 1, (10, graph.node_count)):
        best = optimum(replace(graph, node_weights=gains))
        assert -linprog(-gains, weights, limits).fun == near(best)
