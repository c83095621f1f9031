"""From a PROGRAM argument to a `Debuggee`: finds the file, and decides on its language."""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING

from debugger.core.debuggee import AnyDebuggee
from debugger.core.options import SIZE_LIMITS, Options
from debugger.core.run_loop import Poll, never_interrupt
from debugger.languages.arguments import PipedProgram, read_source
from debugger.languages.language import Language
from debugger.languages.registry import LANGUAGES, extensions, language_of, syntaxes
from engines.errors import SourceError
from engines.limits import MAX_SOURCE_BYTES, Limits
from engines.textfile import Notify, decode_text, wide_encoding

if TYPE_CHECKING:
    from debugger.traces.encoder import Echo, TraceEncoder
    from debugger.traces.reader import TraceFile

_TRACE = rb'(?s)\s*\{.*?"format"\s*:\s*"ldbg-trace"'


def load(program: str, options: Options, notify: Notify, poll: Poll = never_interrupt) -> AnyDebuggee:
    """Raises `SourceError`, or `CommandError` for an option that does not fit the program."""
    path = find_program(program, options)
    data = read_source(path)
    if isinstance(path, PipedProgram):
        options = options.replace(stdin=None)
    if not options.language and is_trace(path, data):
        return _load_trace(str(path), _if_whole(data), options, notify, poll)
    text = decode_text(data, path, options.encoding, notify)
    syntax = options.language or _detected_syntax(text, path, notify)
    language = _language_with(syntax)
    _check_foreign_options(language, path, options, notify)
    return language.load(text, str(path), options.replace(language=syntax), notify)


def _if_whole(data: bytes) -> bytes | None:
    """None if the file must be read again, which a pipe cannot be."""
    return data if len(data) <= MAX_SOURCE_BYTES else None


def find_program(program: str, options: Options) -> str:
    """The file that a name such as an A-number stands for; anything else is a path already."""
    if os.path.isfile(program):
        return program
    return next(filter(None, (language.find_program(program, options) for language in LANGUAGES)), program)


def guess_language(program: str) -> Language | None:
    """The language that `load` would choose; None for a pipe, or a file that cannot be read."""
    if not (isinstance(program, PipedProgram) or os.path.isfile(program)):
        return next((language for language in LANGUAGES if _is_name_in(language, program)), None)
    try:
        data = read_source(program)
        if is_trace(program, data):
            name = read_trace(program, _if_whole(data)).language
            return next(language for language in LANGUAGES if language.name == name)
        return _language_with(_detected_syntax(decode_text(data, program), program, lambda notice: None))
    except SourceError:
        return None


def _is_name_in(language: Language, name: str) -> bool:
    try:
        return language.find_program(name, Options()) is not None
    except SourceError:
        # The name is the language's, though its file may lie in a folder that only an option names.
        return True


def _language_with(syntax: str | None) -> Language:
    return syntaxes()[syntax] if syntax else next(language for language in LANGUAGES if language.is_fallback)


def _syntax_by_extension(path: str) -> str | None:
    return extensions().get(os.path.splitext(path)[1].lower())


def _detected_syntax(text: str, path: str, notify: Notify) -> str | None:
    """None leaves it to the fallback language, which may then decide anew at each reload."""
    named = _syntax_by_extension(path)
    if named is None:
        return next(filter(None, (language.recognise(text) for language in LANGUAGES)), None)
    owner = _language_with(named)
    rivals = [language for language in LANGUAGES if language.misnamed_notice and language is not owner]
    for rival in rivals if rivals and not owner.recognise(text) else ():
        if syntax := rival.recognise(text):
            notify(f"{path} {rival.misnamed_notice}")
            return syntax
    return named


def is_trace(path: str, data: bytes) -> bool:
    """Whether a file is to be read as a trace, by its name or its start."""
    if isinstance(path, PipedProgram) and data.startswith(b"\x1f\x8b"):
        return True
    if not path.lower().endswith((".json", ".gz")):
        return not _syntax_by_extension(path) and bool(re.match(_TRACE, data))
    text = data.decode(wide_encoding(data) or "utf-8", "replace").removeprefix("\ufeff")
    return not any(language.recognise(text) for language in LANGUAGES if language.misnamed_notice)


def _check_foreign_options(language: Language, path: str, options: Options, notify: Notify) -> None:
    for other in LANGUAGES:
        for option in other.options if other is not language else ():
            problem = f"{option.flag} is for {other.title}, and {path} is read as {language.title}"
            if option.elsewhere == "refused" and options[option] != option.default:
                raise SourceError(problem, hint=language.options_hint if option.subcommands != ("run",) else "")
            if option.elsewhere == "noted" and options[option]:
                notify(problem)


def read_trace(path: str, data: bytes | None = None) -> TraceFile:
    """A trace of any language. Raises `SourceError`."""
    from debugger.traces.reader import read_trace_file

    return read_trace_file(path, {language.name: language.traces for language in LANGUAGES}, data)


def trace_encoder(debuggee: AnyDebuggee, echo: Echo | None = None) -> TraceEncoder:
    """An encoder for a new run of the debuggee. `echo` gets the program's output."""
    return language_of(debuggee).traces.get().encoder(debuggee, echo)


def _load_trace(path: str, data: bytes | None, options: Options, notify: Notify, poll: Poll) -> AnyDebuggee:
    from debugger.traces.replay import replay

    file = read_trace(path, data)
    language = next(language for language in LANGUAGES if language.name == file.language)
    _check_foreign_options(language, path, options, notify)
    limits = options.limits
    for name in SIZE_LIMITS:
        # The trace's limits are those under which it replays, but the user may raise them.
        recorded, given = getattr(file.trace.limits, name), getattr(limits, name)
        is_chosen = name in options.named_limits or given != getattr(Limits(), name)
        limits = limits._replace(**{name: max(recorded, given) if is_chosen else recorded})
    traces = language.traces.get()
    debuggee = traces.load(file.trace, options.replace(limits=limits, trace=path, stdin=None, encoding=None), notify)
    debuggee.recording, difference = replay(file, trace_encoder(debuggee), poll)
    given_names = frozenset(option.name for option in language.options if options[option] != option.default)
    debuggee.options = debuggee.options.replace(difference=difference, given_with_trace=given_names)
    if difference:
        notify(f"{path}: {difference}")
    return traces.with_options(debuggee, options)
