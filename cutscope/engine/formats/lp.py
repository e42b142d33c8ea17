"""The LP format of CPLEX, which Gurobi, HiGHS, SCIP, GLPK and PuLP also write.

A keyword at the start of a line opens a section. Within one, line breaks mean nothing.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from cutscope.engine.errors import InputError
from cutscope.engine.formats.content import AttributedGraph
from cutscope.engine.formats.programs import Draft, Row, check_limits, limit, number
from cutscope.engine.formats.source import Source
from cutscope.engine.formats.wording import quoted

_SECTION = re.compile(
    r"\s*(?:(?P<max>max(?:imi[sz]e|imum)?)|(?P<min>min(?:imi[sz]e|imum)?)"
    r"|(?P<rows>subject\s+to:?|such\s+that|s\.t\.?|st\.?|lazy\s+constraints|user\s+cuts)"
    r"|(?P<bounds>bounds?)|(?P<general>gen(?:erals?)?|integers?)|(?P<binary>bin(?:ary|aries)?)"
    r"|(?P<semi>semi-continuous|semis?)|(?P<other>sos|general\s+constraints|pwlobj)|(?P<end>end))"
    r"(?=\s|$)(?!\s*[:<>=]|\s+free\s*$)",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"\\\*.*?\*\\|\\.*")
_TOKEN = re.compile(
    r"(?P<label>[^\s:<>=+*^\-]+)\s*:"
    r"|(?P<number>(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?|(?i:inf(?:inity)?)(?![^\s<>=]))"
    r"|(?P<arrow><?->)|(?P<relation><=?|>=?|=[<>=]?)|(?P<sign>[+-])"
    r"|(?P<name>[^\s:<>=+*^\-\[\]/](?:[^\s:<>=+*^\-\[\]]|\[[^\s\[\]]*\])*)|(?P<mark>\S)"
)
_TYPESET = str.maketrans({"−": "-", "–": "-", "≤": "<=", "≥": ">="})


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def recognises(source: Source) -> bool:
    """Say whether the file begins with an objective, and goes on like a program."""
    text = _COMMENT.sub("", source.head) if source.is_text else ""
    first = _SECTION.match(text)
    if not first or first.lastgroup not in ("max", "min"):
        return False
    return len(first[0].strip()) > 3 or any(map(_SECTION.match, text.split("\n")[1:]))


def read(source: Source) -> AttributedGraph:
    """Read the program."""
    draft = Draft()
    for place, (section, tokens) in enumerate(_sections(source)):
        parser, line = _Parser(draft, tokens), tokens[-1].line
        if (section in ("max", "min")) != (place == 0):
            cause = "A program has one objective, which comes first, under Minimize or Maximize."
            raise InputError(cause, line=tokens[0].line)
        if section == "other" and len(tokens) > 1:
            cause = "Special ordered sets and general constraints cannot be read. Use binaries."
            raise InputError(cause, line=tokens[0].line)
        if section == "end":
            return draft.content(source)
        if place == 0:
            draft.maximise = section == "max"
            parser.objective()
        while not parser.is_at("end"):
            if section == "rows":
                parser.constraint()
            elif section == "bounds":
                parser.bound()
            else:
                parser.declaration(section)
    raise InputError("The file is cut short: its last line must be End.", line=line)


def _sections(source: Source) -> Iterator[tuple[str, list[_Token]]]:
    """Yield each section's tokens, closed by one of the kind "end"."""
    section, last = "", 1
    tokens: list[_Token] = []
    with source.text() as stream:
        for line, written in enumerate(stream, 1):
            text = _COMMENT.sub(" ", written).lstrip("\ufeff").translate(_TYPESET)
            if heading := _SECTION.match(text):
                if section or tokens:
                    yield section, [*tokens, _Token("end", "", last)]
                section, tokens, text, last = (
                    str(heading.lastgroup),
                    [],
                    text[heading.end() :],
                    line,
                )
            for found in _TOKEN.finditer(text):
                kind, last = str(found.lastgroup), line
                tokens.append(_Token(kind, found[kind], line))
    yield section, [*tokens, _Token("end", "", last)]


class _Parser:
    """Reads the statements of one section into a draft."""

    def __init__(self, draft: Draft, tokens: list[_Token]) -> None:
        self._draft, self._tokens, self._place = draft, tokens, 0

    def is_at(self, *kinds: str) -> bool:
        ahead = self._tokens[self._place : self._place + len(kinds)]
        return tuple([token.kind for token in ahead]) == kinds

    def objective(self) -> None:
        self._skip("label")
        self._draft.constant = self._sum(self._draft.objective)
        if not self.is_at("end"):
            self._fail("+, − or Subject To")

    def constraint(self) -> None:
        line, label = self._next.line, self._skip("label")
        row = Row(label or f"c{len(self._draft.rows) + 1}")
        sides = self._left_side()
        constant = self._sum(row)
        if not sides or self.is_at("relation"):
            sides.append((self._relation(), self._limit()))
        if self.is_at("arrow"):
            raise InputError("Indicator constraints cannot be read. Use a big M.", line=line)
        if self._next.line == self._last_line and self._next.kind not in ("label", "end"):
            self._fail("the end of the constraint, with all variables on its left")
        for relation, value in sides:
            row.lower = row.lower if relation == "<" else value - constant
            row.upper = row.upper if relation == ">" else value - constant
        check_limits(row.lower, row.upper, line)
        self._draft.rows.append(row)

    def bound(self) -> None:
        draft, line, sides = self._draft, self._next.line, self._left_side()
        column = self._variable()
        if not sides and self._next.text.lower() == "free":
            self._place += 1
            sides = [(">", -math.inf), ("<", math.inf)]
        elif not sides or self.is_at("relation"):
            sides.append((self._relation(), self._limit()))
        for relation, value in sides:
            if relation != "<":
                draft.lower[column] = value
            if relation != ">":
                draft.upper[column] = value
        check_limits(draft.lower.get(column, 0), draft.upper.get(column, 0), line)

    def declaration(self, section: str) -> None:
        draft, line, column = self._draft, self._next.line, self._variable()
        if section == "semi":
            draft.semicontinuous[column] = line
            return
        draft.integers.add(column)
        if section == "binary":
            draft.lower[column] = max(draft.lower.get(column, 0), 0)
            draft.upper[column] = min(draft.upper.get(column, 1), 1)

    @property
    def _next(self) -> _Token:
        return self._tokens[self._place]

    def _skip(self, kind: str, text: str | None = None) -> str:
        """Take the next token if it is of this kind, and return its text."""
        token = self._tokens[self._place]
        if token.kind != kind or text not in (None, token.text):
            return ""
        self._place += 1
        return token.text

    def _fail(self, wanted: str) -> NoReturn:
        found = "the end of the section" if self.is_at("end") else quoted(self._next.text)
        raise InputError(f"Expected {wanted}, but found {found}.", line=self._next.line)

    def _variable(self) -> int:
        return self._draft.column(self._skip("name") or self._fail("a variable"))

    def _relation(self) -> str:
        text = self._skip("relation") or self._fail("+, −, <=, >= or =")
        return text.strip("=") or "="

    def _sign(self) -> int:
        sign = 1
        while text := self._skip("sign"):
            sign = -sign if text == "-" else sign
        return sign

    def _limit(self) -> float:
        sign, line = self._sign(), self._next.line
        return sign * limit(self._skip("number") or self._fail("a number"), line)

    def _left_side(self) -> list[tuple[str, float]]:
        """Read a limit that comes first, and turn it round."""
        if not (self.is_at("number", "relation") or self.is_at("sign", "number", "relation")):
            return []
        start, value, relation = self._place, self._limit(), self._relation()
        self._sign()
        is_last = self._skip("number") and not (
            self._next.kind in ("name", "mark") and self._next.line == self._tokens[start].line
        )
        self._place = start
        if is_last:  # "0 >= 1" is a constraint without variables
            return []
        self._limit()
        self._relation()
        return [({"<": ">", ">": "<"}.get(relation, relation), value)]

    def _sum(self, row: Row) -> float:
        """Add terms to a row for as long as signs join them, and return their constant."""
        constant, is_first = 0.0, True
        while self._next.kind == "sign" or (
            is_first and self._next.kind not in ("relation", "end")
        ):
            sign, is_first = self._sign(), False
            if self._skip("mark", "["):
                self._products(row, sign)
            elif not (text := self._skip("number")):
                row.terms[self._variable()] += sign
            elif self._skip("mark", "*") or self._next.kind == "name":
                row.terms[self._variable()] += sign * number(text, self._last_line)
            else:
                constant += sign * number(text, self._last_line)
        if self._next.kind == "mark" and self._next.text in "^*":
            self._fail("a linear term, or products within [ and ]")
        return constant

    @property
    def _last_line(self) -> int:
        return self._tokens[self._place - 1].line

    def _products(self, row: Row, sign: int) -> None:
        terms = []
        while not self._skip("mark", "]"):
            value = self._sign() * number(self._skip("number") or "1", self._last_line)
            one = other = self._variable()
            if self._skip("mark", "*"):
                other = self._variable()
            elif not (self._skip("mark", "^") and self._skip("number", "2")):
                self._fail("^2, or * and a variable")
            terms.append((one, other, value))
        divisor = 1
        if self._skip("mark", "/"):
            divisor = int(self._skip("number", "2") or self._fail("2"))
        for one, other, value in terms:
            row.add_product(one, other, sign * value / divisor)
