"""The file that a trace is written to. It takes the place of nothing but another trace or an empty file."""

import gzip
import os
from collections.abc import Iterator
from contextlib import contextmanager

from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.files import replacing
from debugger.traces.reader import is_trace
from debugger.traces.writer import Write


def _check_replaceable(path: str, debuggee: AnyDebuggee, extensions: tuple[str, ...]) -> None:
    if not os.path.isfile(path):
        return
    target, options = os.stat(path), debuggee.options
    needed = [file for file in (*debuggee.files(), options.trace, options.stdin) if file is not None]
    if any(os.path.exists(file) and os.path.samestat(target, os.stat(file)) for file in needed):
        raise CommandError(f"the trace would overwrite {path}, which this run reads", hint="name another file")
    has_worth = target.st_size > 0 or path.lower().endswith(extensions)
    if has_worth and not is_trace(path):
        raise CommandError(f"the trace would overwrite {path}, which is no trace", hint="name a new .json file")
    if not os.access(path, os.W_OK):
        raise CommandError(f"the trace would overwrite {path}, which is read-only", hint="name another file")


@contextmanager
def trace_file(path: str, debuggee: AnyDebuggee, extensions: tuple[str, ...]) -> Iterator[Write]:
    """Raises `CommandError` if the file cannot be written whole; what was there then stays.

    A file with one of `extensions` is a program, and is kept even if it is empty.
    """
    try:
        _check_replaceable(path, debuggee, extensions)
        with replacing(path) as file:
            if path.lower().endswith(".gz"):
                # With no name and no time in it, the same run gives the same bytes.
                with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as packed:
                    yield packed.write
            else:
                yield file.write
            # Recording can take minutes, in which another file may have been saved under this name.
            _check_replaceable(path, debuggee, extensions)
    except OSError as error:
        raise CommandError(f"cannot write {path}: {error.strerror}", hint="nothing was changed") from None
