"""MPS files: free, or with fields in fixed columns, where names may hold blanks."""

import math
import re
from collections.abc import Callable, Iterator

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import AttributedGraph
from cutscope.engine.formats.programs import Draft, Row, check_limits, limit, number
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import quoted

_ROWS = re.compile(r"^\s*ROWS\s*\n(?:\s*\*.*\n)*\s*[NLGE]\s", re.IGNORECASE | re.MULTILINE)
_START = re.compile(r"(?:\*.*\n\s*)*(?:NAME|ROWS|OBJSENSE?)\b", re.IGNORECASE)
_FIELDS = tuple(map(slice, (1, 4, 14, 24, 39, 49), (3, 12, 22, 36, 47, 61)))
#: These headings may have more on their line.
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QCMATRIX", "QSECTION")
_PLAIN = ("ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_QUADRATIC = ("QUADOBJ", "QMATRIX", "QCMATRIX", "QSECTION")
_UNREAD = ("SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ", "CSECTION")
_WITH_VALUE, _WITHOUT_VALUE = ("UP", "LO", "FX", "LI", "UI", "SC"), ("FR", "MI", "PL", "BV")


def recognises(source: Source) -> bool:
    """Say whether the file begins like this format, and lists rows."""
    return source.is_text and bool(_START.match(source.head) and _ROWS.search(source.head))


def read(source: Source) -> AttributedGraph:
    """Read the program in free format or, failing that, by its columns."""
    errors = []
    for split in (str.split, _fixed_fields):
        try:
            draft = _Reader(split).read(source)
        except InputError as error:
            errors.append(error)
        else:
            return draft.content(source)
    raise max(errors, key=lambda error: error.line or 0)


def _fixed_fields(text: str) -> list[str]:
    fields = [field for place in _FIELDS if (field := text[place].strip())]
    is_aligned = " ".join(fields).split() == text[: _FIELDS[-1].stop].split()
    return fields if is_aligned else text.split()


class _Reader:
    """Reads the lines into a draft, with one method for each kind of section."""

    def __init__(self, split: Callable[[str], list[str]]) -> None:
        self._split, self._draft, self._line = split, Draft(), 0
        self._section = self._argument = self._objective_name = ""
        self._rows: dict[str, Row] = {}
        self._kinds: dict[Row, str] = {}
        self._sides: dict[str, dict[Row, float]] = {"RHS": {}, "RANGES": {}}
        self._first_sets: dict[str, str] = {}
        self._is_integer = False

    def read(self, source: Source) -> Draft:
        readers = {
            **dict.fromkeys(("OBJSENSE", "OBJSENS"), self._sense),
            **dict.fromkeys(("ROWS", "LAZYCONS", "USERCUTS"), self._row),
            **dict.fromkeys(self._sides, self._side),
            **dict.fromkeys(_QUADRATIC, self._product),
            "OBJNAME": self._name_objective,
            "COLUMNS": self._column,
            "BOUNDS": self._bound,
        }
        with source.text() as stream:
            for self._line, written in enumerate(stream, 1):
                text = written.lstrip("\ufeff").replace("\xa0", " ")
                if fields := self._data(text):
                    if self._section not in readers:
                        raise self._error(f"Expected a section, but found {quoted(text)}.")
                    readers[self._section](fields)
                elif self._section == "ENDATA":
                    return self._finished()
        raise self._error("The file is cut short: its last line must be ENDATA.")

    def _data(self, text: str) -> list[str]:
        """Return the fields of a line, after taking note of any heading on it."""
        words = text.split()
        if not words or words[0].startswith("*"):
            if text.upper().startswith("*SENSE:MAX"):  # all that PuLP says about it
                self._draft.maximise = True
            return []
        first = words[0].upper()
        is_heading = len(words) == 1 and first in (*_PLAIN, *_QUADRATIC, *_UNREAD, *_WITH_ARGUMENT)
        is_flush = not (text[0].isspace() and self._section)
        if not (is_heading or (is_flush and first in _WITH_ARGUMENT)):
            return self._split(text)
        if first in _UNREAD:
            raise self._error(f"The section {first} cannot be read. Model it with binaries.")
        self._section, self._argument = first, " ".join(words[1:])
        return words[1:] if first.startswith("OBJ") else []

    def _error(self, cause: str) -> InputError:
        return InputError(cause, line=self._line)

    def _sense(self, fields: list[str]) -> None:
        if (sense := fields[0].upper()[:3]) not in ("MAX", "MIN"):
            raise self._error(f"Expected MAX or MIN, but found {quoted(fields[0])}.")
        self._draft.maximise = sense == "MAX"

    def _name_objective(self, fields: list[str]) -> None:
        self._objective_name = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        kind, name = fields[0].upper(), fields[-1]
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            raise self._error("Expected N, L, G or E, and the name of a row.")
        if name in self._rows:
            raise self._error(f"Two rows have the name {quoted(name)}.")
        row = self._rows[name] = Row(name)
        if kind != "N":
            self._kinds[row] = kind
            self._draft.rows.append(row)
        elif self._objective_name in ("", name):
            self._draft.objective, self._objective_name = row, name
        else:
            self._draft.notes.append("Rows of type N besides the objective were left out.")

    def _known_row(self, name: str) -> Row:
        if name not in self._rows:
            raise self._error(f"There is no row {quoted(name)} under ROWS.")
        return self._rows[name]

    def _known_column(self, name: str) -> int:
        if name not in self._draft.columns:
            raise self._error(f"There is no variable {quoted(name)} under COLUMNS.")
        return self._draft.columns[name]

    def _pairs(self, fields: list[str]) -> Iterator[tuple[Row, str]]:
        if len(fields) not in (2, 4):
            raise self._error("Expected a name, and then one or two rows with a number each.")
        return zip(map(self._known_row, fields[::2]), fields[1::2], strict=True)

    def _column(self, fields: list[str]) -> None:
        if len(fields) == 3 and (marker := fields[2].strip("'\"").upper()) in ("INTORG", "INTEND"):
            self._is_integer = marker == "INTORG"
            return
        column = self._draft.column(fields[0])
        if self._is_integer:
            self._draft.integers.add(column)
        for row, text in self._pairs(fields[1:]):
            if column in row.terms:
                raise self._error(f"{quoted(fields[0])} is in the row {quoted(row.name)} twice.")
            row.terms[column] = number(text, self._line)

    def _is_first_set(self, name: str) -> bool:
        if not name or self._first_sets.setdefault(self._section, name) == name:
            return True
        self._draft.notes.append(f"Of several sets under {self._section}, the first was read.")
        return False

    def _side(self, fields: list[str]) -> None:
        named = len(fields) % 2
        pairs = list(self._pairs(fields[named:]))
        for row, text in pairs if self._is_first_set(fields[0] * named) else ():
            value = self._sides[self._section][row] = limit(text, self._line)
            if self._section == "RHS" and row is self._draft.objective:
                self._draft.constant = -number(text, self._line)
            elif self._section == "RHS" and (kind := self._kinds.get(row)):
                check_limits(0 if kind == "L" else value, 0 if kind == "G" else value, self._line)

    def _bound(self, fields: list[str]) -> None:
        draft, kind, rest, value = self._draft, fields[0].upper(), fields[1:], 0.0
        if kind not in (*_WITH_VALUE, *_WITHOUT_VALUE):
            known = ", ".join((*_WITH_VALUE, *_WITHOUT_VALUE))
            raise self._error(f"There is no bound type {quoted(fields[0])}. Known: {known}.")
        if rest and (kind in _WITH_VALUE or len(rest) == 3):
            value = limit(rest.pop(), self._line)
        if len(rest) not in (1, 2):
            raise self._error("Expected a bound's type, a name, a variable and a number.")
        column = self._known_column(rest[-1])
        if not self._is_first_set(rest[0] * (len(rest) - 1)):
            return
        lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0}
        upper = dict.fromkeys(("UP", "UI", "FX", "SC"), value)
        upper |= {"FR": math.inf, "PL": math.inf, "BV": 1}
        for bounds, given in ((draft.lower, lower), (draft.upper, upper)):
            if kind in given:
                bounds[column] = given[kind]
        check_limits(lower.get(kind, 0), upper.get(kind, 0), self._line)
        if kind in ("BV", "LI", "UI"):
            draft.integers.add(column)
        if kind == "SC":
            draft.semicontinuous[column] = self._line

    def _product(self, fields: list[str]) -> None:
        """Read an entry of Q: in x'Qx for QCMATRIX, else in ½x'Qx, where a triangle may do."""
        if len(fields) != 3:
            raise self._error("Expected two variables and a number.")
        one, other = map(self._known_column, fields[:2])
        row = self._known_row(self._argument) if self._argument else self._draft.objective
        share = {"QCMATRIX": 1, "QMATRIX": 0.5}.get(self._section, 0.5 if one == other else 1)
        row.add_product(one, other, share * number(fields[2], self._line))

    def _finished(self) -> Draft:
        draft = self._draft
        for row, kind in self._kinds.items():
            side = self._sides["RHS"].get(row, 0.0)
            width = self._sides["RANGES"].get(row, 0.0 if kind == "E" else math.inf)
            is_below = kind == "L" or (kind == "E" and width < 0)
            if math.isfinite(side):
                row.lower, row.upper = sorted((side, side + abs(width) * (-1 if is_below else 1)))
        for column, upper in draft.upper.items():
            if upper < 0 and column not in draft.lower:
                draft.lower[column] = -math.inf
                draft.notes.append("A negative upper bound alone leaves a variable no lower bound.")
        for column in draft.integers - draft.lower.keys() - draft.upper.keys():
            draft.upper[column] = 1
            draft.notes.append("Integer variables without any bound were read as binary.")
        return draft
