"""Finds the step at which two runs part for good.

The runs go side by side, a pair of operations at a time, and an operation without a counterpart runs alone. Each cell
whose two values differ carries its cause: the steps at which the difference arose. A write hands on the earliest cause
among its inputs, or with equal inputs is a cause itself, and a cell whose values meet again drops its cause. If only
one run repeats a loop, it finishes the loop alone, and what then differs has the counter's cause. So the cause that
`$0` carries at the end is the difference that lasted. Nothing is kept per step.

After `_CLOSE_STEPS`, both runs leap over more and more iterations at compiled speed. A leap after which a new cell
differs is taken back and halved, until the iteration in which that happened is taken step by step.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from debugger.languages.loda.diff.pairing import Pairing
from debugger.languages.loda.diff.runs import Action, Run, Side
from debugger.languages.loda.origins import inputs

_CLOSE_STEPS = 30_000
_GROWTH = 4
_MOST_SLOWER = 64


class Parting(NamedTuple):
    a: Side
    b: Side
    cell: int | None = None
    """The first cell to differ, and its two values; None if the runs part in what they do next."""
    values: tuple[int, int] = (0, 0)
    is_certain: bool = True
    """False if it is only the likely cause of a difference that arose within a leap."""


def _earliest(causes: Iterable[Parting | None]) -> Parting | None:
    return min(filter(None, causes), key=lambda cause: cause.a.step + cause.b.step, default=None)


def _in_control(sides: Sequence[Side]) -> Parting:
    return Parting(sides[0], sides[1])


def find_parting(a: Run, b: Run) -> Parting | None:
    """None if both runs give the same result."""
    return _Lockstep(a, b).run()


class _Lockstep:
    def __init__(self, a: Run, b: Run) -> None:
        self._runs = (a, b)
        self._pairing = Pairing(a.program, b.program)
        self._causes: dict[int, Parting] = {}
        """Of exactly the cells that differ."""
        self._saved: tuple[list[dict[int, Parting | None]], ...] = ([], [])
        """For each run and open loop, the causes that cells had when the iteration began, which a rollback restores."""
        self._named = a.program.named_cells | b.program.named_cells
        self._latest: dict[int | None, Parting] = {}
        """The last cause of each named cell that has ever differed, and under None, of any other."""
        self._strides: dict[int, int] = {}
        self._alone: tuple[dict[str, Action], ...] = ({}, {})
        """For each run, the last action of each operation that has no counterpart, by its text."""
        self._steps = 0

    def run(self) -> Parting | None:
        a, b = self._runs
        self._note_edits((0, 0), (0, 0))
        while not (a.machine.finished and b.machine.finished):
            self._steps += 1
            starts = (a.machine.position + 1, b.machine.position + 1)
            moves_a, moves_b = self._movers()
            actions = (a.step() if moves_a else None, b.step() if moves_b else None)
            if a.error or b.error:
                return self._cause_of_failure(actions)
            if cause := self._compare(actions):
                return cause
            if moves_a != moves_b and (action := actions[moves_b]):
                self._alone[moves_b][str(action.event.operation)] = action
            if a.edits or b.edits:
                self._note_edits(starts, (a.machine.position, b.machine.position))
            if self._steps > _CLOSE_STEPS and all(action and action.repeats for action in actions):
                self._leap()
        return self._causes.get(0)

    def _movers(self) -> tuple[bool, bool]:
        """Both run a pair. Otherwise an operation without a counterpart goes first, and then the run that is behind."""
        a, b = self._runs
        counterpart = self._pairing.in_b.get(a.index)
        if a.machine.finished or b.machine.finished:
            return b.machine.finished, a.machine.finished
        if counterpart == b.index:
            return True, True
        moves_a = counterpart is None or (b.index in self._pairing.in_a and counterpart < b.index)
        return moves_a, not moves_a

    def _compare(self, actions: Sequence[Action | None]) -> Parting | None:
        """Bring the causes up to date. Returns one only if a run fails while it finishes a loop alone."""
        done = [action for action in actions if action]
        if any(action.event.verdict for action in done):
            return self._end_iteration(actions)
        inherited = (
            _earliest(self._causes.get(cell) for each in done for cell in each.reads()) if self._causes else None
        )
        for action in done:
            for cell in action.writes():
                self._set(cell, (inherited or self._arising(actions, cell)) if self._differs(cell) else None)
        if done[0].event.operation.name == "lpb":
            self._follow_loops()
        return None

    def _end_iteration(self, actions: Sequence[Action | None]) -> Parting | None:
        ended = [(side, action) for side, action in enumerate(actions) if action]
        if len(ended) == 2 and all(action.repeats for _, action in ended):
            self._follow_loops(repeating=(0, 1))
            return None
        at_start = {cell: cause for side, _ in ended for cell, cause in self._saved[side][-1].items()}
        counters = [cell for _, action in ended for cell in action.reads()]
        inherited = _earliest(causes.get(cell) for causes in (self._causes, at_start) for cell in counters)
        repeating = next((self._runs[side] for side, action in ended if action.repeats), None)
        if repeating is None:
            self._follow_loops()
            for cell in {cell for _, action in ended for cell in action.writes()}:
                cause = at_start.get(cell) or self._causes.get(cell)
                self._set(
                    cell, (cause or self._in_cell(self._loop_sides(actions), cell)) if self._differs(cell) else None
                )
            return None
        decision = inherited or _in_control(self._loop_sides(actions))
        if not repeating.leave_loop():
            return decision
        self._follow_loops()
        self._reset(
            {cell: _earliest((decision, at_start.get(cell, self._causes.get(cell)))) for cell in self._differing()}
        )
        return None

    def _differs(self, cell: int) -> bool:
        return self._runs[0].memory.get(cell, 0) != self._runs[1].memory.get(cell, 0)

    def _differing(self) -> set[int]:
        return {cell for cell, _ in self._runs[0].memory.items() ^ self._runs[1].memory.items()}

    def _set(self, cell: int, cause: Parting | None) -> None:
        old = self._causes.get(cell)
        if cause is old:
            return
        for loops in self._saved:
            if loops:
                loops[-1].setdefault(cell, old)
        if cause:
            self._causes[cell] = self._latest[cell if cell in self._named else None] = cause
        else:
            del self._causes[cell]

    def _reset(self, causes: dict[int, Parting | None]) -> None:
        for cell in sorted(causes.keys() | self._causes.keys()):
            self._set(cell, causes.get(cell))

    def _follow_loops(self, repeating: Sequence[int] = ()) -> None:
        """Keep one record of saved causes for each open loop, after a loop has begun, repeated or ended."""
        for side, (run, loops) in enumerate(zip(self._runs, self._saved, strict=True)):
            while len(loops) > run.loop_depth - (side in repeating):
                for cell, cause in loops.pop().items():
                    if loops:
                        loops[-1].setdefault(cell, cause)
            loops += [{} for _ in range(run.loop_depth - len(loops))]

    def _sides(self, actions: Sequence[Action | None]) -> list[Side]:
        return [
            run.failing() if run.error else action.side() if action else self._idle_side(side, actions[1 - side])
            for side, (run, action) in enumerate(zip(self._runs, actions, strict=True))
        ]

    def _idle_side(self, side: int, other: Action | None) -> Side:
        """The side of a run that waits while the other takes a step. If the line was moved, it has run here already."""
        run = self._runs[side]
        if other and (moved := self._alone[side].get(str(other.event.operation))):
            earlier = moved.side()
            return earlier._replace(effect=f"ran earlier: {earlier.effect}", position=run.machine.position)
        return run.waiting(f"is next, as {'AB'[side]} does not run that line here")

    def _in_cell(self, sides: Sequence[Side], cell: int) -> Parting:
        a, b = self._runs
        return Parting(sides[0], sides[1], cell, (a.memory.get(cell, 0), b.memory.get(cell, 0)))

    def _arising(self, actions: Sequence[Action | None], cell: int) -> Parting:
        """A cause at these steps, unless the cell has differed ever since the same lines ran before."""
        new, old = self._in_cell(self._sides(actions), cell), self._causes.get(cell)
        return old if old and (old.a.line, old.b.line) == (new.a.line, new.b.line) else new

    def _loop_sides(self, actions: Sequence[Action | None]) -> list[Side]:
        """The sides of a difference that arises at an `lpe`. It is the `lpb`s', if they differ in counter or place."""
        sides = self._sides(actions)
        ends = [action.event for action in actions if action]
        heads = [end.call.program.operations[end.operation.partner] for end in ends]
        if len(heads) == 2 and (str(heads[0]), self._pairing.in_b.get(heads[0].index)) != (
            str(heads[1]),
            heads[1].index,
        ):
            entered = [end.verdict.entered for end in ends if end.verdict]
            sides = [
                Side(step, head.line, str(head), f"{side.effect} (step {side.step:,})", side.position)
                for side, head, step in zip(sides, heads, entered, strict=True)
            ]
        return sides

    def _cause_of_failure(self, actions: Sequence[Action | None]) -> Parting:
        run = next(run for run in self._runs if run.error)
        frame = run.machine.frames[0]
        read = [cell for cell, _ in inputs(frame.operations[frame.index], frame)]
        cause = _earliest(map(self._causes.get, read + [loop.start for loop in frame.loops] * run.is_endless))
        return cause or _in_control(self._sides(actions))

    def _note_edits(self, firsts: Sequence[int], lasts: Sequence[int]) -> None:
        """A value that the user set in a recorded run, at one of these positions, is a cause of its own."""
        for side, run in enumerate(self._runs):
            for edit in run.edits:
                if firsts[side] <= edit.position <= lasts[side]:
                    sides = [each.waiting("is next") for each in self._runs]
                    sides[side] = sides[side]._replace(effect="is next, after a value that was set in the debugger")
                    self._set(edit.cell, self._in_cell(sides, edit.cell) if self._differs(edit.cell) else None)

    def _leap(self) -> None:
        """From the start of an iteration in both runs, over all the iterations that bring no new difference."""
        depths, loop = [run.loop_depth for run in self._runs], self._runs[0].machine.frames[0].loops[-1].index
        stride, is_near = self._strides.get(loop, 1), False
        while stride and depths == [run.loop_depth for run in self._runs]:
            if self._try_leap(stride, depths):
                self._strides[loop] = stride
                stride *= 1 if is_near else _GROWTH
            else:
                stride, is_near = stride // _GROWTH, True

    def _try_leap(self, stride: int, depths: list[int]) -> bool:
        snapshots = [run.machine.snapshot() for run in self._runs]
        first, second = sorted(self._runs, key=lambda run: run.is_endless)
        start = first.machine.position
        has_landed = first.leap(stride) and second.leap(
            stride, _CLOSE_STEPS + _MOST_SLOWER * (first.machine.position - start) if second.is_endless else None
        )
        left = {depth - run.loop_depth for depth, run in zip(depths, self._runs, strict=True)}
        causes = {cell: self._likely_cause(cell) for cell in self._differing()} if has_landed else {}
        if has_landed and len(left) == 1 and all(causes.values()):
            self._reset(causes)
            self._follow_loops(repeating=() if left == {1} else (0, 1))
            return True
        for run, snapshot in zip(self._runs, snapshots, strict=True):
            run.machine.restore(snapshot)
            run.error = None
        return False

    def _likely_cause(self, cell: int) -> Parting | None:
        latest = self._latest.get(cell if cell in self._named else None)
        return self._causes.get(cell) or (latest and latest._replace(is_certain=False))
