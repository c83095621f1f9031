"""Changes that commands make to the program's files, and `undo`, which takes them back, the latest first."""

from dataclasses import dataclass

from debugger.core.context import Context, no_argument
from debugger.core.errors import CommandError
from debugger.core.reloading import reload_program
from debugger.core.replies import Answer, Reply, arrived
from debugger.core.session import Session
from engines.errors import SourceError
from engines.machine import Place


@dataclass(frozen=True)
class FileChanged(Answer):
    notes: tuple[str, ...]
    """What was done, and what became of the run."""
    place: Place | None = None
    """Where the change is, for the cursor."""


def change_file(session: Session, path: str, old_text: str, new_text: str, summary: str) -> Reply:
    """Rewrites a file, keeps the change for `undo`, and reloads. `summary` says what was done, in the past tense.

    Raises `CommandError`, and then the file is untouched.
    """
    from debugger.core import rewriting  # slow to import, and most sessions change no file

    session.debuggee.require_file("change")
    if new_text == old_text:
        return Reply(["nothing has changed"])
    session.changes.append((summary, rewriting.rewrite(path, old_text, new_text, session.debuggee.options.encoding)))
    return _reloaded(session, f"{summary}; 'undo' takes it back")


def undo(context: Context, text: str) -> Reply:
    from debugger.core import rewriting

    no_argument(text)
    session = context.session
    if not session.changes:
        hint = "'undo' takes back what this session changed in a file; 'back' goes back a step"
        raise CommandError("there is nothing to undo", hint=hint)
    summary, change = session.changes[-1]
    rewriting.undo(change)
    session.changes.pop()
    return _reloaded(session, f"undone: {summary}")


def _reloaded(session: Session, headline: str) -> Reply:
    """The file has changed already, so a program that cannot be loaded is a note, and no refusal."""
    try:
        notes = reload_program(session)
    except (SourceError, CommandError) as error:
        failure = (headline, f"the old program stays, as the file cannot be loaded: {error}")
        return Reply(list(failure), notes=failure, answer=FileChanged(failure))
    reply = arrived(session, session.stop, headline, *notes)
    return reply._replace(answer=FileChanged(reply.notes))
