"""What else can be installed to find a clique or a stable set. Each returns nodes and a bound.

Either may be None. The integer programs have a row for each pair that cannot both be chosen.
"""

import numpy as np


def conflicts(graph, problem):
    if problem == "stable-set":
        return graph.edges
    is_apart = ~np.tri(graph.node_count, dtype=bool)
    is_apart[graph.edges.min(axis=1), graph.edges.max(axis=1)] = False
    return np.argwhere(is_apart)


def igraph(graph, problem, _seconds):
    """Return no nodes: its search for the clique number gives none."""
    import igraph

    own = igraph.Graph(graph.node_count, graph.edges.tolist())
    return None, (own if problem == "clique" else own.complementer(False)).clique_number()


def networkx(graph, problem, _seconds):
    import networkx as nx

    own = nx.empty_graph(graph.node_count)
    own.add_edges_from(graph.edges.tolist())
    nodes, size = nx.max_weight_clique(own if problem == "clique" else nx.complement(own), None)
    return nodes, size


def cp_sat(graph, problem, seconds):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = [model.new_bool_var("") for _ in range(graph.node_count)]
    for u, v in conflicts(graph, problem).tolist():
        model.add_at_most_one(x[u], x[v])
    model.maximize(sum(x))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.linearization_level = 2  # or its one worker has no clique rows in its LP
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    return np.flatnonzero([solver.value(one) for one in x]), solver.best_objective_bound


def scip(graph, problem, seconds):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    x = [model.addVar(vtype="B", obj=1) for _ in range(graph.node_count)]
    for u, v in conflicts(graph, problem).tolist():
        model.addCons(x[u] + x[v] <= 1)
    model.setMaximize()
    model.setParam("limits/time", seconds)
    model.optimize()
    if not model.getNSols():
        return None, None
    return np.flatnonzero([model.getVal(one) > 0.5 for one in x]), model.getDualbound()


def highs(graph, problem, seconds):
    import highspy

    pairs, n, solver = conflicts(graph, problem), graph.node_count, highspy.Highs()
    solver.silent()
    for option, value in (("time_limit", seconds), ("mip_rel_gap", 0.0), ("threads", 1)):
        solver.setOptionValue(option, value)
    columns, m = np.arange(n, dtype=np.int32), len(pairs)
    solver.addVars(n, np.zeros(n), np.ones(n))
    solver.changeColsCost(n, columns, -np.ones(n))
    solver.changeColsIntegrality(n, columns, np.ones(n, np.uint8))
    rows = np.arange(0, 2 * m, 2, dtype=np.int32), pairs.ravel().astype(np.int32), np.ones(2 * m)
    solver.addRows(m, np.zeros(m), np.ones(m), 2 * m, *rows)
    solver.run()
    if not (solution := solver.getSolution()).value_valid:
        return None, None
    return np.flatnonzero(np.array(solution.col_value) > 0.5), -solver.getInfo().mip_dual_bound
