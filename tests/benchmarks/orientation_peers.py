"""CP-SAT on the most imbalanced orientation."""

import numpy as np


def by_cp_sat(graph, seconds):
    """Give each edge a direction and each node a sign. Return the directions and the bound."""
    from ortools.sat.python import cp_model

    (starts, _, edge_ids), model = graph.adjacency, cp_model.CpModel()
    forward = [model.new_bool_var("") for _ in range(graph.edge_count)]
    least = model.new_int_var(0, int(np.diff(starts).min()), "")
    for node, own in enumerate(np.split(edge_ids, starts[1:-1])):
        leaving = sum(forward[e] if graph.edges[e, 0] == node else ~forward[e] for e in own)
        is_source = model.new_bool_var("")
        model.add(2 * leaving - len(own) >= least).only_enforce_if(is_source)
        model.add(len(own) - 2 * leaving >= least).only_enforce_if(~is_source)
    model.maximize(least)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    return np.array([solver.boolean_value(one) for one in forward]), solver.best_objective_bound
