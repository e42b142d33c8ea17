"""How a plan is drawn, and the ascent to a bound."""

from collections.abc import Sequence

import numpy as np

from cutscope.engine.arrays import Array, Floats, Integers
from cutscope.engine.formats.wording import counted
from cutscope.engine.problems.p_median.region import Region, Service
from cutscope.engine.solving.events import Illustration
from cutscope.engine.solving.marks import (
    Arrows,
    Bars,
    Drawing,
    Highlight,
    Mark,
    Shares,
    Tone,
    number_text,
)
from cutscope.engine.solving.plots import Lines, Plot
from cutscope.engine.solving.run import Run

#: Beyond this many nodes, arrows and rings would hide the catchments.
_FEW = 300
_OFTEN = 0.1


def draw_plan(region: Region, service: Service) -> Drawing:
    """Give each catchment a colour, and mark the centres, the ways to them and the longest trip."""
    centres, catchment = np.unique(service.centres, return_inverse=True)
    is_fixed, marks = region.is_fixed[centres], list[Mark]()
    if region.size <= _FEW:
        moving = np.flatnonzero(service.next_nodes >= 0)
        ways = region.arcs_between(moving, service.next_nodes[moving])
        amounts = carried(service, region.demands)[moving]
        marks.append(
            Arrows(
                "Way to the centre", region.arcs.edges[ways], region.arcs.backward[ways], amounts
            )
        )
    elif len(trip := _longest_trip(region, service)) > 1:
        edges = region.arcs.edges[region.arcs_between(trip[:-1], trip[1:])]
        marks.append(Highlight("Longest trip", Tone.FIRST, edges=edges))
    unused = np.setdiff1d(np.flatnonzero(region.is_site), centres)
    if not region.is_site.all() and len(unused) <= _FEW:
        marks.append(Highlight("Unused candidate", Tone.FADED, unused))
    marks.append(Highlight("Centre", Tone.SECOND, centres[~is_fixed]))
    marks.append(Highlight("Fixed centre", Tone.THIRD, centres[is_fixed]))
    loads = np.bincount(catchment, region.demands)
    return Drawing(
        catchment.astype(np.int32),
        len(centres),
        "Catchment",
        "Between catchments",
        Bars("Demand by catchment", loads.astype(float), float(loads.mean()), "Mean"),
        tuple(marks),
    )


def show_ascent(
    run: Run, shares: Floats, undecided: int, steps: int, history: Sequence[tuple[float, float]]
) -> None:
    """Show the Lagrangian relaxation, given its bound and the best value after every few steps."""
    taken, values = steps * np.arange(1, len(history) + 1), np.array(history).T
    lines = (
        Lines((np.column_stack((taken, own))[np.isfinite(own)],), tone, name)
        for own, tone, name in zip(values, (Tone.FIRST, Tone.THIRD), ("Bound", "Best"), strict=True)
        if np.isfinite(own).any()
    )
    caption = (
        f"Each customer offers a price for being served, and the sites that earn most are chosen. "
        f"The bound is {number_text(history[-1][0])}, with {counted(undecided, 'site')} undecided."
    )
    plots = (Plot("Lagrangian bound", tuple(lines), "steps", "value"),) if len(history) > 1 else ()
    marks = favourites(shares)
    run.emit(Illustration(run.seconds, caption, marks, plots, Shares(node_fill=shares)))


def favourites(shares: Array) -> tuple[Mark, ...]:
    """Ring the sites with a fair share, if the nodes are too many for their fill to be seen."""
    often = Highlight("Often chosen", Tone.FIRST, np.flatnonzero(shares > _OFTEN))
    return (often,) if len(shares) > _FEW else ()


def carried(service: Service, amounts: Array) -> Floats:
    """Return how much passes through each node on its way to a centre, its own amount included."""
    totals, ahead = amounts.astype(float), service.next_nodes.copy()
    while len(moving := np.flatnonzero(ahead >= 0)):  # each turn doubles the steps counted
        totals += np.bincount(ahead[moving], totals[moving], len(totals))
        ahead[moving] = ahead[ahead[moving]]
    return totals


def _longest_trip(region: Region, service: Service) -> Integers:
    trip = [int(np.argmax(np.where(region.demands > 0, service.distances, -np.inf)))]
    while (ahead := int(service.next_nodes[trip[-1]])) >= 0:
        trip.append(ahead)
    return np.array(trip)
