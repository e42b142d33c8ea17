"""How a plan came about and what its figures mean, in words for the workbook and the report."""

import re
from typing import NamedTuple

import numpy as np

from cutscope import __version__
from cutscope.engine.arrays import Indices
from cutscope.engine.formats.coordinates import describe_crs
from cutscope.engine.formats.wording import counted, listed, share_text
from cutscope.engine.graph.districts import Rules, district_name
from cutscope.engine.parameters import parameters_of
from cutscope.engine.planning.comparison import Comparison
from cutscope.engine.planning.measures import NO_DISTRICT
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.scores import Scorecard
from cutscope.engine.solving.result import Result

CAVEAT = (
    "Recorded incidents reflect reporting and enforcement as well as need. Where people report "
    "less, or patrols go less often, fewer incidents are recorded, whatever happens there. An "
    "even share of recorded incidents is therefore not proof of an even or a fair service."
)
MADE_UP = "The incidents are made up, and say nothing about the real place."

_LONGEST_SETTING = 120
# The account of reading quotes a cell that was no coordinate, and that may well be an address.
_QUOTED_CELL = re.compile(r", the first being .* in row [\d,]+(?=\.)")


class Section(NamedTuple):
    """Paragraphs under a title. Each has a lead word, which may be empty, and its text."""

    title: str
    entries: list[tuple[str, str]]


def title_of(plan: Plan) -> str:
    """Name a plan."""
    return f"District plan: {plan.graph.name}" if plan.graph.name else "District plan"


def credit_of(plan: Plan) -> str:
    """Return what every copy of a plan has to say of its sources."""
    incidents = plan.dataset.incidents
    made_up = "Incidents are made up" if incidents and incidents.made_up else ""
    return ". ".join(filter(None, (plan.graph.credit.rstrip("."), made_up)))


def standing(plan: Plan) -> str:
    """Say in plain words how far the plan is known to be good."""
    if plan.result is None:
        return (
            "This plan was drawn, edited or imported. Its figures are measured, but nothing is "
            "proved about how good it is."
        )
    request = plan.result.request
    objective = request.problem.objective(request.instance)
    verb = "raise" if objective.sense == "max" else "lower"
    aim = f"The plan was computed to {verb} the {objective.name} as far as possible."
    if plan.result.incumbent and not plan.result.incumbent.evaluation.value_first:
        aim = "The plan was computed for short borders, with every district within the tolerance."
    if plan.result.status == "optimal":
        return (
            f"{aim} It is proved that no plan under the same rules and settings does that better."
        )
    return f"{aim} It is the best that was found, but it is not proved that no better plan exists."


def transfer_rows(comparison: Comparison) -> list[tuple[str, str, int, float]]:
    """Return what moved: from where, to where, how many nodes and how much workload.

    An earlier district goes by the name of the one that continues it, whatever its number was.
    """
    after = [NO_DISTRICT, *comparison.after.names]
    before = [NO_DISTRICT, *comparison.earlier_names]
    return [(before[m.source], after[m.target], m.nodes, m.workload) for m in comparison.transfers]


def account(card: Scorecard) -> list[Section]:
    """Describe the data, the rules, the method and the measures."""
    plan = card.plan
    measures = [
        (measure.heading, measure.help)
        for measure in card.measures
        if not measure.is_detail and measure.key not in ("district", "name")
    ]
    if card.tiling:
        measures.append(("Outlines", _outlines(plan)))
    caveat = CAVEAT if plan.dataset.incidents else f"If the weights count incidents, note: {CAVEAT}"
    return [
        Section("Data", _data(plan)),
        Section("What incidents can tell", [("", caveat)]),
        Section("Rules", _rules(plan) or [("", "No stations, pins, locks or groups were set.")]),
        Section("How the plan was made", [("", standing(plan)), *_run(plan.result)]),
        Section("Measures", measures),
        Section("Software", _software(plan.result)),
    ]


def _data(plan: Plan) -> list[tuple[str, str]]:
    graph, incidents = plan.graph, plan.dataset.incidents
    nouns = ("area", "border") if graph.areas else ("node", "street segment")
    node, edge = nouns if graph.is_map else ("node", "edge")
    size = f"{counted(graph.node_count, node)} and {counted(graph.edge_count, edge)}."
    entries = [
        ("Map" if graph.is_map else "Graph", f"{graph.name}: {size}" if graph.name else size),
        ("Credit", graph.credit),
        ("Coordinates", describe_crs(graph.crs) if graph.crs else ""),
        ("Preparation", " ".join(plan.dataset.notes[:-1])),
    ]
    if incidents:
        entries += [
            ("Incidents", f"{incidents.name}. {_QUOTED_CELL.sub('', incidents.report)}"),
            ("Selection", incidents.description),
        ]
    weighting = " ".join(plan.dataset.notes[-1:]) or f"Nodes weigh their {graph.weight_name}."
    return [(lead, text) for lead, text in (*entries, ("Workload", weighting)) if text]


def _rules(plan: Plan) -> list[tuple[str, str]]:
    rules, district = Rules.of(plan.graph), plan.district

    def names(column: Indices) -> str:
        return listed(district_name(plan.graph, d) for d in np.unique(column[column > 0]).tolist())

    def astray(column: Indices) -> bool:
        return bool(((column > 0) & (column != district)).any())

    groups = np.unique([rules.together, district], axis=1)[0]
    groups = groups[groups > 0]
    pins, group_count = int(np.count_nonzero(rules.pin)), len(np.unique(groups))
    is_enlarged = bool((np.isin(district, rules.lock[rules.lock > 0]) & (rules.lock == 0)).any())
    stated = (
        ("Stations", rules.station, f"Given for {names(rules.station)}.", astray(rules.station)),
        (
            "Pins",
            rules.pin,
            f"{counted(pins, 'node')} pinned to {names(rules.pin)}.",
            astray(rules.pin),
        ),
        (
            "Locks",
            rules.lock,
            f"To be left unchanged: {names(rules.lock)}.",
            astray(rules.lock) or is_enlarged,
        ),
        (
            "Groups",
            rules.together,
            f"{counted(group_count, 'group')} of nodes to be kept together.",
            len(groups) > group_count,
        ),
    )
    return [
        (lead, f"{text} The plan {'breaks' if is_broken else 'obeys'} this.")
        for lead, column, text, is_broken in stated
        if column.any()
    ]


def _run(result: Result | None) -> list[tuple[str, str]]:
    if result is None:
        return []
    request, settings = result.request, []
    for owner in (request.instance.parameters, request.method_parameters):
        for setting in parameters_of(type(owner)):
            value = getattr(owner, setting.name)
            if value == "" or (setting.advanced and value == setting.default):
                continue
            text = (setting.choices or {}).get(value, str(value))
            if isinstance(value, bool):
                text = "yes" if value else "no"
            elif setting.percent:
                text = share_text(value)
            cut_short = "…" if len(text) > _LONGEST_SETTING else ""
            settings.append(f"{setting.label}: {text[:_LONGEST_SETTING]}{cut_short}.")
    return [
        ("Settings", " ".join(settings)),
        ("Method", f"{request.method_id}. {request.method.help}"),
        ("Outcome", result.reason),
    ]


def _outlines(plan: Plan) -> str:
    if plan.graph.areas:
        return "A district's polygon is the union of its areas."
    extent = "the boundary that was given" if plan.graph.boundary else "an outline of the streets"
    return (
        "The plan shares out streets. Polygons give each district the land nearest to its "
        f"streets, within {extent}, and cross a street between two districts near its middle. "
        "They do not follow property lines."
    )


def _software(result: Result | None) -> list[tuple[str, str]]:
    entries = [("Written by", f"Cutscope {__version__}")]
    if result:
        run = result.request.settings
        entries += [
            ("Solved with", ", ".join(f"{name} {v}" for name, v in result.versions.items())),
            (
                "Run",
                f"Seed {run.seed}, {counted(run.threads, 'thread')}, {result.seconds:,.1f} s of "
                f"at most {run.time_limit:,g} s.",
            ),
        ]
    return entries
