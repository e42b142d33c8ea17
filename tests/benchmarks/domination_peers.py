"""The plain model of domination in other solvers. Each returns its nodes and its bound."""

import numpy as np


def highs(matrix, needs, costs, seconds):
    import highspy

    solver, size = highspy.Highs(), len(costs)
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": seconds}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    nodes = np.arange(size, dtype=np.int32)
    solver.addVars(size, np.zeros(size), np.ones(size))
    solver.changeColsCost(size, nodes, costs)
    solver.changeColsIntegrality(size, nodes, np.ones(size, np.uint8))
    rows = matrix.indptr[:-1], matrix.indices, matrix.data.astype(float)
    solver.addRows(size, needs.astype(float), np.full(size, np.inf), matrix.nnz, *rows)
    solver.run()
    if not solver.getSolution().value_valid:
        return None, None
    return np.array(solver.getSolution().col_value) > 0.5, solver.getInfo().mip_dual_bound


def cp_sat(matrix, needs, costs, seconds):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = np.array([model.new_bool_var("") for _ in costs], object)
    for node, need in enumerate(needs.tolist()):
        slots = slice(*matrix.indptr[node : node + 2])
        servers, amounts = x[matrix.indices[slots]].tolist(), matrix.data[slots].tolist()
        model.add(cp_model.LinearExpr.weighted_sum(servers, amounts) >= need)
    model.minimize(cp_model.LinearExpr.weighted_sum(x.tolist(), costs.astype(int).tolist()))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.linearization_level = 2  # or its one worker leaves clauses out of its LP
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    return np.array([solver.boolean_value(one) for one in x]), solver.best_objective_bound
