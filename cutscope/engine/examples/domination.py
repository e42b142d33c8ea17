"""Examples of dominating sets."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
