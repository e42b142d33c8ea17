"""The incidents that count on a map, and an account of those that do not."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from cutscope.engine.arrays import Bools, Floats
from cutscope.engine.formats.wording import counted, listed, quoted, share_text
from cutscope.engine.maps.ledger import Ledger
from cutscope.engine.maps.shaping import Shaping
from cutscope.engine.maps.workload import beyond_text

_ACCOUNT = re.compile(r"^Used .*? without coordinates\. ?")


@dataclass(frozen=True, eq=False)
class Incidents:
    """The incidents that count: they lie on the map, and pass the filters.

    Attributes
    ----------
    points
        Shape (used, 2), in the map's coordinate system.
    factors
        How many times each counts, by its file and by its category.
    report
        Plain sentences on what was read, used and left out.
    outside, without_coordinates
        How many rows were left out, by cause.
    weight_columns, columns
        The columns that could serve as a count or a severity; all columns of the file.
    chosen_columns
        The columns that were read as the ``date``, the ``time`` and the ``category``.
    ledger, on_map
        All incidents around the map, and which of them are in reach of it. Without a ledger
        nothing is known but ``points`` and ``factors``.
    unblended
        Each node's workload from incidents alone, if street length has a share in the weights.
    """

    points: Floats
    factors: Floats
    name: str
    report: str
    outside: int = 0
    without_coordinates: int = 0
    weight_columns: tuple[str, ...] = ()
    made_up: bool = False
    in_areas: bool = False
    shaping: Shaping = field(default_factory=Shaping)
    ledger: Ledger | None = None
    on_map: Bools | None = None
    unblended: Floats | None = None
    columns: tuple[str, ...] = ()
    chosen_columns: dict[str, str] = field(default_factory=dict)

    @property
    def used(self) -> int:
        """How many rows count."""
        return len(self.points)

    @property
    def filtered_out(self) -> int:
        """How many rows lie on the map, but do not pass the filters."""
        return 0 if self.on_map is None else int(np.count_nonzero(self.on_map)) - self.used

    @cached_property
    def period(self) -> tuple[date, date] | None:
        """The first and the last date of all incidents around the map, whatever the filters."""
        return self.ledger.period(self.shaping.date_order) if self.ledger else None

    @property
    def description(self) -> str:
        """A sentence or two on which incidents count, and how."""
        shaping = self.shaping
        which = counted(self.used, "made-up incident" if self.made_up else "incident")
        how = "Each counts for the area that it lies in"
        if not self.in_areas:
            how = f"Each is shared among the street nodes within {shaping.radius:,g} m"
        clauses = [how]
        if self.ledger and (self.ledger.counts != 1).any():
            clauses.append("each is multiplied by its count or severity")
        if weights := [
            f"{quoted(name)} × {weight:,g}"
            for name, weight in shaping.category_weights
            if weight and (shaping.categories is None or name in shaping.categories)
        ]:
            clauses.append(f"categories are weighted ({listed(weights)})")
        if shaping.length_share:
            share = share_text(shaping.length_share)
            clauses.append(f"{share} of the total is then handed out by street length instead")
        return f"The workload comes from {which}{shaping.conditions}. {'; '.join(clauses)}."

    def books(self) -> tuple[Ledger, Bools]:
        """Return the ledger and its rows on the map, made from the points if there is none."""
        if self.ledger is not None and self.on_map is not None:
            return self.ledger, self.on_map
        remarks = _ACCOUNT.sub("", self.report)
        if self.outside:
            remarks += " To let a wider radius reach those outside, add their file again."
        ledger = Ledger(self.points, self.factors, remarks.strip(), self.outside)
        return ledger, np.ones(self.used, bool)

    def recounted(self, shaping: Shaping, on_map: Bools) -> "Incidents":
        """Return the incidents that count under a shaping that the ledger has checked."""
        ledger = self.books()[0]
        factors = ledger.category_factors(shaping)
        taken = on_map & ledger.on_days(shaping) & ledger.in_hours(shaping) & (factors > 0)
        used, reached = int(np.count_nonzero(taken)), int(np.count_nonzero(on_map))
        outside = ledger.far + len(on_map) - reached
        points, factors = ledger.points, factors * ledger.counts
        if used < len(taken):
            points, factors = points.compress(taken, axis=0), factors.compress(taken)
        rows = reached + outside + self.without_coordinates
        filtered = f"{reached - used:,} filtered out, " if used < reached else ""
        account = (
            f"Used {used:,} of {counted(rows, 'row')}: {filtered}{outside:,} outside the map "
            f"({beyond_text(None if self.in_areas else shaping.radius)}), "
            f"{self.without_coordinates:,} without coordinates. "
        )
        report = ledger.remarks if self.made_up and used == rows else account + ledger.remarks
        return replace(
            self,
            points=points,
            factors=factors,
            report=report.strip(),
            outside=outside,
            shaping=shaping,
            ledger=ledger,
            on_map=on_map,
        )

    def packed(self) -> "Incidents":
        """Leave out what `unpacked` can restore, so that a long history stays small."""
        if self.ledger is None:
            return self
        return replace(self, points=np.empty((0, 2)), factors=np.empty(0))

    def unpacked(self) -> "Incidents":
        """Undo `packed`."""
        return self if self.on_map is None else self.recounted(self.shaping, self.on_map)
