"""Wordy steps and state in words."""

from collections.abc import Iterator

from debugger.core.text import counted, table
from debugger.core.timeline import Timeline
from engines.numbers import brief
from engines.wordy.events import Completion, Pending, Step
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.machine import WordyMachine

_MOST_COMPLETIONS_NAMED = 4
LABEL_COLUMNS = ["id", "sentence", "defined at step", "jumps", "overwritten"]


def sentences(indexes: range) -> str:
    return f"sentence {indexes.stop}" if len(indexes) == 1 else f"sentences {indexes.start + 1}–{indexes.stop}"


def completion(done: Completion) -> str:
    operands = [brief(operand, 24) for operand in done.operands]
    if done.name == "ASSIGN":
        return f"ASSIGN sets ${operands[0]}: {brief(done.old, 24)} → {operands[1]}"
    if done.name == "LABEL" and done.target is not None:
        return f"LABEL {operands[0]} points at sentence {done.target + 1}"
    if done.name == "GOTO":
        if done.target is None:
            return f"label {operands[0]} is undefined, so GOTO gives 0"
        return f"GOTO jumps to label {operands[0]}, sentence {done.target + 1}"
    text = f"{' '.join([done.name, *operands])} gives {brief(done.result, 24)}"
    if done.skipped:
        text += f", skipping {sentences(done.skipped)}"
    return f"{text} ({done.notice})" if done.notice else text


def describe(event: Step) -> str:
    if not event.completed:
        if event.name == "EXIT":
            return "ends the program"
        return f"{event.name} waits for {counted(len(INSTRUCTIONS[event.name].operands), 'operand')}"
    telling = [done for done in event.completed if done.name not in ("", "LITERAL")]
    parts = [completion(done) for done in telling[-_MOST_COMPLETIONS_NAMED:]]
    if len(telling) > len(parts):
        parts.insert(0, f"completes {len(telling) - len(parts):,} instructions, then")
    if event.cut_short is not None:
        parts.append("the text ends while an operand is being skipped")
    return "; ".join(parts) or f"the number {brief(event.completed[0].result)}"


def waiting(pending: Pending) -> str:
    names = INSTRUCTIONS[pending.name].operands
    if pending.first is None:
        return f"{pending.name}, waiting for {names[0]}"
    return f"{pending.name} with {names[0]} = {brief(pending.first, 24)}, waiting for {names[1]}"


def label_row(machine: WordyMachine, name: int) -> list[str]:
    target, step, overwrote = machine.labels[name]
    overwritten = (
        "no" if overwrote is None else "yes, same place" if overwrote == target else f"yes, was {overwrote + 1}"
    )
    sentence = str(target + 1) if target < len(machine.program.code) else "the end"
    return [brief(name, 20), sentence, str(step), f"{machine.jump_counts.get(name, 0):,}", overwritten]


def label_lines(timeline: Timeline[WordyMachine, Step]) -> Iterator[str]:
    machine = timeline.machine
    rows = [label_row(machine, name) for name in sorted(machine.labels)]
    yield from table([LABEL_COLUMNS, *rows], ">>>><") if rows else ["no label is defined yet"]
    if jump := machine.last_jump:
        went = "is undefined" if jump.target is None else f"led to sentence {jump.target + 1}"
        yield f"latest GOTO: sentence {jump.at + 1} at step {jump.step}; label {brief(jump.label)} {went}"


def _text_lines(text: str) -> list[str]:
    """In batch only `print` writes a bare number, so text that holds one gets a margin."""
    lines = text.removesuffix("\n").split("\n")
    has_number = any(line.strip().lstrip("+-").isdecimal() for line in lines)
    return [f"| {line}" for line in lines] if has_number else lines


def output_lines(timeline: Timeline[WordyMachine, Step]) -> list[str]:
    text = timeline.machine.runtime.output.text(timeline.machine.written)
    return _text_lines(text) if text else ["(no output yet)"]


def input_lines(timeline: Timeline[WordyMachine, Step]) -> Iterator[str]:
    stream, consumed = timeline.machine.runtime.input, timeline.machine.consumed
    yield f"read: {stream.text[:consumed][-2000:]!r}"
    yield f"unread: {stream.text[consumed : consumed + 2000]!r}{', then the end' if stream.closed else ''}"
