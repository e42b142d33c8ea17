"""The relaxations of Perscheid (2020, chapter 5) as methods."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from cutscope.engine.graph.graph import Graph
from cutscope.engine.problems.boxqp.climber import Climber, compile_climber
from cutscope.engine.problems.boxqp.first_order import FirstOrder, compile_first_order
from cutscope.engine.problems.boxqp.lifting import (
    Lifted,
    extended_model,
    extended_size,
    mccormick_model,
)
from cutscope.engine.problems.boxqp.narrator import LiftNarrator
from cutscope.engine.problems.boxqp.options import CycleOptions, LoopOptions
from cutscope.engine.problems.boxqp.problem import BoxInstance, program_of
from cutscope.engine.problems.boxqp.program import Program, products
from cutscope.engine.problems.boxqp.separation import Separation, compile_separation
from cutscope.engine.search.comparison import run_extended
from cutscope.engine.search.cutting_planes import Loop, Outcome, run_cutting_planes
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.search.warmup import compile_search
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Tone
from cutscope.engine.solving.plots import Columns, Plot
from cutscope.engine.solving.run import Run

#: By whether they keep convex squares and have cycles: a JSON key, a label, and a name.
_RELAXATIONS = {
    (False, False): ("mccormick", "LP", "McCormick's relaxation"),
    (True, False): ("convex", "QP", "the convex relaxation"),
    (False, True): ("mccormick_cycles", "LP + cycles", "McCormick's relaxation with A-odd cycles"),
    (True, True): ("convex_cycles", "QP + cycles", "the convex relaxation with A-odd cycles"),
}
#: The simplex method is the quicker one up to so many edges, or so many for each node.
_FEW_EDGES, _FEW_PER_NODE = 400, 3
_ANNEALINGS, _SWEEPS = 20, 60


class LiftedLoop(Loop):
    """McCormick's model with some of its separators."""

    def __init__(self, program: Program, run: Run, *, convex: bool, cycles: bool) -> None:
        separators = Separation(program, run).separators(convex=convex, cycles=cycles)
        centre = np.repeat(
            (1 / 2, 3 / 8, 1 / 4), (program.count, program.count, len(program.edges))
        )
        narrator = LiftNarrator(program.graph)
        super().__init__(mccormick_model(program), narrator, separators, centre, run)


def first_order(program: Program, run: Run, *, convex: bool, cycles: bool) -> FirstOrder:
    """Set a relaxation up for the first-order method, which needs no tangents."""
    loop = LiftedLoop(program, run, convex=False, cycles=cycles)
    return FirstOrder(loop, np.flatnonzero(program.is_concave & convex), program.count, run)


def suits_simplex(graph: Graph) -> bool:
    """Say whether a graph is small or sparse enough for a basis of cycles."""
    return graph.edge_count <= max(_FEW_EDGES, _FEW_PER_NODE * graph.node_count)


def run_mccormick(instance: BoxInstance, _options: object, run: Run) -> None:
    """Solve the linear relaxation."""
    _run_one(program_of(instance), LoopOptions(), run, convex=False, cycles=False)


def run_convex(instance: BoxInstance, _options: object, run: Run) -> None:
    """Keep the squares that make the relaxation a convex program, by their tangents."""
    _run_one(program_of(instance), LoopOptions(), run, convex=True, cycles=False)


def run_cycles(instance: BoxInstance, options: CycleOptions, run: Run) -> None:
    """Add A-odd cycle inequalities to either relaxation until none is violated."""
    _run_one(program_of(instance), options, run, convex=options.convex, cycles=True)


def run_formulation(
    from_both_copies: bool, instance: BoxInstance, options: LinearOptions, run: Run
) -> None:
    """Solve the extended formulation."""
    program, name = program_of(instance), "the extended formulation"
    outcome, plots = run_extended(
        extended_size(program.graph, from_both_copies=from_both_copies),
        lambda: extended_model(program, from_both_copies=from_both_copies),
        lambda: LiftedLoop(program, run, convex=False, cycles=True),
        options,
        run,
        name,
        reach=1.0,
    )
    _show(program, outcome, run, name, plots)


def run_comparison(instance: BoxInstance, options: LoopOptions, run: Run) -> None:
    """Find a good point, and then solve the four relaxations one after the other."""
    program = program_of(instance)
    run.phase("Annealing")
    climber, bars = Climber(program, run), []
    for _ in range(_ANNEALINGS):
        climber.anneal(_SWEEPS)
        if run.should_stop():
            return
    for (convex, cycles), (key, label, name) in _RELAXATIONS.items():
        outcome = _solve(program, options, run, convex=convex, cycles=cycles)
        if not outcome.is_final or outcome.value is None or outcome.point is None:
            return
        climber.climb(outcome.point[: program.count])
        run.record(Figure(key, outcome.value, f"Bound: {label}", rounded_text(outcome.value)))
        bars.append(outcome.value)
        _show(program, outcome, run, name, (_chart(bars, program.value(climber.gain)),))


@cache
def compile_bounds() -> None:
    """Call every kernel once."""
    compile_search()
    compile_separation()
    compile_first_order()


def compile_comparison() -> None:
    """Call every kernel once, those of the annealing too."""
    compile_bounds()
    compile_climber()


def _run_one(
    program: Program, options: LoopOptions, run: Run, *, convex: bool, cycles: bool
) -> None:
    outcome = _solve(program, options, run, convex=convex, cycles=cycles)
    name = _RELAXATIONS[convex, cycles][2]
    _show(program, outcome, run, name)
    if outcome.is_final and outcome.value is not None:
        run.remark(f"{name} has the value {rounded_text(outcome.value)}")


def _solve(
    program: Program, options: LoopOptions, run: Run, *, convex: bool, cycles: bool
) -> Outcome:
    name = _RELAXATIONS[convex, cycles][2]
    is_for_simplex = not cycles or options.scheme != "classical" or suits_simplex(program.graph)
    if options.algorithm == "simplex" or (options.algorithm == "automatic" and is_for_simplex):
        loop = LiftedLoop(program, run, convex=convex, cycles=cycles)
        return run_cutting_planes(loop, options, run, name)
    run.phase(f"Solving {name} by cutting planes and a first-order method")
    solver = first_order(program, run, convex=convex, cycles=cycles)
    for _ in solver.steps(name):
        if run.should_stop():
            break
    return solver.finish()


def _show(
    program: Program, outcome: Outcome, run: Run, name: str, plots: tuple[Plot, ...] = ()
) -> None:
    if not (run.is_watched and outcome.is_final) or outcome.point is None or outcome.value is None:
        return
    narrator, point = LiftNarrator(program.graph), outcome.point
    x, _, lifted = Lifted.split(point, program.graph)
    wrong = int((np.abs(lifted - products(program.graph, x)) > 1e-4).sum())
    caption = (
        f"The value of {name} is {rounded_text(outcome.value)}. At its optimum, X differs from the "
        f"product that it stands for on {wrong:,} of {len(lifted):,} edges."
    )
    shares = narrator.draw_point(point)
    run.emit(Illustration(run.seconds, caption, narrator.mark_point(point), plots, shares))


def _chart(bounds: Sequence[float], best: float) -> Plot:
    """Chart the bounds that are known so far, in the order of `_RELAXATIONS`."""
    bars = []
    for first, values, tone, name, prefixes in (
        (1, bounds[:2], Tone.THIRD, "Without cycles", ("LP ", "QP ")),
        (3, bounds[2:], Tone.FIRST, "With cycles", ("LP ", "QP ")),
        (5, [best], None, "Best point", ("",)),
    ):
        labels = tuple(f"{kind}{value:.4g}" for kind, value in zip(prefixes, values, strict=False))
        places, bottoms = first + np.arange(len(values)), np.zeros(len(values))
        if values:
            bars.append(Columns(places, bottoms, np.array(values), tone, name, labels))
    return Plot("Bounds and the best point", tuple(bars), y_name="value")
