"""Parameter dataclasses that describe themselves, for forms, help texts and ``--set``."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from cutscope.engine.errors import InputError

Value = bool | int | float | str
V = TypeVar("V")
P = TypeVar("P")

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Column:
    """A column of a table parameter. A file may head it by its name or one of its ``aliases``."""

    name: str
    aliases: tuple[str, ...] = ()
    is_number: bool = False
    is_optional: bool = False


@dataclass(frozen=True)
class TableShape:
    """What a table parameter holds. Its value is CSV text, so a project keeps it whole.

    ``generate`` takes an instance whose table is empty, and writes the rows that stand in for it.
    """

    columns: tuple[Column, ...]
    generate: Callable[[Any], str] | None = None


@dataclass(frozen=True)
class Parameter:
    """One setting. Its type is that of its default.

    ``choices`` maps each allowed value to its plain name. A ``percent`` parameter is a
    fraction that forms show as a percentage; an ``advanced`` one is folded away. One that
    ``names_nodes`` is a list with commas between, which a form can fill from the selection.
    A real number with both limits may have a ``slider``, and a text may be a ``table``.
    """

    name: str
    default: Value
    label: str
    help: str
    minimum: float | None = None
    maximum: float | None = None
    choices: Mapping[str, str] | None = None
    percent: bool = False
    advanced: bool = False
    names_nodes: bool = False
    slider: bool = False
    table: TableShape | None = None

    def parse(self, given: object) -> Value:
        """Return ``given``, a value or its text, as a valid value of this parameter."""
        text = str(given).strip()
        if isinstance(self.default, bool):
            if text.lower() not in _TRUTH:
                raise InputError(f"{self.name} must be true or false, not {text!r}.")
            return _TRUTH[text.lower()]
        if not isinstance(self.default, str):
            return self._parse_number(text)
        if self.choices is None:
            return text
        choice = text.lower().replace("_", "-")
        if choice not in self.choices:
            raise InputError(f"{self.name} must be one of {', '.join(self.choices)}, not {text!r}.")
        return choice

    def _parse_number(self, text: str) -> int | float:
        whole = isinstance(self.default, int)
        try:
            if self.percent and text.endswith("%"):
                number = float(text[:-1]) / 100
            else:
                number = int(text) if whole else float(text)
            finite = math.isfinite(number)
        except (ValueError, OverflowError):
            finite = False
        if not finite:
            kind = "a whole number" if whole else "a number"
            raise InputError(f"{self.name} must be {kind}, not {text!r}.")
        if self.minimum is not None and number < self.minimum:
            raise InputError(f"{self.name} must be at least {self.minimum}, not {text}.")
        if self.maximum is not None and number > self.maximum:
            hint = " It is a fraction: 0.02 means 2%." if self.percent else ""
            raise InputError(f"{self.name} must be at most {self.maximum}, not {text}.{hint}")
        return number


@dataclass(frozen=True)
class NoParameters:
    """The parameters of something that has none."""


def parameter(default: V, label: str, help_text: str, **details: Any) -> V:
    """Declare a dataclass field; ``details`` are the optional fields of `Parameter`."""
    metadata = {"label": label, "help": help_text, **details}
    return dataclasses.field(default=default, metadata=metadata)


def inherited(owner: Any, name: str, default: V) -> V:
    """Declare a base class's field again, with another default."""
    metadata = next(field.metadata for field in dataclasses.fields(owner) if field.name == name)
    return dataclasses.field(default=default, metadata=metadata)


def parameters_of(owner: Any) -> tuple[Parameter, ...]:
    """Describe the fields of a parameter dataclass."""
    return tuple(
        Parameter(field.name, cast(Value, field.default), **field.metadata)
        for field in dataclasses.fields(owner)
    )


def build(owner: type[P], values: Mapping[str, object]) -> P:
    """Make a parameter dataclass from those of ``values`` that it declares, checking each."""
    given = [known for known in parameters_of(owner) if known.name in values]
    return owner(**{known.name: known.parse(values[known.name]) for known in given})


def reject_unknown(values: Mapping[str, object], *owners: type) -> None:
    """Refuse a name that none of the parameter dataclasses declares."""
    names = [known.name for owner in owners for known in parameters_of(owner)]
    for name in values:
        if name not in names:
            hint = f"Known: {', '.join(names)}." if names else "None can be set here."
            raise InputError(f"There is no parameter {name!r}. {hint}")
