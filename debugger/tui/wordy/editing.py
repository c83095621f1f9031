"""The commands that open the editor of a sentence, and what becomes of a draft that is saved."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from debugger.core.changes import FileChanged
from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.replies import Answer, Reply
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.languages.wordy.passages import (
    Passage,
    found_again,
    last_passage,
    passage_after,
    passage_before,
    sentence_passage,
)
from debugger.languages.wordy.writing import read_goal, save, story_to_change
from debugger.tui.answers.change import show_change
from debugger.tui.controller import Controller
from engines.errors import LdbgError
from engines.textfile import read_text

_LONGEST_DRAFT = 20_000


@dataclass(frozen=True)
class DraftSaved(Answer):
    change: FileChanged


@dataclass(frozen=True)
class DraftRefused(Answer):
    reason: str
    passage: Passage
    """Where the draft belongs in the file as it is now."""


def reword(screen: Controller, location: str) -> None:
    program, debuggee = story_to_change(screen.debuggee), screen.debuggee
    place = debuggee.locations.locate(location, debuggee.name) if location else screen.workbench.shown_place()
    if place is None:
        _open(screen, last_passage(program), "New sentence")
    else:
        screen.workbench.go_to(place)
        _open(screen, sentence_passage(program, place.at), f"Sentence {place.at + 1}")


def append(screen: Controller, goal: str) -> None:
    program, place = story_to_change(screen.debuggee), screen.workbench.shown_place()
    if place is None:
        _open(screen, last_passage(program), "New sentence", goal)
    else:
        _open(screen, passage_after(program, place.at), f"New sentence after {place.at + 1}", goal)


def insert(screen: Controller, goal: str) -> None:
    if (place := screen.workbench.shown_place()) is None:
        append(screen, goal)
    else:
        passage = passage_before(story_to_change(screen.debuggee), place.at)
        _open(screen, passage, f"New sentence before {place.at + 1}", goal)


def _open(screen: Controller, passage: Passage, title: str, goal: str = "") -> None:
    from debugger.tui.wordy.editor import SentenceEditor  # a text area and the grammar are slow to load

    if goal:
        read_goal(screen.debuggee, goal)
    if len(passage.text) > _LONGEST_DRAFT:
        raise CommandError("this sentence is too long to edit here", hint="'edit' opens it in your editor")
    screen.player.stop()
    screen.workbench.drawer.close()
    editor = SentenceEditor(screen, passage, goal, lambda passage, text: screen.submit(partial(_save, passage, text)))
    screen.workbench.open_editor(editor, title)
    screen.app.set_focus(editor)


def _save(passage: Passage, text: str, context: Context) -> Reply:
    try:
        reply = save(context.session, passage, text)
    except CommandError as error:
        return Reply([], answer=_refusal(context, passage, error))
    change = reply.answer if isinstance(reply.answer, FileChanged) else FileChanged(tuple(reply.lines))
    return reply._replace(notes=change.notes, answer=DraftSaved(change))


def _refusal(context: Context, passage: Passage, error: CommandError) -> DraftRefused:
    """If the file has changed, it is loaded, so that the user can see it and save the draft into it."""
    debuggee = context.debuggee
    with suppress(LdbgError):
        if read_text(debuggee.path, debuggee.options.encoding) != passage.program.text:
            context.session.reload()
            found = found_again(passage, story_to_change(context.debuggee_as(WordyDebuggee)))
            how = "in place of" if found.sentences else "as a new"
            reason = f"{debuggee.name} has changed meanwhile, so nothing was saved. Your draft is kept."
            return DraftRefused(f"{reason} Enter saves it {how} sentence {found.first + 1}.", found)
    return DraftRefused(f"{error}. Your draft is kept.", passage)


def show_saved(screen: Controller, answer: DraftSaved) -> None:
    screen.workbench.close_editor()
    show_change(screen, answer.change)


def show_refused(screen: Controller, answer: DraftRefused) -> None:
    from debugger.tui.wordy.editor import SentenceEditor

    if isinstance(editor := screen.workbench.editor, SentenceEditor):
        editor.refused(answer.reason, answer.passage)
