"""What the Wordy presenter works out once for a view, and hands to every pane."""

from typing import NamedTuple

from debugger.core.session import Session
from debugger.tui.panes.memory import MemoryRows
from debugger.tui.wordy.values import ValuesTab
from engines.wordy.machine import WordyMachine


class WordyScene(NamedTuple):
    session: Session
    machine: WordyMachine
    variables: MemoryRows
    values: ValuesTab
