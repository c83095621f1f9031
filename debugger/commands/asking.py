"""Commands that answer a question about the whole run."""

from debugger.analysis.history import cell_history
from debugger.analysis.origins import feeding_places, tree_lines
from debugger.analysis.plot import plot
from debugger.analysis.profile import profile_lines, take_profile
from debugger.analysis.terms import term_lines
from debugger.commands.context import Context, Reply, no_argument

_DEFAULT_DEPTH = 4
_MAX_DEPTH = 12
_DEFAULT_TERMS = 16
_PLOT_SIZE = (78, 6)


def why(context: Context, text: str) -> Reply:
    session, subject = context.session, context.session.subject
    question, _, levels = (part.strip() for part in text.lower().partition("depth"))
    depth = min(context.count(levels), _MAX_DEPTH) if levels else _DEFAULT_DEPTH
    if question.startswith("output"):
        character = question.removeprefix("output").strip()
        origin = subject.output_origin(session.timeline, context.integer(character) if character else None)
    else:
        origin = subject.origin(session.timeline, context.cell(question), session.selected_frame().memory)
    if context.has_screen:
        return Reply([], show=origin)
    lines = list(tree_lines(origin, subject, depth))
    if places := sorted(feeding_places(origin)):
        lines.append(f"fed by {', '.join(map(subject.where, places))}")
    return Reply(lines)


def _is_log(words: list[str]) -> bool:
    """Takes a last `log` or `linear` off the words."""
    return bool(words) and words[-1].lower() in ("log", "linear") and words.pop().lower() == "log"


def history(context: Context, text: str) -> Reply:
    words = text.split()
    log = _is_log(words)
    found = cell_history(context.session, context.cell(" ".join(words)))
    return Reply([found.caption(), *plot(found.values, *_PLOT_SIZE, log=log)], show=found)


def terms(context: Context, text: str) -> Reply:
    source, words = context.session.subject.terms(), text.split()
    log = _is_log(words)
    count = context.count(" ".join(words), least=1) if words else len(source.expected) or _DEFAULT_TERMS
    found = []
    for n in source.listed(count):
        found.append(source.term(n, context.session.timeline.poll))
        if found[-1].error:
            break
    return Reply([*term_lines(found), *plot([term.value for term in found], *_PLOT_SIZE, log=log)])


def profile(context: Context, text: str) -> Reply:
    no_argument(text)
    session = context.session
    taken = take_profile(session.subject, session.timeline.poll, session.timeline.edits)
    return Reply(list(profile_lines(taken, session.subject)))
