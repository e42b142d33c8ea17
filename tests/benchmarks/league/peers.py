"""Who solves each problem besides us. The likeliest winner comes first, as it caps the others.

A peer takes a request, and returns a value and a bound in the problem's own terms, either of them
None. It returns None alone if its model would be too large.
"""

from functools import partial

import numpy as np

from cutscope.engine.problems.domination.demands import demands_of
from cutscope.engine.problems.linear_program.problem import program_of
from cutscope.engine.problems.orientation.problem import orientation_of
from cutscope.engine.problems.p_median.region import region_of
from cutscope.engine.solving import registry
from cutscope.engine.solving.node_sets import node_set, node_values
from cutscope.engine.solving.problem import Solution
from tests.benchmarks import (
    boxqp_peers,
    clique_peers,
    domination_peers,
    k_separator_peers,
    max_cut_peers,
    orientation_peers,
    p_median_peers,
    partition_peers,
    spanning_tree_peers,
)
from tests.benchmarks.league import models, solvers

#: Imported before any clock starts.
LIBRARIES = (
    "highspy",
    "igraph",
    "networkx",
    "ortools.sat.python.cp_model",
    "pyscipopt",
    "scipy.sparse.csgraph",
    "spopt.locate",
)
#: With real data, a peer's bound is a proof within this share. Ours must be within 10⁻⁶ or less.
REAL_GAP = boxqp_peers.GAP
#: A peer that needs the complement of a graph does not get one of more edges.
MOST_PAIRS = 2_000_000
INTEGER_SOLVERS = {"CP-SAT": solvers.cp_sat, "HiGHS": solvers.highs, "SCIP": solvers.scip}
LINEAR_SOLVERS = {
    "HiGHS, interior point": partial(solvers.highs, algorithm="ipm"),
    "HiGHS, simplex": partial(solvers.highs, algorithm="simplex"),
    "SCIP": solvers.scip,
}


def _checked(request, solution):
    return request.problem.check(request.instance, solution).value


def _modelled(formulate, labels, solver, request):
    """Solve a linear model. ``labels`` reads the nodes off a point, whose cost may undersell it."""
    if (model := formulate(request.instance)) is None:
        return None
    point, bound = solver(model, request.settings.time_limit)
    value = None
    if point is not None and labels:
        value = _checked(request, Solution(labels(request.instance, np.rint(point).astype(int))))
    elif point is not None:
        value = model.value(model.costs @ np.where(model.is_integer, np.rint(point), point))
    return value, None if bound is None else model.value(bound)


def _with_model(formulate, labels=None, among=INTEGER_SOLVERS):
    return {name: partial(_modelled, formulate, labels, solver) for name, solver in among.items()}


def _model_of(problem, method_id):
    """Return the compact model of one of our methods."""
    method = registry.find_method(problem, method_id)
    return lambda instance: method.formulate(instance, method.parameters())


def _first_columns(instance, point):
    return point[: instance.graph.node_count]


def _parts(instance, point):
    n, k = instance.graph.node_count, instance.parameters.k
    return point[: n * k].reshape(n, k).argmax(axis=1) + 1


def _each(adapter, peers):
    return {name: partial(adapter, peer) for name, peer in peers.items()}


def _districts_by_cp_sat(request):
    instance, seconds = request.instance, request.settings.time_limit
    labels, bound = models.districts_by_cp_sat(instance.graph, instance.parameters.k, seconds)
    return None if labels is None else _checked(request, Solution(labels + 1)), bound


def _districts_by_highs(request):
    graph, k = request.instance.graph, request.instance.parameters.k
    labels, is_proved = partition_peers.flow_model(graph, k, request.settings.time_limit, 1)
    value = None if labels is None else np.bincount(labels, graph.node_weights, k).min()
    return value, value if is_proved else graph.node_weights.sum() // k


def _tree(peer, request):
    return (peer(request.instance.graph),) * 2


def _cut(peer, request):
    reduction = request.problem.reduce(request.instance)
    sides, bound = peer(reduction.view.graph, request.settings.time_limit, 1)
    value = None if sides is None else _checked(request, reduction.solution(sides > 0))
    return value, None if bound is None else reduction.offset + reduction.unit * bound


def _node_set(peer, request):
    graph = request.instance.graph
    apart = graph.node_count * (graph.node_count - 1) // 2 - graph.edge_count
    searches = peer in (clique_peers.igraph, clique_peers.networkx)
    if searches != (request.problem_id == "clique") and apart > MOST_PAIRS:
        return None
    nodes, bound = peer(graph, request.problem_id, request.settings.time_limit)
    if nodes is None:
        return bound, bound
    return _checked(request, node_set(graph, np.array(nodes, int))), bound


def _centres(peer, request):
    from scipy.sparse.csgraph import dijkstra

    instance = request.instance
    costs, p = dijkstra(region_of(instance).matrix()), instance.parameters.p
    centres, bound = peer(costs, p, request.settings.time_limit, 1)
    is_found = centres is not None and len(centres) == p
    return costs[:, centres].min(axis=1).sum() if is_found else None, bound


def _dominators(peer, request):
    cover = demands_of(request.instance).cover
    chosen, bound = peer(
        cover.matrix, cover.needs, np.array(cover.costs), request.settings.time_limit
    )
    is_found = chosen is not None and (cover.received(chosen) >= cover.needs).all()
    return cover.cost(chosen) if is_found else None, bound


def _separator_by_flows(request):
    instance = request.instance
    data = node_values(instance).astype(int).tolist(), instance.graph.edges.tolist()
    return k_separator_peers.cp_sat(*data, instance.parameters.k, request.settings.time_limit)


def _orientation_by_cp_sat(request):
    graph = request.instance.graph
    forward, bound = orientation_peers.by_cp_sat(graph, request.settings.time_limit)
    return None if forward is None else _checked(request, orientation_of(graph, forward)), bound


def _named(module, names):
    return {name: getattr(module, name.lower().replace("-", "_")) for name in names.split()}


def peers_for(request):  # noqa: C901  # a case for each problem
    """Return the peers of a request by name."""
    problem, instance = request.problem_id, request.instance
    mixed = {name: INTEGER_SOLVERS[name] for name in ("HiGHS", "SCIP")}
    scip = {"SCIP": solvers.scip}
    match problem:
        case "partition":
            own = {"CP-SAT": _districts_by_cp_sat, "HiGHS": _districts_by_highs}
            return own | _with_model(_model_of(problem, "flow"), among=scip)
        case "spanning-tree":
            return _each(_tree, _named(spanning_tree_peers, "SciPy igraph networkx"))
        case "max-cut" | "qubo" | "ising" | "via":
            return _each(_cut, _named(max_cut_peers, "SCIP HiGHS CP-SAT"))
        case "max-k-cut":
            return _with_model(models.k_cut, _parts)
        case "fixed-size-cut":
            return _with_model(models.shore, _first_columns)
        case "stable-set" if (node_values(instance) != 1).any():
            return _with_model(models.stable_set, _first_columns)
        case "stable-set" | "clique":
            return _each(_node_set, _named(clique_peers, "CP-SAT igraph HiGHS networkx SCIP"))
        case "p-median":
            return _each(_centres, _named(p_median_peers, "HiGHS CP-SAT SCIP spopt"))
        case "boxqp":
            return {"SCIP": boxqp_peers.scip}
        case "domination":
            own = _each(_dominators, _named(domination_peers, "CP-SAT HiGHS"))
            return own | _with_model(models.domination, among=scip)
        case "k-separator":
            own = {"CP-SAT, flows": _separator_by_flows}
            return _with_model(models.separator, _first_columns) | own
        case "orientation":
            own = {"CP-SAT": _orientation_by_cp_sat}
            return own | _with_model(_model_of(problem, "mip1"), among=mixed)
        case "network-design" | "multicommodity-flow":
            return _with_model(_model_of(problem, "arc-flow"), among=LINEAR_SOLVERS)
        case "linear-program":
            among = mixed if program_of(instance).model.is_integer.any() else LINEAR_SOLVERS
            return _with_model(lambda instance: program_of(instance).model, among=among)
    raise LookupError(f"{problem} has no peers")
