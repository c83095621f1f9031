"""A choice of ways to make a sentence read as an instruction or a number, and still as English.

First come a few small edits, found by a beam search among those that `edits` offers. Where the goal is too far for
them, a sentence of narration gains a clause. The last choice is always a fresh sentence. No hint removes a word
without replacing it.
"""

from collections.abc import Iterator, Sequence
from heapq import nsmallest
from typing import NamedTuple

from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.sentences import WORD, read_prose, tally, word_lengths
from engines.wordy.writing.composing import Composer, seeded
from engines.wordy.writing.edits import Draft, Edit
from engines.wordy.writing.goals import Goal, meets, meets_safely, reachable

_MOST_EDITED = 3
"""Of the hints that keep the author's sentence."""
_MOST_WORDS_TO_EDIT = 150
_BEAM_WIDTH = 60


class Hint(NamedTuple):
    advice: str
    sentence: str
    """The whole new sentence with its ending mark. The author's line breaks are kept."""


class _Attempt(NamedTuple):
    gap: int
    cost: float
    edits: tuple[Edit, ...]
    lengths: tuple[int, ...]
    """Sorted."""


def hints(sentence: str, goal: Goal, seed: int = 0) -> list[Hint]:
    """Best first. Empty for a goal that no sentence can have. Another seed gives other clauses and fresh sentences."""
    if (wanted := reachable(goal)) is None:
        return []
    body, mark = _body_and_mark(sentence)
    lengths = word_lengths(body)
    if meets(lengths, wanted):
        return [Hint(f"it already reads as {wanted}", body + mark)]
    composer = Composer(seeded(seed))
    found: list[Hint] = []
    if 0 < len(lengths) <= _MOST_WORDS_TO_EDIT:
        draft = Draft(body, mark)
        found = [_applied(edits, body, mark) for edits in _unlike(_search(draft, lengths, wanted))]
        takes_clause = draft.is_story and not draft.is_question and not draft.is_cut_short
        if takes_clause and len(found) < _MOST_EDITED - 1 and (clause := composer.addition(lengths, wanted)):
            found.append(Hint("add a clause", body + clause + mark))
    checked = [hint for hint in found if meets_safely(word_lengths(hint.sentence), wanted)]
    return [*checked, Hint("write a fresh sentence", composer.sentence(wanted))]


def _body_and_mark(sentence: str) -> tuple[str, str]:
    """The first sentence without its ending mark, and that mark: a full stop if it has none yet."""
    program = read_prose(sentence, "")
    if program.code:
        return sentence[: program.ends[0] - 1], sentence[program.ends[0] - 1]
    end = max((word.end() for word in WORD.finditer(sentence)), default=0)
    return sentence[:end].rstrip(",;:"), "."


def _search(draft: Draft, lengths: list[int], goal: Goal) -> Iterator[tuple[Edit, ...]]:
    """Sets of edits that meet the goal: fewest first, then least disturbing."""
    options = [
        (edit, word_lengths(draft.body[edit.start : edit.end]), word_lengths(edit.text)) for edit in draft.edits()
    ]
    beam = [_Attempt(0, 0.0, (), tuple(sorted(lengths)))]
    for _ in range(min(2 + len(lengths) // 6, 4)):
        attempts = [
            _Attempt(_gap(edited, goal), attempt.cost + edit.cost, (*attempt.edits, edit), edited)
            for attempt in beam
            for edit, lost, gained in options
            if all(_go_together(edit, other) for other in attempt.edits)
            for edited in [_exchanged(attempt.lengths, lost, gained)]
        ]
        attempts.sort(key=lambda attempt: attempt.cost)
        yield from (attempt.edits for attempt in attempts if not attempt.gap)
        cheapest = {attempt.lengths: attempt for attempt in reversed(attempts) if attempt.gap}
        beam = nsmallest(_BEAM_WIDTH, cheapest.values(), key=lambda attempt: attempt[:2])


def _go_together(one: Edit, other: Edit) -> bool:
    is_apart = one.end < other.start or other.end < one.start or "ending" in (one.kind, other.kind)
    return is_apart and one.kind != other.kind and one.new_words.isdisjoint(other.new_words)


def _exchanged(lengths: tuple[int, ...], lost: list[int], gained: list[int]) -> tuple[int, ...]:
    edited = [*lengths, *gained]
    for length in lost:
        edited.remove(length)
    return tuple(sorted(edited))


def _gap(lengths: Sequence[int], goal: Goal) -> int:
    """About how many words are wrong. 0 only at the goal."""
    _, above, at, below = tally(lengths)
    if isinstance(goal, int):
        gap = abs(at - goal)
    elif ratio := INSTRUCTIONS[goal].ratio:
        times = max(1, round((above + below) / sum(ratio)))
        gap = abs(above - times * ratio[0]) + abs(below - times * ratio[1])
    else:
        gap = 0
    return gap or int(not meets_safely(lengths, goal))


def _unlike(solutions: Iterator[tuple[Edit, ...]]) -> Iterator[tuple[Edit, ...]]:
    """The first few that each leave out some kind of edit that an earlier one makes."""
    chosen: list[set[str]] = []
    for edits in solutions:
        kinds = {edit.kind for edit in edits}
        if not any(earlier <= kinds for earlier in chosen):
            chosen.append(kinds)
            yield edits
            if len(chosen) == _MOST_EDITED:
                return


def _applied(edits: tuple[Edit, ...], body: str, mark: str) -> Hint:
    ordered = sorted(edits, key=lambda edit: edit.start)
    for edit in reversed(ordered):
        body = body[: edit.start] + edit.text + body[edit.end :]
    return Hint(", ".join(edit.advice for edit in ordered), body + mark)
