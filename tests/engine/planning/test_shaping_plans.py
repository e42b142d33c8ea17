"""Rules, repainting, cropping and comparing, without the window."""

import itertools

import numpy as np
import pytest
import shapely

from cutscope.engine.dataset import Dataset
from cutscope.engine.editing import districting
from cutscope.engine.editing.changes import Edit
from cutscope.engine.editing.cropping import crop
from cutscope.engine.editing.steps import apply_steps
from cutscope.engine.errors import InputError
from cutscope.engine.graph.districts import PLAN, Rules, matched_numbers, numbers_in
from cutscope.engine.maps.pointing import enclosed_by, node_for
from cutscope.engine.planning.comparison import Transfer, compare
from cutscope.engine.planning.sketching import sketch
from tests.engine.maps.town import CORNER
from tests.engine.planning.cities import area_map, grid_map, plan_of, with_rules

STRIPS = np.tile(np.array([1, 2, 3], np.int32), 3)


def edited(graph, *edits):
    for edit, *arguments in edits:
        graph = apply_steps(graph, edit(graph, *arguments))[0]
    return graph


def test_rules_hold_their_nodes_against_the_brush():
    graph = edited(
        grid_map(3),
        (districting.adopt, STRIPS),
        (districting.lock, 3),
        (districting.pin, np.array([1]), 2),
        (districting.set_station, 7, 2),
        (districting.set_station, 4, 2),
    )
    assert districting.painted(graph, STRIPS, np.arange(9), 1).tolist() == [1, 2, 3] * 2 + [1, 1, 3]
    with pytest.raises(InputError, match="District 3 is locked"):
        districting.painted(graph, STRIPS, np.arange(9), 3)
    freed = edited(graph, (districting.unlock, 3), (districting.release, np.arange(9)))
    assert list(freed.node_columns) == [PLAN]


def test_only_a_district_in_one_piece_can_be_locked():
    graph = edited(grid_map(3), (districting.adopt, np.tile([1, 2, 1], 3)))
    for district, message in ((1, "in 2 pieces"), (3, "no nodes yet")):
        with pytest.raises(InputError, match=message):
            districting.lock(graph, district)


def test_groups_that_share_a_node_merge_and_a_lone_node_is_none():
    groups = [(districting.keep_together, np.array(g)) for g in ([0, 1], [3, 4], [7, 8], [1, 3])]
    graph = edited(grid_map(3), *groups)
    assert Rules.of(graph).together.tolist() == [1, 1, 0, 1, 1, 0, 0, 3, 3]
    assert not Rules.of(edited(graph, (districting.release, np.array([8])))).together[7]


def test_names_and_the_reference_leave_a_solution_current_and_rules_do_not():
    dataset = Dataset(grid_map(3, district_names=("Harbour",)), "test")
    for steps, is_cosmetic in (
        (districting.rename(dataset.graph, 3, "  Old  Town"), True),
        (districting.keep_as_reference(dataset.graph, STRIPS), True),
        (districting.pin(dataset.graph, np.array([0]), 1), False),
    ):
        outcome = Edit(steps).apply(dataset)
        assert outcome.is_cosmetic == outcome.inverse.apply(outcome.dataset).is_cosmetic
        assert outcome.is_cosmetic == is_cosmetic
    named = edited(dataset.graph, (districting.rename, 3, " Old  Town"))
    assert named.district_names == ("Harbour", "", "Old Town")
    with pytest.raises(InputError, match="called 'harbour' already"):
        districting.rename(named, 2, "harbour")


def test_an_import_keeps_the_stations_where_they_stand():
    graph = with_rules(grid_map(3), plan_station={0: 3, 3: 2, 2: 1}, plan_pin={1: 1})
    rules = Rules.of(edited(graph, (districting.take_over, STRIPS, ())))
    assert (rules.station[:4].tolist(), rules.pin.any()) == ([1, 0, 3, 0], False)


def test_the_smallest_district_without_a_rule_goes_last_with_its_name():
    graph = with_rules(grid_map(3, district_names=("A", "B", "C", "D")), plan_station={0: 1, 8: 4})
    graph = edited(graph, (districting.adopt, np.array([1, 2, 2, 3, 3, 3, 4, 4, 4])))
    assert not districting.largest_first(graph, 4)
    fewer = edited(graph, (districting.largest_first, 3))
    assert numbers_in(fewer, PLAN).tolist() == [1, 4, 4, 2, 2, 2, 3, 3, 3]
    assert (fewer.district_names, Rules.of(fewer).station[8]) == (("A", "C", "D", "B"), 3)


@pytest.mark.parametrize("column", [[0.5], [-1.0], [np.inf]])
def test_a_column_of_other_numbers_is_refused(column):
    with pytest.raises(InputError, match="plan_district must hold whole numbers"):
        numbers_in(with_rules(grid_map(2), plan_district={0: column[0]}), PLAN)


def test_a_sketch_rings_each_stray_piece_and_names_every_fault():
    graph = with_rules(grid_map(3), plan_together={0: 1, 1: 1}, plan_pin={8: 1})
    drawn = sketch(plan_of(graph, [1, 2, 1, 1, 2, 2, 1, 0, 2]))
    assert drawn.drawing.marks[1].nodes.tolist() == [2]
    assert drawn.warnings == (
        "Not in one piece: District 1 (2 pieces).",
        "A pinned node lies outside its district: District 1.",
        "A border runs through 1 area to keep together.",
        "1 node is in no district.",
    )


def test_matching_keeps_as_many_nodes_as_the_best_numbering():
    random = np.random.default_rng(0)
    for _ in range(40):
        first, second = random.integers(0, random.integers(2, 6, (2, 1)), (2, 14))
        kept = np.count_nonzero((matched_numbers(first, second)[first] == second) & (second > 0))
        assert kept == max(
            np.count_nonzero((np.array([0, *order])[first] == second) & (second > 0))
            for order in itertools.permutations(range(1, 5))
        )


def test_renumbering_moves_nothing():
    graph = grid_map(3, node_weights=np.arange(9.0))
    later = np.array([3, 3, 2, 3, 1, 2, 3, 1, 2])
    comparison = compare(plan_of(graph, STRIPS), plan_of(graph, later))
    assert comparison.transfers == (Transfer(2, 3, 1, 1.0),)
    assert comparison.sentence.startswith("1 of 9 nodes (11%) changed district, with 2.8%")


def test_a_district_with_its_station_continues_itself_however_much_moved():
    graph = with_rules(grid_map(3), plan_station={0: 1})
    before, after = [1, 2, 2, 2, 2, 2, 2, 2, 2], [1, 1, 1, 1, 1, 1, 1, 1, 2]
    assert compare(plan_of(graph, before), plan_of(graph, after)).moved.sum() == 7


def test_districts_of_one_name_continue_each_other():
    before = plan_of(grid_map(3, district_names=("East", "West")), [2, 1, 1] * 3)
    after = plan_of(grid_map(3, district_names=("West", "East")), [1] * 8 + [2])
    assert compare(before, after).counterpart.tolist() == [0, 2, 1]


def test_a_crop_keeps_the_largest_part_and_undoes():
    dataset = Dataset(grid_map(5), "test", ("On the weights.",))
    two_boxes = shapely.box(-9, -9, 150, 5000) | shapely.box(350, 350, 450, 450)
    change, note = crop(dataset, shapely.transform(two_boxes, lambda points: points + CORNER))
    outcome = change.apply(dataset)
    graph = outcome.dataset.graph
    assert (graph.node_count, graph.components[0]) == (10, 1)
    assert "leaves out 1 in the area" in note
    assert outcome.dataset.notes == (note, "On the weights.")
    assert shapely.from_wkt(graph.boundary).bounds[3] == pytest.approx(CORNER[1] + 500)
    back = outcome.inverse.apply(outcome.dataset).dataset
    assert (back.graph.ids, back.graph.boundary) == (dataset.graph.ids, "")
    assert back.notes == dataset.notes
    with pytest.raises(InputError, match="holds 0 nodes"):
        crop(dataset, enclosed_by(np.array([[0, 0], [1, 1], [2, 2.0]])))


def test_pointing_finds_the_area_under_the_place_and_not_the_nearest_middle():
    frame = shapely.box(0, 0, 900, 900) - shapely.box(100, 100, 200, 200)
    graph = area_map([frame, shapely.box(100, 100, 200, 200)], [(0, 1)])
    places = CORNER + np.array([(50, 150), (150, 150), (210, 150), (-5, 150)])
    assert [node_for(graph, place)[0] for place in places] == [0, 1, 0, 1]
