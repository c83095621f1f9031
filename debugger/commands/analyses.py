"""Commands that answer a question about the whole run."""

from contextlib import suppress
from dataclasses import dataclass

from debugger.analysis.history import History, cell_history
from debugger.analysis.influence import Influence, influence_lines
from debugger.analysis.origin_rows import Row, opened_rows, tree_lines
from debugger.analysis.origins import Origin, influence_on
from debugger.analysis.plot import plot_lines, split_scale
from debugger.analysis.profile import profile_lines, take_profile
from debugger.core.context import Context, no_argument
from debugger.core.replies import Answer, Reply
from debugger.languages.registry import LANGUAGES, language_of, not_in_language
from engines.errors import InputNeededError, RunError

_DEFAULT_DEPTH = 4
_MAX_DEPTH = 12
_STEPS_AHEAD = 100_000


@dataclass(frozen=True)
class ShowOrigins(Answer):
    root: Row
    opened: set[Row]
    influence: Influence
    summary: list[str]


@dataclass(frozen=True)
class ShowHistory(Answer):
    history: History


def _has_chosen_cell(context: Context) -> bool:
    """Whether the selected cell is another than the one that the screen selects by itself after a step."""
    event = context.session.last_event()
    return context.selected_cell not in (None, event.writes[0].cell if event and event.writes else 0)


def _origin(context: Context, question: str) -> Origin:
    session, language = context.session, language_of(context.debuggee)
    commands = language.commands.get()
    own = commands.questions
    if not question and not _has_chosen_cell(context) and (stop := commands.stop_origin(session)):
        return stop
    if not question and context.selected_cell is None:
        if commands.result_origin:
            return commands.result_origin(session)
        question = own[0].name if own else question
    for each in (*own, *(question for language in LANGUAGES for question in language.commands.get().questions)):
        if question.startswith(each.name):
            if each not in own:
                raise not_in_language(context.debuggee, each.name)
            return each.origin(context, question.removeprefix(each.name).strip())
    return language.origin(session, context.cell(question), session.selected_frame().memory)


def _missing_result_lines(context: Context, question: str) -> list[str]:
    """Whoever asks about `$0` in a run that has failed is after the result, so say what kept it away."""
    commands, debuggee = language_of(context.debuggee).commands.get(), context.debuggee
    stop = commands.stop_origin(context.session) if question == "$0" and commands.result_origin else None
    if stop is None:
        return []
    heading = f"the run has no result ({stop.name}); 'why' alone explains that, which is"
    return [heading, *(f"  {line}" for line in influence_lines(influence_on(stop), debuggee))]


def why(context: Context, text: str) -> Reply:
    words = text.lower().split()
    question, _, levels = (
        part.strip() for part in " ".join(each for each in words if each != "all").partition("depth")
    )
    depth = min(context.count(levels), _MAX_DEPTH) if levels else _DEFAULT_DEPTH
    root = Row(_origin(context, question), folds="all" not in words)
    opened, influence = opened_rows(root, depth, opens_asides=bool(levels)), influence_on(root.origin)
    tree = [] if context.has_screen else list(tree_lines(root, opened, context.debuggee))
    summary = [*influence_lines(influence, context.debuggee), *_missing_result_lines(context, question)]
    return Reply(tree + summary, answer=ShowOrigins(root, opened, influence, summary))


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
