"""Commands that answer a question about the whole run."""

from collections.abc import Sequence
from contextlib import suppress

from debugger.analysis.history import cell_history
from debugger.analysis.origins import explain, tree_lines
from debugger.analysis.plot import LEGEND, SHADE, Range, plot, points
from debugger.analysis.profile import profile_lines, take_profile
from debugger.analysis.terms import TermSource, term_lines
from debugger.commands.context import Context, Reply, no_argument
from engines.errors import InputNeededError, RunError

_DEFAULT_DEPTH = 4
_MAX_DEPTH = 12
_DEFAULT_TERMS = 16
_PLOT_SIZE = (78, 6)
_STEPS_AHEAD = 100_000


class ScreenContext(Context):
    visited = 0
    """The furthest that the user has been. The timeline has been further, by as much as idle time allowed."""


def why(context: Context, text: str) -> Reply:
    session, debuggee = context.session, context.session.debuggee
    question, _, levels = (part.strip() for part in text.lower().partition("depth"))
    depth = min(context.count(levels), _MAX_DEPTH) if levels else _DEFAULT_DEPTH
    if question.startswith("output") or (not question and context.has_screen and context.selected_cell is None):
        character = question.removeprefix("output").strip()
        origin = debuggee.output_origin(session.timeline, context.integer(character) if character else None)
    else:
        origin = debuggee.origin(session.timeline, context.cell(question), session.selected_frame().memory)
    lines = [] if context.has_screen else list(tree_lines(origin, debuggee, depth))
    explanation = explain(origin, depth)
    if explanation.places:
        lines.append(f"fed by {', '.join(map(debuggee.where, sorted(explanation.places)))}")
    return Reply(lines, show=explanation)


def _is_log(words: list[str]) -> bool:
    """Takes a last `log` or `linear` off the words."""
    return bool(words) and words[-1].lower() in ("log", "linear") and words.pop().lower() == "log"


def _plotted(ranges: Sequence[Range | None], log: bool) -> list[str]:
    rows = plot(ranges, *_PLOT_SIZE, log=log)
    return [*rows, LEGEND] if any(SHADE in row for row in rows) else rows


def _history_end(context: Context) -> int:
    timeline = context.session.timeline
    if not isinstance(context, ScreenContext):
        return timeline.furthest
    with suppress(RunError, InputNeededError):
        timeline.peek(_STEPS_AHEAD)
    return min(timeline.furthest, max(context.visited, _STEPS_AHEAD))


def history(context: Context, text: str) -> Reply:
    words = text.split()
    log = _is_log(words)
    found = cell_history(context.session, context.cell(" ".join(words)), _history_end(context))
    return Reply([found.caption(), *_plotted(found.ranges, log)], show=found._replace(log=log))


def term_request(context: Context, text: str) -> tuple[TermSource, Sequence[int], bool]:
    """The source, the values of n, and whether to plot logarithms."""
    source, words = context.session.debuggee.terms(), text.split()
    log = _is_log(words)
    count = context.count(" ".join(words), least=1) if words else len(source.expected) or _DEFAULT_TERMS
    return source, source.listed(min(count, 10**9)), log


def terms(context: Context, text: str) -> Reply:
    source, ns, log = term_request(context, text)
    found = []
    for n in ns:
        found.append(source.term(n, context.session.timeline.poll))
        if found[-1].error:
            break
    return Reply([*term_lines(found), *_plotted(points(term.value for term in found), log)])


def profile(context: Context, text: str) -> Reply:
    no_argument(text)
    session = context.session
    taken = take_profile(session.debuggee, session.timeline.poll, session.timeline.edits)
    return Reply(list(profile_lines(taken, session.debuggee)))
