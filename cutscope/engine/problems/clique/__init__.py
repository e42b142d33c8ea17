"""Maximum weight clique, after Perscheid (2020, chapter 7)."""

from collections.abc import Sequence
from functools import partial
from importlib import import_module

from cutscope.engine.problems.clique.model import pair_model, pair_size
from cutscope.engine.problems.clique.problem import Clique, CliqueInstance
from cutscope.engine.problems.clique.variants import VARIANTS, PruningOptions, Variant
from cutscope.engine.solving.node_sets import node_values
from cutscope.engine.solving.problem import Method
from cutscope.engine.solving.run import Run


# The solvers are imported on first use: they are slow to load, and the window only lists methods.
def _run_auto(instance: CliqueInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.clique.auto import run_auto

    run_auto(instance, run)


def _run_pruning(
    variants: Sequence[Variant], instance: CliqueInstance, options: PruningOptions, run: Run
) -> None:
    from cutscope.engine.problems.clique.pruning import run_pruning

    run_pruning(instance, variants, options, run)


def _run_ip(instance: CliqueInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.clique.textbook import run_ip

    run_ip(instance, run)


def _run_core(instance: CliqueInstance, _options: object, run: Run) -> None:
    from cutscope.engine.problems.clique.core_bound import run_core_bound

    run_core_bound(instance, run)


def _prepare_auto() -> None:
    from cutscope.engine.problems.stable_set.auto.solver import compile_auto

    import_module(f"{__name__}.auto")
    compile_auto()


def _prepare_pruning() -> None:
    from cutscope.engine.problems.clique.pruning import compile_pruning

    import_module(f"{__name__}.core_bound")
    compile_pruning()


def _prepare_ip() -> None:
    for module in ("scipy.sparse", f"{__name__}.textbook"):
        import_module(module)


def _counts_nodes(instance: CliqueInstance) -> str | None:
    if (node_values(instance) != 1).any():
        return "it counts nodes, and these have weights. Use auto, or set weighted to false."
    return None


def _pruning(method_id: str, title: str, help_text: str, variants: Sequence[Variant]) -> Method:
    rest = partial(_run_pruning, variants), PruningOptions, _counts_nodes, _prepare_pruning
    return Method(method_id, title, help_text, "exact", *rest)


PROBLEM = Clique()
METHODS = (
    Method(
        "auto",
        "Automatic",
        "Branches on bit sets with colouring bounds, and reduces the complement of a dense graph.",
        "exact",
        _run_auto,
        prepare=_prepare_auto,
    ),
    *(
        _pruning(
            variant.id,
            f"Pattabiraman: {variant.title.lower()}",
            f"Grows cliques from each node in turn, and prunes a node by the {variant.counted}.",
            (variant,),
        )
        for variant in VARIANTS
    ),
    _pruning(
        "compare",
        "Pattabiraman: all four",
        "Runs the four variants one after another, and sets their prunings side by side.",
        VARIANTS,
    ),
    Method(
        "ip",
        "Pair model",
        "Allows at most one of any two nodes without an edge, in HiGHS.",
        "exact",
        _run_ip,
        supports=lambda instance: pair_size(instance.graph).objection("Use auto."),
        prepare=_prepare_ip,
        formulate=lambda instance, _options: pair_model(instance),
    ),
    Method(
        "core",
        "Core bound",
        "Peels off nodes of least degree: a clique of k + 1 nodes survives in the k-core.",
        "bound",
        _run_core,
        prepare=_prepare_pruning,
    ),
)
