import csv
from itertools import product

import numpy as np
import pytest

from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.problems.boxqp.lifting import extended_size, mccormick_size
from cutscope.engine.search.size import Size
from cutscope.engine.solving.events import Formulation, Illustration, Round
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.request import make_request
from tests.engine.problems.boxqp.oracle import graph_of, greatest, random_program, solved

#: x_1 + x_2 + x_3 less their three products: 1 at best, but 3/2 with every x at ½.
TRIANGLE = graph_of(np.eye(3) - 1, np.ones(3))


def four_bounds(graph, **values):
    return [finding.value for finding in solved(graph, "four-bounds", **values).findings]


def test_bounds_that_can_be_worked_by_hand():
    parabola = graph_of([[-2]], [1])
    for graph, method, bound in (
        (TRIANGLE, "mccormick", 1.5),
        (TRIANGLE, "odd-cycles", 1),
        (TRIANGLE, "extended", 1),
        (parabola, "mccormick", 0.5),
        (parabola, "convex", 0.25),
    ):
        result = solved(graph, method)
        assert (result.status, result.bound) == ("bound", pytest.approx(bound, abs=1e-5))


def test_the_four_bounds_are_valid_ordered_and_alike_by_both_algorithms():
    random = np.random.default_rng(0)
    for _ in range(12):
        matrix, linear = random_program(random, random.integers(1, 8))
        graph = graph_of(-matrix, -linear)
        lp, qp, lp_cut, qp_cut = exact = four_bounds(graph, sense="min", algorithm="simplex")
        assert lp - 1e-6 <= min(qp, lp_cut) <= max(qp, lp_cut) <= qp_cut + 1e-3
        assert qp_cut <= -greatest(matrix, linear)
        rough = four_bounds(graph, sense="min", algorithm="first-order")
        assert rough == pytest.approx(exact, abs=2e-3)


@pytest.mark.parametrize("method", ["extended", "extended-full"])
def test_the_extended_formulation_equals_the_cuts(method):
    gains = 0
    for seed in range(6):
        graph = generate("spar", {"nodes": 8, "density": 0.4 + seed / 10}, seed)
        bound = solved(graph, "odd-cycles", lower=-1).bound
        assert solved(graph, method, lower=-1, compare=False).bound == pytest.approx(bound)
        gains += bound < solved(graph, "mccormick", lower=-1).bound - 1
    assert gains > 2


def test_the_sizes_are_those_of_the_models():
    graph = generate("spar", {"nodes": 7}, 0)
    for method, size in (
        ("mccormick", mccormick_size(graph)),
        ("extended", extended_size(graph, from_both_copies=False)),
        ("extended-full", extended_size(graph, from_both_copies=True)),
    ):
        request = make_request(graph, "boxqp", {}, method_id=method)
        assert Size.of(request.method.formulate(request.instance, None)) == size


def test_an_oversized_formulation_is_refused():
    graph = generate("spar", {"nodes": 125, "density": 0.75}, 0)
    with pytest.raises(InputError, match=r"limit is 1,000,000 rows\. Use odd-cycles"):
        make_request(graph, "boxqp", {}, method_id="extended")


@pytest.mark.parametrize("algorithm", ["simplex", "first-order"])
def test_every_cut_holds_on_the_whole_box_and_is_drawn(algorithm):
    random, lengths = np.random.default_rng(0), set()
    x = np.vstack((random.random((200, 10)), list(product((0, 1), repeat=10))))
    for seed in range(10):
        graph, events = generate("spar", {"nodes": 10, "density": 0.45}, seed), []
        result = solved(graph, "odd-cycles", events.append, convex=True, algorithm=algorithm)
        points = np.hstack((x, x * x, x[:, graph.edges].prod(axis=2)))
        assert all((result.cuts.rows.times(p) <= result.cuts.limits + 1e-12).all() for p in points)
        narrator = next(event.narrator for event in events if type(event) is Formulation)
        for event in (event for event in events if type(event) is Round):
            for cut in (Inequality.among(event.cuts, index) for index in range(event.cuts.size)):
                if narrator.families[cut.family].id == "a-odd-cycle":
                    a_edges, *b_edges, nodes = narrator.explain(cut).marks
                    assert len(a_edges.edges) % 2 == 1
                    assert [mark.is_dashed for mark in (a_edges, *b_edges)] in ([0], [0, 1])
                    assert sum(len(m.edges) for m in (a_edges, *b_edges)) == len(nodes.nodes)
                    lengths.add(len(nodes.nodes))
    assert lengths >= {3, 4}


def test_the_comparison_draws_the_errors_and_a_growing_chart():
    events = []
    solved(TRIANGLE, "four-bounds", events.append)
    pictures = [event for event in events if type(event) is Illustration]
    assert [sum(len(bars.tops) for bars in p.plots[0].parts) for p in pictures] == [2, 3, 4, 5]
    (strokes,) = pictures[0].marks
    assert (strokes.name[:5], strokes.widths.tolist()) == ("Q < 0", [1, 1, 1])
    assert not pictures[-1].marks


@pytest.mark.parametrize(
    "name", ["spar020-100-1", "spar030-060-1", "spar030-060-2", "spar040-030-1"]
)
def test_the_published_bounds_are_reproduced(data_folder, name):
    table = data_folder.parent / "specs" / "tables" / "perscheid-boxqp.csv"
    if not table.exists():
        pytest.skip("the published table is not at hand")
    with table.open() as stream:
        line = next(line for line in csv.DictReader(stream) if line["instance"] == name)
    published = [-float(line[key]) for key in ("z_lp", "z_qp", "z_lp_oddcycle", "z_qp_oddcycle")]
    graph = load(data_folder / "boxqp" / f"{name}.in").graph
    assert four_bounds(graph) == pytest.approx(published, abs=0.01)
