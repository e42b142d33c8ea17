"""An extended formulation beside its cutting planes, when those do not reach an optimum."""

import math

import numpy as np
import pytest

from cutscope.engine.graph.graph import Graph
from cutscope.engine.search.relaxation import Answer, Relaxation
from cutscope.engine.solving.request import make_request
from cutscope.engine.solving.run import solve


@pytest.mark.parametrize(
    ("bound", "reported"), [(-math.inf, "unknown"), (-5.0, "unknown"), (math.inf, "infeasible")]
)
def test_a_failure_of_the_solver_is_neither_a_value_nor_infeasible(monkeypatch, bound, reported):
    monkeypatch.setattr(Relaxation, "solve", lambda _: Answer(bound, None, np.empty(0)))
    ring = Graph.from_edges(5, [(node, (node + 1) % 5) for node in range(5)])
    result = solve(make_request(ring, "stable-set", {}, method_id="cycle-ef"))
    assert result.bound == pytest.approx(2)
    assert result.as_json()["details"]["cutting_plane_value"] == reported
