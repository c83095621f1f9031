"""What the command line does differently on Windows, whose shells leave `*`, `?` and `~` to the program."""

import errno
import os
import sys

import click

from engines.errors import SourceError, quoted

IS_WINDOWS = sys.platform == "win32"


def is_closed_pipe(error: OSError) -> bool:
    """Windows reports a write to a pipe with no reader as EINVAL. With a file's name, EINVAL means a bad name."""
    return isinstance(error, BrokenPipeError) or (IS_WINDOWS and error.errno == errno.EINVAL and not error.filename)


def expand_paths(command: click.Command, words: list[str]) -> list[str]:
    """The words of a subcommand, with its paths expanded. Other words, such as `-ex "print 2*n"`, stay as they are."""
    if not IS_WINDOWS:
        return words
    options = [each for each in command.params if isinstance(each, click.Option) and not each.is_flag]
    value_types = {name: option.type for option in options for name in option.opts}
    expanded: list[str] = []
    rest = iter(words)
    for word in rest:
        if word == "--":
            expanded += [word, *(path for pattern in rest for path in _matches(pattern))]
        elif not word.startswith("-"):
            expanded += _matches(word)
        elif word in value_types and (value := next(rest, None)) is not None:
            expanded += [word, _only_match(word, value) if isinstance(value_types[word], click.Path) else value]
        else:
            expanded.append(word)
    return expanded


def _matches(pattern: str) -> list[str]:
    from glob import glob

    path = os.path.expanduser(pattern) if pattern[:2] in ("~", "~/", "~\\") else pattern
    drive, rest = os.path.splitdrive(path)
    if "*" not in rest and "?" not in rest:
        return [path]
    # Brackets are ordinary characters of a name on Windows.
    found = sorted(glob(drive + rest.replace("[", "[[]"), recursive=True))
    if not found:
        raise SourceError(f"no file matches {quoted(pattern)}")
    return [os.path.join(os.curdir, each) if each.startswith("-") else each for each in found]


def _only_match(option: str, pattern: str) -> str:
    first, *others = _matches(pattern)
    if others:
        raise click.UsageError(f"{option} takes one path, but {quoted(pattern)} matches {1 + len(others):,}")
    return first
