"""Judging a plan: the measures of each district, their totals, and a verdict in plain words."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cutscope.engine.arrays import Array, Floats, Indices
from cutscope.engine.graph import districts
from cutscope.engine.graph.voronoi import course_lengths, courses_of
from cutscope.engine.maps.workload import Inside
from cutscope.engine.planning.measures import MEASURES, NO_DISTRICT, DistrictScore, Measure
from cutscope.engine.planning.plan import Plan
from cutscope.engine.planning.polygons import Tiling, compactness, tile
from cutscope.engine.planning.sketching import warnings_on
from cutscope.engine.planning.stations import Site, Trips, site_at
from cutscope.engine.solving.marks import number_text, percent_text

__all__ = ["MEASURES", "DistrictScore", "Measure", "Scorecard", "score"]


@dataclass(frozen=True, eq=False)
class Scorecard:
    """A plan's measures. The ``rows`` and ``unassigned``, if there is that, add up to ``total``."""

    plan: Plan
    rows: tuple[DistrictScore, ...]
    unassigned: DistrictScore | None
    total: DistrictScore
    tiling: Tiling | None

    @property
    def all_rows(self) -> tuple[DistrictScore, ...]:
        """The districts, and then what is in none."""
        return (*self.rows, self.unassigned) if self.unassigned else self.rows

    @property
    def measures(self) -> tuple[Measure, ...]:
        """The `MEASURES` that some district has."""
        rows = self.all_rows
        return tuple(m for m in MEASURES if any(m.value(row) is not None for row in rows))

    @property
    def mean(self) -> float:
        """The mean workload of the districts."""
        return sum(row.workload for row in self.rows) / max(len(self.rows), 1)

    @property
    def largest_deviation(self) -> float | None:
        """How far a district is from the mean at most, as a fraction of it."""
        return max((abs(r.deviation) for r in self.rows if r.deviation is not None), default=None)

    @property
    def sentence(self) -> str:
        """How balanced and how sound the plan is."""
        if not self.rows:
            return "No node is in a district yet."
        name, worst = self.plan.graph.weight_name, self.largest_deviation
        loads = [row.workload for row in self.rows]
        if len(loads) == 1:
            balance = f"There is one district, with {name} {number_text(loads[0])}."
        elif min(loads) == max(loads):
            balance = (
                f"The {len(loads):,} districts are equal in {name}, at {number_text(loads[0])}."
            )
        else:
            within = f", at most {percent_text(worst)} from the mean" if worst else ""
            balance = (
                f"The {len(loads):,} districts range in {name} from {number_text(min(loads))} to "
                f"{number_text(max(loads))}{within}."
            )
        faults = [
            f"{count:,} {'is' if count == 1 else 'are'} {fault}"
            for fault, count in (
                ("not in one piece", sum((row.pieces or 0) > 1 for row in self.rows)),
                ("empty", sum(not row.nodes for row in self.rows)),
            )
            if count
        ]
        if faults:
            return f"{balance} Of the districts, {' and '.join(faults)}."
        return f"{balance} {'It' if len(loads) == 1 else 'Each'} is in one piece."

    @property
    def warnings(self) -> tuple[str, ...]:
        """What keeps the plan from being adopted as it is."""
        return warnings_on(self.plan)

    def as_json(self) -> dict[str, Any]:
        """Return the verdict, and every measure of every row, null where it does not apply."""

        def values(row: DistrictScore) -> dict[str, Any]:
            return {measure.key: measure.value(row) for measure in MEASURES}

        return {
            "summary": self.sentence,
            "warnings": list(self.warnings),
            "districts": [values(row) for row in self.rows],
            "unassigned": self.unassigned and values(self.unassigned),
            "total": values(self.total),
        }


def score(plan: Plan) -> Scorecard:
    """Measure a plan, however imperfect."""
    graph, size, tiling = plan.graph, plan.count + 1, tile(plan)
    lengths = course_lengths(courses_of(graph)) if tiling else None
    sums: dict[str, Array] = {
        "nodes": np.bincount(plan.district, minlength=size),
        "workload": np.bincount(plan.district, graph.node_weights, size),
    }
    shapes = tiling.shapes if tiling else np.full(size, None)
    if tiling:
        sums["area"] = np.array([shape.area if shape else 0.0 for shape in shapes])
        if plan.dataset.incidents:
            sums["incidents"] = _incident_counts(plan, tiling)
    if lengths is not None and not graph.areas:
        halves = np.bincount(plan.district[graph.edges].ravel(), np.repeat(lengths / 2, 2), size)
        sums["street_length"] = halves.astype(np.float64)

    def summed(number: int) -> dict[str, Any]:
        return {name: values[number].item() for name, values in sums.items()}

    pieces, piece = plan.pieces
    mean = float(sums["workload"][1:].sum()) / max(plan.count, 1)
    best_sites, stations = _sites(plan, piece, lengths)
    rows = tuple(
        DistrictScore(
            number,
            name,
            deviation=float(sums["workload"][number] - mean) / abs(mean) if mean else None,
            compactness=compactness(shapes[number]) if shapes[number] else None,
            pieces=int(pieces[number - 1]),
            best_site=best_sites.get(number),
            station=stations.get(number),
            **summed(number),
        )
        for number, name in enumerate(plan.names, start=1)
    )
    unassigned = DistrictScore(None, NO_DISTRICT, **summed(0)) if sums["nodes"][0] else None
    total = DistrictScore(None, "Total", **{name: v.sum().item() for name, v in sums.items()})
    return Scorecard(plan, rows, unassigned, total, tiling)


def _incident_counts(plan: Plan, tiling: Tiling) -> Array:
    incidents, areas = plan.dataset.incidents, plan.graph.areas
    assert incidents
    points = incidents.points[incidents.factors > 0]
    counts = np.zeros(plan.count + 1, np.int64)
    if areas:  # one on a border must go where its weight went
        inside = Inside(areas)
        by_area = inside.workload(points, np.ones(len(points)))
        counts += np.bincount(plan.district, by_area, len(counts)).astype(np.int64)
        points = (
            points[np.isinf(inside.distances(points))] if counts.sum() < len(points) else points[:0]
        )
    return counts + np.bincount(tiling.districts_at(points), minlength=len(counts))


def _sites(
    plan: Plan, piece: Indices, lengths: Floats | None
) -> tuple[dict[int, Site], dict[int, Site]]:
    """Return the best sites and the given stations, by district."""
    graph = plan.graph
    station_of = districts.numbers_in(graph, districts.STATION)
    given = {int(station_of[node]): node for node in np.flatnonzero(station_of).tolist()}
    best, longest = {}, {}
    if lengths is not None:
        network, sizes = Trips.network(graph, lengths), np.bincount(piece)
        for number in np.unique(plan.district[plan.district > 0]).tolist():
            own = piece[plan.district == number]
            nodes = np.flatnonzero(piece == own[sizes[own].argmax()])
            trips = Trips(network, nodes.astype(np.int32))
            best[number] = site_at(graph, *trips.centre())
            if number in given:
                longest[number] = trips.longest_from(given[number])
    return best, {d: site_at(graph, node, longest.get(d)) for d, node in given.items()}
