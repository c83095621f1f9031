"""Writes a trace as a stream, one step a line."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import msgspec

from debugger.core.errors import Interrupt
from debugger.core.run_loop import Edit, Poll
from debugger.core.text import counted
from debugger.traces import format
from debugger.traces.encoder import TraceEncoder
from engines.errors import InputNeededError, LdbgError, LimitError, RunError
from engines.limits import NEVER
from engines.numbers import to_text
from engines.textfile import file_name

MAX_TRACE_STEPS = 10_000_000
MAX_TRACE_BYTES = 2_000_000_000
Write = Callable[[bytes], object]


class Window(NamedTuple):
    """The steps after position `start`, up to and including step `end`."""

    start: int = 0
    end: int = NEVER
    includes_failure: bool = False
    """Whether to see if the step after `end` fails."""


class Recorded(NamedTuple):
    steps: int
    outcome: format.Outcome
    cause: LdbgError | Interrupt | None
    """What ended the recording before the end of the run or of the window."""

    def summary(self, path: str) -> str:
        status = self.outcome.status
        how = "before the run's end" if status == "interrupted" else self.outcome.message or status
        return f"recorded {counted(self.steps, 'step')} to {path}, up to step {self.outcome.steps:,}: {how}"


def record(encoder: TraceEncoder, write: Write, window: Window, poll: Poll, edits: Sequence[Edit] = ()) -> Recorded:
    """Whatever ends the run, the JSON is whole."""
    machine, options = encoder.machine, encoder.debuggee.options
    most = options.limits.last_step if options.has_step_limit else MAX_TRACE_STEPS
    encoder.begin(edits, poll)
    cause = _attempt(lambda: encoder.skip_to(window.start))
    start = encoder.start()
    write(b"{" + _members(encoder, _fields(encoder, start, None), late=False) + b',\n"steps":[')

    def write_steps() -> None:
        json, size = msgspec.json.Encoder(), 0
        for batch in encoder.batches(min(window.end + window.includes_failure, start.step + most)):
            lines = json.encode_lines(batch)[:-1].replace(b"\n", b",\n")
            write((b",\n" if size else b"\n") + lines)
            if (size := size + len(lines)) > MAX_TRACE_BYTES:
                raise LimitError(
                    f"the limit of {MAX_TRACE_BYTES // 10**9} GB in a trace was reached",
                    hint="keep a window with --from and --to",
                )
        if machine.position < window.end and not machine.finished:
            raise LimitError(
                f"the limit of {most:,} steps in a trace was reached",
                hint="raise it with --max-steps, or keep a window with --from and --to",
            )

    cause = cause or _attempt(write_steps)
    fields = _fields(encoder, start, cause)
    write(b"\n],\n" + _members(encoder, fields, late=True) + b"}\n")
    return Recorded(machine.position - start.step, fields["outcome"], cause)


def _attempt(work: Callable[[], None]) -> LdbgError | Interrupt | None:
    try:
        work()
    except (RunError, InputNeededError, Interrupt) as cause:
        return cause
    return None


def outcome_of(encoder: TraceEncoder, cause: LdbgError | Interrupt | None) -> format.Outcome:
    steps = encoder.machine.position
    if encoder.machine.finished:
        return format.Outcome("finished", steps, encoder.result())
    if isinstance(cause, RunError):
        return format.Outcome("limit" if isinstance(cause, LimitError) else "error", steps, message=cause.message)
    return format.Outcome("interrupted", steps)


def _fields(encoder: TraceEncoder, start: format.Start, cause: LdbgError | Interrupt | None) -> dict[str, Any]:
    debuggee, limits = encoder.debuggee, encoder.machine.limits
    name = file_name(debuggee.path)
    outcome = outcome_of(encoder, cause)
    outcome.message = outcome.message.encode(errors="replace").decode()
    common = {
        "format": format.FORMAT,
        "version": encoder.version(),
        "source": format.Source(name, debuggee.locations.source(debuggee.name)[1]),
        "limits": format.Limits(int(limits.max_digits), int(limits.max_cells), int(limits.max_memory)),
        "edits": [
            format.Edit(at, program_name, to_text(cell), to_text(value))
            for at, program_name, cell, value in encoder.edits
        ],
        "start": start,
        "outcome": outcome,
    }
    document = encoder.document(common, isinstance(cause, RunError) and cause.spot is not None)
    fields = msgspec.structs.asdict(document)
    del fields["steps"]
    return {"format": format.FORMAT, "version": document.version, "language": debuggee.language} | fields


def _members(encoder: TraceEncoder, fields: dict[str, Any], *, late: bool) -> bytes:
    names = [*encoder.late_fields, "outcome"]
    if not late:
        names = [name for name in fields if name not in names]
    members = [msgspec.json.encode({name: fields[name]})[1:-1] for name in names]
    # The three that say what the file is share its first line.
    return b",\n".join(members if late else [b",".join(members[:3]), *members[3:]])
