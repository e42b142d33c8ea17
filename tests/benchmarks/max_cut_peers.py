"""What else can be installed to cut a graph. Each returns sides and a bound, either of them None.

The exact ones get the compact model: a binary side for each node, with the first fixed, and for
each edge a column that the two rows for its sign tie to whether it is cut.
"""

import time

import numpy as np


def _rows(graph):
    """Yield each edge's rows as (edge, u, v, a, b, c, limit), for a·y + b·s_u + c·s_v ≤ limit."""
    for edge, ((u, v), w) in enumerate(zip(graph.edges.tolist(), graph.edge_weights, strict=True)):
        signs = ((1, -1, -1, 0), (1, 1, 1, 2)) if w > 0 else ((-1, 1, -1, 0), (-1, -1, 1, 0))
        yield from ((edge, u, v, *row) for row in signs if w)


def cp_sat(graph, seconds, threads):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    sides = [model.new_bool_var("") for _ in range(graph.node_count)]
    cut = [model.new_bool_var("") for _ in range(graph.edge_count)]
    model.add(sides[0] == 0)
    for edge, u, v, a, b, c, limit in _rows(graph):
        model.add(a * cut[edge] + b * sides[u] + c * sides[v] <= limit)
    model.maximize(cp_model.LinearExpr.weighted_sum(cut, graph.edge_weights.astype(int).tolist()))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.parameters.subsolvers.append("max_lp")  # far better here than its choice for two threads
    solver.parameters.linearization_level = 2  # the same for a single worker
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    return np.array([solver.value(side) for side in sides]), solver.best_objective_bound


def scip(graph, seconds, _threads):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    sides = [model.addVar(vtype="B", ub=int(node > 0)) for node in range(graph.node_count)]
    cut = [model.addVar(vtype="B", obj=weight) for weight in graph.edge_weights.tolist()]
    for edge, u, v, a, b, c, limit in _rows(graph):
        model.addCons(a * cut[edge] + b * sides[u] + c * sides[v] <= limit)
    model.setMaximize()
    model.setParam("limits/time", seconds)
    model.optimize()
    found = np.rint([model.getVal(side) for side in sides]) if model.getNSols() else None
    return found, model.getDualbound()


def highs(graph, seconds, threads):
    import highspy

    n, m, rows = graph.node_count, graph.edge_count, np.array(list(_rows(graph)))
    solver, columns = highspy.Highs(), np.arange(n + m, dtype=np.int32)
    solver.silent()
    for option, value in (("time_limit", seconds), ("mip_rel_gap", 0.0), ("threads", threads)):
        solver.setOptionValue(option, value)
    solver.addVars(n + m, np.zeros(n + m), (columns > 0).astype(float))
    solver.changeColsCost(m, columns[n:], -graph.edge_weights)
    solver.changeColsIntegrality(n + m, columns, np.ones(n + m, np.uint8))
    limits, starts = (np.full(len(rows), -np.inf), rows[:, 6]), np.arange(len(rows)) * 3
    entries = (rows[:, :3] + (n, 0, 0)).ravel(), rows[:, 3:6].ravel()
    solver.addRows(len(rows), *limits, 3 * len(rows), starts, *entries)
    solver.run()
    solution = solver.getSolution()
    found = np.rint(solution.col_value[:n]) if solution.value_valid else None
    return found, -solver.getInfo().mip_dual_bound


def dwave_annealing(graph, seconds, _threads):
    """Runs of 10,000 sweeps, ten times its default, until the time is up."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    couplings = dict(zip(map(tuple, graph.edges.tolist()), graph.edge_weights, strict=True))
    model = dimod.BQM.from_ising(dict.fromkeys(range(graph.node_count), 0), couplings)
    deadline = time.perf_counter() + seconds
    samples = SimulatedAnnealingSampler().sample(
        model,
        num_reads=5000,
        num_sweeps=10_000,
        seed=0,
        interrupt_function=lambda: time.perf_counter() > deadline,
    )
    best = samples.first.sample
    return np.array([best[node] for node in range(graph.node_count)]), None
