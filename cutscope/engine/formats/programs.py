"""What the readers of LP and MPS files share: a program that is filled in line by line."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import AttributedGraph, Records
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import counted, quoted
from cutscope.engine.graph.generators.linear import program_graph

#: Solvers write a bound that is absent as a number of at least this size.
_INFINITE = 1e20


@dataclass(eq=False)
class Row:
    """A constraint or the objective, with its coefficients under the numbers of the variables."""

    name: str
    lower: float = -math.inf
    upper: float = math.inf
    terms: defaultdict[int, float] = field(default_factory=lambda: defaultdict(float))
    products: defaultdict[tuple[int, int], float] = field(
        default_factory=lambda: defaultdict(float)
    )

    def add_product(self, one: int, other: int, value: float) -> None:
        """Add a quadratic term."""
        self.products[min(one, other), max(one, other)] += value


class Draft:
    """A program so far. ``lower`` and ``upper`` hold only the bounds that the file states."""

    def __init__(self) -> None:
        self.objective, self.constant, self.maximise = Row("objective"), 0.0, False
        self.rows: list[Row] = []
        self.columns: dict[str, int] = {}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integers: set[int] = set()
        #: The line that declares each variable that is 0 or else within its bounds.
        self.semicontinuous: dict[int, int] = {}
        self.notes: list[str] = []

    def column(self, name: str) -> int:
        """Return the number of a variable, which is new if its name is."""
        return self.columns.setdefault(name, len(self.columns))

    def content(self, source: Source) -> AttributedGraph:
        """Return the finished program as a graph."""
        if not self.columns:
            raise InputError("The program has no variables.")
        self._switch_semicontinuous()
        self._lift_objective()
        rows, columns = self.rows, range(len(self.columns))
        owners = np.repeat(np.arange(len(rows)), [len(row.terms) for row in rows])
        places = np.array([column for row in rows for column in row.terms], np.int64)
        values = np.array([value for row in rows for value in row.terms.values()])
        graph = program_graph(
            list(self.columns),
            [row.name for row in rows],
            [self.objective.terms[column] for column in columns],
            (owners[values != 0], places[values != 0], values[values != 0]),
            (
                [self.lower.get(column, 0) for column in columns],
                [self.upper.get(column, math.inf) for column in columns],
            ),
            ([row.lower for row in rows], [row.upper for row in rows]),
            maximise=self.maximise,
            is_integer=[column in self.integers for column in columns],
            constant=self.constant,
            products={
                (place, *pair): value
                for place, row in enumerate(rows)
                for pair, value in row.products.items()
                if value
            },
        )
        size = f"{counted(len(columns), 'variable')} and {counted(len(rows), 'constraint')}"
        source.notes += [*dict.fromkeys(self.notes), f"The nodes are {size}."]
        assert graph.positions is not None
        nodes = {"weight": graph.node_weights, **dict(zip("xy", graph.positions.T, strict=True))}
        known = {n: c.tolist() if c.dtype == object else c for n, c in graph.node_columns.items()}
        return AttributedGraph(
            graph.ids,
            (),
            Records(graph.node_count, nodes | known),
            Records(graph.edge_count, {"weight": graph.edge_weights}),
            {"weight_name": graph.weight_name},
            numbered_ends=graph.edges,
        )

    def _new_column(self, name: str) -> int:
        while name in self.columns:
            name += "'"
        return self.column(name)

    def _switch_semicontinuous(self) -> None:
        """Write "0, or from l to u" as l·z ≤ x ≤ u·z with a binary z."""
        names = list(self.columns)
        for column, line in self.semicontinuous.items():
            name = names[column]
            lower, upper = self.lower.get(column, 0), self.upper.get(column, math.inf)
            if not math.isfinite(upper - lower):
                cause = f"The semi-continuous variable {quoted(name)} needs finite bounds."
                raise InputError(cause, line=line)
            switch = self._new_column(f"{name}.on")
            self.integers.add(switch)
            self.lower[column], self.upper[column] = min(lower, 0), max(upper, 0)
            self.upper[switch] = 1
            sides = (Row(f"{name}.lower", lower=0), lower), (Row(f"{name}.upper", upper=0), upper)
            for row, bound in sides:
                row.terms.update({column: 1, switch: -bound})
                self.rows.append(row)
            self.notes.append("Each semi-continuous variable x has gained a binary one, x.on.")

    def _lift_objective(self) -> None:
        """Move quadratic terms from the objective into a constraint on a new variable."""
        if any(self.objective.products.values()):
            column, sign = self._new_column("quadratic_part"), -1 if self.maximise else 1
            row = Row("quadratic_objective", upper=0)
            row.products.update({k: sign * value for k, value in self.objective.products.items()})
            row.terms[column], self.objective.terms[column] = -1, sign
            self.rows.append(row)
            self.notes.append("A new variable, quadratic_part, bounds the objective's products.")


def number(text: str, line: int) -> float:
    """Read a coefficient. Fortran writes its exponent with a D."""
    value = _parsed(text, line)
    if abs(value) >= _INFINITE:
        raise InputError(f"The coefficient {quoted(text)} must be under 1e20 in size.", line=line)
    return value


def limit(text: str, line: int) -> float:
    """Read a bound or a right-hand side, which may be infinite."""
    value = _parsed(text, line)
    return math.copysign(math.inf, value) if abs(value) >= _INFINITE else value


def check_limits(lower: float, upper: float, line: int) -> None:
    """Refuse an infinite limit on the wrong side."""
    if lower == math.inf or upper == -math.inf:
        raise InputError("Nothing can be at least infinity, or at most its negative.", line=line)


def _parsed(text: str, line: int) -> float:
    try:
        value = float(text.lower().replace("d", "e").replace("−", "-"))
    except ValueError:
        value = math.nan
    if math.isnan(value):
        hint = " Write decimals with a point." if "," in text else ""
        raise InputError(f"Expected a number, but found {quoted(text)}.{hint}", line=line)
    return value
