"""The options that shape the workload."""

import argparse
from typing import Any

from cutscope.engine.errors import InputError
from cutscope.engine.formats.numbers import to_number
from cutscope.engine.formats.wording import quoted
from cutscope.engine.maps.shaping import (
    DATE_ORDERS,
    RADIUS,
    Shaping,
    parse_hours,
    parse_period,
    parse_weekdays,
)

_ALL = "all"
# The field of `Shaping`, its flag, and the flag's value and help.
_OPTIONS = (
    ("first_day", "--from", "DATE", "count incidents from this year, month or day: 2024-03-31"),
    ("last_day", "--to", "DATE", "count them up to and including this one"),
    ("hours", "--hours", "H-H", "count them in these hours: 22-6 is 22:00 to 05:59"),
    ("weekdays", "--weekdays", "DAYS", "count them on these days, such as mon-fri or sat,sun"),
    ("categories", "--category", "NAME", "count only this category; may be repeated"),
    ("category_weights", "--category-weight", "NAME=W", "count it W times; may be repeated"),
    ("radius", "--radius", "METRES", f"how far an incident reaches (default: {RADIUS:g})"),
    ("length_share", "--length-share", "SHARE", "the share of street length, from 0 to 1"),
    ("date_order", "--date-order", "|".join(DATE_ORDERS), "how to read a doubtful 03/04/2024"),
)
_REPEATABLE = ("categories", "category_weights")


def add_shaping(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    group = parser.add_argument_group(
        "workload options", "These apply to --incidents, or to the incidents of a project."
    )
    for field, flag, metavar, help_text in _OPTIONS:
        action = "append" if field in _REPEATABLE else "store"
        group.add_argument(flag, dest=field, metavar=metavar, action=action, help=help_text)


def shaping_changes(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the fields of `Shaping` that the options set."""
    changes = {}
    for field, flag, _, _ in _OPTIONS:
        if (given := getattr(arguments, field, None)) is not None:
            try:
                changes[field] = _value(field, given)
                Shaping(**changes)  # refuses a bad value before any file is read
            except InputError as error:
                raise InputError(f"{flag}: {error.cause}") from error
    return changes


def _value(field: str, given: Any) -> Any:
    match field:
        case "categories":
            return tuple(given)
        case "category_weights":
            return tuple(map(_category_weight, given))
        case "radius":
            return to_number(given.strip().removesuffix("m"))
        case "length_share":
            return to_number(given.strip().removesuffix("%")) / (100 if "%" in given else 1)
        case "date_order":
            return given.strip().lower()
    if given.strip().lower() == _ALL:  # lifts a filter that a project has saved
        return None
    if field in ("first_day", "last_day"):
        return parse_period(given)[field == "last_day"]
    return parse_hours(given) if field == "hours" else parse_weekdays(given)


def _category_weight(text: str) -> tuple[str, float]:
    name, equals, weight = text.rpartition("=")
    if not equals:
        raise InputError(f"{quoted(text)} is not of the form NAME=WEIGHT.")
    return name, to_number(weight)
