"""Runs a trace's program again, and compares each step with the recorded one."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import msgspec

from debugger.core.debuggee import Recording
from debugger.core.run_loop import Edit, Poll, never_interrupt
from debugger.core.text import shortened
from debugger.traces.encoder import TraceEncoder
from debugger.traces.reader import TraceFile, damaged
from debugger.traces.writer import outcome_of
from engines.errors import InputNeededError, RunError
from engines.numbers import from_text

_WORTH_TWO_CORES = 100_000
_WAIT_SECONDS = 0.02


def replay(file: TraceFile, encoder: TraceEncoder, poll: Poll) -> tuple[Recording, str]:
    """Run the program again beside its trace. Also returns how they differ, if they do."""
    trace = file.trace
    edits = tuple(Edit(edit.step, edit.program, from_text(edit.cell), from_text(edit.value)) for edit in trace.edits)
    end = trace.start.step + len(file.steps)
    try:
        encoder.begin(edits, poll)
    except RunError as error:
        raise damaged(file.path, f"its first edit cannot be made: {error.message}") from None
    try:
        difference = _first_difference(file, encoder, end)
    except (RunError, InputNeededError) as error:
        difference = f"at step {encoder.machine.position + 1}: the replay fails: {error.message}"
    is_whole = trace.outcome.status in ("finished", "error")
    recording = Recording(trace.start.step, end, is_whole, edits)
    return recording, difference and f"replay differs from the trace {difference}"


def _first_difference(file: TraceFile, encoder: TraceEncoder, end: int) -> str:
    trace, machine = file.trace, encoder.machine
    encoder.skip_to(trace.start.step)
    if (start := encoder.start()) != trace.start:
        return _contrast(f"at step {trace.start.step}, where it starts", trace.start, start)
    middle = (start.step + end) // 2
    with _checked_beside(file, encoder, middle, end) as is_rest_same:
        if difference := _step_difference(file, encoder, middle):
            return difference
        if is_rest_same():
            encoder.skip_to(end)
    if difference := _step_difference(file, encoder, end):
        return difference
    if machine.position < end:
        return f"at step {machine.position + 1}: the program has ended, but the trace goes on"
    failure = None
    try:
        for _ in encoder.batches(end + 1 if trace.outcome.status == "error" else end):
            return f"at step {end + 1}: the trace has an error there, but the replay has none"
    except RunError as error:
        failure = error
    theirs_end, ours_end = trace.outcome, outcome_of(encoder, failure)
    is_same_status = theirs_end.status == ours_end.status or (theirs_end.status, ours_end.status) == (
        "limit",
        "interrupted",
    )
    if not is_same_status or (theirs_end.steps, theirs_end.result) != (ours_end.steps, ours_end.result):
        return _contrast(f"at step {end}, in its outcome", theirs_end, ours_end)
    return ""


def _step_difference(file: TraceFile, encoder: TraceEncoder, end: int) -> str:
    json = msgspec.json.Encoder()
    for batch in encoder.batches(end):
        first = batch[0].step - file.trace.start.step - 1
        # Comparing bytes is quicker than reading them, and settles it for a trace that is as it was written.
        if json.encode_lines(batch) == b"\n".join([*file.steps[first : first + len(batch)], b""]):
            continue
        if batch != (recorded := file.decode(first, first + len(batch))):
            theirs, ours = next(pair for pair in zip(recorded, batch, strict=True) if pair[0] != pair[1])
            return _contrast(f"at step {ours.step}", theirs, ours)
    return ""


@contextmanager
def _checked_beside(file: TraceFile, encoder: TraceEncoder, start: int, end: int) -> Iterator[Callable[[], bool]]:
    """Compares the later steps on another core, where forking is safe. If they differ, they are done again."""
    can_fork = sys.platform == "linux" and threading.active_count() == 1 and (os.cpu_count() or 1) > 1
    if not can_fork or len(file.steps) < _WORTH_TWO_CORES:
        yield lambda: False
        return

    def check() -> None:
        is_same = False
        try:
            encoder.poll = never_interrupt
            encoder.debuggee.notify = lambda notice: None
            encoder.skip_to(start)
            is_same = not _step_difference(file, encoder, end) and encoder.machine.position == end
        finally:
            os._exit(0 if is_same else 1)

    def is_same() -> bool:
        while child.is_alive():
            encoder.poll(encoder.machine.position)
            child.join(_WAIT_SECONDS)
        return child.exitcode == 0

    child = multiprocessing.get_context("fork").Process(target=check, daemon=True)
    try:
        child.start()
    except OSError:
        yield lambda: False
        return
    try:
        yield is_same
    finally:
        child.kill()
        child.join()


def _contrast(where: str, recorded: Any, replayed: Any) -> str:
    names = [name for name in recorded.__struct_fields__ if getattr(recorded, name) != getattr(replayed, name)]
    theirs, ours = (
        shortened(msgspec.json.encode(getattr(side, names[0])).decode(), 100) for side in (recorded, replayed)
    )
    return f"{where}: {names[0]} was recorded as {theirs}, but is {ours}"
