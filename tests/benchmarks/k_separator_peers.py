"""A compact model of the k-separator problem in CP-SAT."""


def cp_sat(weights, edges, k, seconds):
    """Return the value and the bound of a flow model, whose size is linear in the graph's.

    Kept neighbours share a label. Each kept node sends one unit over kept nodes to the node that
    its label names, which takes at most k.
    """
    from ortools.sat.python import cp_model

    model, n = cp_model.CpModel(), len(weights)
    deleted, is_root = ([model.new_bool_var("") for _ in range(n)] for _ in range(2))
    labels = [model.new_int_var(0, node, "") for node in range(n)]
    inflows = [[] for _ in range(n)]
    for u, v in edges:
        flow = model.new_int_var(1 - k, k - 1, "")
        model.add(labels[u] == labels[v]).only_enforce_if(~deleted[u], ~deleted[v])
        for end, sign in ((u, -1), (v, 1)):
            model.add(flow == 0).only_enforce_if(deleted[end])
            inflows[end].append(sign * flow)
    for node in range(n):
        model.add(labels[node] == node).only_enforce_if(is_root[node])
        model.add(sum(inflows[node]) + 1 - deleted[node] <= k * is_root[node])
    model.minimize(cp_model.LinearExpr.weighted_sum(deleted, weights))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if is_found else None, solver.best_objective_bound
