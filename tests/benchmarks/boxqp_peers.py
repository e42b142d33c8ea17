"""A quadratic program on a box in SCIP, which returns a checked value and its bound."""

import numpy as np

from cutscope.engine.solving.problem import Solution

GAP = 1e-4


def scip(request):
    import pyscipopt

    graph, model = request.instance.graph, pyscipopt.Model()
    model.hideOutput()
    x, value = [model.addVar(ub=1) for _ in graph.ids], model.addVar(lb=None)
    own = zip(x, graph.node_weights.tolist(), graph.node_columns["diagonal"].tolist(), strict=True)
    pairs = zip(graph.edges.tolist(), graph.edge_weights.tolist(), strict=True)
    terms = [c * t + q / 2 * t * t for t, c, q in own] + [q * x[i] * x[j] for (i, j), q in pairs]
    model.addCons(value <= pyscipopt.quicksum(terms))
    model.setObjective(value, "maximize")
    model.setParams({"limits/time": request.settings.time_limit, "limits/gap": GAP})
    model.optimize()
    point = np.clip([model.getVal(t) if model.getNSols() else 0.0 for t in x], 0, 1)
    checked = request.problem.check(request.instance, Solution(point))
    return checked.value, model.getDualbound()
