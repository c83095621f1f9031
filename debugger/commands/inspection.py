"""Commands that show the state at the current position."""

from itertools import islice

from debugger.core.context import Context, no_argument
from debugger.core.descriptions import StackFrame
from debugger.core.errors import CommandError
from debugger.core.replies import Reply, ShowPlace
from debugger.core.report import display_lines
from debugger.core.session import Display
from engines.errors import quoted
from engines.numbers import brief, to_text

_MOST_CELLS = 1000
_MOST_FRAMES = 200


def print_(context: Context, text: str) -> Reply:
    value = context.session.value(context.session.parse(text))
    return Reply([to_text(value)], value=(text, value))


def display(context: Context, text: str) -> Reply:
    session = context.session
    if not text:
        return Reply(display_lines(session) or ["nothing is displayed"])
    session.displays.append(Display(text, session.parse(text)))
    return Reply(display_lines(session)[-1:])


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
