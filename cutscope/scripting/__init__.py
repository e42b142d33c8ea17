"""What `cutscope` offers to scripts.

Importing this must not load the registry: that would find a plug-in half imported, if the plug-in
is what imports it. The command line's modules load it, so they are imported inside functions.
"""

from cutscope.scripting.events import Event
from cutscope.scripting.functions import methods, problems, solve
from cutscope.scripting.results import Result

__all__ = ["Event", "Result", "methods", "problems", "solve"]
