"""Examples of placing stations."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
