"""ldbg, a time-travelling debugger for LODA and Wordy.

The names in `__all__` are the public API, described in docs/python-api.md. All else may change.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from debugger.api import Program, Step, Trace, Write, load, read_trace
    from engines.errors import LdbgError, LimitError, RunError, SourceError

__version__ = "0.1.0"
__all__ = [
    "LdbgError",
    "LimitError",
    "Program",
    "RunError",
    "SourceError",
    "Step",
    "Trace",
    "Write",
    "load",
    "read_trace",
]


def __getattr__(name: str) -> Any:
    # On demand, so that the command line does not pay for importing it.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("engines.errors" if name.endswith("Error") else "debugger.api"), name)
