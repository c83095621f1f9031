"""Fresh English sentences that read as a chosen instruction or number."""

from collections.abc import Iterator, Sequence
from functools import cache
from random import Random

from engines.numbers import to_text
from engines.wordy.instructions import INSTRUCTIONS, instruction_for
from engines.wordy.sentences import tally
from engines.wordy.writing.constants import LARGEST_PLAIN_NUMBER
from engines.wordy.writing.goals import Goal, is_flawless, meets_safely
from engines.wordy.writing.grammar import REPEATABLE
from engines.wordy.writing.nouns import article_for
from engines.wordy.writing.rules import Token, rule
from engines.wordy.writing.sampling import Chance, Lottery, Sampler, Style, sampler

_USUAL_WORDS = 14
"""A ratio is multiplied only while the words above and below the average are no more than this."""
_MOST_REPEATS = 20
_MOST_ADDED = 16
"""Of words above, at or below the average, in a clause that is added to a sentence."""
_TRIES_TO_ADD = 60


def seeded(seed: int) -> Chance:
    # Seeding with the number itself would make a seed and its negative alike.
    return Random(to_text(seed)).random


class Composer:
    """Writes sentences, and avoids those it has written before."""

    def __init__(self, chance: Chance) -> None:
        self._chance = chance
        self._written: set[str] = set()

    def sentence(self, goal: Goal) -> str:
        repeats = 0
        while True:
            is_long = isinstance(goal, int) and goal > LARGEST_PLAIN_NUMBER
            text = _spelled(self._chain(int(goal)) if is_long else self._tokens(goal)) + "."
            text = text[0].upper() + text[1:]
            if text in self._written and repeats < _MOST_REPEATS:
                repeats += 1
            elif is_flawless(text, goal):
                self._written.add(text)
                return text

    def addition(self, lengths: Sequence[int], goal: Goal, *, stands_alone: bool = False) -> str | None:
        """A clause that makes a sentence with these word lengths meet the goal.

        It starts with its comma, and suits only narration in the past tense, unless it `stands_alone`.
        """
        node, usual = rule("sentence" if stands_alone else "addition"), tally(lengths)[0]
        for average in sorted((3, 4, 5, 6), key=lambda average: abs(average - usual)):
            if not (counts := sorted(_missing_counts(lengths, average, goal), key=sum)[:4]):
                continue
            most_above = max(above for above, _ in counts) if isinstance(goal, str) else None
            for tilt in (1.0, 0.7 if sum(lengths) > average * len(lengths) else 1.3):
                source = sampler(Style(average, tilt), most_above, max(rest for _, rest in counts))
                targets = source.targets(node, counts)
                for _ in range(_TRIES_TO_ADD if targets.items else 0):
                    tokens = source.tokens(node, targets.draw(self._chance), self._chance)
                    if _is_varied(tokens) and meets_safely([*lengths, *_lengths(tokens)], goal):
                        return _spelled(tokens)
        return None

    def _tokens(self, goal: Goal, style: Style | None = None) -> list[Token]:
        styles = _styles_for(goal)
        style = style or styles[int(self._chance() * len(styles))]
        source, targets = _source(goal, style)
        while True:
            tokens = source.tokens(rule("sentence"), targets.draw(self._chance), self._chance)
            lengths = _lengths(tokens)
            if tally(lengths)[0] == style.average and meets_safely(lengths, goal) and _is_varied(tokens):
                return tokens

    def _chain(self, number: int) -> list[Token]:
        """Parts that share a rounded average keep it when they are joined, so their numbers add up."""
        parts = -(-number // (LARGEST_PLAIN_NUMBER // 2))
        tokens: list[Token] = []
        for part in range(parts):
            tokens += [Token(";", 0), *self._tokens((number + part) // parts, Style(4))]
        return tokens[1:]


def _styles_for(goal: Goal) -> tuple[Style, ...]:
    """Styles in which the average comes out as assumed about every other time, and the words stay varied."""
    above, below = (isinstance(goal, str) and INSTRUCTIONS[goal].ratio) or (1, 1)
    if above >= 4 * below:
        return Style(3, 0.55), Style(4, 0.5)
    if 2 * above >= 3 * below:
        return (Style(4, 0.7),)
    if not above:
        return Style(3), Style(4, 1.4), Style(4, 1.6)
    return (Style(4, 1.25 if 4 * above <= below else 1.0),)


@cache
def _source(goal: Goal, style: Style) -> tuple[Sampler, Lottery[int]]:
    if isinstance(goal, int):
        source, counts = sampler(style, None, LARGEST_PLAIN_NUMBER), [(0, goal)]
    else:
        counts = _counts_for(goal)
        source = sampler(style, max(above for above, _ in counts), max(below for _, below in counts))
    return source, source.targets(rule("sentence"), counts)


def _counts_for(name: str) -> list[tuple[int, int]]:
    """Numbers of words above and below the average that mean an instruction."""
    if ratio := INSTRUCTIONS[name].ratio:
        multiples = range(1, max(1, _USUAL_WORDS // sum(ratio)) + 1)
        return [(times * ratio[0], times * ratio[1]) for times in multiples]
    return [(above, below) for above in range(7) for below in range(7) if instruction_for(above, below) == name]


def _missing_counts(lengths: Sequence[int], average: int, goal: Goal) -> Iterator[tuple[int, int]]:
    """The counts that an added clause could have, leaving out those too small for a clause."""
    if isinstance(goal, int):
        if 0 <= (missing := goal - lengths.count(average)) <= _MOST_ADDED:
            yield 0, missing
        return
    above = sum(length > average for length in lengths)
    below = sum(length < average for length in lengths)
    for more_above in range(_MOST_ADDED + 1):
        for more_below in range(_MOST_ADDED + 1):
            if more_above + more_below > 2 and instruction_for(above + more_above, below + more_below) == goal:
                yield more_above, more_below


def _words(tokens: list[Token]) -> list[str]:
    texts = [token.text for token in tokens if token.text]
    return [article_for(texts[index + 1]) if text == "a" else text for index, text in enumerate(texts)]


def _lengths(tokens: list[Token]) -> list[int]:
    # The grammar's words hold nothing but letters, and "a" may have grown to "an".
    return [len(word) for word in _words(tokens) if word.isalpha()]


def _is_varied(tokens: list[Token]) -> bool:
    stems = [token.text.removesuffix("s") for token in tokens if token.text and token.text not in REPEATABLE]
    return len(set(stems)) == len(stems)


def _spelled(tokens: list[Token]) -> str:
    return " ".join(_words(tokens)).replace(" ,", ",").replace(" ;", ";")
