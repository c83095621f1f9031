"""Commands that show the state at the current position."""

from itertools import islice

from debugger.commands.breakpoints import breakpoint_list
from debugger.commands.context import Context, Reply, no_argument
from debugger.core.debuggee import StackFrame
from debugger.core.errors import CommandError
from debugger.core.report import display_lines
from debugger.core.session import Display
from engines.errors import did_you_mean, quoted
from engines.numbers import brief, to_text

TOPICS = ("memory", "variables", "loops", "labels", "breakpoints", "output", "input", "display")
_TOPIC_ALIASES = {"i": "input", "watchpoints": "breakpoints"}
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


def _memory(context: Context) -> Reply:
    session = context.session
    frame = session.selected_frame().memory
    cells, values = session.debuggee.cells_in_use(session.machine, frame), session.machine.cells(frame)
    lines = [f"${brief(cell)} = {brief(values.get(cell, 0), 70)}" for cell in cells[:_MOST_CELLS]]
    more = [f"and {len(cells) - len(lines):,} more"] if len(cells) > len(lines) else []
    return Reply(lines + more or [f"no {session.debuggee.cell_noun} is in use"])


def info(context: Context, text: str) -> Reply:
    word = _TOPIC_ALIASES.get(text.lower(), text.lower())
    matches = [topic for topic in TOPICS if topic.startswith(word)]
    if len(matches) != 1:
        hint = did_you_mean(word, list(TOPICS)) if not matches else ""
        problem = f"{quoted(text)} names no one topic" if text else "info needs a topic"
        raise CommandError(problem, hint=hint or f"choose from {', '.join(matches or TOPICS)}")
    (topic,) = matches
    if topic in ("memory", "variables"):
        return _memory(context)
    if topic in ("breakpoints", "display"):
        return breakpoint_list(context) if topic == "breakpoints" else display(context, "")
    debuggee = context.session.debuggee
    tell = debuggee.topics().get(topic)
    return Reply(list(tell(context.session.timeline)) if tell else [debuggee.lacks(topic).message])


def _frame_line(context: Context, number: int, frame: StackFrame) -> str:
    where = f"  at {context.session.debuggee.where(frame.place)}" if frame.place else ""
    return f"#{number}  {frame.title}{where}"


def backtrace(context: Context, text: str) -> Reply:
    no_argument(text)
    frames = list(islice(context.session.debuggee.stack(context.session.machine), _MOST_FRAMES + 1))
    lines = [_frame_line(context, number, frame) for number, frame in enumerate(frames[:_MOST_FRAMES])]
    return Reply(lines + (["and more"] if len(frames) > _MOST_FRAMES else []))


def frame(context: Context, text: str) -> Reply:
    session = context.session
    if text:
        session.select_frame(context.count(text))
    selected = session.selected_frame()
    return Reply([_frame_line(context, session.frame, selected)], show=selected.place)


def sentence(context: Context, text: str) -> Reply:
    return Reply(list(context.session.debuggee.explain(context.place(text))))


def hint(context: Context, text: str) -> Reply:
    goal, _, location = text.partition(" ")
    if not goal:
        raise CommandError("name an instruction or a number", hint="for example 'hint ADD' or 'hint 7'")
    return Reply(list(context.session.debuggee.hint(context.place(location.strip()), goal)))
