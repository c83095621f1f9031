"""Reads a trace, and compares it with a replay. Nothing in it is run as code or used as a path."""

import gzip
import zlib
from collections.abc import Callable, Iterator
from io import BytesIO
from typing import NamedTuple

import msgspec

from debugger.core.subject import Recording
from debugger.core.text import shortened
from debugger.core.timeline import Edit
from debugger.traces import format
from debugger.traces.scribe import BATCH_STEPS, Scribe
from debugger.traces.writer import MAX_TRACE_BYTES, outcome_of
from engines.errors import InputNeededError, RunError, SourceError, quoted
from engines.numbers import from_text
from engines.textfile import read_bytes, wide_encoding


class TraceFile(NamedTuple):
    """`trace.steps` is empty: the steps stay as JSON until they are needed, to spare memory."""

    path: str
    language: str
    trace: format.AnyTrace
    steps: list[msgspec.Raw]

    def decode(self, start: int, stop: int) -> list[format.AnyStep]:
        """Raises `SourceError`."""
        step_type = format.STEP_TYPES[self.language]
        decoder = msgspec.json.Decoder(step_type)
        steps = []
        try:
            for raw in self.steps[start:stop]:
                steps.append(decoder.decode(raw))
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise _damaged(self.path, f"entry {start + len(steps) + 1} of its steps: {error}") from None
        return steps

    def entries(self) -> Iterator[format.AnyStep]:
        for start in range(0, len(self.steps), BATCH_STEPS):
            yield from self.decode(start, start + BATCH_STEPS)


def _damaged(path: str, detail: object) -> SourceError:
    return SourceError(f"{path} is a damaged trace: {shortened(str(detail), 200)}")


def _truncated(path: str) -> SourceError:
    return SourceError(f"{path} is truncated: it ends before its JSON does", hint="copy or record it again")


def _foreign(path: str, what: str) -> SourceError:
    return SourceError(f"{path} is not an ldbg trace: {what}", hint="traces are made by 'ldbg record'")


def _json_bytes(path: str, data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        try:
            with gzip.GzipFile(fileobj=BytesIO(data)) as packed:
                pieces, size = [], 0
                while piece := packed.read(1 << 24):
                    pieces.append(piece)
                    if (size := size + len(piece)) > 2 * MAX_TRACE_BYTES:
                        raise SourceError(f"{path} unpacks to far more than the limit of {MAX_TRACE_BYTES // 10**9} GB")
        except EOFError:
            raise _truncated(path) from None
        except (OSError, zlib.error) as error:
            raise _damaged(path, error) from None
        data = b"".join(pieces)
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    return data.removeprefix(b"\xef\xbb\xbf")


def _members(path: str, data: bytes) -> dict[str, msgspec.Raw]:
    data = _json_bytes(path, data)
    if not data or data.isspace():
        raise SourceError(f"{path} is empty, so it is truncated or no trace")
    try:
        return msgspec.json.decode(data, type=dict[str, msgspec.Raw])
    except msgspec.ValidationError:
        raise _foreign(path, "it is not a JSON object") from None
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        if "truncated" in str(error):
            raise _truncated(path) from None
        if format.FORMAT.encode() in data:
            raise _damaged(path, error) from None
        raise _foreign(path, "it is not valid JSON") from None


def read_trace_file(path: str, data: bytes | None = None) -> TraceFile:
    """Raises `SourceError`, which says whether the file is truncated, foreign, newer or damaged."""
    members = _members(path, read_bytes(path) if data is None else data)
    try:
        name, version, language = (
            msgspec.json.decode(members.get(key, b"null")) for key in ("format", "version", "language")
        )
        if name != format.FORMAT:
            raise _foreign(path, f'it has no "format": "{format.FORMAT}"')
        if isinstance(version, int) and version > format.VERSION:
            raise SourceError(
                f"{path} is a trace of version {version}, newer than the version {format.VERSION} that this ldbg reads",
                hint="upgrade ldbg",
            )
        if not isinstance(language, str) or language not in format.STEP_TYPES:
            raise SourceError(f"{path} is a trace of a language that this ldbg lacks: {quoted(str(language))}")
        if "steps" not in members:
            raise _damaged(path, "it has no steps")
        steps = msgspec.json.decode(members["steps"], type=list[msgspec.Raw])
        # Not strict, as some tools write a large integer as 1e+18.
        trace = msgspec.json.decode(msgspec.json.encode(members | {"steps": []}), type=format.AnyTrace, strict=False)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise _damaged(path, error) from None
    return TraceFile(path, language, trace, steps)


def replay(file: TraceFile, scribe: Scribe, poll: Callable[[int], None]) -> tuple[Recording, str]:
    """Run the program again beside its trace. Also returns how they differ, if they do."""
    trace = file.trace
    edits = tuple(Edit(edit.step, edit.program, from_text(edit.cell), from_text(edit.value)) for edit in trace.edits)
    end = trace.start.step + len(file.steps)
    try:
        scribe.begin(edits, poll)
    except RunError as error:
        raise _damaged(file.path, f"its first edit cannot be made: {error.message}") from None
    try:
        difference = _first_difference(file, scribe, end)
    except (RunError, InputNeededError) as error:
        difference = f"at step {scribe.machine.position + 1}: the replay fails: {error.message}"
    is_whole = trace.outcome.status in ("finished", "error")
    recording = Recording(trace.start.step, end, is_whole, edits)
    return recording, difference and f"replay differs from the trace {difference}"


def _first_difference(file: TraceFile, scribe: Scribe, end: int) -> str:
    trace, machine = file.trace, scribe.machine
    scribe.skip_to(trace.start.step)
    if (start := scribe.start()) != trace.start:
        return _contrast(f"at step {trace.start.step}, where it starts", trace.start, start)
    encoder = msgspec.json.Encoder()
    for batch in scribe.batches(end):
        first = batch[0].step - start.step - 1
        # Comparing bytes is quicker than reading them, and settles it for a trace that is as it was written.
        if encoder.encode_lines(batch) == b"\n".join([*file.steps[first : first + len(batch)], b""]):
            continue
        if batch != (recorded := file.decode(first, first + len(batch))):
            theirs, ours = next(pair for pair in zip(recorded, batch, strict=True) if pair[0] != pair[1])
            return _contrast(f"at step {ours.step}", theirs, ours)
    if machine.position < end:
        return f"at step {machine.position + 1}: the program has ended, but the trace goes on"
    failure = None
    try:
        for _ in scribe.batches(end + 1 if trace.outcome.status == "error" else end):
            return f"at step {end + 1}: the trace has an error there, but the replay has none"
    except RunError as error:
        failure = error
    theirs_end, ours_end = trace.outcome, outcome_of(scribe, failure)
    is_same_status = theirs_end.status == ours_end.status or (theirs_end.status, ours_end.status) == (
        "limit",
        "interrupted",
    )
    if not is_same_status or (theirs_end.steps, theirs_end.result) != (ours_end.steps, ours_end.result):
        return _contrast(f"at step {end}, in its outcome", theirs_end, ours_end)
    return ""


def _contrast(where: str, recorded: msgspec.Struct, replayed: msgspec.Struct) -> str:
    names = [name for name in recorded.__struct_fields__ if getattr(recorded, name) != getattr(replayed, name)]
    theirs, ours = (
        shortened(msgspec.json.encode(getattr(side, names[0])).decode(), 100) for side in (recorded, replayed)
    )
    return f"{where}: {names[0]} was recorded as {theirs}, but is {ours}"
