"""Examples of cliques."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
