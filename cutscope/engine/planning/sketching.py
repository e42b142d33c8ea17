"""A plan that has passed no check, drawn and judged quickly enough to follow a brush."""

from typing import NamedTuple

import numpy as np

from cutscope.engine.arrays import Indices
from cutscope.engine.errors import InputError
from cutscope.engine.formats.wording import counted, listed
from cutscope.engine.graph.districts import Rules, district_name
from cutscope.engine.graph.graph import Graph
from cutscope.engine.planning.plan import Plan
from cutscope.engine.solving.marks import (
    Bars,
    Drawing,
    Highlight,
    Mark,
    Strokes,
    Tone,
    percent_text,
)

_MOST_RINGS = 400


class Sketch(NamedTuple):
    """A plan's drawing, its balance in a sentence, and what is wrong with it."""

    drawing: Drawing
    sentence: str
    warnings: tuple[str, ...]


def sketch(plan: Plan) -> Sketch:
    """Draw a plan, with a ring on each piece that is cut off from the main part of its district."""
    graph, district, count = plan.graph, plan.district, plan.count
    loads = np.bincount(district, graph.node_weights, count + 1)[1:].astype(np.float64)
    mean, name = float(loads.mean()), graph.weight_name
    bars = Bars(f"{name[:1].upper()}{name[1:]} per district", loads, mean, "average")
    _, piece = plan.pieces
    size = np.bincount(piece)[piece]
    main = np.zeros(count + 1, int)
    order = np.lexsort((piece, size))
    main[district[order]] = piece[order]  # the last one written, and so the largest, stays
    is_stray = (district > 0) & (piece != main[district])
    strays, ends = np.flatnonzero(is_stray), piece[graph.edges]
    one_each = strays[np.unique(piece[strays], return_index=True)[1][:_MOST_RINGS]]
    within = np.flatnonzero((ends[:, 0] == ends[:, 1]) & is_stray[graph.edges[:, 0]])
    marks: tuple[Mark, ...] = ()
    if len(strays):
        marks = (
            Strokes("", Tone.FIRST, within, np.zeros(len(within)), is_dashed=True),
            Highlight("Cut-off piece", Tone.FIRST, one_each),
        )
    crossing = "Cut street" if graph.geometry is not None else "Cut edge"
    drawing = Drawing(district - 1, count, "District", crossing, bars, marks)
    deviation = percent_text(float(np.abs(loads - mean).max()) / (abs(mean) or 1))
    sentence = (
        f"{counted(count, 'district')}. The largest difference from the average {name} is "
        f"{deviation}."
    )
    return Sketch(drawing, sentence, warnings_on(plan))


def warnings_on(plan: Plan) -> tuple[str, ...]:
    """Say what keeps a plan from being adopted as it is."""
    district, names, rules = plan.district, plan.names, Rules.of(plan.graph)
    pieces = dict(zip(range(1, plan.count + 1), plan.pieces[0].tolist(), strict=True))

    def astray(numbers: Indices) -> list[str]:
        wanted = np.unique(numbers[(numbers > 0) & (numbers != district)]).tolist()
        return [district_name(plan.graph, number) for number in wanted]

    faults = {
        "Not in one piece": [f"{names[d - 1]} ({n:,} pieces)" for d, n in pieces.items() if n > 1],
        "Empty": [names[d - 1] for d, n in pieces.items() if not n],
        "The station lies outside its district": astray(rules.station),
        "A pinned node lies outside its district": astray(rules.pin),
    }
    warnings = [f"{fault}: {listed(which)}." for fault, which in faults.items() if which]
    grouped = rules.together > 0
    pairs = np.unique(rules.together[grouped].astype(np.int64) << 32 | district[grouped])
    if split := int((np.bincount(pairs >> 32) > 1).sum()):
        warnings.append(f"A border runs through {counted(split, 'area')} to keep together.")
    if missing := int((district == 0).sum()):
        verb = "is" if missing == 1 else "are"
        warnings.append(f"{counted(missing, 'node')} {verb} in no district.")
    return tuple(warnings)


def rules_in_brief(graph: Graph) -> str:
    """Count the rules in a sentence."""
    try:
        rules = Rules.of(graph)
    except InputError as error:
        return error.cause
    counts = {
        "station": np.count_nonzero(rules.station),
        "pinned node": np.count_nonzero(rules.pin),
        "locked district": np.count_nonzero(np.unique(rules.lock)),
        "kept area": np.count_nonzero(np.unique(rules.together)),
    }
    parts = [counted(int(count), noun) for noun, count in counts.items() if count]
    return f"{listed(parts)}." if parts else "There are no rules yet."
