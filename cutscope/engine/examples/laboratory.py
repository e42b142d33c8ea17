"""Examples of the cutting-plane laboratory."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
