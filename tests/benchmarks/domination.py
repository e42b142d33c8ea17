"""Measure ``domination`` beside the plain model in HiGHS and CP-SAT, with one thread each.

    CUTSCOPE_DATA=... python -m tests.benchmarks.domination [pace] [siblings] [city]

A cell has the time of a proof in bold, or else the best value and the bound. Each peer runs in a
process of its own, and gets the rows ready-made; our time includes finding what a radius reaches.
"""

import argparse
import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import load
from cutscope.engine.problems.domination.demands import demands_of
from tests.benchmarks import domination_peers as peers
from tests.benchmarks.processes import in_own_process
from tests.benchmarks.suites import header, row, run_suites
from tests.engine.problems.domination.instances import solved

PEERS = {"HiGHS": (peers.highs, "highspy"), "CP-SAT": (peers.cp_sat, "ortools.sat.python.cp_model")}
GRACE_SECONDS = 3
#: The generator with its settings, the greatest cost, and the problem's parameters.
SIBLINGS = (
    ("grid", {"rows": 14, "columns": 14}, 1, {}),
    ("grid", {"rows": 40, "columns": 40}, 1, {}),
    ("tree", {"nodes": 50_000}, 100, {"variant": "f", "demand": 2}),
    ("gnm", {"nodes": 150, "edges": 450}, 1, {}),
    ("gnm", {"nodes": 5000, "edges": 7500}, 100, {}),
    ("geometric", {"nodes": 3000, "degree": 8}, 100, {}),
    ("triangulation", {"nodes": 500}, 1, {"variant": "total"}),
    ("triangulation", {"nodes": 500}, 100, {"variant": "f-tuple", "demand": 2}),
    ("triangulation", {"nodes": 200}, 1, {"variant": "f", "demand": 2}),
)
MAPS = ("chicago-logan-square.osm", "sao-paulo-centre.osm.pbf", "campo-grande.osm.gz")


def cell(value, bound, seconds):
    bound = math.ceil(max(bound, 0) - 1e-6)
    return f"**{seconds:.3f} s**" if bound >= value else f"{value:,.0f} ≥ {bound:,}"


def compare(name, graph, arguments, known=None, **values):
    seconds = arguments.peer_seconds
    result = solved(graph, seconds=seconds, **values)
    assert known is None or result.bound <= known <= result.value, "Ours is wrong."
    cover = demands_of(result.request.instance).cover
    cells = [cell(result.value, result.bound, result.seconds)]
    for function, module in PEERS.values():
        given = cover.matrix, cover.needs, np.array(cover.costs), seconds
        found = in_own_process(seconds + GRACE_SECONDS, module, function, *given)
        if found is None or found[0] is None:
            cells.append("killed" if found is None else "no set")
            continue
        assert (cover.received(found[0]) >= cover.needs).all(), "A peer's set is no cover."
        assert cover.cost(found[0]) >= result.bound, "A peer has beaten our bound."
        cells.append(cell(cover.cost(found[0]), *found[1:]))
    row(name, f"{graph.node_count:,}", f"{result.value:,.0f}", *cells)


def start_table():
    header("Instance", "Nodes", "Our value", "Cutscope", *PEERS)


def pace(arguments):
    with (arguments.data / "optima.csv").open() as stream:
        lines = [line for line in csv.DictReader(stream) if line["problem"] == "domination"]
    start_table()
    for line in sorted(lines, key=lambda line: int(line["nodes"])):
        known = float(line["value"]) if line["kind"] == "optimal" else None
        compare(
            Path(line["file"]).stem, load(arguments.data / line["file"]).graph, arguments, known
        )


def siblings(arguments):
    start_table()
    for kind, settings, dearest, values in SIBLINGS:
        graph = generate(kind, settings, 1)
        costs = np.random.default_rng(1).integers(1, dearest + 1, graph.node_count)
        notes = [kind, *[f"costs to {dearest}"] * (dearest > 1), *map(str, values.values())]
        compare(", ".join(notes), replace(graph, node_weights=costs), arguments, **values)


def city(arguments):
    start_table()
    for name in MAPS:
        graph = load(arguments.data / "maps" / name).graph
        for radius in (300, 1000):
            compare(f"{name.split('.')[0]}, {radius:,} m", graph, arguments, radius=radius)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-seconds", type=float, default=5, help="everybody's time limit")
    run_suites(parser, (pace, siblings, city), (pace, city))
