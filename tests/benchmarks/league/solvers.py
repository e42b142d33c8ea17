"""Any linear model in HiGHS, SCIP or CP-SAT, on one thread.

Each returns a point or None, and a bound on the cost or None.
"""

import numpy as np

from cutscope.engine.search.compact import load_model


def highs(model, seconds, algorithm="choose"):
    import highspy

    solver = highspy.Highs()
    solver.silent()
    options = {"time_limit": seconds, "mip_rel_gap": 0.0, "threads": 1, "solver": algorithm}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    load_model(solver, model, 1.0)
    solver.run()
    info = solver.getInfo()
    if model.is_integer.any():
        is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return np.array(solver.getSolution().col_value) if is_found else None, info.mip_dual_bound
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None, None
    return np.array(solver.getSolution().col_value), info.objective_function_value


def _rows(model, kind):
    starts, columns = model.rows.starts.tolist(), model.rows.columns.tolist()
    values = model.rows.values.astype(kind).tolist()
    limits = model.row_lower.tolist(), model.row_upper.tolist()
    for start, end, lower, upper in zip(starts, starts[1:], *limits, strict=False):
        yield columns[start:end], values[start:end], lower, upper


def scip(model, seconds):
    import pyscipopt
    from pyscipopt.scip import Expr, ExprCons, Term

    solver = pyscipopt.Model()
    solver.hideOutput()
    columns = zip(model.is_integer, model.lower, model.upper, model.costs, strict=True)
    x = [solver.addVar("", "I" if whole else "C", *numbers) for whole, *numbers in columns]
    terms = [Term(one) for one in x]
    for own, values, lower, upper in _rows(model, float):
        left = Expr({terms[column]: value for column, value in zip(own, values, strict=True)})
        solver.addCons(ExprCons(left, max(lower, -1e20), min(upper, 1e20)))
    solver.setParam("limits/time", seconds)
    solver.optimize()
    point = np.array([solver.getVal(one) for one in x]) if solver.getNSols() else None
    return point, solver.getDualbound()


def cp_sat(model, seconds):
    """The rows must be whole, and all columns are taken to be. CP-SAT scales other costs."""
    from ortools.sat.python import cp_model

    own, weighted = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    ranges = zip(model.lower.tolist(), model.upper.tolist(), strict=True)
    x = [own.new_int_var(int(lower), int(upper), "") for lower, upper in ranges]
    for columns, values, lower, upper in _rows(model, int):
        left = weighted([x[column] for column in columns], values)
        own.add_linear_constraint(left, int(max(lower, -(2**50))), int(min(upper, 2**50)))
    costs = model.costs if (model.costs % 1).any() else model.costs.astype(int)
    own.minimize(weighted(x, costs.tolist()))
    return run_cp_sat(own, x, seconds, linearization_level=2)


def run_cp_sat(model, wanted, seconds, linearization_level=1):
    """At level 2 the one worker has all rows in its LP."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    solver.parameters.linearization_level = linearization_level
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    return np.array([solver.value(one) for one in wanted]), solver.best_objective_bound
