"""The extended formulations as methods."""

from importlib import import_module

from cutscope.engine.errors import InputError
from cutscope.engine.problems.stable_set.extended import models
from cutscope.engine.problems.stable_set.extended.models import Formulation, Variant
from cutscope.engine.problems.stable_set.options import SmallWheelFormulation, WheelFormulation
from cutscope.engine.problems.stable_set.problem import StableInstance
from cutscope.engine.search.options import LinearOptions
from cutscope.engine.solving.model import Model
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


def _variant(options: LinearOptions) -> Variant:
    return Variant(getattr(options, "types", ""), getattr(options, "all_sources", False))


def _prepare() -> None:
    import_module(f"{__name__}.solving")
    import_module("cutscope.engine.problems.stable_set.separation").compile_separators()


def _method(
    method_id: str, title: str, help_text: str, formulation: Formulation, parameters: type
) -> Method:
    has_wheels = parameters is not LinearOptions

    def objection(instance: StableInstance, variant: Variant) -> str | None:
        way_out = f"{'wheel' if has_wheels else 'cycle'}-lp reaches the same bound by cuts."
        return formulation.size(instance.graph, variant).linear_objection(way_out)

    def checked(instance: StableInstance, options: LinearOptions) -> Variant:
        if cause := objection(instance, _variant(options)):
            raise InputError(f"With these settings, {cause}")
        return _variant(options)

    def run_method(instance: StableInstance, options: LinearOptions, run: Run) -> None:
        from cutscope.engine.problems.stable_set.extended.solving import run_formulation

        run_formulation(formulation, checked(instance, options), instance, options, run)

    def formulate(instance: StableInstance, options: LinearOptions) -> Model:
        return formulation.model(instance, checked(instance, options))

    def forecast(instance: StableInstance, options: LinearOptions) -> str:
        return formulation.size(instance.graph, _variant(options)).forecast()

    def supports(instance: StableInstance) -> str | None:
        return objection(instance, Variant("a" * has_wheels))  # the least that it can be

    head = method_id, title, help_text
    return Method(*head, "bound", run_method, parameters, supports, _prepare, formulate, forecast)


METHODS = (
    _method(
        "cycle-ef-direct",
        "Odd cycles, extended: Q0",
        "One LP for all odd cycles, with distances between all nodes of the double cover.",
        models.DIRECT,
        LinearOptions,
    ),
    _method(
        "cycle-ef-yannakakis",
        "Odd cycles, extended: Q1",
        "Yannakakis's LP for all odd cycles, in which a walk is an edge and a shorter walk.",
        models.YANNAKAKIS,
        LinearOptions,
    ),
    _method(
        "cycle-ef",
        "Odd cycles, extended: Q2",
        "The smallest LP for all odd cycles, by de Vries and Perscheid.",
        models.SMALL,
        LinearOptions,
    ),
    _method(
        "wheel-ef-yannakakis",
        "Wheels, extended: Q1W",
        "One LP for all 1-wheels in the pattern of Q1. It is huge even for a few nodes.",
        models.WHEEL,
        WheelFormulation,
    ),
    _method(
        "wheel-ef",
        "Wheels, extended: Q2W",
        "One LP for all 1-wheels, with distances in the product graphs of de Vries.",
        models.SMALL_WHEEL,
        SmallWheelFormulation,
    ),
    _method(
        "wheel-ef-dense",
        "Wheels, extended: dense",
        "One LP for all 1-wheels after Cheng and Cunningham, whose size the edges hardly affect.",
        models.DENSE_WHEEL,
        WheelFormulation,
    ),
)
