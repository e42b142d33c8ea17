import itertools
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators import generate
from cutscope.engine.problems.p_median.polytope import models
from cutscope.engine.problems.p_median.polytope.integrality import Classifier
from cutscope.engine.problems.p_median.polytope.separation import separate
from cutscope.engine.problems.p_median.region import region_of
from cutscope.engine.search.size import Size
from cutscope.engine.solving.events import Formulation, Illustration, Round
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.request import make_request
from tests.engine.problems.p_median.instances import digraph, random_arcs, random_case, solved

TRIANGLE = {(0, 1): 1, (1, 2): 1, (2, 0): 1, (3, 0): 3}
WAYS = [
    ("odd-cycles", {"separator": "digraph"}),
    ("odd-cycles", {"separator": "line-digraph"}),
    ("extended", {"compare": False}),
]


def relaxation(n, costs, p, *, cycles, opening=0):
    """Solve the linear program with every row written out."""
    arcs, unit = list(costs), np.eye(n + len(costs))
    x = dict(zip(arcs, unit[n:], strict=True))
    equal = [
        unit[:n].sum(axis=0),
        *(unit[i] + sum(x[a] for a in arcs if a[0] == i) for i in range(n)),
    ]
    rows = [(x[arc] - unit[arc[1]], 0) for arc in arcs]
    for cycle in nx.simple_cycles(nx.DiGraph(arcs)) if cycles else ():
        if len(cycle) % 2:
            rows.append(
                (sum(x[a] for a in itertools.pairwise([*cycle, cycle[0]])), len(cycle) // 2)
            )
    objective = np.append(np.zeros(n) + opening, list(costs.values()))
    return linprog(objective, *zip(*rows, strict=True), equal, [p] + [1] * n)


def classified(arcs, steps=10**6):
    classifier = Classifier(np.array(list(arcs)), steps, lambda: False)
    return (linear := classifier.linear()), classifier.with_odd_cycles(linear)


def letters(text):
    return [tuple(ord(end) - ord("a") for end in arc) for arc in text.split()]


def test_the_triangle_with_a_tail():
    graph = digraph(4, TRIANGLE)
    assert solved(graph, "lp", p=2, model="one-arc").bound == pytest.approx(3)
    for method, options in [*WAYS, ("cut", {}), ("mip", {}), ("auto", {})]:
        assert solved(graph, method, p=2, model="one-arc", **options).bound == pytest.approx(4)


def test_both_separators_and_the_extension_equal_the_program_with_all_odd_cycles():
    raised = emptied = 0
    for seed in range(45):
        rng = random.Random(seed)
        n, ring = rng.randint(6, 8), rng.choice([3, 5])
        costs = random_arcs(rng, n, rng.randint(2, 10), lambda rng: rng.randint(3, 9))
        costs |= {(v, (v + 1) % ring): 1 for v in range(ring)} | {
            (v, v - 1): 5 for v in range(ring, n)
        }
        p = rng.randint(2, n // 2 + 1)
        plain, full = (relaxation(n, costs, p, cycles=cycles).fun for cycles in (False, True))
        raised += full is not None and full > plain + 1e-6
        emptied += full is None
        for (method, options), wanted in [(("lp", {}), plain), *((way, full) for way in WAYS)]:
            result = solved(digraph(n, costs), method, p=p, model="one-arc", **options)
            assert result.status == ("infeasible" if wanted is None else "bound")
            assert result.bound == pytest.approx(wanted, abs=1e-5)
    assert min(raised, emptied) >= 3


def test_odd_cycles_alone_can_show_that_there_is_no_plan():
    graph = digraph(6, dict.fromkeys(letters("ab bc ca de ef fd"), 1))
    assert solved(graph, "lp", p=3, model="one-arc").bound == pytest.approx(3)
    for method, options in WAYS:
        assert solved(graph, method, p=3, model="one-arc", **options).status == "infeasible"


@pytest.mark.parametrize("kind", ["digraph", "line-digraph"])
def test_every_cut_is_a_violated_simple_odd_cycle_in_order(kind):
    arcs, found = np.array(list(itertools.permutations(range(7), 2))), 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        turns = [(np.roll(order, 1)[np.argsort(order)]) for order in map(rng.permutation, (7, 7))]
        x = sum(
            share * (turn[arcs[:, 0]] == arcs[:, 1])
            for share, turn in zip((0.46, 0.04), turns, strict=True)
        )
        point = np.append(np.full(7, 0.5), x)
        cuts = separate(7, arcs, kind, point)
        for cut in (Inequality.among(cuts, index) for index in range(cuts.size)):
            tails, heads = arcs[cut.columns - 7].T
            assert (np.roll(heads, 1) == tails).all()
            assert len(set(tails)) == len(tails) == 2 * cut.limit + 1
            assert cut.violation(point) > 0
            found += 1
    assert found >= 30


def test_bounds_hold_and_sizes_are_as_forecast_in_both_models():
    for seed in range(30):
        graph, values, best = random_case(seed)
        results = [solved(graph, method, **values) for method in ("lp", "odd-cycles", "extended")]
        if best is not None:
            assert all(result.bound <= best + 1e-12 * abs(best) for result in results)
        region = region_of(results[0].request.instance)
        if region.is_one_arc or not graph.directed:
            assert Size.of(models.natural(models.digraph_of(region))) == models.size(region)
            assert Size.of(models.extended(models.digraph_of(region))) == models.extended_size(
                region
            )


@pytest.mark.parametrize(("method", "side"), [("extended", 10), ("mip", 40), ("integrality", 25)])
def test_an_oversized_formulation_is_refused_before_it_is_built(method, side):
    graph = generate("grid", {"rows": side, "columns": side})
    with pytest.raises(InputError, match="the limit is"):
        make_request(graph, "p-median", {}, method_id=method)


@pytest.mark.parametrize(
    ("arcs", "name", "with_cycles"),
    [
        ("ad bd cd de", "H1", "no"),
        ("ac bc cd de", "H2", "no"),
        ("ab bc ca da", "H3", "unknown"),
        ("ac bc cd dc", "H4", "unknown"),
        ("ab bc ca de", "bad cycle", "yes"),
        ("ab bc dc ad ce fg", "bad cycle", "no"),
        ("ab bc dc ad fg", None, "yes"),
        ("ab bc ca", None, "yes"),
    ],
)
def test_the_classes_of_small_digraphs(arcs, name, with_cycles):
    linear, odd = classified(letters(arcs))
    assert (linear.answer, odd.answer) == ("no" if name else "yes", with_cycles)
    assert (linear.witness and linear.witness.name) == name
    assert not name or {*linear.witness.arcs, *linear.witness.beside} == set(letters(arcs))


def test_the_answer_is_unknown_under_a_cap():
    assert classified(letters("ab bc dc ad ce fg"), steps=2)[0].answer == "unknown"


def has_fractional_vertex(n, arcs, *, cycles):
    """Try the half-integral points. At a vertex the tight rows have full rank."""
    unit = np.eye(n + len(arcs))
    x = dict(zip(arcs, unit[n:], strict=True))
    equal = [
        unit[:n].sum(axis=0),
        *(unit[i] + sum(x[a] for a in arcs if a[0] == i) for i in range(n)),
    ]
    rows = [(x[arc] - unit[arc[1]], 0) for arc in arcs] + [(-row, 0) for row in unit]
    for cycle in nx.simple_cycles(nx.DiGraph(arcs)) if cycles else ():
        if len(cycle) % 2:
            rows.append(
                (sum(x[a] for a in itertools.pairwise([*cycle, cycle[0]])), len(cycle) // 2)
            )
    left, limits = map(np.array, zip(*rows, strict=True))
    halves = [[unit[i], *(x[arc] for arc in arcs if arc[0] == i)] for i in range(n)]
    shares = (
        [(a + b) / 2 for a, b in itertools.combinations_with_replacement(own, 2)] for own in halves
    )
    points = np.zeros((1, len(unit)))
    for own in shares:
        points = (points[:, None] + np.array(own)).reshape(-1, len(unit))
    slack = limits - points @ left.T
    is_kept = (slack >= 0).all(axis=1) & (points @ equal[0] % 1 == 0) & (points % 1).any(axis=1)
    return any(
        np.linalg.matrix_rank([*equal, *left[own == 0]]) == len(unit) for own in slack[is_kept]
    )


def test_the_classes_agree_with_the_vertices_of_the_polytopes():
    seen = set()
    for seed in range(120):
        rng = random.Random(seed)
        arcs = list(random_arcs(rng, 7, rng.randint(4, 8), lambda _: 1))
        for verdict, cycles in zip(classified(arcs), (False, True), strict=True):
            seen.add((verdict.answer, cycles))
            if verdict.answer != "unknown":
                assert has_fractional_vertex(7, arcs, cycles=cycles) == (verdict.answer == "no")
    assert len(seen) == 5


def test_the_integrality_method_shows_and_records_its_witness():
    events = []
    result = solved(digraph(4, TRIANGLE), "integrality", events.append, p=2, model="one-arc")
    details = result.as_json()["details"]
    assert (details["linear_integral"], details["odd_cycle_integral"]) == ("no", "unknown")
    assert result.bound == pytest.approx(4)
    shown = next(one for one in events if isinstance(one, Illustration) and "H3" in one.caption)
    assert len(shown.marks[0].edges) == 4


@pytest.mark.parametrize("model", ["one-arc", "paths"])
def test_points_and_cuts_are_narrated(model):
    events, graph = [], digraph(6, dict.fromkeys(letters("ab bc ca de ef fd"), 1))
    solved(graph, "odd-cycles", events.append, p=3, model=model)
    narrator = pickle.loads(
        pickle.dumps(next(e for e in events if isinstance(e, Formulation)))
    ).narrator
    first = next(event for event in events if isinstance(event, Round))
    cut = Inequality.among(first.cuts, 0)
    assert narrator.write(cut).count("→") == 3
    assert "1 of the 3" in narrator.explain(cut).reason
    assert narrator.draw_point(first.point).edge_shade.tolist() == [0.5] * 6
    assert len(narrator.mark_point(first.point)[0].edges) == 6
