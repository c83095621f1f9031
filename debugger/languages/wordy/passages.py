"""The stretch of a story that an edit replaces, and the text that the story has afterwards.

Nothing outside a passage changes, except the space that a new sentence needs or a deleted one leaves. Inside it, the
author's line breaks stay wherever the word after them does.
"""

import re
from bisect import bisect_right
from difflib import SequenceMatcher
from typing import NamedTuple

from engines.wordy.pitfalls import unfinished_text
from engines.wordy.program import Program

_LEAST_WIDTH = 80
_UNWRAPPED_WIDTH = 120
"""A story with a longer line has a line for each paragraph, and so is never wrapped."""
_MOST_WORDS_COMPARED = 2000
_GAP_AND_WORD = re.compile(r"([ \t\n]*)([^ \t\n]+)")
_PUNCTUATION = re.compile(r"[-.]*")
_PAIRS = (("“", "”"), ("«", "»"), ("(", ")"), ("[", "]"))


class Passage(NamedTuple):
    program: Program
    start: int
    end: int
    """Equal to `start` where a sentence is to be added."""

    @property
    def text(self) -> str:
        return self.program.text[self.start : self.end]

    @property
    def first(self) -> int:
        """The index of its first sentence, or of the one that is added."""
        return bisect_right(self.program.ends, self.start)

    @property
    def sentences(self) -> range:
        return range(self.first, bisect_right(self.program.ends, self.end))

    @property
    def follows_literal(self) -> bool:
        return self.first > 0 and self.program.code[self.first - 1] == "LITERAL"

    def with_sentence_before(self) -> "Passage":
        before = sentence_passage(self.program, self.first - 1)
        return before._replace(end=self.end) if self.text else before

    def replaced(self, draft: str) -> str:
        """The story's whole text, with the draft in place of the passage. An empty draft deletes it."""
        text, draft = self.program.text, draft.strip()
        before, after = text[: self.start], text[self.end :]
        if not draft:
            return _closed_up(before, after) if self.text else text
        if self.text:
            draft = _with_line_breaks(self.text, draft)
        else:
            before, after = _parted(before, after)
        return before + _wrapped(draft, before, after, text) + after


def sentence_passage(program: Program, at: int) -> Passage:
    """A sentence with the quotes and brackets that touch it, unless they pair with those of another sentence."""
    whole = Passage(program, *_with_punctuation(program, at))
    is_paired = whole.text.count('"') % 2 == 0 and all(whole.text.count(a) == whole.text.count(b) for a, b in _PAIRS)
    return whole if is_paired else Passage(program, program.starts[at], program.ends[at])


def passage_before(program: Program, at: int) -> Passage:
    start = _with_punctuation(program, at)[0]
    return Passage(program, start, start)


def passage_after(program: Program, at: int) -> Passage:
    end = _with_punctuation(program, at)[1]
    return Passage(program, end, end)


def last_passage(program: Program) -> Passage:
    """Where the story goes on: the words that no mark ends yet, or else the end of its text."""
    end = len(program.text.rstrip())
    start = program.shape.rfind(" ", 0, end - len(rest) + 1) + 1 if (rest := unfinished_text(program)) else end
    return Passage(program, max([start, *program.ends[-1:]]), end)


def found_again(passage: Passage, program: Program) -> Passage:
    """The passage in a later text of the story. If its words are gone, a place for a new sentence, so none is lost."""
    sentences = passage.sentences or range(max(0, passage.first - 1), passage.first)
    wanted = [passage.program.sentence(at).split() for at in sentences]
    present = [program.sentence(at).split() for at in range(len(program.code))]
    matches = (at for at in range(len(present)) if wanted and present[at : at + len(wanted)] == wanted)
    at = min(matches, key=lambda at: abs(at - sentences.start), default=None)
    if at is not None and passage.sentences:
        return sentence_passage(program, at)._replace(end=sentence_passage(program, at + len(wanted) - 1).end)
    following = min(passage.first if at is None else at + 1, len(present))
    if following:
        return passage_after(program, following - 1)
    return passage_before(program, 0) if present else Passage(program, 0, 0)


def _with_punctuation(program: Program, at: int) -> tuple[int, int]:
    shape, start, end = program.shape, program.starts[at], program.ends[at]
    floor = program.ends[at - 1] if at else 0
    space = shape.rfind(" ", floor, start)
    closing = _PUNCTUATION.match(shape, end)
    assert closing is not None
    # Punctuation between two sentences with no space belongs to the first.
    return space + 1 if space >= 0 or not at else start, closing.end()


def _parted(before: str, after: str) -> tuple[str, str]:
    """The two sides with the space that a sentence between them needs: a line, where its neighbour has one."""
    line = before.rpartition("\n")[2]
    starts_line, ends_line = not line.strip(), not after.partition("\n")[0].strip()
    if before and not before[-1].isspace():
        before += "\n" if ends_line else " "
    if not after[:1].isspace():
        after = ("\n" + line * bool(after) if starts_line or not after else " ") + after
    return before, after


def _closed_up(before: str, after: str) -> str:
    """Of the gaps on the two sides, the one with more line breaks stays."""
    left, right = before.rstrip(), after.lstrip()
    gap_before, gap_after = before[len(left) :], after[: len(after) - len(right)]
    if not left:
        return before + right if right else ""
    if not right:
        return left + gap_after
    # A quote that belonged to the sentence moves up to its neighbour.
    if not gap_before and not left[-1].isalnum() and left[-1] not in ".?!":
        return left + right
    if not gap_after and not right[0].isalnum():
        return left + right
    return left + max(gap_before, gap_after, key=lambda gap: (gap.count("\n"), bool(gap))) + right


def _with_line_breaks(old: str, draft: str) -> str:
    """The draft, with the old text's gaps before the words that it kept or swapped."""
    was, now = _GAP_AND_WORD.findall(old), _GAP_AND_WORD.findall(draft)
    if "\n" in draft or max(len(was), len(now)) > _MOST_WORDS_COMPARED:
        return draft
    gaps = [gap for gap, _ in now]
    matcher = SequenceMatcher(None, [word for _, word in was], [word for _, word in now], autojunk=False)
    for _, old_start, old_stop, start, stop in matcher.get_opcodes():
        for offset in range(min(stop - start, old_stop - old_start)):
            if start + offset and "\n" in (gap := was[old_start + offset][0]):
                gaps[start + offset] = gap
    return "".join(gap + word for gap, (_, word) in zip(gaps, now, strict=True))


def _wrapped(draft: str, before: str, after: str, story: str) -> str:
    """Breaks the draft's lines where they would be longer than any that the story has."""
    width = max(_LEAST_WIDTH, *map(len, story.split("\n")))
    if width > _UNWRAPPED_WIDTH:
        return draft
    column, pieces = len(before.rpartition("\n")[2]), []
    words = _GAP_AND_WORD.findall(draft)
    for index, (gap, word) in enumerate(words):
        rest_of_line = len(after.partition("\n")[0]) if index == len(words) - 1 else 0
        if gap and "\n" not in gap and column + len(gap) + len(word) + rest_of_line > width:
            gap = "\n"
        column = len(gap.rpartition("\n")[2] + word) + (0 if "\n" in gap else column)
        pieces.append(gap + word)
    return "".join(pieces)
