"""Reads the plainest lines of `run` and `debug` without click, whose import would be a third of a short run.

It follows the rule of the compiled tiers: wherever there might be help to give, an error to report or a second reading,
it hands over to click. A property test holds the two to the same results.
"""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from debugger.cli.flags import SCRIPT, STEPS, Flag, IntegerForm, program_flags, take_options
from debugger.languages.registry import LANGUAGES, syntaxes

_EXPANDED = frozenset("*?~")
"""On Windows, the program has to expand these in a path."""


def read_plain(arguments: Sequence[str]) -> Callable[[], int] | None:
    """What the command line asks for, or None to leave it to click."""
    if not arguments or "_LDBG_COMPLETE" in os.environ:
        return None
    # A word of letters may be a subcommand, or a slip for one.
    subcommand, *words = arguments if arguments[0].isalpha() else ["debug", *arguments]
    if subcommand not in ("run", "debug") or any(subcommand in each.joined_subcommands for each in LANGUAGES):
        return None
    try:
        program, given = _read(words, [*([STEPS] if subcommand == "run" else SCRIPT), *program_flags(subcommand)])
    except ValueError:
        return None
    options = take_options(subcommand, given)
    if subcommand == "run":
        from debugger.cli.running import run_program

        return partial(run_program, program, given["steps"], options)
    from debugger.cli.batch import ScriptLine
    from debugger.cli.debugging import open_program

    return partial(open_program, program, options, [ScriptLine(text, "") for text in given["commands"]], given["batch"])


def _read(words: Sequence[str], flags: Sequence[Flag]) -> tuple[str, dict[str, Any]]:
    """The program, and each flag's value as click would give it. Raises `ValueError` to hand over."""
    by_name = {name: flag for flag in flags for name in flag.names}
    given: dict[str, Any] = {flag.key: _default(flag) for flag in flags}
    programs, rest = [], iter(words)
    for word in rest:
        if (flag := by_name.get(word)) is None:
            programs.append(_path(word))
        elif flag.kind == "flag":
            given[flag.key] = True
        elif (text := next(rest, None)) is None:
            raise ValueError(word)
        elif isinstance(given[flag.key], tuple):
            given[flag.key] += (_value(flag, text),)
        else:
            given[flag.key] = _value(flag, text)
    (program,) = programs
    return program, given


def _default(flag: Flag) -> object:
    return False if flag.kind == "flag" else () if flag.kind in ("texts", "files", "folders") else None


def _value(flag: Flag, text: str) -> object:
    if isinstance(flag.kind, IntegerForm):
        return flag.kind.read(text)
    if flag.kind in ("text", "texts") or (flag.kind == "language" and text in syntaxes()):
        return text
    if flag.kind == "file" or (flag.kind == "folders" and os.path.isdir(text) and os.access(text, os.R_OK)):
        return _path(text)
    raise ValueError(text)


def _path(word: str) -> str:
    if word.startswith("-") or not word or not _EXPANDED.isdisjoint(word):
        raise ValueError(word)
    return word
