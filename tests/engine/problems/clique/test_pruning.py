import csv

import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.clique.variants import VARIANTS
from cutscope.engine.solving.events import Illustration
from tests.engine.problems.clique.oracle import assert_proves, heaviest_clique, random_graph, solved

METHODS = [variant.id for variant in VARIANTS]


def prunings(result):
    details = result.as_json()["details"]
    return [details[f"pruning_{number}"] for number in range(1, 6)]


def counted_plainly(graph, variant):
    """Count the prunings by the recursion as it is printed."""
    nodes, counts, best = range(graph.node_count), [0] * 5, 0
    around = [set() for _ in nodes]
    for u, v in graph.edges.tolist():
        around[u].add(v)
        around[v].add(u)
    later = [sorted(u for u in around[v] if u > v) for v in nodes]
    colourings = [{}, {}] if variant.by_colours else [dict(zip(nodes, nodes, strict=True))]
    for colours, order in zip(colourings, (nodes, nodes[::-1]), strict=False):
        for v in order if variant.by_colours else ():
            colours[v] = min(set(nodes) - {colours.get(u) for u in around[v]})
    scope = later if variant.is_upper else around
    bounds = [min(len({colours[u] for u in own}) for colours in colourings) for own in scope]

    def kept(v, size):
        found = []
        for u in later[v]:
            if bounds[u] + variant.is_upper * (size + len(found) + 1) >= best:
                found.append(u)
        counts[4 if size else 2] += len(later[v]) - len(found)
        return found

    def grow(size, candidates):
        nonlocal best
        best = best if candidates else max(best, size)
        while candidates and size + len(candidates) > best:
            near = kept(candidates.pop(0), size)
            grow(size + 1, [u for u in candidates if u in near])
        counts[3] += bool(candidates)

    for v in nodes:
        counts[0] += bounds[v] < best
        if bounds[v] >= best:
            counts[1] += len(around[v]) - len(later[v])
            grow(1, kept(v, 0))
    return counts


@pytest.mark.parametrize("variant", VARIANTS, ids=METHODS)
def test_each_variant_is_exact_and_counts_its_prunings(variant):
    for seed in range(30):
        graph = random_graph(seed, 1 + seed % 18, seed % 7 / 6)
        result = solved(graph, method=variant.id, listener=[].append if seed % 4 == 0 else None)
        assert_proves(result, heaviest_clique(graph))
        assert prunings(result) == counted_plainly(graph, variant)


def test_a_triangle_after_an_edge_is_found():
    """The printed Pruning 1, with > for ≥, would skip all of its nodes."""
    graph = Graph.from_edges(5, [(0, 1), (2, 3), (3, 4), (2, 4)])
    assert_proves(solved(graph, method="pattabiraman"), 3)


@pytest.mark.parametrize("method", [*METHODS, "compare"])
def test_any_lower_bound_ends_with_a_witness(method):
    for seed in range(8):
        graph = random_graph(seed, 25, 0.5)
        optimum = int(heaviest_clique(graph))
        for lower_bound in (1, optimum - 1, optimum, optimum + 1, optimum + 2, 1000):
            assert_proves(solved(graph, method=method, lower_bound=lower_bound), optimum)


def test_a_lower_bound_saves_work():
    graph = random_graph(0, 60, 0.4)
    plain = solved(graph, method="upper-degree")
    helped = solved(graph, method="upper-degree", lower_bound=int(plain.value))
    assert helped.effort.nodes < plain.effort.nodes


def test_comparing_gives_each_variant_its_own_counts():
    graph, events = random_graph(3, 30, 0.4), []
    details = solved(graph, method="compare", listener=events.append).as_json()["details"]
    for method in METHODS:
        assert details[f"prunings_{method.replace('-', '_')}"] == prunings(
            solved(graph, method=method)
        )
    last = [event for event in events if isinstance(event, Illustration)][-1]
    assert [plot.title for plot in last.plots] == [f"Prunings: {v.title.lower()}" for v in VARIANTS]


def test_the_search_is_drawn_in_a_bounded_number_of_steps():
    events = []
    solved(random_graph(0, 60, 0.5), method="upper-colours", listener=events.append)
    shown = [event for event in events if isinstance(event, Illustration)]
    assert 100 < len(shown) < 300
    assert shown[0].drawing.class_name == "Colour"
    assert any("Pruning 4" in one.caption for one in shown)
    assert {"Root", "Candidate"} <= {mark.name for mark in shown[5].marks}


def test_a_stopped_search_keeps_a_valid_bound():
    graph = random_graph(0, 60, 0.6)
    result = solved(graph, method="upper-colours", polls=2)
    assert result.status == "feasible"
    assert result.bound >= heaviest_clique(graph)


def test_weights_are_refused_with_a_way_out():
    graph = random_graph(0, 5, 0.5, "varied")
    with pytest.raises(InputError, match="weighted to false"):
        solved(graph, method="colours")
    assert solved(graph, method="colours", weighted=False).status == "optimal"


def test_the_c_fat_rings_are_pruned_as_published(data_folder):
    table = data_folder.parent / "specs" / "tables" / "perscheid-clique.csv"
    if not table.exists():
        pytest.skip("the published table is missing")
    with table.open() as stream:
        lines = [line for line in csv.DictReader(stream) if line["instance"].startswith("c-fat")]
    differences = {}
    for line in lines:
        graph = generate("c-fat", {"nodes": line["n"], "c": line["instance"][-1]}, 0)
        for number, method in enumerate(METHODS, 1):
            result = solved(graph, method=method)
            assert_proves(result, int(line["omega"]))
            if difference := prunings(result)[0] - int(line[f"pruning1_algo{number}"]):
                differences[line["instance"], method] = difference
    assert len(lines) == 6
    assert differences == {("c-fat200-5", "upper-colours"): 1}
