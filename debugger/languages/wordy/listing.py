"""`list`, by sentences, as those are what a LOCATION counts."""

from debugger.core.context import Context
from debugger.core.listing import Rows, list_rows
from debugger.core.replies import Reply
from debugger.core.text import shortened
from debugger.languages.wordy.debuggee import WordyDebuggee

_WORD_WIDTH = 9
_SENTENCE_WIDTH = 200


def list_(context: Context, text: str) -> Reply:
    program = context.debuggee_as(WordyDebuggee).program

    def row_text(row: int) -> str:
        word, sentence = program.word(row - 1), shortened(program.sentence(row - 1), _SENTENCE_WIDTH)
        return word if sentence.upper() == word else f"{word:{_WORD_WIDTH}} {sentence}"

    rows = Rows("sentence", len(program.code), row_text, lambda place: place.at + 1)
    return list_rows(context, text, lambda program_name: rows)
