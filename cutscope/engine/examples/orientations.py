"""Examples of orientations."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
