"""Commands that show the state at the current position."""

from itertools import islice

from debugger.core.context import Context, no_argument
from debugger.core.descriptions import StackFrame
from debugger.core.errors import CommandError
from debugger.core.formats import parse_displays
from debugger.core.listing import Rows, list_rows
from debugger.core.replies import Reply, ShowPlace
from debugger.core.report import display_lines
from engines.errors import quoted
from engines.numbers import brief

_MOST_CELLS = 1000
_MOST_FRAMES = 200
_WIDTH_AMONG_OTHERS = 70
_WIDTH_ALONE = 4000


def print_(context: Context, text: str) -> Reply:
    session = context.session
    asked = [(each, session.value(each.expr)) for each in parse_displays(text, session.machine.limits)]
    (first, value), *others = asked
    if not others and not first.letter:
        return Reply([first.show(value)], value=(text, value))
    if not context.has_screen:
        return Reply([each.show(value) for each, value in asked])
    width = _WIDTH_AMONG_OTHERS if others else _WIDTH_ALONE
    return Reply([f"{each.expression_text} = {each.show(value, width)}" for each, value in asked])


def display(context: Context, text: str) -> Reply:
    session = context.session
    if not text:
        return Reply(display_lines(session) or ["nothing is displayed"])
    added = parse_displays(text, session.machine.limits)
    session.displays += added
    return Reply(display_lines(session)[-len(added) :])


def undisplay(context: Context, text: str) -> Reply:
    displays = context.session.displays
    number = context.integer(text) if text else None
    if number is not None and not 1 <= number <= len(displays):
        raise CommandError(f"there is no display {quoted(text)}", hint="'display' lists them")
    del displays[slice(None) if number is None else slice(number - 1, number)]
    return display(context, "")


def memory(context: Context, text: str) -> Reply:
    session = context.session
    frame = session.selected_frame().memory
    cells, values = session.debuggee.descriptions.cells_in_use(session.machine, frame), session.machine.cells(frame)
    lines = [f"${brief(cell)} = {brief(values.get(cell, 0), 70)}" for cell in cells[:_MOST_CELLS]]
    more = [f"and {len(cells) - len(lines):,} more"] if len(cells) > len(lines) else []
    return Reply(lines + more or [f"no {session.debuggee.descriptions.cell_noun} is in use"])


def _frame_line(context: Context, number: int, frame: StackFrame) -> str:
    where = f"  at {context.debuggee.locations.where(frame.place)}" if frame.place else ""
    return f"#{number}  {frame.title}{where}"


def backtrace(context: Context, text: str) -> Reply:
    no_argument(text)
    frames = list(islice(context.debuggee.descriptions.stack(context.session.machine), _MOST_FRAMES + 1))
    lines = [_frame_line(context, number, frame) for number, frame in enumerate(frames[:_MOST_FRAMES])]
    return Reply(lines + (["and more"] if len(frames) > _MOST_FRAMES else []))


def frame(context: Context, text: str) -> Reply:
    session = context.session
    if text:
        session.select_frame(context.count(text))
    selected = session.selected_frame()
    return Reply(
        [_frame_line(context, session.frame, selected)], answer=ShowPlace(selected.place) if selected.place else None
    )


def up(context: Context, text: str) -> Reply:
    session, count = context.session, context.count(text or "1")
    callers = islice(context.debuggee.descriptions.stack(session.machine), session.frame + 1, None)
    steps = sum(1 for _ in islice(callers, count))
    if count and not steps:
        raise CommandError("this is the outermost frame")
    return frame(context, str(session.frame + steps))


def down(context: Context, text: str) -> Reply:
    session, count = context.session, context.count(text or "1")
    if count and not session.frame:
        raise CommandError("this is the innermost frame")
    return frame(context, str(max(0, session.frame - count)))


def list_(context: Context, text: str) -> Reply:
    locations = context.debuggee.locations

    def rows_of(program_name: str) -> Rows:
        source = locations.source(program_name)[1]
        lines = source.removesuffix("\n").split("\n") if source else []
        return Rows("line", len(lines), lambda row: lines[row - 1], lambda place: locations.spot(place).line)

    return list_rows(context, text, rows_of)
