"""Seeded families of graphs. The New Graph dialog and ``generate`` are built from this list."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.graph.generators import (
    arcs,
    circular,
    classic,
    cut_instances,
    grids,
    linear,
    random_graphs,
    spar,
)
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import Parameter, build, reject_unknown

SEED = Parameter("seed", 0, "Seed", "The same seed gives the same graph.", minimum=0)


@dataclass(frozen=True)
class Generator:
    """A family of graphs. ``make`` takes its parameter dataclass and a random generator."""

    id: str
    title: str
    help: str
    parameters: type
    make: Callable[[Any, np.random.Generator], Graph]
    is_random: bool = True


GENERATORS = (
    Generator("grid", "Grid", "A grid with uniform random node weights.", grids.Grid, grids.grid),
    Generator(
        "heavy-grid",
        "Grid with heavy nodes",
        "A grid of unit weights and a few heavy nodes.",
        grids.HeavyGrid,
        grids.heavy_grid,
    ),
    Generator("torus", "Torus", "A grid whose opposite sides are joined.", grids.Grid, grids.torus),
    Generator(
        "random",
        "Random graph",
        "A random spanning tree plus random edges.",
        random_graphs.Connected,
        random_graphs.connected,
    ),
    Generator(
        "gnp",
        "Random graph G(n, p)",
        "Each pair is joined by chance.",
        random_graphs.ByDensity,
        random_graphs.gnp,
    ),
    Generator(
        "gnm",
        "Random graph G(n, m)",
        "So many edges, chosen uniformly.",
        random_graphs.ByEdges,
        random_graphs.gnm,
    ),
    Generator(
        "geometric",
        "Geometric graph",
        "Random points, joined where they are near.",
        random_graphs.Geometric,
        random_graphs.geometric,
    ),
    Generator(
        "triangulation",
        "Triangulation",
        "The Delaunay triangulation of random points.",
        random_graphs.Points,
        random_graphs.triangulation,
    ),
    Generator(
        "tree", "Random tree", "A uniform random tree.", random_graphs.Points, random_graphs.tree
    ),
    Generator(
        "balanced-tree",
        "Balanced tree",
        "A tree with all leaves at one depth.",
        classic.Branching,
        classic.balanced_tree,
        is_random=False,
    ),
    Generator("path", "Path", "Nodes in a row.", classic.Size, classic.path, is_random=False),
    Generator("cycle", "Cycle", "Nodes in a ring.", classic.Rim, classic.cycle, is_random=False),
    Generator("wheel", "Wheel", "A cycle with a hub.", classic.Rim, classic.wheel, is_random=False),
    Generator(
        "complete",
        "Complete graph",
        "Every pair joined.",
        classic.Size,
        classic.complete,
        is_random=False,
    ),
    Generator(
        "bipartite",
        "Complete bipartite graph",
        "Two sides, fully joined.",
        classic.Sides,
        classic.bipartite,
        is_random=False,
    ),
    Generator(
        "antihole",
        "Antihole",
        "The complement of a cycle.",
        circular.Hole,
        circular.antihole,
        is_random=False,
    ),
    Generator(
        "web",
        "Web",
        "Nodes on a circle, joined where they are far apart.",
        circular.Web,
        circular.web,
        is_random=False,
    ),
    Generator(
        "antiweb",
        "Antiweb",
        "Nodes on a circle, joined where they are near.",
        circular.Web,
        circular.antiweb,
        is_random=False,
    ),
    Generator(
        "crown",
        "Crown graph",
        "Two sides, fully joined but for a matching.",
        circular.Crown,
        circular.crown,
        is_random=False,
    ),
    Generator(
        "c-fat",
        "c-fat ring",
        "A ring of cliques, as in the DIMACS clique instances.",
        circular.Fat,
        circular.c_fat,
        is_random=False,
    ),
    Generator(
        "circular-arc",
        "Circular-arc graph",
        "Random arcs of a circle, joined where they overlap.",
        arcs.CircularArcs,
        arcs.circular_arcs,
    ),
    Generator(
        "named",
        "Named graph",
        "A graph from the textbooks.",
        classic.Name,
        classic.named,
        is_random=False,
    ),
    Generator(
        "spin-glass",
        "Spin glass",
        "A torus in two or three dimensions with random couplings, for ising or max-cut.",
        cut_instances.SpinGlass,
        cut_instances.spin_glass,
    ),
    Generator(
        "biq-mac",
        "Biq Mac family",
        "A max-cut or QUBO instance like those of the Biq Mac Library.",
        cut_instances.BiqMac,
        cut_instances.biq_mac,
    ),
    Generator(
        "spar",
        "Quadratic program on a box",
        "Random whole coefficients, like those of the spar instances for boxqp.",
        spar.Spar,
        spar.spar,
    ),
    Generator(
        "linear-program",
        "Random linear program",
        "Dense, with many more constraints than variables.",
        linear.Dense,
        linear.dense,
    ),
    Generator(
        "polygon",
        "Polygon",
        "A linear program in two variables, which is drawn in the plane.",
        linear.Polygon,
        linear.polygon,
    ),
    Generator(
        "integer-program",
        "Small integer program",
        "Whole data in a box, perhaps with continuous variables too.",
        linear.Whole,
        linear.whole,
    ),
    Generator("ball", "Ball", "A linear objective over a ball.", linear.Ball, linear.ball),
    Generator(
        "routing",
        "Routing",
        "Crossing wires, for via minimisation.",
        cut_instances.Routing,
        cut_instances.routing,
    ),
)


def generate(kind: str, values: Mapping[str, object], seed: int = 0) -> Graph:
    """Make a graph of the family ``kind``."""
    known = {generator.id: generator for generator in GENERATORS}
    if kind not in known:
        raise InputError(f"There is no generator {kind!r}. Known: {', '.join(known)}.")
    SEED.parse(seed)
    generator = known[kind]
    reject_unknown(values, generator.parameters)
    return generator.make(build(generator.parameters, values), np.random.default_rng(seed))
