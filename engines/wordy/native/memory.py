"""All the memory that native blocks work in. It never moves, so their code holds its addresses."""

from array import array
from collections import defaultdict

from engines.native.jit import Words
from engines.wordy.flow import slots
from engines.wordy.flow.nodes import Commit
from engines.wordy.flow.setting import Setting
from engines.wordy.native.tables import LabelTable, Table

WORK, WRITTEN, INPUT_START, INPUT_LENGTH, NUMBER_READ = range(slots.COUNT, slots.COUNT + 5)
"""The words after the slots: the work left, the characters written, the input at hand, and the last number in it."""
STREAM_LENGTH = 1 << 17
"""The characters, of 32 bits each, that one run may read, and may write."""
_MOST_COMMITS = 1 << 22


class Memory:
    def __init__(self, setting: Setting, *, can_draw: bool, is_profiled: bool) -> None:
        self._setting = setting
        self.slots = Words(NUMBER_READ + 1)
        self.variables = Table()
        self.labels = LabelTable()
        self.jump_counts = Table()
        self.input = Words(STREAM_LENGTH // 2)
        self.output = Words(STREAM_LENGTH // 2)
        self.can_draw = can_draw
        self.reads_input = self.draws = False
        """Whether a block that does so has been printed."""
        self.sentences = len(setting.program.code)
        self.functions = defaultdict[int, Words](lambda: Words(self.sentences))
        """By shape, then by sentence: the address of the block's function, or 0."""
        self.commits: list[Commit] = []
        self.runs = Words(_MOST_COMMITS) if is_profiled else None
        """For a profile, how often each of `commits` was made."""
        self._lookups: dict[int, Words] = {}

    def lookup(self, number: int) -> Words:
        if number not in self._lookups:
            words = self._lookups[number] = Words(self.sentences)
            words.view[:] = array("q", list(self._setting.lookups[number][: self.sentences]))
        return self._lookups[number]
