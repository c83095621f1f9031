"""The small changes that leave a sentence English: a synonym, an adjective, an adverb, an opening or an ending."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from engines.wordy.sentences import analyse
from engines.wordy.writing import thesaurus
from engines.wordy.writing.nouns import NAMES, article_for

_PLAIN_WORD = re.compile(r"([A-Za-z]+(?:['’][a-z]+)?)([,;:\"”’')]*)")
_NAMES = frozenset(NAMES.split()) | {"I"}
_NEED_THE = frozenset({"eldest", "youngest", "same", "whole", "usual", "main", "chief"})


class Edit(NamedTuple):
    start: int
    end: int
    text: str
    """What replaces the span."""
    kind: str
    """A sentence takes one edit of a kind at most."""
    cost: float
    """How much it disturbs the author's sentence. A synonym costs 1."""
    advice: str
    new_words: frozenset[str]


class _Word(NamedTuple):
    written: str
    """Without the punctuation after it. Empty for anything but plain letters."""
    key: str
    """In lower case; empty also for a name."""
    start: int
    end: int
    runs_on: bool
    """Whether only space parts it from the next word."""


_NO_WORD = _Word("", "", 0, 0, False)


class Draft:
    """A sentence without its ending mark, and what its words tell of its grammar."""

    def __init__(self, body: str, mark: str) -> None:
        self.body = body
        self._words = list(_words_of(body))
        keys = [word.key for word in self._words]
        self.is_question = mark == "?"
        self.may_follow_clause = bool(keys) and keys[0] in thesaurus.QUESTION_WORDS and not self._words[0].start
        """Whether it starts with a question's first word, which is no name and so may lose its capital."""
        self.is_cut_short = bool(keys) and self._words[-1].written.lower() in thesaurus.TITLES
        is_past = any(key in thesaurus.PAST_TENSES or self._is_past_verb(index) for index, key in enumerate(keys))
        self._has_speech = any(quote in body for quote in '"“”')
        self.is_story = is_past and not self._has_speech and thesaurus.PRESENT_TENSES.isdisjoint(keys)
        """Whether it is narration in the past tense."""
        self._keys = frozenset(keys)

    def edits(self) -> list[Edit]:
        """None of them repeats a word of the sentence."""
        found = [*self._endings(), *self._openings()] if len(self._words) > 1 else []
        for index in range(len(self._words)):
            found += [*self._swaps(index), *self._adjectives(index), *self._adverbs(index)]
        return [edit for edit in found if self._keys.isdisjoint(edit.new_words)]

    def _around(self, index: int) -> tuple[_Word, _Word, _Word]:
        """A word between its neighbours, where no punctuation parts them."""
        word = self._words[index]
        before = self._words[index - 1] if index and self._words[index - 1].runs_on else _NO_WORD
        return before, word, self._words[index + 1] if word.runs_on else _NO_WORD

    def _is_past_verb(self, index: int) -> bool:
        before, word, _ = self._around(index)
        if not word.key.endswith("ed") or word.key.endswith("eed"):
            return False
        is_subject = before.key in thesaurus.SUBJECTS or before.key in thesaurus.STORY_ADJECTIVES
        is_subject = is_subject or (index == 2 and self._words[0].key in thesaurus.SUBJECTS)
        return is_subject or word.key in thesaurus.VERBS or (index == 1 and before.key not in thesaurus.COMMON_OPENERS)

    def _swaps(self, index: int) -> Iterator[Edit]:
        before, word, after = self._around(index)
        for synonym in self._synonyms(before, word, after):
            shown = synonym[0].upper() + synonym[1:] if index == 0 and word.written[0].isupper() else synonym
            shown = shown.replace("'", "’") if "’" in self.body else shown
            yield self._replacing(before, word, shown, 1.0, f"swap '{word.written}' for '{shown}'", synonym)

    def _synonyms(self, before: _Word, word: _Word, after: _Word) -> list[str]:
        key = word.key
        if key in thesaurus.ANYWHERE:
            # "Didn't he?" cannot become "Did not he?", and "once upon a time" is fixed.
            is_fixed = (self.is_question and key.endswith("n't")) or (before.key, key) == ("once", "upon")
            return [] if is_fixed or before.key in ("not", "very") else thesaurus.ANYWHERE[key]
        if key == "but" and word is self._words[0] and word.runs_on and not self.is_question:
            return thesaurus.FOR_BUT
        if key == "very" and before.key in thesaurus.LINKING_VERBS:
            return thesaurus.FOR_VERY if after.key not in ("much", "well") else []
        is_qualifying = before.key in thesaurus.DETERMINERS and not _ends_noun_phrase(after)
        is_predicate = (before.key in thesaurus.LINKING_VERBS or before.key == "very") and _ends_clause(word, after)
        if key in thesaurus.ADJECTIVES and (is_qualifying or is_predicate):
            return thesaurus.ADJECTIVES[key]
        if key in thesaurus.NOUNS and before.key in thesaurus.DETERMINERS and _ends_noun_phrase(after):
            return thesaurus.NOUNS[key] if after.key != "of" else []
        not_subjects = thesaurus.DETERMINERS | thesaurus.AUXILIARIES | thesaurus.LINKING_VERBS | thesaurus.PARTICLES
        if before.written and before.key not in not_subjects and after.key not in thesaurus.PARTICLES:
            return (thesaurus.VERBS_BEFORE_TO if after.key == "to" else thesaurus.VERBS).get(key, [])
        return []

    def _adjectives(self, index: int) -> Iterator[Edit]:
        before, word, after = self._around(index)
        table = thesaurus.STORY_ADJECTIVES if self.is_story else thesaurus.GENERAL_ADJECTIVES
        if before.key in thesaurus.DETERMINERS and _ends_noun_phrase(after) and after.key != "of":
            fitting = [each for each in table.get(word.key, []) if before.key == "the" or each not in _NEED_THE]
        elif before.key in thesaurus.LINKING_VERBS and word.key in thesaurus.ADJECTIVES and _ends_clause(word, after):
            fitting = thesaurus.DEGREES
        else:
            return
        for added in fitting:
            advice = f"add '{added}' before '{word.written}'"
            yield self._replacing(before, word, f"{added} {word.written}", 1.2, advice, added)

    def _replacing(self, before: _Word, word: _Word, text: str, cost: float, advice: str, new: str) -> Edit:
        start = word.start
        if before.key in ("a", "an"):
            article = before.written[0] + ("" if text.startswith("us") else article_for(text)[1:])
            start, text = before.start, article + self.body[before.end : word.start] + text
        return Edit(start, word.end, text, f"word at {word.start}", cost, advice, _new_words(new))

    def _adverbs(self, index: int) -> Iterator[Edit]:
        before, word, after = self._around(index)
        if self.is_question or not after.key or after.key in thesaurus.ADVERBS or after.key.endswith("ly"):
            return
        if word.key in thesaurus.SUBJECTS:
            is_inverted = before.key in thesaurus.AUXILIARIES or before.key in ("said", "cried", "than", "as")
            is_verb = after.key in thesaurus.PAST_TENSES or after.key.endswith("ed")
            fitting = thesaurus.AFTER_SUBJECT
            fits = is_verb and after.runs_on and not is_inverted and after.key not in thesaurus.AUXILIARIES
        else:
            is_perfect = word.key in thesaurus.FORMS_OF_HAVE and (after.key == "been" or after.key.endswith("ed"))
            fitting = thesaurus.AFTER_AUXILIARY
            fits = is_perfect or word.key in thesaurus.FORMS_OF_BE or word.key in thesaurus.MODALS
            fits = fits and bool(before.written) and before.key not in thesaurus.DETERMINERS | thesaurus.ADVERBS
            fits = fits and after.key not in thesaurus.SUBJECTS | {"you", "it", "and", "or", "of"}
        for adverb in fitting if fits else []:
            advice = f"add '{adverb}' after '{word.written}'"
            yield Edit(word.end, word.end, f" {adverb}", "adverb", 1.5, advice, _new_words(adverb))

    def _openings(self) -> Iterator[Edit]:
        first = self._words[0]
        if self.is_question:
            fits, phrases = first.key in thesaurus.QUESTION_WORDS, thesaurus.QUESTION_OPENINGS
        else:
            fits = first.written in _NAMES or first.key in thesaurus.COMMON_OPENERS
            phrases = thesaurus.STORY_OPENINGS if self.is_story else thesaurus.OPENINGS
        lowered = first.written if first.written in _NAMES else first.written.lower()
        for phrase in phrases if fits and first.runs_on and first.written[0].isupper() else []:
            advice, text = f"begin with '{phrase.rstrip(',')}'", f"{phrase} {lowered}"
            yield Edit(first.start, first.end, text, "opening", _cost(phrase), advice, _new_words(phrase))

    def _endings(self) -> Iterator[Edit]:
        ends_in_aside = "," in self.body and len(self.body.rpartition(",")[2].split()) <= 2 and not self._has_speech
        if self.is_cut_short or ends_in_aside or self._words[-1].key in thesaurus.ADVERBS | {"the", "a", "an"}:
            return
        endings = thesaurus.STORY_ENDINGS if self.is_story else thesaurus.ENDINGS
        for phrase in thesaurus.QUESTION_ENDINGS if self.is_question else endings:
            advice = f"end with '{phrase.lstrip(', ')}'"
            yield Edit(len(self.body), len(self.body), phrase, "ending", _cost(phrase), advice, _new_words(phrase))


def _words_of(body: str) -> Iterator[_Word]:
    words = analyse(body).words
    for index, word in enumerate(words):
        plain = _PLAIN_WORD.fullmatch(word.text)
        written = plain[1] if plain else ""
        is_name = written[1:] != written[1:].lower() or (index and written[:1].isupper() and written[0] != "I")
        end = word.offset + len(written)
        runs_on = index + 1 < len(words) and body[word.offset + len(written or word.text) : words[index + 1].offset]
        key = "" if is_name else written.lower().replace("’", "'")
        yield _Word(written, key, word.offset, end, bool(runs_on and runs_on.isspace()))


def _ends_noun_phrase(after: _Word) -> bool:
    """Whether the word before this one is the last of its phrase, and so not a part of a compound."""
    if after is _NO_WORD or after.key.endswith("ed"):
        return True
    return after.key in thesaurus.JOINING_WORDS | thesaurus.AUXILIARIES | thesaurus.PAST_TENSES


def _ends_clause(word: _Word, after: _Word) -> bool:
    return not word.runs_on or after.key in ("and", "but")


def _new_words(phrase: str) -> frozenset[str]:
    """Those long enough that a reader would notice them twice. "Too" and "as well" count as "also"."""
    words = phrase.lower().replace(",", "").replace("as well", "also").replace("too", "also").split()
    return frozenset(word for word in words if len(word) > 2 and word != "the")


def _cost(phrase: str) -> float:
    return 1.1 + 0.25 * len(phrase.lstrip(",").split()) + 0.2 * ("," in phrase)
