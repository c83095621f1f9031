"""The description of a language: everything that common code knows about it.

Every start of ldbg imports every description, so a description imports nothing heavy, and names its parts lazily.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from debugger.core.lazy import Lazy
from debugger.core.options import Option, Options

if TYPE_CHECKING:
    from pathlib import Path

    from debugger.analysis.origins import Origin
    from debugger.analysis.profile import Profiler
    from debugger.core.debuggee import AnyDebuggee
    from debugger.core.run_loop import Poll
    from debugger.core.session import Session
    from debugger.languages.commands import LanguageCommands
    from debugger.languages.samples import Sample
    from debugger.traces.language import LanguageTraces
    from engines.textfile import Notify


class Language(NamedTuple):
    name: str
    """Its name in traces and in the Python API. Its debuggees hold the same in `language`."""
    title: str
    """Its name for users."""

    # Loading
    syntaxes: Mapping[str, tuple[str, ...]]
    """Its values of `--language`, each with the file extensions that mean it."""
    load: Callable[[str, str, Options, Notify], AnyDebuggee]
    """From a file's text and path to a debuggee. Raises `SourceError`."""

    # What it can do
    run: Callable[[AnyDebuggee, Callable[[bytes], object], Poll, bool], None]
    """`ldbg run`: writes the results, or if asked the step counts. Raises `RunError` after all that came before it."""
    origin: Callable[[Session, int, int], Origin]
    """`why`: where the value of a cell in a frame came from."""
    profiler: Callable[[AnyDebuggee, bool], Profiler]
    """A machine that counts its steps. Unless it may read more input, it is safe in a thread of its own."""
    commands: Lazy[LanguageCommands]
    traces: Lazy[LanguageTraces]
    screen: Lazy[Any]
    """Its `tui.language.LanguageScreen`."""

    # What it may add
    options: tuple[Option[Any], ...] = ()
    options_hint: str = ""
    """What to tell a user whose option was refused because it is another language's."""
    recognise: Callable[[str], str | None] = lambda text: None
    """The syntax that a text is plainly written in, if any."""
    misnamed_notice: str = ""
    """If set, what it recognises is its own even with another language's extension, and the user is told this."""
    is_fallback: bool = False
    """Whether it takes any text that no language recognises. One language does."""
    find_program: Callable[[str, Options], str | None] = lambda name, options: None
    """The file that a name stands for, if it is one of this language's names. Raises `SourceError`."""
    samples: Callable[[Path], list[Sample]] = lambda folder: []
    """Its programs in the folder of samples, in the order to offer them."""
    subcommands: Mapping[str, Lazy[Any]] = {}
    """The click commands that it adds to `ldbg`, by name."""
    joined_subcommands: Mapping[str, Lazy[Any]] = {}
    """Its own form of another language's subcommand, run when `--language` or the first path names this one."""
