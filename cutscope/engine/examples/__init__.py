"""The examples that open without a file or a network."""

from cutscope.engine.examples import (
    boxqp,
    cliques,
    cuts,
    domination,
    laboratory,
    medians,
    networks,
    orientations,
    partitions,
    separators,
    stable_sets,
)
from cutscope.engine.examples.example import Example

__all__ = ["EXAMPLES", "Example"]

_TOPICS = (
    partitions,
    medians,
    domination,
    separators,
    cuts,
    stable_sets,
    cliques,
    boxqp,
    orientations,
    networks,
    laboratory,
)
#: The answers first and the lessons after them. The first is what a new user sees.
EXAMPLES: tuple[Example, ...] = tuple(
    sorted((e for topic in _TOPICS for e in topic.EXAMPLES), key=lambda e: e.is_lesson)
)
