"""What one cell did over a run."""

from typing import NamedTuple

from debugger.core.session import Session
from engines.numbers import brief

_SAMPLES = 200


class History(NamedTuple):
    cell: int
    positions: list[int]
    values: list[int | None]
    """None while the cell's program is not running."""
    log: bool = False
    """Whether it is to be plotted on a logarithmic scale."""

    def caption(self) -> str:
        last = self.positions[-1]
        sampled = f", sampled at {len(self.positions)} of them" if len(self.positions) <= last else ""
        return f"${brief(self.cell)} over steps 0 to {last:,}{sampled}"


def cell_history(session: Session, cell: int) -> History:
    """Of the selected frame's program, over as much of the run as has been reached."""
    unit = session.selected_frame().unit
    history = History(cell, [], [])
    for machine in session.timeline.samples(_SAMPLES):
        frame = next((frame for frame in session.subject.stack(machine) if frame.unit == unit), None)
        history.positions.append(machine.position)
        history.values.append(machine.cells(frame.memory).get(cell, 0) if frame else None)
    return history
