"""What an editor shows of a LODA frame beside its memory."""

from collections.abc import Iterator

from debugger.languages.loda.narration import region
from engines.loda.state import Frame
from engines.numbers import brief


def loop_rows(frame: Frame) -> Iterator[tuple[str, str]]:
    """Innermost first."""
    for level, loop in reversed(list(enumerate(frame.loops))):
        counter = region(loop.start, max(0, loop.length))
        if loop.length == 1:
            now = frame.memory.get(loop.start, 0)
            began = frame.changed_since(level).get(loop.start, now)
            counter += f" = {brief(now)}" + ("" if began == now else f", was {brief(began)}")
        yield f"line {frame.operations[loop.index].line}", f"iteration {loop.iteration:,}, counter {counter}"
