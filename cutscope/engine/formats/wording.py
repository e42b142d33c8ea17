"""Small phrases for notes and messages."""

from collections.abc import Iterable, Sequence

_MOST_LISTED = 12
_LONGEST_QUOTE = 60


def counted(count: int, noun: str) -> str:
    """Write a count with its noun: "1 row", "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = _MOST_LISTED) -> str:
    """Join names with commas, cutting a long list short."""
    every = list(names)
    rest = len(every) - most
    return ", ".join(every[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def all_of(items: Sequence[str]) -> str:
    """Write "a, b and c", and cut a long list short."""
    return f"{listed(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def quoted(value: object) -> str:
    """Quote a piece of a file, cutting a long one short."""
    text = str(value).strip()
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…")


def distance_text(metres: float) -> str:
    """Write a distance in the unit that suits it."""
    if metres < 1000:
        return f"{metres:.0f} m"
    return f"{metres / 1000:,.{1 if metres < 100_000 else 0}f} km"


def share_text(fraction: float) -> str:
    """Write a share that the user has set as a percentage, with the digits that it was given."""
    return f"{100 * fraction:g}%"
