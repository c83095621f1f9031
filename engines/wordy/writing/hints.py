"""A choice of ways to make a sentence read as an instruction or a number, and still as English.

First come a few small edits, found by a beam search among those that `edits` offers. Where the goal is too far for
them, the sentence gains a clause. Fresh sentences come last, and fill up the choice. No hint removes a word without
replacing it.
"""

from collections.abc import Iterator, Sequence
from heapq import nsmallest
from typing import NamedTuple

from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.sentences import analyse, read_prose, tally, word_lengths
from engines.wordy.writing.composing import Composer, seeded
from engines.wordy.writing.constants import LARGEST_PLAIN_NUMBER
from engines.wordy.writing.edits import Draft, Edit
from engines.wordy.writing.goals import Goal, meets, meets_safely, reachable

_MOST_EDITED = 3
"""Of the hints that keep the author's sentence."""
_FEWEST_CHOICES = 3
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
        draft = Draft(body, mark[0])
        found = [_applied(edits, body, mark) for edits in _unlike(_search(draft, lengths, wanted))]
        clauses = (_with_clause(draft, mark, lengths, wanted, composer) for _ in range(len(found), _MOST_EDITED - 1))
        found += dict.fromkeys(filter(None, clauses))
    checked = [hint for hint in found if meets_safely(word_lengths(hint.sentence), wanted)]
    is_long = isinstance(wanted, int) and wanted > LARGEST_PLAIN_NUMBER
    fresh = 1 if is_long else max(1, _FEWEST_CHOICES - len(checked))
    return checked + [Hint("write a fresh sentence", composer.sentence(wanted)) for _ in range(fresh)]


def _body_and_mark(sentence: str) -> tuple[str, str]:
    """The first sentence without its ending mark, and that mark with any closing quote: a full stop if it has none."""
    program = read_prose(sentence, "")
    if program.code:
        end = program.ends[0]
        return sentence[: end - 1], sentence[end - 1 : end if "a" in program.shape[end:] else len(sentence.rstrip())]
    end = max((word.offset + len(word.text) for word in analyse(sentence).words), default=0)
    return sentence[:end].rstrip(",;:"), "."


def _with_clause(draft: Draft, mark: str, lengths: list[int], goal: Goal, composer: Composer) -> Hint | None:
    """Narration runs on after a comma. Anything else is set off by a semicolon, and a question stays last."""
    body = draft.body
    if draft.is_cut_short or (draft.is_question and not draft.may_follow_clause):
        return None
    if draft.is_story and not draft.is_question and (clause := composer.addition(lengths, goal)):
        return Hint("add a clause", body + clause + mark)
    if (clause := composer.addition(lengths, goal, stands_alone=True)) is None:
        return None
    if draft.is_question:
        return Hint("put a clause before it", f"{clause[0].upper()}{clause[1:]}; {body[0].lower()}{body[1:]}{mark}")
    return Hint("add a clause", f"{body}; {clause}{mark}")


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
