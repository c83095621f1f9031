"""From a PROGRAM argument to a `Debuggee`."""

import os
import re
from importlib import import_module
from typing import Any

from debugger.core.debuggee import AnyDebuggee, Options
from debugger.core.run_loop import Poll, never_interrupt
from engines.errors import SourceError
from engines.limits import MAX_SOURCE_BYTES, Limits
from engines.loda.library import Library, search_path
from engines.loda.parser import looks_like_loda
from engines.loda.program import a_number
from engines.textfile import Notify, decode_text, read_bytes, wide_encoding

LANGUAGES = {"loda": "loda", "wordy": "wordy", "pseudocode": "wordy"}
"""The values of `--language`, and the adapter for each."""
_BY_EXTENSION = {".asm": "loda", ".wordy": "pseudocode"}
_TRACE = re.compile(rb'(?s)\s*\{.*?"format"\s*:\s*"ldbg-trace"')
SIZE_LIMITS = ("max_digits", "max_cells", "max_memory")


class _ChosenLimit(int):
    """A limit that the user named. It raises a trace's own limit even if it equals the default."""


def chosen_limits(max_steps: int | None, **sizes: int | None) -> Limits:
    """Limits from the user's choice of `SIZE_LIMITS`, in which None leaves one to the default or to the trace."""
    return Limits(max_steps, **{name: _ChosenLimit(size) for name, size in sizes.items() if size is not None})


def _adapter(language: str) -> Any:
    """Each has `from_text` and `from_trace`. Only the one in use is imported, for a quick start."""
    return import_module(f"debugger.languages.{LANGUAGES[language]}.debuggee")


def load(program: str, options: Options, notify: Notify, poll: Poll = never_interrupt) -> AnyDebuggee:
    """Raises `SourceError`, or `CommandError` for an option that does not fit the program."""
    path = find_program(program, options)
    data = read_bytes(path, MAX_SOURCE_BYTES + 1)
    named = _BY_EXTENSION.get(os.path.splitext(path)[1].lower())
    if not (options.language or named) and _is_trace(path, data):
        # A pipe can be read only once.
        return _load_trace(path, data if len(data) <= MAX_SOURCE_BYTES else None, options, notify, poll)
    text = decode_text(data, path, options.encoding, notify)
    language = options.language or _detected_language(text, named)
    if named == "loda" and not options.language and language == "pseudocode":
        notify(f"{path} holds only Wordy's instruction names and integers, so it is read as pseudocode")
    adapter = _adapter(language or "wordy")
    debuggee: AnyDebuggee = adapter.from_text(text, path, options._replace(language=language), notify)
    return debuggee


def _is_trace(path: str, data: bytes) -> bool:
    if path.lower().endswith((".json", ".gz")):
        return not _is_pseudocode(data.decode(wide_encoding(data) or "utf-8", "replace").removeprefix("\ufeff"))
    return bool(_TRACE.match(data))


def _is_pseudocode(text: str) -> bool:
    from engines.wordy.pseudocode import is_pseudocode  # LODA starts sooner without it

    return is_pseudocode(text)


def _detected_language(text: str, named: str | None) -> str | None:
    """None for any other text: it is prose, but unlike `--language wordy` may be pseudocode when it is reloaded."""
    if named != "pseudocode" and looks_like_loda(text):
        return "loda"
    return "pseudocode" if named == "pseudocode" or _is_pseudocode(text) else named


def find_program(program: str, options: Options) -> str:
    """The file that an A-number stands for; anything else is a path already."""
    number = a_number(program)
    if number is None or os.path.isfile(program):
        return program
    library = Library(search_path(options.programs, beside=""))
    if path := library.locate(number):
        return path
    missing = library.not_found(number)
    raise SourceError(missing.message, hint=missing.hint)


def _load_trace(path: str, data: bytes | None, options: Options, notify: Notify, poll: Poll) -> AnyDebuggee:
    from debugger.traces.reader import read_trace_file
    from debugger.traces.replay import replay

    file = read_trace_file(path, data)
    limits = options.limits
    for name in SIZE_LIMITS:
        # The trace's limits are those under which it replays, but the user may raise them.
        recorded, given = getattr(file.trace.limits, name), getattr(limits, name)
        is_chosen = isinstance(given, _ChosenLimit) or given != getattr(Limits(), name)
        limits = limits._replace(**{name: max(recorded, given) if is_chosen else recorded})
    kept = Options(against=options.against, limits=limits, has_step_limit=options.has_step_limit, trace=path)
    debuggee: AnyDebuggee = _adapter(file.language).from_trace(file.trace, kept, notify)
    debuggee.recording, difference = replay(file, debuggee.trace_encoder(), poll)
    debuggee.options = debuggee.options._replace(difference=difference)
    if difference:
        notify(f"{path}: {difference}")
    return debuggee if options.n is None else debuggee.with_n(options.n)
