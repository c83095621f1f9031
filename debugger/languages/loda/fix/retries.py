"""The edits that ran into a limit, and wait for a more patient run. Such runs are slow, so the likeliest go first."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable

from debugger.languages.loda.fix.candidates import Tier
from debugger.languages.loda.fix.code import Draft
from debugger.languages.loda.fix.edits import Edit, Kind, edited, slip_cost
from debugger.languages.loda.fix.style import form_cost, source_class, style_cost
from debugger.languages.loda.fix.trials import Task

_EDITS_PER_TASK = {1: 16, 2: 2}
"""By level."""
LEVELS = tuple(_EDITS_PER_TASK)
_INSTRUCTIONS_WEIGHED = 40_000
"""Weighing a whole edited program is slow too, so only this many instructions are, of the edits that look best."""


class Retries:
    def __init__(self, draft: Draft, poll: Callable[[], None]) -> None:
        self._draft = draft
        self._poll = poll
        self._unsorted: defaultdict[tuple[Tier, int], list[Edit]] = defaultdict(list)
        self._queues: defaultdict[tuple[Tier, int], deque[Task]] = defaultdict(deque)

    def __bool__(self) -> bool:
        return any(self._unsorted.values()) or any(self._queues.values())

    def add(self, task: Task, undecided: Iterable[Edit]) -> None:
        """Pairs of edits are not tried again: there are always more of them."""
        if task.level + 1 in LEVELS and not task.base:
            self._unsorted[task.tier, task.level + 1] += undecided

    def queue(self, tier: Tier, level: int) -> deque[Task]:
        """What the caller does not take from it stays for later."""
        edits, size = sorted(self._unsorted.pop((tier, level), ()), key=self._rough_cost), _EDITS_PER_TASK[level]
        weighed = _INSTRUCTIONS_WEIGHED // (len(self._draft.code) + 1)
        edits[:weighed] = sorted(edits[:weighed], key=self._cost)
        queue = self._queues[tier, level]
        queue.extend(Task((), 0, tier, level, tuple(edits[at : at + size])) for at in range(0, len(edits), size))
        return queue

    def _rough_cost(self, edit: Edit) -> float:
        is_written = edit.kind in (Kind.ADD, Kind.CHANGE)
        return slip_cost(self._draft, edit) + is_written * form_cost(
            edit.instruction.name, source_class(edit.instruction)
        )

    def _cost(self, edit: Edit) -> float:
        self._poll()
        return slip_cost(self._draft, edit) + style_cost(edited(self._draft, [edit]))
