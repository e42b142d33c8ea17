"""Examples of network design and flows."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
