"""The fastest way to an optimum: HiGHS on the whole program, or on as few rows as will do."""

from dataclasses import replace

import numpy as np
from highspy import HighsModelStatus
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, minimize
from scipy.sparse import csr_array
from threadpoolctl import ThreadpoolController

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.problems.linear_program import master
from cutscope.engine.problems.linear_program.dense import tight_rows
from cutscope.engine.problems.linear_program.integer import solve_integer
from cutscope.engine.problems.linear_program.ledger import Ledger
from cutscope.engine.problems.linear_program.loop import Loop
from cutscope.engine.problems.linear_program.oracle import TANGENT, Oracle
from cutscope.engine.problems.linear_program.problem import ProgramInstance
from cutscope.engine.problems.linear_program.program import Program
from cutscope.engine.search.compact import load_model
from cutscope.engine.search.scheduler import own_scheduler
from cutscope.engine.search.schemes import Classical, InOut
from cutscope.engine.solving.model import Cuts
from cutscope.engine.solving.run import Run

#: With this many times as many inequalities as variables, most of them never matter.
_TALL, _FEW_ROWS = 4, 200
_LARGEST_SQP = 200_000
_BESIDE = 2e-5
_THREAD_POOLS = ThreadpoolController()  # finding them takes longer than a small program


def run_auto(instance: ProgramInstance, _options: object, run: Run) -> None:
    """Choose by the kind and the shape of the program."""
    ledger = Ledger(instance, run)
    if ledger.refute_at_sight():
        return
    program = ledger.program
    model, n = program.model, program.shape[1]
    is_linear = ~np.isin(np.arange(program.shape[0]), list(program.quadrics))
    is_tall = np.count_nonzero(model.row_lower < model.row_upper) > max(_TALL * n, _FEW_ROWS)
    with own_scheduler():
        if model.is_integer.any():
            solve_integer(ledger, is_linear)
        elif program.quadrics:
            _solve_curved(ledger, is_linear)
        elif is_tall or not _solve_whole(ledger):
            run.phase("Adding violated constraints" if is_tall else "Looking for a proof")
            first = model.row_lower == model.row_upper if is_tall else is_linear
            if is_tall and program.is_dense:
                with _THREAD_POOLS.limit(limits=run.settings.threads):
                    first |= tight_rows(program, run.should_stop)
            loop = Loop(ledger, Oracle(program, max(n // 2, 10)), first, tells=False)
            loop.solve(Classical(loop.ask))


def _solve_whole(ledger: Ledger) -> bool:
    """Say whether HiGHS has given an optimum that passes all checks."""
    model, highs = ledger.program.model, master.careful_solver()
    ledger.run.phase("Solving the whole program")
    factors, scale = master.row_scales(model.rows), master.cost_scale(model)
    load_model(highs, master.scaled(model, factors), scale)
    if master.run_until_stopped(highs, ledger.run) != HighsModelStatus.kOptimal:
        return False
    solution = highs.getSolution()
    point, duals = np.array(solution.col_value), np.array(solution.row_dual) * factors / scale
    ledger.offer(point)
    ledger.prove_by_duals(model, duals, point, is_exact=True, is_final=True)
    return ledger.is_settled


def _solve_curved(ledger: Ledger, is_linear: Bools) -> None:
    """Let In/Out start from the tangents at a local optimum, which are all that a proof needs."""
    program = ledger.program
    oracle = Oracle(program, program.shape[0])
    loop, (m, n) = Loop(ledger, oracle, is_linear, tells=False), program.shape
    ledger.run.phase("Following the curved constraints")
    if (inner := loop.inner_point()) is None:
        return
    if n * (m + n) <= _LARGEST_SQP and ledger.offer(inner):
        point = _local_optimum(ledger, oracle, inner)
        if np.abs(point).max() < 1e9 * program.usual_size:
            loop.master.add(_tangents_around(program, oracle, point))
            for step in (0, *10.0 ** np.arange(-12, 0)):  # back inside, if it is just outside
                if not loop.ask(nearby := point + step * (inner - point)).size:
                    inner = nearby
                    break
    loop.solve(InOut(loop.ask, inner, 0.3, is_exact=True, near=1e-9))


def _tangents_around(program: Program, oracle: Oracle, point: Floats) -> Cuts:
    """Return tangents at a point and just beside it, which make up for its being inexact."""
    step = _BESIDE * max(np.abs(point).max(), program.usual_size)
    found = [oracle.cuts(2 * np.array(list(program.quadrics)), point)]
    nearby = oracle(point, step)
    for tag in nearby.tags[nearby.families == TANGENT]:
        axes = np.eye(len(point))[program.quadrics[tag // 2].columns]
        if sum(cuts.size for cuts in found) * len(point) < _LARGEST_SQP:
            found += [oracle.cuts(tag[None], point + step * axis) for axis in (*axes, *-axes)]
    return Cuts.stacked(found)


def _local_optimum(ledger: Ledger, oracle: Oracle, start: Floats) -> Floats:
    """Run sequential quadratic programming. Nothing rests on its being right."""
    program = ledger.program
    model, curved = program.model, list(program.quadrics)
    model = replace(model, costs=model.costs * master.cost_scale(model))
    matrix = csr_array(tuple(reversed(model.rows)), shape=program.shape).toarray()
    is_equation = model.row_lower == model.row_upper
    is_plain = ~is_equation & (np.isfinite(model.row_lower) | np.isfinite(model.row_upper))
    is_plain[curved] = False
    constraints = [
        LinearConstraint(matrix[rows], model.row_lower[rows], model.row_upper[rows])
        for rows in (is_equation, is_plain)
        if rows.any()
    ]
    curves = NonlinearConstraint(
        lambda x: matrix[curved] @ x + [oracle.gradient(row, x)[1] for row in curved],
        -np.inf,
        model.row_upper[curved],
        lambda x: np.array([oracle.gradient(row, x)[0] for row in curved]),
    )

    def on_iteration(_point: Floats) -> None:
        if ledger.run.should_stop():
            raise StopIteration

    with np.errstate(all="ignore"):
        found = minimize(
            lambda x: model.costs @ x,
            start,
            jac=lambda _: model.costs,
            method="SLSQP",
            bounds=Bounds(model.lower, model.upper),
            constraints=[*constraints, curves],
            callback=on_iteration,
            options={"ftol": 1e-15, "maxiter": 300},
        )
    return np.asarray(np.clip(found.x, model.lower, model.upper))
