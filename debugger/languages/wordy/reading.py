"""Whether a Wordy text is read as prose or as pseudocode."""

from debugger.core.options import Options
from engines.errors import quoted
from engines.textfile import Notify
from engines.wordy.alphabet import STANDARD, Alphabet
from engines.wordy.program import Program
from engines.wordy.pseudocode import is_pseudocode, read_pseudocode, stray_word
from engines.wordy.sentences import read_prose


def read_program(text: str, path: str, options: Options, notify: Notify, alphabet: Alphabet = STANDARD) -> Program:
    """With no `options.language`, the text decides. Raises `SourceError`."""
    if options.language == "pseudocode" or (options.language is None and is_pseudocode(text)):
        return read_pseudocode(text, path, options.limits.max_digits)
    if options.language is None and (word := stray_word(text)):
        notify(f"{path} looks like pseudocode, but is read as prose, as {quoted(word)} is no instruction")
    return read_prose(text, path, alphabet)


def recognise(text: str) -> str | None:
    """Any text is prose, so only pseudocode can be recognised."""
    return "pseudocode" if is_pseudocode(text) else None
