"""Commands that answer a question about the whole run."""

from contextlib import suppress
from dataclasses import dataclass

from debugger.analysis.history import History, cell_history
from debugger.analysis.origins import Explanation, Origin, explain, tree_lines
from debugger.analysis.plot import plot_lines, split_scale
from debugger.analysis.profile import profile_lines, take_profile
from debugger.core.context import Context, no_argument
from debugger.core.replies import Answer, Reply
from debugger.languages.registry import LANGUAGES, language_of, not_in_language
from engines.errors import InputNeededError, RunError

_DEFAULT_DEPTH = 4
_MAX_DEPTH = 12
_STEPS_AHEAD = 100_000
QUESTIONS = [question for language in LANGUAGES for question in language.commands.get().questions]


@dataclass(frozen=True)
class ShowOrigins(Answer):
    explanation: Explanation


@dataclass(frozen=True)
class ShowHistory(Answer):
    history: History


def _origin(context: Context, question: str) -> Origin:
    session, language = context.session, language_of(context.debuggee)
    own = language.commands.get().questions
    if own and not question and context.has_screen and context.selected_cell is None:
        question = own[0].name
    for each in (*own, *QUESTIONS):
        if question.startswith(each.name):
            if each not in own:
                raise not_in_language(context.debuggee, each.name)
            return each.origin(context, question.removeprefix(each.name).strip())
    return language.origin(session, context.cell(question), session.selected_frame().memory)


def why(context: Context, text: str) -> Reply:
    question, _, levels = (part.strip() for part in text.lower().partition("depth"))
    depth = min(context.count(levels), _MAX_DEPTH) if levels else _DEFAULT_DEPTH
    origin = _origin(context, question)
    lines = [] if context.has_screen else list(tree_lines(origin, context.debuggee, depth))
    explanation = explain(origin, depth)
    if explanation.places:
        lines.append(f"fed by {', '.join(map(context.debuggee.locations.where, sorted(explanation.places)))}")
    return Reply(lines, answer=ShowOrigins(explanation))


def _history_end(context: Context) -> int:
    timeline = context.session.timeline
    if not context.has_screen:
        return timeline.furthest
    with suppress(RunError, InputNeededError):
        timeline.peek(_STEPS_AHEAD)
    return min(timeline.furthest, max(context.visited, _STEPS_AHEAD))


def history(context: Context, text: str) -> Reply:
    cell, log = split_scale(text)
    found = cell_history(context.session, context.cell(cell), _history_end(context))._replace(log=log)
    return Reply([found.caption(), *plot_lines(found.ranges, log=log)], answer=ShowHistory(found))


def profile(context: Context, text: str) -> Reply:
    no_argument(text)
    session = context.session
    taken = take_profile(
        language_of(session.debuggee).profiler(session.debuggee, True), session.timeline.poll, session.timeline.edits
    )
    return Reply(list(profile_lines(taken, session.debuggee)))
