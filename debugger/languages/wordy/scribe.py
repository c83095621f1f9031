"""Wordy steps as trace entries."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from debugger.traces import format
from debugger.traces.scribe import BATCH_WEIGHT, Scribe, entry_writes, weight
from engines.numbers import to_text
from engines.wordy.events import Completion, Step
from engines.wordy.machine import WordyMachine

if TYPE_CHECKING:
    from debugger.languages.wordy.subject import WordySubject


def _labels(completions: list[Completion]) -> tuple[format.Label, ...]:
    return tuple(
        format.Label(to_text(done.operands[0]), None if done.target is None else done.target + 1)
        for done in completions
    )


def _entry(event: Step) -> format.WordyStep:
    entry = format.WordyStep(event.step, event.at + 1, event.name, [])
    if not isinstance(event.word, str):
        entry.value = to_text(event.word)
    if event.cut_short or any(done.name not in ("", "LITERAL", "VALUE") for done in event.completed):
        entry.writes = entry_writes(event.writes)
        entry.label, entry.jump = _labels(event.named("LABEL")), _labels(event.named("GOTO"))
        entry.skipped = tuple(at + 1 for skipped in event.skipped for at in skipped)
        entry.input, entry.output = event.input, event.output
        entry.random = tuple(to_text(done.result) for done in event.named("RAND"))
    return entry


class WordyScribe(Scribe):
    subject: WordySubject
    machine: WordyMachine

    def fill(self, batch: list[Any], target: int) -> None:
        heavy = 0
        for event in self.machine.steps():
            batch.append(entry := _entry(event))
            if event.completed:
                heavy += weight(entry.writes) + len(entry.output) + len(entry.value or "") + 8 * len(entry.skipped)
            if event.step >= target or heavy > BATCH_WEIGHT:
                return

    def document(self, common: dict[str, Any], has_failed: bool) -> format.WordyTrace:
        subject = self.subject
        # A step that failed may have failed on input that it did not get to consume.
        text = subject.input.text if has_failed else subject.input.text[: self.machine.consumed]
        # A seed that was picked and never used would only make equal runs look different.
        seed = subject.seed if self.machine.draws or (subject.can_draw and not self.machine.finished) else 0
        return format.WordyTrace(
            **common,
            syntax="prose" if subject.program.is_prose else "pseudocode",
            seed=to_text(seed),
            input=text,
            steps=[],
        )
