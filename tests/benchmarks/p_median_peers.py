"""What else can be installed to place centres. Each returns them and a bound, or Nones.

All get the matrix of demand times distance, and the textbook model: a binary y for each site, and
x_ij ≤ y_j for each assignment.
"""

import numpy as np


def cp_sat(costs, p, seconds, threads):
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    y = [model.new_bool_var("") for _ in costs]
    x = [[model.new_bool_var("") for _ in costs] for _ in costs]
    model.add(sum(y) == p)
    for own in x:
        model.add_exactly_one(own)
        for assigned, is_open in zip(own, y, strict=True):
            model.add_implication(assigned, is_open)
    flat = [one for own in x for one in own]
    model.minimize(cp_model.LinearExpr.weighted_sum(flat, costs.astype(int).ravel().tolist()))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.parameters.subsolvers.append("max_lp")  # its bounds come from the linear relaxation
    solver.parameters.linearization_level = 2  # the same for a single worker
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    return np.flatnonzero([solver.value(one) for one in y]), solver.best_objective_bound


def scip(costs, p, seconds, _threads):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    y = [model.addVar(vtype="B") for _ in costs]
    model.addCons(pyscipopt.quicksum(y) == p)
    for own in costs.tolist():
        x = [model.addVar(ub=1, obj=cost) for cost in own]
        model.addCons(pyscipopt.quicksum(x) == 1)
        for assigned, is_open in zip(x, y, strict=True):
            model.addCons(assigned <= is_open)
    model.setObjIntegral()
    model.setParam("limits/time", seconds)
    model.optimize()
    if not model.getNSols():
        return None, None
    return np.flatnonzero([model.getVal(one) > 0.5 for one in y]), model.getDualbound()


def highs(costs, p, seconds, threads):
    import highspy
    from scipy import sparse

    n, solver = len(costs), highspy.Highs()
    solver.silent()
    options = {"time_limit": seconds, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99, "threads": threads}
    for option, value in options.items():
        solver.setOptionValue(option, value)
    columns = np.arange(n + n * n, dtype=np.int32)
    solver.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
    solver.changeColsCost(n * n, columns[n:], costs.ravel())
    solver.changeColsIntegrality(n, columns[:n], np.ones(n, np.uint8))
    unit, ones = sparse.eye_array(n), np.ones((1, n))
    link = [-sparse.kron(ones.T, unit), sparse.eye_array(n * n)]
    rows = sparse.block_array([[ones, None], [None, sparse.kron(unit, ones)], link], format="csr")
    rows.eliminate_zeros()
    lower, upper = (np.concatenate(([p], np.ones(n), np.full(n * n, end))) for end in (-np.inf, 0))
    solver.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    solver.run()
    if not (solution := solver.getSolution()).value_valid:
        return None, None
    return np.flatnonzero(np.rint(solution.col_value[:n])), solver.getInfo().mip_dual_bound


def spopt(costs, p, seconds, threads):
    """With CBC, as its manual has it. PuLP passes on no bound short of a proof."""
    import pulp
    from spopt.locate import PMedian

    model = PMedian.from_cost_matrix(costs, np.ones(len(costs)), p)
    try:
        model.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds, threads=threads), results=False)
    except RuntimeError:  # it has no solution
        return None, None
    is_proved = model.problem.sol_status == pulp.LpSolutionOptimal
    centres = np.flatnonzero([one.value() > 0.5 for one in model.fac_vars])
    return centres, model.problem.objective.value() if is_proved else None
