import itertools
import pickle

import numpy as np
import pytest

from cutscope.engine.graph.generators import generate
from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.orientation import models
from cutscope.engine.problems.orientation.narrator import LevelNarrator
from cutscope.engine.problems.orientation.problem import degrees_of
from cutscope.engine.problems.orientation.separation import Separation
from cutscope.engine.search.size import Size
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.narration import Inequality
from cutscope.engine.solving.problem import Solution
from tests.engine.problems.orientation.graphs import (
    NAMED,
    all_orientations,
    optimum,
    random_graph,
    run,
)

GRAPHS = [*(graph for graph, _ in NAMED[:4]), *map(random_graph, range(8))]


def random_point(graph, rng):
    levels = models.Levels.of(graph)
    y = rng.random(len(levels.owners)) ** 8
    y /= np.bincount(levels.owners, y)[levels.owners]
    return np.concatenate((rng.random(graph.edge_count), y, [levels.degrees.min()]))


@pytest.mark.parametrize(("name", "power"), [("mip1", 2), ("mip2", 1)])
def test_an_orientation_is_a_point_of_the_model_with_no_room_above_it(name, power):
    build, encode, size = (getattr(models, name + end) for end in ("", "_point", "_size"))
    for graph in GRAPHS:
        model, (directions, imbalances) = build(graph), all_orientations(graph)
        assert Size.of(model)[:2] == size(graph)[:2]
        assert Size.of(model).nonzeros <= size(graph).nonzeros
        for index in np.random.default_rng(0).integers(len(directions), size=10):
            point = encode(graph, Solution(imbalances[index], directions[index]))
            sums = model.rows.times(point)
            assert ((model.row_lower <= sums) & (sums <= model.row_upper)).all()
            assert model.value(model.costs @ point) == np.abs(imbalances[index]).min() ** power
            point[-1] += 1
            assert (model.rows.times(point) > model.row_upper).any()


def test_every_cut_holds_for_all_orientations_and_is_explained():
    rng, families = np.random.default_rng(0), set()
    for graph in GRAPHS:
        levels, finder = models.Levels.of(graph), Separation(graph, lambda: False)
        imbalances = np.unique(all_orientations(graph)[1], axis=0)
        y = imbalances[:, levels.owners] == levels.imbalances
        points = np.column_stack((y, np.abs(imbalances).min(axis=1)))
        narrator = pickle.loads(
            pickle.dumps(LevelNarrator(graph, graph.edge_count + points.shape[1]))
        )
        for point in (random_point(graph, rng) for _ in range(12)):
            cuts = Cuts.stacked([finder.thresholds(point), finder.cliques(point)])
            for cut in (Inequality.among(cuts, index) for index in range(cuts.size)):
                assert (points[:, cut.columns - graph.edge_count] @ cut.values).max() <= cut.limit
                assert "≤" in narrator.write(cut)
                assert narrator.explain(cut).marks
                families.add(cut.family)
    assert families == {1, 2, 3}


def test_the_threshold_cut_is_the_most_violated_of_all():
    graph, rng = NAMED[2][0], np.random.default_rng(1)
    levels = models.Levels.of(graph)
    for point in (random_point(graph, rng) for _ in range(5)):
        shares = [levels.totals(point, np.abs(levels.imbalances) <= j) for j in range(4)]
        cut = Inequality.among(Separation(graph, lambda: False).thresholds(point), 0)
        assert cut.violation(point) == pytest.approx(max(map(sum, itertools.product(*shares))))


def test_the_plain_relaxations_give_the_least_degree_and_cuts_keep_above_the_value():
    for graph in GRAPHS:
        least = pytest.approx(degrees_of(graph).min(), abs=1e-5)
        assert run(graph, "mip1-lp").bound == least
        assert run(graph, "mip2-lp", thresholds=False, cliques=False).bound == least
        assert run(graph, "mip2-lp").bound >= optimum(graph)


def test_each_family_tightens_the_bound():
    assert run(NAMED[3][0], "mip2-lp", start=False, thresholds=False).bound == pytest.approx(3)
    graph = generate("gnp", {"nodes": 9, "density": 0.7}, 3)
    by_cliques = run(graph, "mip2-lp", start=False, thresholds=False).bound
    assert run(graph, "mip2-lp", start=False).bound < by_cliques - 0.01


def test_the_narrator_names_and_draws_what_branching_fixes():
    graph = Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)])
    count = len(models.mip2(graph, for_branching=True).costs)
    narrator, columns = LevelNarrator(graph, count), np.array([0, 5, 12, 13, 15])
    names = ["x[0, 1]", "y[0, −2]", "s[0]", "s[1]", "h"]
    assert list(map(narrator.column_name, columns)) == names
    values = np.array([1, 1, 0, 1, 1])
    signs, fixed = narrator.draw_fixings(columns, values, values)
    assert (signs.nodes.tolist(), signs.badges) == ([1], ("+",))
    assert (fixed.nodes.tolist(), fixed.badges) == ([0], ("−2",))
