"""Examples of quadratic programs on a box."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
