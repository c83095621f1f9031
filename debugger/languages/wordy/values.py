"""The runs of one Wordy sentence, with its instruction's operands and result."""

from collections.abc import Generator, Iterator

from debugger.analysis.values import STEPS_AHEAD, WINDOW, Fate, Run, ValueSearch, values_reply
from debugger.core.context import Context
from debugger.core.replies import Reply
from debugger.core.run_loop import RunLoop
from debugger.core.session import Session
from debugger.core.timeline import Timeline
from debugger.languages.wordy import narration
from engines.errors import InputNeededError, RunError
from engines.machine import Place, StopCondition, StopKind
from engines.numbers import brief
from engines.wordy.events import Completion, Step
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.machine import WordyMachine

_FIRST_STRETCH = 1024
_MOST_IN_A_STRETCH = 4 * WINDOW
_MOST_SINGLE_STEPS = 200_000
_NUMBER_WIDTH = 24


class WordyValueSearch(ValueSearch):
    def __init__(self, session: Session, place: Place) -> None:
        self._timeline: Timeline[WordyMachine, Step] = session.timeline
        self._machine: WordyMachine = session.debuggee.start()
        self._loop = RunLoop(self._machine, self._timeline.edits, self._timeline.poll)
        self._position, self._at = session.position, place.at
        self._conditions = (StopCondition(StopKind.BEFORE, place.program, place.at),)
        word = self._machine.program.code[place.at]
        self._operands = INSTRUCTIONS[word].operands if isinstance(word, str) else ()
        locations = session.debuggee.locations
        super().__init__(f"{locations.where(place)} ({locations.code(place)})", [*self._operands, "result"])

    def _search(self) -> Iterator[object]:
        starts: list[int] = []
        stop, size = self._position, _FIRST_STRETCH
        while stop > 0 and len(starts) <= WINDOW:
            first = max(0, stop - size)
            found = yield from self._starts_between(first, stop)
            if found is None:
                size = (stop - first) // 2
            else:
                starts, stop, size = found + starts, first, size if found else 2 * size
        self.earlier = max(0, len(starts) - WINDOW) if stop == 0 else None
        self._go_to(starts[-WINDOW:][0] if starts else self._position)
        yield from self._list_runs()

    def _go_to(self, position: int) -> None:
        self._machine.restore(self._timeline.peek(position).snapshot())

    def _starts_between(self, first: int, stop: int) -> Generator[None, None, list[int] | None]:
        """The positions from `first` and before `stop` at which the sentence is next; None if there are too many."""
        self._go_to(first)
        starts = [first] if self._machine.index == self._at else []
        for halt in self._loop.slices(stop - 1, self._conditions):
            starts += [halt.event.step] if halt else []
            if len(starts) > _MOST_IN_A_STRETCH:
                return None
            yield None
        return starts

    def _list_runs(self) -> Iterator[None]:
        """A jump inside its operands can reach the sentence again, so the runs that wait form a stack."""
        machine, ahead, single_steps = self._machine, 0, 0
        waiting: list[int | None] = []
        horizon = min(self._position + STEPS_AHEAD, max(self._position + 1, machine.limits.last_step))
        passed_over = 0
        try:
            while not machine.finished:
                if machine.position >= horizon or single_steps > _MOST_SINGLE_STEPS or passed_over > _MOST_IN_A_STRETCH:
                    return
                if machine.index == self._at and ahead < WINDOW:
                    waiting.append(len(self.runs))
                    self.runs.append(Run(machine.position + 1, self._cells(None), remark="gets no result"))
                    ahead += machine.position >= self._position
                elif machine.index == self._at:
                    waiting.append(None)
                    passed_over += 1
                if waiting:
                    single_steps += 1
                    self._note(next(self._loop.steps()), waiting)
                else:
                    next(self._loop.slices(horizon, self._conditions))
                yield None
        except InputNeededError:
            self._remark_on(waiting, remark="waits for input")
            return
        except RunError as error:
            self._remark_on(waiting, Fate.FAILS, error.message)
        self.later = passed_over

    def _note(self, event: Step, waiting: list[int | None]) -> None:
        if event.at == self._at and event.name == "EXIT":
            self._remark_on(waiting, remark="ends the program")
        for done in event.completed:
            if done.at == self._at and waiting and (index := waiting.pop()) is not None:
                self.runs[index] = Run(self.runs[index].step, self._cells(done), remark=_remark(done))

    def _remark_on(self, waiting: list[int | None], fate: Fate = Fate.NONE, remark: str = "") -> None:
        if waiting and (index := waiting[-1]) is not None:
            self.runs[index] = self.runs[index]._replace(fate=fate, remark=remark)

    def _cells(self, done: Completion | None) -> list[str]:
        if done is None:
            return [""] * (len(self._operands) + 1)
        operands = [brief(operand, _NUMBER_WIDTH) for operand in done.operands]
        return [*operands, *["skipped"] * (len(self._operands) - len(operands)), brief(done.result, _NUMBER_WIDTH)]


def _remark(done: Completion) -> str:
    """What the instruction did besides giving its result."""
    if done.name == "ASSIGN":
        return f"was {brief(done.old, _NUMBER_WIDTH)}"
    if done.name in ("LABEL", "GOTO"):
        return narration.completion(done)
    if done.text and not done.notice:
        return f"{'wrote' if done.name.startswith('OUT') else 'read'} {done.text[:_NUMBER_WIDTH]!r}"
    return done.notice


def values(context: Context, text: str) -> Reply:
    return values_reply(context, text, WordyValueSearch)
