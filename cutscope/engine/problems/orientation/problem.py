"""Most imbalanced orientation: its definition and its checker.

Direct every edge so that the least |out − in| over the nodes is greatest (Neto 2019, chapter 7).
A graph's own directions and weights are ignored.
"""

from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Array, Bools, Integers
from cutscope.engine.errors import CheckError, InputError
from cutscope.engine.graph.graph import Graph
from cutscope.engine.parameters import NoParameters
from cutscope.engine.solving.marks import Arrows, Drawing, Figure, Highlight, Mark, Summary, Tone
from cutscope.engine.solving.plots import Columns, Plot
from cutscope.engine.solving.problem import Evaluation, Instance, Objective, Problem, Solution
from cutscope.engine.solving.run import Run

OrientationInstance = Instance[NoParameters]


def degrees_of(graph: Graph) -> Integers:
    """Return the number of edges at each node."""
    return np.bincount(graph.edges.ravel(), minlength=graph.node_count)


def imbalances_of(graph: Graph, directions: Array) -> Integers:
    """Return each node's arcs out less its arcs in. An edge of direction 0 does not count."""
    signed = np.outer(directions, (1, -1)).ravel()
    return np.bincount(graph.edges.ravel(), signed, graph.node_count).astype(np.int64)


def orientation_of(graph: Graph, is_forward: Bools) -> Solution:
    """Return the solution in which these edges leave their first end, and the others enter it."""
    directions = np.where(is_forward, 1, -1).astype(np.int8)
    return Solution(imbalances_of(graph, directions), directions)


def bound_by_degree(graph: Graph, run: Run) -> None:
    """Report the least degree δ, which no orientation exceeds."""
    degrees = degrees_of(graph)
    least, node = int(degrees.min()), graph.label(int(degrees.argmin()))
    edges = f"only {least:,} edge{'s' * (least > 1)}" if least else "no edge"
    run.bound(least, f"node {node} has {edges}")


def signed_text(imbalance: int) -> str:
    """Write an imbalance with its sign."""
    return f"{imbalance:+}".replace("-", "−") if imbalance else "0"


def signs_drawing(signs: Array, *marks: Mark) -> Drawing:
    """Colour the nodes by the signs of some numbers."""
    classes = np.select((signs > 0, signs < 0), (0, 1), 2).astype(np.int32)
    count = 2 if signs.all() else 3
    names = ("More arcs out", "More arcs in", "Balanced")[:count]
    rest = "Sign", "Between + and −", None, marks
    symbols = ("+", "−", "0")[:count]
    return Drawing(classes, count, *rest, class_names=names, is_cut=True, class_symbols=symbols)


def drawing_of(graph: Graph, directions: Array) -> Drawing:
    """Draw the edges that have a direction, and the imbalances that they give.

    An arc that does not run from + to − takes from the imbalance of one end, and is bold.
    """
    imbalances, edges = imbalances_of(graph, directions), np.flatnonzero(directions)
    sizes, ways = np.abs(imbalances), directions[edges]
    first, second = imbalances[graph.edges[edges].T] * ways
    is_against = (first <= 0) | (second >= 0)
    worst = np.flatnonzero(sizes == sizes.min())
    badges = np.where(imbalances[worst] < 0, *map(signed_text, (-sizes.min(), sizes.min())))
    drawing = signs_drawing(
        imbalances,
        Arrows("Arc", edges, ways < 0, is_against.astype(float)),
        Highlight("From + to −", Tone.FADED, edges=edges[~is_against]),
        Highlight("Against a node's sign", Tone.FIRST, edges=edges[is_against]),
        Highlight("Least imbalance", Tone.THIRD, worst, badges=tuple(badges.tolist())),
    )
    values, counts = np.unique(imbalances, return_counts=True)
    is_worst = np.abs(values) == sizes.min()
    bars = tuple(
        Columns(values[chosen], 0 * counts[chosen], counts[chosen], tone)
        for chosen, tone in ((~is_worst, None), (is_worst, Tone.THIRD))
        if chosen.any()
    )
    return replace(drawing, plots=(Plot("Imbalances", bars, "Out − in", "Nodes"),))


class Orientation(Problem[NoParameters]):
    """The directions that leave no node nearly balanced."""

    id = "orientation"
    title = "Most imbalanced orientation"
    help = "Direct every edge so that at each node the arcs out and in differ as much as possible."
    parameters = NoParameters
    # Naming the imbalances too would make a table list them, and lose the directions.
    edge_value_name = "direction"

    def validate(self, instance: OrientationInstance) -> None:
        """Require nodes."""
        if instance.graph.node_count == 0:
            raise InputError("The graph has no nodes.")

    def objective(self, instance: OrientationInstance) -> Objective:
        """Return the least imbalance."""
        return Objective("least imbalance", "max")

    def check(self, instance: OrientationInstance, solution: Solution) -> Evaluation:
        """Count the arcs at every node, and compare with the imbalance that it claims."""
        graph, directions = instance.graph, solution.edges
        if directions.shape != (graph.edge_count,) or not (np.abs(directions) == 1).all():
            raise CheckError("Not every edge has the direction 1 or −1.")
        arcs = np.where(directions[:, None] > 0, graph.edges, graph.edges[:, ::-1])
        leaving, entering = (np.bincount(ends, minlength=graph.node_count) for ends in arcs.T)
        if not np.array_equal(solution.nodes, leaving - entering):
            raise CheckError("Not every node's imbalance is its arcs out less its arcs in.")
        return Evaluation(float(np.abs(leaving - entering).min()))

    def draw(self, instance: OrientationInstance, solution: Solution) -> Drawing:
        """Draw arrows and signed imbalances, and ring the worst nodes."""
        return drawing_of(instance.graph, solution.edges)

    def summarise(self, instance: OrientationInstance, solution: Solution) -> Summary:
        """Say how imbalanced the worst nodes are, and how many."""
        sizes = np.abs(solution.nodes)
        least, degree = int(sizes.min()), int(degrees_of(instance.graph).min())
        worst = int((sizes == least).sum())
        sentence = (
            f"At every node, the arcs out and the arcs in differ by at least {least:,}."
            if least
            else f"The arcs out and in balance at {worst:,} node{'s' * (worst > 1)}."
        )
        figures = (
            Figure("worst_nodes", worst, "Nodes of least imbalance", f"{worst:,}"),
            Figure("least_degree", degree, "Least degree", f"{degree:,}"),
        )
        return Summary(sentence, figures)
