from dataclasses import replace

import numpy as np

from cutscope.engine.dataset import Dataset
from cutscope.engine.editing.steps import Rows
from cutscope.engine.graph.generators import generate


def adopt(user, window, monkeypatch, graph):
    monkeypatch.setattr(window.runner, "prepare", lambda *_: None)
    window.document.adopt(Dataset(graph, "generated"))
    user.wait_for_data()


def test_sites_are_taken_from_the_selection(user, window, monkeypatch):
    graph = replace(generate("path", {"nodes": 3}), ids=("Mill, old", "b", "c"))
    adopt(user, window, monkeypatch, graph)
    window.solver.choose("p-median", {"p": 2})
    window.document.select(Rows(np.array([0, 2])))
    (take,) = window.solver.basic.fields["fixed"].actions()
    take.trigger()
    assert window.solver.request(window.document.graph).values["fixed"] == '"Mill, old",c'


def test_a_formulation_tells_its_size_before_it_is_built(user, window, monkeypatch):
    adopt(user, window, monkeypatch, generate("cycle", {"rim": 5}))
    window.solver.choose("stable-set", {}, "cycle-ef")
    assert "55 columns, 105 rows" in window.solver.about.text()
