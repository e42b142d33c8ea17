"""Incidents as an entry of a project's manifest."""

from dataclasses import asdict, replace
from datetime import date
from types import NoneType

import numpy as np

from cutscope.engine.arrays import Array
from cutscope.engine.formats.dates import EPOCH, NO_DAY, UNITS
from cutscope.engine.graph.graph import Graph
from cutscope.engine.maps.incidents import Incidents
from cutscope.engine.maps.ledger import Ledger
from cutscope.engine.maps.shaping import Shaping
from cutscope.engine.project.graphs import Entry
from cutscope.engine.project.store import Store, as_texts, typed

_FACTS = {"name": str, "report": str, "outside": int, "without_coordinates": int, "made_up": bool}
_LEDGER_FACTS = {"remarks": str, "far": int, "unit": str}
_LEDGER_COLUMNS = ("days", "days_if_day_first", "hours", "categories")
_DAYS = ("first_day", "last_day")


def incidents_entry(incidents: Incidents, store: Store) -> Entry:
    """Store incidents. The keys after ``factors`` are optional."""
    entry = {
        **{key: getattr(incidents, key) for key in _FACTS},
        "weight_columns": list(incidents.weight_columns),
        "points": store.put_array(incidents.points),
        "factors": store.put_array(incidents.factors),
    }
    if incidents.ledger is None:
        return entry
    ledger, on_map = incidents.books()
    shaping = asdict(incidents.shaping)
    columns = {key: getattr(ledger, key) for key in _LEDGER_COLUMNS} | {"on_map": on_map}
    return entry | {
        "shaping": shaping | {key: shaping[key] and shaping[key].isoformat() for key in _DAYS},
        "unblended": None if incidents.unblended is None else store.put_array(incidents.unblended),
        "ledger": {
            **{key: getattr(ledger, key) for key in _LEDGER_FACTS},
            "points": store.put_array(ledger.points),
            "counts": store.put_array(ledger.counts),
            "category_names": list(ledger.category_names),
            **{
                key: None if column is None else store.put_array(column.astype(np.int32))
                for key, column in columns.items()
            },
        },
    }


def read_incidents(entry: Entry, graph: Graph, store: Store) -> Incidents:
    """Rebuild the incidents of a map."""
    points = store.finite(entry["points"], -1, 2)
    incidents = Incidents(
        points,
        store.finite(entry["factors"], len(points)),
        weight_columns=as_texts(entry["weight_columns"]),
        in_areas=bool(graph.areas),
        **{key: typed(entry, key, kind) for key, kind in _FACTS.items()},
    )
    if "ledger" not in entry:
        return incidents
    ledger = _read_ledger(typed(entry, "ledger", dict), store)
    shaping = ledger.checked(_read_shaping(typed(entry, "shaping", dict)))
    on_map = store.array(entry["ledger"]["on_map"], len(ledger.points), kinds="i") != 0
    unblended = store.finite(entry["unblended"], graph.node_count) if shaping.length_share else None
    known = replace(incidents, shaping=shaping, ledger=ledger, on_map=on_map, unblended=unblended)
    return known.unpacked()


def _read_ledger(entry: Entry, store: Store) -> Ledger:
    points, names = store.finite(entry["points"], -1, 2), as_texts(entry["category_names"])
    if entry["unit"] not in UNITS:
        raise ValueError("the dates have no known unit")

    def column(key: str, low: int, high: int, blank: int | None = None) -> Array | None:
        if entry[key] is None:
            return None
        values = store.array(entry[key], len(points), kinds="i")
        if (((values < low) | (values > high)) & (values != blank)).any():
            raise ValueError(f"the incidents' {key} are out of range")
        return values.astype(np.int8 if key == "hours" else np.int32)

    days = (date.min - EPOCH).days, (date.max - EPOCH).days, NO_DAY
    return Ledger(
        points,
        store.finite(entry["counts"], len(points)),
        days=column("days", *days),
        days_if_day_first=column("days_if_day_first", *days),
        hours=column("hours", -1, 23),
        categories=column("categories", 0, len(names) - 1),
        category_names=names,
        **{key: typed(entry, key, kind) for key, kind in _LEDGER_FACTS.items()},
    )


def _read_shaping(entry: Entry) -> Shaping:
    first, last = (entry[key] and date.fromisoformat(entry[key]) for key in _DAYS)
    hours, weekdays, categories = (
        typed(entry, key, list, NoneType) for key in ("hours", "weekdays", "categories")
    )
    weights = dict(entry["category_weights"])
    return Shaping(
        first or None,
        last or None,
        (int(hours[0]), int(hours[1])) if hours else None,
        None if weekdays is None else tuple(map(int, weekdays)),
        None if categories is None else as_texts(categories),
        tuple(zip(as_texts(list(weights)), map(float, weights.values()), strict=True)),
        typed(entry, "radius", int, float),
        typed(entry, "length_share", int, float),
        typed(entry, "date_order", str, NoneType),
    )
