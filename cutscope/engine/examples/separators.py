"""Examples of k-separators."""

from cutscope.engine.examples.example import Example

EXAMPLES: tuple[Example, ...] = ()
