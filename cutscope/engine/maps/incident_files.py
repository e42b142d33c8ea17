"""Reading incidents onto a map, and accounting for every row."""

import re
from dataclasses import replace

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.errors import InputError
from cutscope.engine.formats import place_columns
from cutscope.engine.formats.content import find_name
from cutscope.engine.formats.coordinates import WGS84, describe_crs, parse_crs
from cutscope.engine.formats.layers import read_layers
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.table import Cells, Layer, Table
from cutscope.engine.formats.wording import counted, listed, quoted
from cutscope.engine.maps import locating
from cutscope.engine.maps.facts import find_facts, with_facts
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.maps.ledger import Ledger
from cutscope.engine.maps.shaping import Shaping
from cutscope.engine.maps.site import Site

MAX_FACTOR = 1e9

_COUNT_NAME = re.compile(r"(?<![a-z])(count|weight|severity)(?![a-z])", re.IGNORECASE)


def read_incidents(
    source: Source,
    site: Site,
    *,
    layer: str | None = None,
    crs: str | None = None,
    weight: str | None = None,
    x: str | None = None,
    y: str | None = None,
    date: str | None = None,
    time: str | None = None,
    category: str | None = None,
) -> Incidents:
    """Read the rows on and around the map; if none is on it, say why."""
    chosen = _choose_layer(source, site, layer)
    table = chosen.table
    if next(table.rows(), None) is None:
        raise InputError("There are no incidents: the file has no rows of data.")
    if stated := crs or chosen.crs:
        parse_crs(stated, "incidents_crs")
    weight = weight and locating.column_named(table, weight, "incidents_weight")
    places = {name for place in place_columns.named_places(table) for name in place.columns}
    facts = find_facts(table, date, time, category, places | {weight or ""})
    wanted = (*facts.names, *filter(None, [weight]))
    reading, points, used = locating.locate(chosen, site, crs, x, y, wanted)
    cells = reading.cells or (table.read(wanted) if wanted else Cells([], {}))
    system = reading.crs or WGS84
    outside = reading.given & ~used
    kept = used | (outside & site.is_around(points))
    report = [f"Coordinates were read from {reading.origin} as {describe_crs(system)}."]
    if unreadable := reading.unreadable():
        line, text = unreadable[0]
        report.append(
            f"The coordinates of {counted(len(unreadable), 'row')} could not be read, the first "
            f"being {quoted(text)} in row {line:,}."
        )
    if swapped := int(site.covers(reading.points[outside][:, ::-1], system).sum()):
        report.append(f"Of those outside, {swapped:,} seem to have their coordinates swapped.")
    factors = np.ones(kept.sum())
    weight_columns = place_columns.weight_columns(table, reading.columns)
    if weight:
        factors = _factors(table, cells, weight, used, report)[kept]
    elif likely := [name for name in weight_columns if _COUNT_NAME.search(name)]:
        report.append(f"Each row counts once, unless a column such as {likely[0]} is chosen.")
    ledger = Ledger(points[kept], factors, far=int((outside & ~kept).sum()))
    ledger = with_facts(ledger, table, facts, cells, kept, report)
    names = {"date": next(iter(facts.date), None), "time": facts.time, "category": facts.category}
    return Incidents(
        ledger.points,
        ledger.counts,
        source.name,
        "",
        without_coordinates=int((~reading.given & ~used).sum()),
        weight_columns=weight_columns,
        in_areas=site.has_areas,
        shaping=Shaping(radius=site.radius),
        ledger=replace(ledger, remarks=" ".join(report + source.notes)),
        on_map=used[kept],
        columns=table.names,
        chosen_columns={fact: name for fact, name in names.items() if name},
    ).unpacked()


def _choose_layer(source: Source, site: Site, wanted: str | None) -> Layer:
    layers = read_layers(source, place_columns.is_heading, wanted)
    if not layers:
        raise InputError("There are no incidents: the file has no rows.")
    if wanted:
        if name := find_name(layers, wanted):
            return layers[name]
        cause, names = f"There is no layer of points or sheet {quoted(wanted)}.", tuple(layers)
    elif len(layers) == 1:
        return next(iter(layers.values()))
    else:
        names = tuple(name for name in layers if locating.has_coordinates(layers[name], site))
        if len(names) == 1:
            source.notes.append(f"Of the file's layers or sheets, {names[0]} was read.")
            return layers[names[0]]
        cause, names = "The file has several layers or sheets.", names or tuple(layers)
    raise InputError(
        f"{cause} Choose from: {listed(names)}.", option="incidents_layer", choices=names
    )


def _factors(table: Table, cells: Cells, name: str, used: Bools, report: list[str]) -> Floats:
    """Read each row's count or severity, and add to the report. Only a used row can be at fault."""
    column, values = cells.columns[name], table.numbers(cells, name)
    is_blank = np.array([not cell.strip() for cell in column])
    values[is_blank] = 1
    blank, is_sound = used & is_blank, (values >= 0) & (values <= MAX_FACTOR)
    if (faulty := used & ~is_sound).any():
        row = int(faulty.argmax())
        raise table.error(
            f"{quoted(column[row])} in the column {name} is not a count or severity: "
            f"that is a number from 0 to {MAX_FACTOR:,.0f}.",
            cells.lines[row],
        )
    report.append(f"Each incident counts as many times as its {name} says.")
    if blank.any():
        report.append(f"That is blank in {counted(int(blank.sum()), 'row')}, each counted once.")
    if not is_sound.all():
        rows = counted(int((~is_sound).sum()), "row")
        report.append(f"It is unreadable in {rows} off the map, which a wider radius counts as 0.")
    return np.where(is_sound, values, 0)
