import json
import os
import random
import signal
import subprocess
import sys
import zipfile
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from cutscope.engine.dataset import Dataset
from cutscope.engine.errors import InputError
from cutscope.engine.graph.graph import EdgeGeometry, Graph, NodeAreas
from cutscope.engine.loading import InputOptions, load, looks_like_incidents, without_incidents
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.project import Project, Setup, load_project, save_project
from cutscope.engine.solving.problem import Solution
from cutscope.engine.solving.request import RunSettings, make_request
from cutscope.engine.solving.run import Run

FORMAT_1 = Path(__file__).parent / "projects" / "format-1.cutscope"


def judged(graph, districts, seed):
    settings = RunSettings(5.0, seed, 1)
    run = Run(make_request(graph, "partition", {"k": 2}, settings=settings), None, lambda: False)
    if districts:
        run.offer(Solution(np.array(districts, np.int32)))
        run.bound(3, "of a reason")
    result = run.result()
    if not districts:  # in the words that the saved file has
        result = replace(result, reason="The search has finished.")
    incumbent = result.incumbent and replace(result.incumbent, seconds=0.25)
    return replace(result, seconds=0.5, incumbent=incumbent, versions={"cutscope": "0"})


def full_project():
    """A project in which every field holds something."""
    positions = np.array([[385e3, 6672e3], [385.1e3, 6672e3], [385.1e3, 6672.1e3]])
    plain = Graph(
        ("a", "=1+1", "東京"),
        np.array([[0, 1], [2, 1]]),
        np.ones(3),
        np.array([0.1, -2.0]),
        positions,
        ('"<&>"', "%_\\", "é\n\ud800"),
        {"people": np.array([1, np.nan, 3]), "": np.array(["x", "", "z"], object)},
        {"name": np.array(["Main", "High"], object)},
        EdgeGeometry(np.array([0, 2, 4]), positions[[0, 1, 2, 1]]),
        "EPSG:32635",
        True,
        "A town",
        "length",
        "© someone",
        NodeAreas(np.array([0, 1, 1, 1]), np.array([0, 4]), positions[[0, 1, 2, 0]]),
    )
    graph = replace(plain, node_weights=np.array([1.0, 2, 3]), weight_name="workload")
    incidents = Incidents(positions[:2], np.array([1.0, 2]), "Calls", "Two.", 3, 4, ("n",), True)
    incidents = replace(incidents, in_areas=True)
    before = Dataset(plain, "graphml", ("One.",))
    dataset = Dataset(graph, "graphml", ("One.", "Two."), {}, incidents, False, before)
    older = replace(graph, node_weights=np.array([1.0, 1, 9]))
    results = judged(older, [1, 1, 2], 7), judged(graph, None, 8), judged(graph, [1, 1, 2], 9)
    setup = Setup("partition", "auto", {"k": 3, "tolerance": 0.5}, RunSettings(9.0, 4, 1))
    return Project(dataset, setup, results, {"centre": [1.5, 2], "layers": ["nodes"]})


def assert_same(found, expected):
    if is_dataclass(expected):
        for field in fields(expected):
            assert_same(getattr(found, field.name), getattr(expected, field.name))
    elif isinstance(expected, dict):
        assert_same(list(found.items()), list(expected.items()))
    elif isinstance(expected, tuple | list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_array_equal(found, expected)


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "work.cutscope"
    save_project(path, full_project())
    return path


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["project.json"])
    change(manifest)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (members | {"project.json": json.dumps(manifest)}).items():
            archive.writestr(name, data)


def test_everything_comes_back(saved):
    project = load_project(saved)
    assert_same(project, full_project())
    assert [r.status for r in project.results] == ["feasible", "unknown", "optimal"]
    current = [r.request.instance.graph is project.dataset.graph for r in project.results]
    assert current == [False, True, True]


def test_a_file_of_format_1_opens_whole():
    """Never regenerate this file: it stands for what users have saved."""
    assert_same(load_project(FORMAT_1), full_project())


def test_a_project_opens_as_data_under_any_name(saved):
    renamed = saved.rename(saved.with_suffix(".zip"))
    dataset = load(renamed)
    assert (dataset.format, dataset.defaults["k"], dataset.incidents.used) == ("cutscope", 3, 2)
    assert without_incidents(dataset).graph.node_weights.tolist() == [1, 1, 1]
    assert not looks_like_incidents(renamed)
    with pytest.raises(InputError, match="weights and its place already"):
        load(renamed, InputOptions(node_weight="people"))


def test_a_newer_file_is_refused_and_left_alone(saved):
    rewrite(saved, lambda manifest: manifest.update(version=2, graphs="unheard of"))
    before = saved.read_bytes()
    with pytest.raises(InputError, match="format 2, from a newer Cutscope"):
        load_project(saved)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    "change",
    [
        lambda manifest: manifest.pop("dataset"),
        lambda manifest: manifest["graphs"][0]["edges"].update(shape=[10**12, 2]),
        lambda manifest: manifest["graphs"][0]["edges"].update(type="object"),
        lambda manifest: manifest["graphs"][0].update(crs="nowhere"),
        lambda manifest: manifest["graphs"][0].update(positions=None),
        lambda manifest: manifest["results"][0].update(status="optimal"),
        lambda manifest: manifest["results"][2].update(value=4),
        lambda manifest: manifest["results"][2].update(bound=2),
        lambda manifest: manifest["results"][2]["parameters"].update(k=3),
    ],
)
def test_an_inconsistent_file_is_refused(saved, change):
    rewrite(saved, change)
    with pytest.raises(InputError, match="damaged"):
        load_project(saved)


def test_damaged_bytes_are_refused_or_harmless(saved):
    whole, rng, refused = saved.read_bytes(), random.Random(0), 0
    for trial in range(300):
        place = rng.randrange(len(whole))
        flipped = bytes([whole[place] ^ 1 << rng.randrange(8)]) + whole[place + 1 :]
        saved.write_bytes(whole[:place] + (flipped if trial % 3 else b""))
        try:
            project = load_project(saved)
        except InputError:
            refused += 1
        else:
            assert_same(project, full_project())
    assert refused > 200


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_process_killed_while_saving_leaves_the_old_file(saved):
    script = """
import os, signal, sys, zipfile
from pathlib import Path
from cutscope.engine.project import load_project, save_project
path = Path(sys.argv[1])
project, write = load_project(path), zipfile.ZipFile.writestr
def write_then_die(archive, name, data):
    write(archive, name, data)
    archive.fp.flush()
    if len(archive.namelist()) > 3:
        os.kill(os.getpid(), signal.SIGKILL)
zipfile.ZipFile.writestr = write_then_die
save_project(path, project)
"""
    before = saved.read_bytes()
    assert subprocess.call([sys.executable, "-c", script, saved]) == -signal.SIGKILL
    assert saved.read_bytes() == before
