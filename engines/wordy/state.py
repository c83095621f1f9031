"""The part of a Wordy machine that compiled code reads and moves on."""

from typing import Any, Protocol

from engines.limits import Meter
from engines.wordy.events import Jump, Label, Pending


class State(Protocol):
    position: int
    finished: bool
    meter: Meter
    index: int
    pending: Pending | None
    variables: dict[int, int]
    labels: dict[int, Label]
    jump_counts: dict[int, int]
    consumed: int
    written: int
    draws: int
    jumps_taken: int
    last_jump: Jump | None


def undo(journal: list[tuple[dict[int, Any], int, Any]]) -> None:
    """Undo and empty a journal. Each entry is a table, a key, and what the key held or None."""
    while journal:
        table, key, old = journal.pop()
        if old is None:
            del table[key]
        else:
            table[key] = old
