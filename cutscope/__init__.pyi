from cutscope.engine.errors import InputError
from cutscope.scripting import Event, Result, methods, problems, solve

__version__: str
__all__ = ["Event", "InputError", "Result", "methods", "problems", "solve"]
