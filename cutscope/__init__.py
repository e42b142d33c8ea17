"""Cutscope: solve districting and graph problems, and watch the solver work.

The names in ``__all__`` and the module `cutscope.plugin` are public. All else may change.
"""

from importlib import import_module as _import_module

__version__ = "0.1.0.dev0"
__all__ = ["Event", "InputError", "Result", "methods", "problems", "solve"]


# Names are imported on first use, so that importing costs nothing. Their types are in the stub.
def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = "engine.errors" if name == "InputError" else "scripting"
    return getattr(_import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
