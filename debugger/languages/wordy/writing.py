"""The commands that change a story, and the saving of a passage."""

import os
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from debugger.core.changes import FileChanged, change_file
from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import CommandError
from debugger.core.replies import Answer, Reply
from debugger.core.session import Session
from debugger.core.text import shortened
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.languages.wordy.passages import Passage, last_passage, sentence_passage
from engines.errors import quoted
from engines.machine import Place
from engines.textfile import normalised
from engines.wordy.alphabet import STANDARD, alphabets_differ
from engines.wordy.program import Program
from engines.wordy.pseudocode import is_pseudocode
from engines.wordy.sentences import read_prose

if TYPE_CHECKING:
    from debugger.languages.wordy.choices import Choice

_HINT_ARGUMENTS = re.compile(r"(?i)(?P<goal>\S+)(?: (?!apply\b)(?P<location>\S+))?(?: apply (?P<choice>[0-9]{1,9}))?")
_NUMBER = re.compile(r"[-+]?[0-9]+")
_MOST_DIGITS = 18


@dataclass(frozen=True)
class ShowHints(Answer):
    heading: str
    choices: list["Choice"]
    notes: list[str]


def story_to_change(debuggee: AnyDebuggee) -> Program:
    """Raises `CommandError` for anything but prose in a file."""
    assert isinstance(debuggee, WordyDebuggee)
    if debuggee.is_embedded:
        raise CommandError("a trace has no source file to change", hint="open the story itself")
    if not os.path.isfile(debuggee.path):
        raise CommandError(f"{debuggee.path} is not a file, so it cannot be changed", hint="save the story in one")
    if not debuggee.program.is_prose:
        hint = "'edit' opens it in your editor, and 'ldbg encode' turns it into prose"
        raise CommandError("this is pseudocode, which has no sentences to change", hint=hint)
    return debuggee.program


def read_goal(debuggee: AnyDebuggee, text: str) -> str | int:
    """An instruction's name or an integer. Raises `CommandError`."""
    if not _NUMBER.fullmatch(text):
        return debuggee.locations.opcode(text)
    if len(text.lstrip("+-")) > _MOST_DIGITS:
        raise CommandError(f"a goal has {_MOST_DIGITS} digits at most", hint="'ldbg encode' takes longer numbers")
    return int(text)


def save(session: Session, passage: Passage, draft: str) -> Reply:
    """Puts the draft in the passage's place in the file. Raises `CommandError`, and then the file is untouched."""
    story_to_change(session.debuggee)
    old, text = passage.program, normalised(passage.replaced(draft))
    if session.debuggee.options.language is None and is_pseudocode(text):
        raise CommandError("with that change the file would be read as pseudocode", hint="reword the sentence")
    new = read_prose(text, old.path)
    written = range(passage.first, passage.sentences.stop + len(new.code) - len(old.code))
    reply = change_file(session, old.path, old.text, text, _summary(passage, new, written))
    if reply.stop is None or not new.code:
        return reply
    place = Place(session.debuggee.name, min(max(written, default=written.start), len(new.code) - 1))
    return reply._replace(answer=FileChanged(reply.notes, place))


def _summary(passage: Passage, new: Program, written: range) -> str:
    """It also tells of the next sentence, which a LITERAL that came or went gives another meaning."""
    old, after = passage.program, passage.sentences.stop
    if written:
        numbers = f"sentence {written.stop}" if len(written) == 1 else f"sentences {written.start + 1}-{written.stop}"
        summary = f"wrote {numbers} as {shortened(' '.join(map(new.word, written)), 60)}"
    else:
        summary = f"deleted {quoted(shortened(passage.text, 40), 40)}"
    if after < len(old.code) and 0 <= written.stop < len(new.code) and old.code[after] != new.code[written.stop]:
        summary += f", which turned the next sentence from {old.word(after)} into {new.word(written.stop)}"
    return summary


def erase(context: Context, text: str) -> Reply:
    program = story_to_change(context.debuggee)
    if not program.code:
        raise CommandError("the story has no sentence to delete")
    return save(context.session, sentence_passage(program, _sentence_at(context, text)), "")


def _sentence_at(context: Context, location: str) -> int:
    """At the end of a run, the screen's cursor rests on what ran last."""
    session = context.session
    if not location and not context.cursor and session.machine.finished and (last := session.last_event()):
        return int(last.place.at)
    return context.place(location).at


def hint(context: Context, text: str) -> Reply:
    # The grammar is slow to load.
    from debugger.languages.wordy.choices import choice_lines, choices_for, hints_heading

    if not (arguments := _HINT_ARGUMENTS.fullmatch(text)):
        raise CommandError("name an instruction or a number", hint="for example 'hint ADD' or 'hint 42 3 apply 1'")
    program = context.debuggee_as(WordyDebuggee).program
    goal, location = read_goal(context.debuggee, arguments["goal"]), arguments["location"] or ""
    if not program.is_prose:
        raise CommandError("hints are for prose", hint=f"in pseudocode, simply write {goal}")
    has_sentence = program.code or location
    passage = sentence_passage(program, _sentence_at(context, location)) if has_sentence else last_passage(program)
    choices, notes = choices_for(passage, goal), _caveats(passage, goal)
    if not choices:
        return Reply([f"the words of sentence {passage.first + 1} already read as {goal}", *notes])
    if arguments["choice"]:
        if not 1 <= (number := int(arguments["choice"])) <= len(choices):
            raise CommandError(f"there is no hint {number}", hint=f"they are numbered from 1 to {len(choices)}")
        return save(context.session, choices[number - 1].passage, choices[number - 1].text)
    heading = hints_heading(passage, goal)
    how = [f"'hint {goal}{f' {passage.first + 1}' if has_sentence else ''} apply 1' saves the first"]
    lines = [
        heading,
        *choice_lines(choices),
        *(f"  {line}" for line in notes + how * (not context.debuggee.is_embedded)),
    ]
    return Reply(lines, answer=ShowHints(heading, choices, notes))


def _caveats(passage: Passage, goal: str | int) -> list[str]:
    notes = []
    if passage.program.alphabet is not STANDARD and alphabets_differ(passage.text):
        notes.append("this counts vowel signs, as a file is read; a trace of version 1 counts none")
    if isinstance(goal, str) and passage.follows_literal:
        notes.append("the sentence before it must also stop being LITERAL")
    return notes
