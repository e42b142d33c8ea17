"""The relaxations as methods of their own: cut until nothing is violated, and show the point."""

from cutscope.engine.problems.stable_set.models import edge_model, inner_point
from cutscope.engine.problems.stable_set.narrator import StableNarrator
from cutscope.engine.problems.stable_set.options import Families
from cutscope.engine.problems.stable_set.problem import StableInstance
from cutscope.engine.problems.stable_set.separation import separators_for
from cutscope.engine.search.cutting_planes import Loop, Outcome, run_cutting_planes
from cutscope.engine.search.options import CuttingOptions
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.narration import Narrator
from cutscope.engine.solving.plots import Plot
from cutscope.engine.solving.run import Run

_WHOLE = 1e-4


def loop_of(instance: StableInstance, families: Families, run: Run) -> Loop:
    """Return the edge relaxation with the separators of some families."""
    graph = instance.graph
    separators = separators_for(graph, families, run.should_stop)
    model, narrator = edge_model(instance, integer=False), StableNarrator(graph, families)
    return Loop(model, narrator, separators, inner_point(instance), run)


def run_bound(
    instance: StableInstance, families: Families, options: CuttingOptions, run: Run, name: str
) -> None:
    """Solve the relaxation by some families."""
    loop = loop_of(instance, families, run)
    outcome = run_cutting_planes(loop, options, run, name)
    show(outcome, loop.narrator, run, name)
    if families.listed_cliques:
        listed = loop.separators[0].separate(loop.inner_point).size
        if listed == families.listed_cliques:
            run.remark(f"the list of cliques was full at {listed:,}, and a longer one may help")


def show(
    outcome: Outcome, narrator: Narrator, run: Run, name: str, plots: tuple[Plot, ...] = ()
) -> None:
    """Tell where a relaxation has ended."""
    if outcome.value is None or outcome.point is None:
        return
    shares = narrator.draw_point(outcome.point)
    assert shares.node_fill is not None
    count = int((abs(shares.node_fill - 0.5) < 0.5 - _WHOLE).sum())
    where = f"with {count:,} fractional node{'s' * (count != 1)}" if count else "at a stable set"
    value = rounded_text(outcome.value) + ("" if outcome.is_final else " so far")
    clause = f"{name} allows {value}, {where}"
    run.remark(clause)
    caption, marks = f"{clause[0].upper()}{clause[1:]}.", narrator.mark_point(outcome.point)
    run.emit(Illustration(run.seconds, caption, marks, plots, shares))
