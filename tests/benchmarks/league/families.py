"""The instances of each family, chosen by a rule and not by who wins.

Public files are sorted by size, and `SAMPLE` of them taken at even steps from the smallest to the
largest. Generated ones have the seed 1 and span the shapes that the problem's methods tell apart.
Instances that a peer was known to win are added, and none is ever taken out for being lost.
"""

import csv
import os
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

from cutscope.engine.graph.generators import generate
from cutscope.engine.loading import InputOptions, load
from tests.benchmarks.league.graphs import code, covering, from_network, spread
from tests.engine.problems.networks import instances as networks
from tests.engine.problems.p_median.instances import like_or_library

SAMPLE, SEED = 8, 1
MAPS = {
    "Krems": "krems.osm.gz",
    "Chicago": "chicago-logan-square.osm",
    "São Paulo": "sao-paulo-centre.osm.pbf",
}


class Case(NamedTuple):
    """``make`` returns the graph and the problem's parameters."""

    name: str
    problem: str
    make: Callable
    known: float | None = None
    is_optimum: bool = False


def _data(*parts):
    return Path(os.environ["CUTSCOPE_DATA"], *parts)


def _sampled(index, is_wanted):
    with _data(index).open() as stream:
        lines = sorted(
            filter(is_wanted, csv.DictReader(stream)), key=lambda line: int(line["edges"])
        )
    return [lines[i] for i in np.unique(np.linspace(0, len(lines) - 1, SAMPLE).round().astype(int))]


def _file(path, options, **values):
    dataset = load(_data(path), options)
    return dataset.graph, dataset.defaults | values


def public(problem, label=None):
    def is_wanted(line):
        return line["problem"] == (label or problem) and not line["file"].startswith("formats/")

    for line in _sampled("optima.csv", is_wanted):
        make = partial(_file, line["file"], InputOptions(problem=problem))
        known = float(line["value"]), line["kind"] == "optimal"
        yield Case(Path(line["file"]).name, problem, make, *known)


def case(problem, source, **values):
    name, make = source
    label = ", ".join((name, *(f"{key}={value}" for key, value in values.items())))
    return Case(label, problem, lambda: (make(), values))


def drawn(kind, **shape):
    label = " ".join((kind, *(f"{key}={value}" for key, value in shape.items())))
    return label, partial(generate, kind, shape, SEED)


def weighed(source, column, most):
    """Draw the node or the edge weights anew, from 1 to ``most``."""
    name, make = source

    def remake():
        graph = make()
        weights = np.random.default_rng(SEED).integers(1, most + 1, len(getattr(graph, column)))
        return replace(graph, **{column: weights})

    return f"{name}, weights to {most:,}" if most > 1 else f"{name}, unweighted", remake


@cache
def _street_graph(name):
    return load(_data("maps", MAPS[name])).graph


def streets(name):
    return name, partial(_street_graph, name)


def partition():
    for line in _sampled("partition/reference-values.csv", lambda _: True):
        options = InputOptions(node_weight="TOTPOP" if line["file"].endswith(".json") else None)
        make = partial(_file, f"partition/{line['file']}", options, k=int(line["k"]))
        name = f"{Path(line['file']).stem}, k={line['k']}"
        yield Case(name, "partition", make, float(line["best_known"]))
    yield case("partition", streets("Chicago"), k=6)
    yield case("partition", streets("São Paulo"), k=10)
    yield case("partition", drawn("heavy-grid"), k=4)
    yield case("partition", drawn("grid", rows=100, columns=100), k=8)


def spanning_tree():
    yield case("spanning-tree", streets("Chicago"))
    yield case("spanning-tree", streets("São Paulo"))
    for source, most in (
        (drawn("grid", rows=100, columns=100), 100),
        (drawn("grid", rows=500, columns=500), 10**6),
        (drawn("triangulation", nodes=50_000), 10**6),
        (drawn("random", nodes=100_000, edges=1_000_000), 10**6),
        (drawn("gnp", nodes=1000, density=0.5), 1000),
    ):
        yield case("spanning-tree", weighed(source, "edge_weights", most))


def max_cut():
    yield from public("max-cut", "maxcut")
    yield case("max-cut", drawn("biq-mac", family="g05", nodes=30))
    yield case("max-cut", drawn("triangulation", nodes=300))
    yield case("max-cut", drawn("gnm", nodes=200, edges=300))


def qubo():
    yield from public("qubo")


def ising_and_via():
    yield case("ising", drawn("spin-glass", side=10))
    yield case("ising", drawn("spin-glass", side=30))
    yield case("ising", drawn("spin-glass", side=20, couplings="pm1"))
    yield case("ising", drawn("spin-glass", side=15, couplings="pm1"), field=1)
    yield case("ising", drawn("spin-glass", side=5, dimensions=3))
    for wires in (12, 50, 200):
        yield case("via", drawn("routing", wires=wires))


def max_k_cut():
    for source, k in (
        (drawn("biq-mac", family="g05", nodes=20), 3),
        (drawn("biq-mac", family="g05", nodes=30), 3),
        (drawn("biq-mac", family="pm1d", nodes=20), 4),
        (drawn("spin-glass", side=8), 3),
        (drawn("spin-glass", side=4, dimensions=3, couplings="pm1"), 5),
        (drawn("triangulation", nodes=60), 3),
        (drawn("gnm", nodes=60, edges=180), 3),
        (streets("Chicago"), 3),
    ):
        yield case("max-k-cut", source, k=k)


def fixed_size_cut():
    for source, k, sense in (
        (drawn("named", name="karate-club"), 17, "min"),
        (drawn("grid", rows=10, columns=10), 50, "min"),
        (drawn("triangulation", nodes=100), 25, "min"),
        (drawn("gnm", nodes=60, edges=150), 30, "min"),
        (drawn("biq-mac", family="g05", nodes=30), 15, "max"),
        (drawn("biq-mac", family="g05", nodes=50), 5, "max"),
        (drawn("spin-glass", side=10), 50, "max"),
        (drawn("gnm", nodes=300, edges=600), 30, "max"),
    ):
        yield case("fixed-size-cut", source, k=k, sense=sense)


def stable_set():
    yield from public("stable-set")
    yield case("stable-set", ("G(200, 0.05)", partial(spread, 200, 0.05, 0.05)))
    yield case("stable-set", drawn("gnp", nodes=100, density=0.2))
    yield case("stable-set", drawn("triangulation", nodes=1000), weighted=False)
    for name in ("Chicago", "São Paulo"):
        for weighted in (False, True):
            yield case("stable-set", streets(name), weighted=weighted)


def clique():
    yield from public("clique")
    pairs = [(1 << i) + (1 << j) for i, j in combinations(range(16), 2)]
    yield case("clique", ("hamming10-2", partial(code, range(1024), 2)))
    yield case("clique", ("johnson16-2-4", partial(code, pairs, 4)))
    yield case("clique", drawn("gnp", nodes=300, density=0.5))


def p_median():
    yield from public("p-median")
    for nodes, p in ((150, 15), (400, 133)):
        source = f"like OR-Library, {nodes} nodes", partial(like_or_library, nodes, SEED)
        yield case("p-median", source, p=p)


def boxqp():
    yield from public("boxqp")
    yield case("boxqp", drawn("spar", nodes=15, density=0.5))
    yield case("boxqp", drawn("spar", nodes=125, density=0.05))


def domination():
    yield from public("domination")
    for source, most, values in (
        (drawn("grid", rows=14, columns=14), 1, {}),
        (drawn("tree", nodes=50_000), 100, {"variant": "f", "demand": 2}),
        (drawn("gnm", nodes=150, edges=450), 1, {}),
        (drawn("gnm", nodes=5000, edges=7500), 100, {}),
        (drawn("geometric", nodes=3000, degree=8), 100, {}),
        (drawn("triangulation", nodes=500), 100, {"variant": "f-tuple", "demand": 2}),
        (drawn("triangulation", nodes=200), 1, {"variant": "f", "demand": 2}),
    ):
        yield case("domination", weighed(source, "node_weights", most), **values)


def k_separator():
    for source, k in (
        (streets("Krems"), 3),
        (streets("Krems"), 10),
        (streets("Chicago"), 3),
        (drawn("grid", rows=6, columns=6), 5),
        (drawn("random", nodes=40, edges=100), 4),
        (drawn("random", nodes=150, edges=225), 2),
        (drawn("triangulation", nodes=50), 6),
        (drawn("tree", nodes=2000), 4),
    ):
        yield case("k-separator", source, k=k)


def orientation():
    for source in (
        streets("São Paulo"),
        drawn("random", nodes=1000, edges=6000),
        drawn("gnm", nodes=200, edges=1200),
        drawn("triangulation", nodes=1000),
        drawn("gnp", nodes=20, density=0.5),
        drawn("gnp", nodes=100, density=0.5),
        ("12-regular, 200 nodes", lambda: from_network(nx.random_regular_graph(12, 200, SEED))),
    ):
        yield case("orientation", source)


def _network(problem, size):
    graph = networks.random_network(*size[:2], SEED)
    values = dict(zip(("demand_count", "state_count"), size[2:], strict=False))
    if problem == networks.FLOW:  # generated once, and not within every run
        found = networks.details(networks.solved(graph, problem, **values))
        values["capacity"] = str(found["capacity"])
    return graph, values


def _networks(problem, *sizes):
    for size in sizes:
        counts = zip(size, ("nodes", "edges", "demands", "states"), strict=False)
        name = ", ".join(f"{count:,} {noun}" for count, noun in counts)
        yield Case(name, problem, partial(_network, problem, size))


def network_design():
    sizes = (8, 16, 10, 5), (12, 30, 20, 10), (15, 40, 60, 8), (20, 50, 30, 15), (25, 80, 50, 15)
    yield from _networks(networks.DESIGN, *sizes)


def multicommodity_flow():
    sizes = (20, 60, 40), (40, 200, 110), (60, 150, 600), (100, 400, 1000), (300, 1200, 100)
    yield from _networks(networks.FLOW, *sizes)


def linear_program():
    for source in (
        drawn("linear-program", variables=10, constraints=1000),
        drawn("linear-program", variables=30, constraints=10_000),
        drawn("linear-program", variables=100, constraints=3000),
        drawn("linear-program", variables=200, constraints=400),
        ("sparse covering, 500 × 1,000", partial(covering, 500, 1000, SEED)),
        ("sparse covering, 3,000 × 3,000", partial(covering, 3000, 3000, SEED)),
        drawn("integer-program", variables=8, constraints=16),
    ):
        yield case("linear-program", source)


_LISTS = (
    *(
        partition,
        spanning_tree,
        max_cut,
        qubo,
        ising_and_via,
        max_k_cut,
        fixed_size_cut,
        stable_set,
    ),
    *(clique, p_median, boxqp, domination, k_separator, orientation, network_design),
    *(multicommodity_flow, linear_program),
)
FAMILIES = {listed.__name__.replace("_", "-"): listed for listed in _LISTS}
