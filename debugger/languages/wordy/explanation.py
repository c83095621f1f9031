"""How a sentence's word lengths choose its meaning."""

from collections.abc import Iterator

from debugger.core.text import counted, shortened
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.pitfalls import pitfalls
from engines.wordy.program import Program
from engines.wordy.sentences import Analysis, Word, analyse

MOST_WORDS_SHOWN = 300


def mark(word: Word, analysis: Analysis) -> str:
    return "↑" if word.length > analysis.rounded else "↓" if word.length < analysis.rounded else "="


def average(analysis: Analysis) -> str:
    exact = f"average {analysis.total}/{analysis.word_count}"
    if analysis.average.denominator == 1:
        return f"{exact} = {analysis.rounded}"
    is_exact = 100 % analysis.average.denominator == 0
    return f"{exact} {'=' if is_exact else '≈'} {round(float(analysis.average), 2):g}, rounds to {analysis.rounded}"


def counts(analysis: Analysis) -> str:
    return f"↑ {analysis.above} above, = {analysis.at} at, ↓ {analysis.below} below"


def conclusion(program: Program, at: int, analysis: Analysis) -> str:
    if isinstance(program.code[at], int):
        return f"after LITERAL: {counted(analysis.at, 'word')} at the average → {analysis.at}"
    ratio, reduced = f"{analysis.above}/{analysis.below}", "/".join(map(str, analysis.ratio))
    if not analysis.below:
        return f"ratio {ratio}, none below → {analysis.instruction}"
    return f"ratio {ratio if ratio == reduced else f'{ratio} = {reduced}'} → {analysis.instruction}"


def meaning(program: Program, at: int) -> str:
    word = program.code[at]
    if isinstance(word, int):
        return f"the number {program.word(at)}"
    instruction = INSTRUCTIONS[word]
    return f"{' '.join([word, *instruction.operands])}: {instruction.meaning}"


def explanation_lines(program: Program, at: int) -> Iterator[str]:
    yield f"sentence {at + 1}: {shortened(program.sentence(at), 300)}"
    if not program.is_prose:
        yield f"  {meaning(program, at)}"
        return
    analysis = analyse(program.sentence(at), MOST_WORDS_SHOWN, program.alphabet)
    words = [f"{shortened(word.text, 30)} {word.length}{mark(word, analysis)}" for word in analysis.words]
    yield f"  {'  '.join(words)}{' …' if analysis.word_count > len(words) else ''}"
    yield f"  {average(analysis)}; {counts(analysis)}; {conclusion(program, at, analysis)}"
    for note in pitfalls(program, at):
        yield f"  note: {note}"
