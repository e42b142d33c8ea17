import json
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import cutscope as api
from tests.engine.maps import town
from tests.scripting.pages import DOCS, python_blocks


@pytest.fixture
def in_town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    town.write(tmp_path / "town.osm", town.osm_xml())
    facts = ("2023-05-01 23:00,Theft", "2024-05-01 23:00,Theft", "2024-05-02 12:00,Noise")
    rows = (
        f"{x},{y},{own}" for (x, y), own in zip(town.convert(town.INCIDENTS), facts, strict=False)
    )
    town.write(tmp_path / "calls.csv", "\n".join(("lon,lat,date,category", *rows)))
    return tmp_path


def test_the_examples_of_the_manual_run(in_town):
    names, blocks = {}, python_blocks("scripting.md")
    for block in blocks:
        exec(block, names)
    assert len(blocks) > 3
    assert sum(names["beats"].details["district_weights"]) == pytest.approx(2 * 100, rel=0.02)
    assert (in_town / "beats.gpkg").exists()


def test_importing_loads_nothing_heavy():
    code = "import sys, cutscope; cutscope.InputError; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=DOCS.parent, text=True)
    assert not {"numpy", "numba", "networkx", "PySide6"} & set(loaded.split())
    assert all(getattr(api, name).__doc__ for name in api.__all__)


def test_results_speak_of_the_callers_own_nodes():
    nodes = [1, "1", "1 (2)", (0, "a,b"), frozenset({3}), object(), ""]
    graph = nx.path_graph(nodes)
    result = api.solve(graph, "p-median", {"p": 2, "fixed": [1, (0, "a,b")]})
    assert list(result.nodes) == nodes
    assert set(result.nodes.values()) == {1, (0, "a,b")}
    assert len(result.as_json()["solution"]["nodes"]) == len(nodes)
    assert api.solve(graph, "spanning-tree").edges == dict.fromkeys(graph.edges, 1)
    demands = {"demands": [(1, (0, "a,b"), 2), ("1", "1 (2)", 1)]}
    nx.set_edge_attributes(graph, 9, "capacity")
    assert api.solve(graph, "multicommodity-flow", demands).value == 7


def test_rules_take_the_callers_nodes():
    rules = {"pin": {2: [(0, 0), (0, 1)]}, "station": {1: (1, 2)}, "together": [[(0, 0), (0, 2)]]}
    result = api.solve(nx.grid_2d_graph(2, 3), "partition", **rules)
    assert result.nodes == {(row, column): 2 - row for row in (0, 1) for column in range(3)}


def test_attributes_of_any_type_are_read_and_saved(tmp_path):
    graph = nx.Graph([(0, 1, {"cost": Fraction(1, 2)}), (1, 2, {"cost": np.float32(2)})])
    for node, values in graph.nodes(data=True):
        values.update({"pos": np.array([node, 1]), "at": (5, node), 7: {"a": object()}})
    for options, place in (({}, (2, 1)), ({"pos": "at"}, (5, 2))):
        result = api.solve(graph, "spanning-tree", edge_weight="cost", **options)
        result.save(tmp_path / "tree.graphml")
        last = nx.read_graphml(tmp_path / "tree.graphml").nodes["2"]
        assert (result.value, (last["x"], last["y"])) == (2.5, place)
    assert "x" not in graph.nodes[0]


def test_loops_and_parallel_edges_go_with_a_warning():
    graph = nx.MultiGraph([(0, 1, {"weight": 4}), (0, 1, {"weight": 1}), (1, 1, {"weight": 1})])
    with pytest.warns(UserWarning, match="Dropped 1 (loop|repeated edge)") as caught:
        assert api.solve(graph, "spanning-tree").value == 4
    assert [warning.filename for warning in caught] == [__file__] * 2


def test_directions_count():
    graph = nx.DiGraph([(0, 1, {"weight": 5}), (1, 0, {"weight": 2})])
    result = api.solve(graph, "p-median", {"p": 1})
    assert (result.value, result.nodes) == (2, {0: 0, 1: 0})


def test_an_osmnx_graph_is_a_street_map(in_town):
    from shapely import LineString

    places, graph = town.degrees(), nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    graph.add_nodes_from((n, {"x": places[n][0], "y": places[n][1]}) for n in (1, 2, 6))
    for stops in ([1, 2], [2, 1], [1, 5, 6], [6, 5, 1]):
        line = LineString([places[stop] for stop in stops])
        graph.add_edge(stops[0], stops[-1], highway=["primary", "secondary"], geometry=line)
    result = api.solve(graph, "spanning-tree", incidents="calls.csv")
    assert result.value == pytest.approx(650, abs=1)
    assert {1, 2, 6} < {end for edge in result.edges for end in edge}


def test_a_file_gives_what_the_command_line_gives(in_town, cutscope):
    flags = "--incidents calls.csv --from 2024-01-01 --category-weight Noise=3 --threads 1 --json"
    printed = json.loads(cutscope("solve", "town.osm", "--problem", "partition", *flags.split())[1])
    options = {"first_day": date(2024, 1, 1), "category_weights": {"Noise": 3}, "threads": 1}
    result = api.solve(in_town / "town.osm", "partition", incidents="calls.csv", **options)
    assert result.as_json() | {"seconds": 0} == printed | {"seconds": 0}
    assert sum(result.details["district_weights"]) == pytest.approx((1 + 3) * 100, rel=0.02)
    for name, cause in (("calls.csv", "overwrite an input"), ("map.png", "end the name in")):
        with pytest.raises(api.InputError, match=cause):
            result.save(name)


def test_a_result_is_immutable_and_pickles():
    result = api.solve(nx.path_graph([(0,), (1,)]), "spanning-tree")
    with pytest.raises(AttributeError):
        result.value = 0
    with pytest.raises(TypeError):
        result.edges[(0,), (1,)] = 0
    assert pickle.loads(pickle.dumps(result)).edges == {((0,), (1,)): 1}
    assert "spanning-tree by auto: optimal, value 1, bound 1" in repr(result)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"graph": [(0, 1)]}, "networkx graph or a file"),
        ({"graph": nx.Graph()}, "^The graph has no nodes"),
        ({"graph": "absent.graphml"}, "absent.graphml"),
        ({"graph": nx.Graph([(0, 1, {"weight": np.nan})])}, "not a finite number"),
        ({"problem": "absent"}, "no problem 'absent'"),
        ({"parameters": {"q": 1}}, "no parameter 'q'"),
        ({"parameters": {"k": 2.5}}, "whole number"),
        ({"k": 2}, "go in a dictionary"),
        ({"node_weigth": "a"}, "Did you mean node_weight"),
        ({"node_weight": "size"}, "Use node_weight="),
        ({"hours": "late"}, "^hours: "),
        ({"incidents": 3}, "must be a file's path"),
        ({"pos": {0: (0, 0)}}, "no pair of finite numbers"),
        ({"time_limit": -1}, "at least 0"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(api.InputError, match=cause):
        api.solve(**{"graph": nx.path_graph(3), "problem": "partition"} | arguments)


def search(callback):
    graph = nx.barbell_graph(4, 1)
    nx.set_edge_attributes(graph, {edge: 1 + 9 * (4 in edge) for edge in graph.edges}, "weight")
    return api.solve(graph, "spanning-tree", method="cut", callback=callback, threads=1)


def test_events_tell_the_run_in_any_thread():
    events = []
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(search, lambda event: events.append(event) or 1).result()
    last = {event.kind: event for event in events}
    assert (result.status, set(last)) == ("optimal", {"phase", "bound", "solution", "cut", "node"})
    assert (last["solution"].value, last["solution"].edges) == (result.value, result.edges)
    assert last["bound"].value == result.bound
    cuts = [event for event in events if event.kind == "cut"]
    assert len(cuts) == sum(result.as_json()["effort"]["cuts"].values())
    assert all(cut.value > 0 and cut.family and "≥" in cut.text for cut in cuts)


@pytest.mark.parametrize("stop", [lambda: True, lambda: signal.raise_signal(signal.SIGINT)])
def test_the_callback_and_ctrl_c_stop_the_run_and_keep_its_best(stop):
    handler = signal.getsignal(signal.SIGINT)
    result = search(lambda event: event.kind == "solution" and stop())
    assert result.status == "feasible"
    assert result.reason.startswith("Stopped on request")
    assert signal.getsignal(signal.SIGINT) is handler


def test_an_exception_in_the_callback_ends_the_run_and_comes_out():
    events = []
    with pytest.raises(ZeroDivisionError):
        search(lambda event: events.append(event) or 1 / 0)
    assert len(events) == 1
