"""Solving an extended formulation, and showing its point beside that of the cutting planes."""

from functools import partial

from cutscope.engine.problems.stable_set.bounds import loop_of, show
from cutscope.engine.problems.stable_set.extended.models import REACH, Formulation, Variant
from cutscope.engine.problems.stable_set.narrator import StableNarrator
from cutscope.engine.problems.stable_set.options import Families
from cutscope.engine.problems.stable_set.problem import StableInstance
from cutscope.engine.search.comparison import run_extended
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.solving.run import Run


def run_formulation(
    formulation: Formulation,
    variant: Variant,
    instance: StableInstance,
    options: LinearOptions,
    run: Run,
) -> None:
    """Bound an instance."""
    families = Families(cycles=True, wheel_types=variant.types)
    size, name = formulation.size(instance.graph, variant), formulation.name
    build = partial(formulation.model, instance, variant)
    rival = partial(loop_of, instance, families, run)
    outcome, plots = run_extended(size, build, rival, options, run, name, REACH)
    show(outcome, StableNarrator(instance.graph, families), run, name, plots)
