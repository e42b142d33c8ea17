import itertools
import json
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import cutscope as api
from cutscope import plugin
from cutscope.engine.graph.graph import Graph
from cutscope.engine.project import load_project
from cutscope.engine.solving import registry
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import Run
from tests.scripting.pages import DOCS, install, install_guide

HEAD = """
from dataclasses import dataclass
from cutscope.plugin import *
class Mine(Problem):
    id, title, help, sense = "mine", "Mine", "Help.", "max"
    def value(self, instance, solution):
        return solution.nodes.sum()
def method(id="one", kind="exact", run=print, **rest):
    return Method(id, id.title(), "Help.", kind, run, **rest)
PROBLEM, METHODS = Mine(), [method()]
"""


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder of installed packages, which the registry has yet to look through."""
    folder = tmp_path / "site"
    folder.mkdir()
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(registry, "_CATALOGUE", registry._Catalogue())
    yield folder
    for name in [name for name in sys.modules if name.startswith(("covers", "third_"))]:
        del sys.modules[name]


def install_one(site, code):
    install(site, "third", {"third": "third_party"}, {"third_party.py": HEAD + code})


def weighted_graph(seed):
    graph, random = nx.gnp_random_graph(8, seed % 5 / 5, seed), np.random.default_rng(seed)
    weights = random.integers(-1, 9, 8) if seed % 2 else random.random(8)
    nx.set_node_attributes(graph, dict(enumerate(weights.tolist())), "weight")
    return graph


def lightest_cover(graph):
    return min(
        sum(graph.nodes[node]["weight"] for node in graph if bits[node])
        for bits in itertools.product((0, 1), repeat=len(graph))
        if all(bits[u] or bits[v] for u, v in graph.edges)
    )


def test_the_guides_cover_agrees_with_brute_force(site):
    install_guide(site)
    for graph in map(weighted_graph, range(15)):
        best, exact = lightest_cover(graph), api.solve(graph, "vertex-cover", threads=1)
        assert (exact.status, exact.value) == ("optimal", pytest.approx(best))
        assert all(exact.nodes[u] or exact.nodes[v] for u, v in graph.edges)
        rough = api.solve(graph, "vertex-cover", method="pricing")
        assert rough.bound - 1e-9 <= best <= rough.value + 1e-9


def test_the_guides_other_plugins_solve_and_are_kept_in_projects(site, tmp_path):
    install_guide(site)
    odd = api.solve(nx.cycle_graph(5), "colouring")
    assert (odd.status, odd.value, odd.bound) == ("feasible", 3, 2)
    flips = api.solve(nx.cycle_graph(4), "max-cut", {"tries": 200}, method="coin-flips")
    cover = api.solve(nx.star_graph(4), "vertex-cover")
    assert (flips.status, flips.value, cover.value) == ("feasible", 4, 1)
    for result in (odd, flips, cover):
        result.save(tmp_path / "kept.cutscope")
        assert load_project(tmp_path / "kept.cutscope").results[0].value == result.value


def test_a_new_process_finds_plugins_and_keeps_their_noise_out_of_json(site, tmp_path):
    install_guide(site)
    install_one(site, "from cutscope import solve\nprint('Hello')")
    nx.write_graphml(graph := weighted_graph(3), tmp_path / "graph.graphml")
    paths = os.pathsep.join(map(str, (site, DOCS.parent)))
    command = "-m cutscope solve graph.graphml --problem vertex-cover --threads 1 --json"
    output = subprocess.check_output(
        [sys.executable, *command.split()], cwd=tmp_path, env=os.environ | {"PYTHONPATH": paths}
    )
    result = json.loads(output)
    assert (result["status"], result["value"]) == ("optimal", lightest_cover(graph))


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import absent_library", "No module named 'absent_library'"),
        ("raise SystemExit(3)", "SystemExit"),
        ("PROBLEM = Mine", "PROBLEM must be an instance"),
        ("METHODS = []", "METHODS must be"),
        ("del Mine.help", "no text as its help"),
        ("Mine.sense = 'maximise'", "sense"),
        ("Mine.id = 'My problem'", "small letters"),
        ("Mine.id = 'max-cut'", "max-cut exists already"),
        ("PROBLEM = 'absent'", "no problem 'absent'"),
        ("PROBLEM = 'clique'; METHODS.append(method('auto'))", "has a method auto already"),
        ("METHODS = [method(kind='quick')]", "kind of one"),
        ("@dataclass\nclass P:\n    k: int = 1\nMine.parameters = P", "declared by parameter"),
        (
            "@dataclass\nclass P:\n    k: int = parameter(1, 'K', 'K.')\n"
            "PROBLEM, METHODS = 'partition', [method(parameters=P)]",
            "name k is taken",
        ),
    ],
)
def test_a_faulty_plugin_is_skipped_whole_and_named(site, code, cause):
    install_guide(site)
    install_one(site, code)
    with pytest.warns(UserWarning, match=f"third .third_party. was skipped: .*{cause}"):
        offered = api.problems()
    assert "vertex-cover" in offered
    assert "one" not in {method.id for problem in offered for method in registry.methods(problem)}
    with pytest.raises(api.InputError, match=r"no problem 'mine'.*third_party"):
        registry.find_problem("mine")


def test_the_command_line_lists_plugins_and_warns(site, request):
    install_guide(site)
    install_one(site, "1 / 0")
    status, answer, remarks = request.getfixturevalue("cutscope")("methods", "--json")
    listed = [(entry["problem"], entry["method"]) for entry in json.loads(answer)]
    assert status == 0
    assert {("colouring", "auto"), ("max-cut", "coin-flips")} <= set(listed)
    assert remarks.count("third_party") == 1


def test_damaged_entry_points_leave_our_own_problems(site):
    install(site, "third", {}, {})
    (site / "third-1.0.dist-info/entry_points.txt").write_text("[cutscope.plugins]\nnonsense")
    assert registry.problems()[0].id == "partition"
    assert "damaged" in registry.plugin_warnings()[0]


def test_auto_takes_an_exact_method_where_it_applies(site):
    install_one(
        site,
        """
def filler(number):
    return lambda instance, _, run: run.offer(Solution([number] * instance.graph.node_count))
small = lambda instance: "too large." if instance.graph.node_count > 2 else None
METHODS = [method("rough", "heuristic", filler(1)), method(run=filler(5), supports=small)]
""",
    )
    assert [api.solve(nx.path_graph(n), "mine").value for n in (2, 3)] == [10, 3]


@pytest.mark.parametrize(
    ("problem", "report"),
    [
        ("'vertex-cover'", "run.offer(Solution([1, 0, 0]))"),
        ("'max-cut'", "run.offer(Solution([0, 1, 7]))"),
        ("Mine()", "run.offer(Solution([1, 1]))"),
        ("Mine()", "run.offer(Solution([1, 1, float('nan')]))"),
        ("Mine()", "(run.offer(Solution([1, 1, 1])), run.bound(2, 'I say so'))"),
    ],
)
def test_false_claims_fail_the_check(site, problem, report):
    install_guide(site)
    install_one(site, f"PROBLEM, METHODS = {problem}, [method(run=lambda _, __, run: {report})]")
    with pytest.raises(plugin.CheckError):
        api.solve(nx.path_graph(3), problem.strip("'()").lower(), method="one")


def test_a_solution_cannot_be_changed_after_its_check():
    values = np.array([1, 0])
    solution = plugin.Solution(values)
    values[0] = 0
    assert solution.nodes.tolist() == [1, 0]
    assert not solution.nodes.flags.writeable


def test_models_maximise_prove_infeasibility_and_refuse_unsafe_rounding(site):
    install_one(site, "")

    def solved(least, cost=-1):
        run = Run(make_request(Graph.from_edges(2, []), "mine", {}), None, lambda: False)
        builder = plugin.ModelBuilder()
        x = builder.columns("x", 2, 0, 9, integer=True)
        builder.charge(x, cost)
        builder.add(builder.rows("sum", 1, least, 7), x, 2)
        plugin.solve_model(builder.build(-1), run, plugin.Solution)
        return run.result()

    assert (solved(0).status, solved(0).value) == ("optimal", 3)
    assert solved(7).status == "infeasible"
    with pytest.raises(ValueError, match="whole costs"):
        solved(0, -0.5)
