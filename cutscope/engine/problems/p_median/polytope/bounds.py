"""The methods that solve a relaxation, and show its optimum."""

import numpy as np

from cutscope.engine.problems.p_median.ledger import Ledger
from cutscope.engine.problems.p_median.options import DIGRAPH, CycleOptions, IntegralityOptions
from cutscope.engine.problems.p_median.polytope import cut, models
from cutscope.engine.problems.p_median.polytope.cut import MedianClient
from cutscope.engine.problems.p_median.polytope.integrality import Classifier
from cutscope.engine.problems.p_median.polytope.narrator import ArcNarrator
from cutscope.engine.search.comparison import run_extended
from cutscope.engine.search.cutting_planes import Outcome, search_of, tighten
from cutscope.engine.search.options import CuttingOptions, LinearOptions
from cutscope.engine.solving.commentary import rounded_text
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import Figure, Tone
from cutscope.engine.solving.node_sets import marks_alone
from cutscope.engine.solving.plots import Plot

_LINEAR, _CYCLES = "the linear relaxation", "the odd-cycle relaxation"
#: With the weights 1 − 2x_ij + y_j − y_i a plan needs estimates from 0 to 1, and y shifts them.
_LARGEST_ESTIMATE = 2.0
_WHOLE = 1e-6
_SAYINGS = {
    "yes": "is integral for every p",
    "no": "has a fractional vertex for some p",
    "unknown": "may or may not be integral",
}

prepare = cut.prepare


def run_lp(ledger: Ledger, _options: object) -> None:
    """Solve the linear relaxation."""
    _relax(ledger, models.digraph_of(ledger.region), None, CuttingOptions())


def run_odd_cycles(ledger: Ledger, options: CycleOptions) -> None:
    """Solve the odd-cycle relaxation by cutting planes."""
    _relax(ledger, models.digraph_of(ledger.region), options.separator, options)


def run_extension(ledger: Ledger, options: LinearOptions) -> None:
    """Solve the odd-cycle relaxation as one linear program."""
    digraph, name = models.digraph_of(ledger.region), "the extended formulation"
    outcome, plots = run_extended(
        models.extended_size(ledger.region),
        lambda: models.extended(digraph),
        lambda: MedianClient(ledger, digraph, DIGRAPH),
        options,
        ledger.run,
        name,
        _LARGEST_ESTIMATE,
    )
    _show(ledger, ArcNarrator(ledger.region.instance, digraph.arcs), outcome, name, plots)


def run_integrality(ledger: Ledger, options: IntegralityOptions) -> None:
    """Classify the digraph, and solve the linear relaxation if it is exact, or else the other."""
    run, digraph = ledger.run, models.digraph_of(ledger.region)
    run.phase("Looking for the subgraphs that make a relaxation fractional")
    classifier = Classifier(digraph.arcs, options.most_steps, run.should_stop)
    linear = classifier.linear()
    verdicts = {
        ("linear", _LINEAR): linear,
        ("odd_cycle", _CYCLES): classifier.with_odd_cycles(linear),
    }
    narrator = _relax(
        ledger, digraph, None if linear.answer == "yes" else DIGRAPH, CuttingOptions()
    )
    clauses = []
    for (key, name), (answer, reason, witness) in verdicts.items():
        clauses.append(f"{name} {_SAYINGS[answer]}, because {reason}")
        label = f"{name.removeprefix('the ').capitalize()} always integral"
        run.record(Figure(f"{key}_integral", answer, label, answer))
        if witness:
            title = witness.name if len(witness.name) > 2 else f"subgraph {witness.name}"
            arcs = np.array(witness.arcs)
            marks = narrator.draw_arcs(f"The {title}", arcs, witness.roles)
            if witness.beside:
                beside = np.array(witness.beside)
                marks += narrator.draw_arcs(
                    "Sinks' exits, and an arc apart", beside, None, Tone.FIRST
                )
            drawing = marks_alone(ledger.region.graph)
            run.emit(Illustration(run.seconds, f"T{clauses[-1][1:]}.", marks, drawing=drawing))
            ends = (map(ledger.region.graph.label, arc) for arc in witness.arcs)
            text = ", ".join(" → ".join(pair) for pair in ends)
            run.record(Figure(f"{key}_witness", text, f"The {title}", ""))
    run.remark("; ".join(clauses))


def _relax(
    ledger: Ledger, digraph: models.Digraph, separator: str | None, options: CuttingOptions
) -> ArcNarrator:
    name, run = _CYCLES if separator else _LINEAR, ledger.run
    run.phase(f"Solving {name}")
    client = MedianClient(ledger, digraph, separator)
    outcome = tighten(search_of(client, options, run), client.model, run, name)
    _show(ledger, client.narrator, outcome, name)
    return client.narrator


def _show(
    ledger: Ledger, narrator: ArcNarrator, outcome: Outcome, name: str, plots: tuple[Plot, ...] = ()
) -> None:
    run, point = ledger.run, outcome.point
    if outcome.is_empty:
        ledger.refuse(f"{name} has no point, which shows")
    if not outcome.is_final or point is None or outcome.value is None:
        return
    y = point[: ledger.region.size]
    fractional = int(np.count_nonzero(np.abs(y - np.rint(y)) > _WHOLE))
    run.record(Figure("fractional_centres", fractional, "Fractional centres", f"{fractional:,}"))
    ending = f"{fractional:,} fractional centres" if fractional else "whole centres, so it is exact"
    clause = f"{name} has the value {rounded_text(outcome.value)}, with {ending}"
    run.remark(clause)
    if run.is_watched:
        marks, shares = narrator.mark_point(point), narrator.draw_point(point)
        run.emit(Illustration(run.seconds, f"T{clause[1:]}.", marks, plots, shares))
