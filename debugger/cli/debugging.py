"""Opens the debugger, with a screen or with `--batch`."""

import gc
import os
import sys

from debugger.cli.batch import ScriptLine, run_batch
from debugger.cli.streams import Progress, say, stdin_descriptor, warn
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.languages.arguments import PipedProgram
from debugger.languages.loading import load
from debugger.languages.registry import LANGUAGES
from engines.errors import SourceError
from engines.textfile import Notify


def open_program(program: str, options: Options, script: list[ScriptLine], batch: bool) -> int:
    _refuse_unwritten_story(program, options)
    return debug(program, options, script, batch)


def open_sample(options: Options, script: list[ScriptLine]) -> int:
    """Lets the user choose one."""
    from debugger.languages.samples import samples_folder

    samples = [sample for language in LANGUAGES for sample in language.samples(samples_folder())]
    if not sys.stdout.isatty():
        say(
            ["Give ldbg a PROGRAM, or try one of its samples:", *(f"  {each.path}  ({each.title})" for each in samples)]
        )
        return 0
    options = _attach_terminal(options, "ldbg")
    from debugger.tui.picker import pick_sample

    sample = pick_sample(samples)
    if sample is None:
        return 0
    return _on_screen(sample.path, options.with_defaults(sample.options), script, "")


def _refuse_unwritten_story(program: str, options: Options) -> None:
    could_be_written = not os.path.lexists(program) and os.path.isdir(os.path.dirname(program) or ".")
    if could_be_written and program.lower().endswith(".txt") and not options.language:
        raise SourceError(f"{program}: no such file", hint=f"to start a story, use 'ldbg write {program}'")


def debug(program: str, options: Options, script: list[ScriptLine], batch: bool, notice: str = "") -> int:
    if batch:
        debuggee = _load(program, options.replace(stdin=stdin_descriptor(unless_terminal=True)), warn)
        return run_batch(debuggee, script)
    if not sys.stdout.isatty():
        _load(program, options, lambda notice: None)
        raise _no_terminal(program)
    return _on_screen(program, _attach_terminal(options, program), script, notice)


def _load(program: str, options: Options, notify: Notify) -> AnyDebuggee:
    with Progress("replaying", "steps") as progress:
        return load(program, options, notify, progress.update)


def _no_terminal(program: str) -> CommandError:
    hint = f"use 'ldbg run {program}' for its results, or --batch with -ex for debugger commands"
    return CommandError("the debugger's screen needs a terminal", hint=hint)


def _attach_terminal(options: Options, program: str) -> Options:
    """Piped stdin becomes the program's input, and the keyboard takes its place."""
    if os.environ.get("TERM") == "dumb":
        raise _no_terminal(program)
    if os.isatty(0):
        return options
    try:
        keyboard = os.open("CONIN$" if sys.platform == "win32" else "/dev/tty", os.O_RDWR)
        piped = os.dup(0)
    except OSError:
        raise _no_terminal(program) from None
    os.dup2(keyboard, 0)
    return options.replace(stdin=piped)


def _on_screen(program: str, options: Options, script: list[ScriptLine], notice: str) -> int:
    # Textual's modules last as long as the process, and searching them for garbage would delay the screen.
    gc.disable()
    from debugger.tui.app import DebuggerApp
    from debugger.tui.notices import Notices

    gc.freeze()
    gc.enable()

    notices = Notices()
    debuggee = _load(program, options, notices)
    if notice:
        notices(notice)
    state_key = debuggee.options.trace or debuggee.path
    if isinstance(program, PipedProgram):
        import zlib

        # All piped programs have one name, and must not get each other's breakpoints.
        state_key += f" {zlib.crc32(program.data):08x}"
    app = DebuggerApp(debuggee, notices, [line.text for line in script], state_key=state_key)
    app.run()
    return app.return_code or 0
