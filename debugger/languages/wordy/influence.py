"""The sentences that fed and steered a Wordy value.

An AND or OR steers what is done in its second operand, and the variables that the operand would have assigned if it is
skipped. A GOTO, taken or skipped, steers the sentences that it repeats: those from its label up to itself.
"""

from debugger.analysis.influence import Influence, Tracker
from engines.machine import Place
from engines.wordy.events import Completion, Step
from engines.wordy.machine import WordyMachine

GUARDS = ("AND", "OR")
_UNFOLLOWED = "before the pass"


def steered_sentences(goto: int, target: int, count: int) -> range:
    """What a jump decides about: the sentences that it repeats, or if it leads forward, all that follow."""
    return range(target, goto + 1 if target <= goto else count)


class WordyTracker(Tracker[WordyMachine, Step]):
    def __init__(self, machine: WordyMachine) -> None:
        super().__init__(machine)
        self._name, self._code = machine.runtime.name, machine.program.code
        self._unfollowed = self.taints.fed_by(_UNFOLLOWED) if self.start else 0
        self._variables: dict[int, tuple[int, int]] = {}
        """Each one's taint, and the sentence that assigned it."""
        self._labels: dict[int, int] = {}
        self._firsts: list[tuple[int, int]] = []
        """For each pending instruction that has its first operand: that one's taint, and the guard inside it."""
        self._jumps: dict[range, int] = {}
        self._jumps_at: dict[int, int] = {}
        self._skipped: dict[range, list[tuple[int, str | int, int | None]]] = {}
        self._latest: list[int] = []
        """The taints of the last step's completions."""
        for pending in machine.pending_instructions():
            if pending.first is not None:
                self._firsts.append((self._unfollowed, self._unfollowed))

    def _sentence(self, at: int) -> int:
        return self.taints.fed_by(Place(self._name, at))

    def _guard(self) -> int:
        return self._firsts[-1][1] if self._firsts else 0

    def _repetition(self, at: int) -> int:
        """Behind the jumps that decide how often a sentence runs."""
        if at not in self._jumps_at:
            self._jumps_at[at] = 0
            for sentences, taint in self._jumps.items():
                self._jumps_at[at] |= taint if at in sentences else 0
        return self._jumps_at[at]

    def _steer(self, sentences: range, decision: int) -> None:
        known = self._jumps.get(sentences, 0)
        if (joined := known | self.taints.as_steering(decision)) != known:
            self._jumps[sentences] = joined
            self._jumps_at.clear()

    def _variable(self, variable: int) -> int:
        taint, at = self._variables.get(variable, (self._unfollowed, -1))
        return taint | self._repetition(at)

    def follow(self, event: Step) -> int:
        if not event.completed:
            return 0
        taint, self._latest = 0, []
        for done in event.completed:
            taint = self._complete(done, taint | self._sentence(done.at))
            self._latest.append(taint)
        if (pending := self.machine.pending) and pending.first_step == event.step:
            is_guard = pending.name in GUARDS
            guard = self.taints.as_steering(taint | self._sentence(pending.at)) if is_guard else 0
            self._firsts.append((guard if is_guard else taint, guard | self._guard()))
        return event.completed[-1].result.bit_length()

    def _complete(self, done: Completion, taint: int) -> int:
        """`taint` is that of the instruction's own sentence and its last operand."""
        if len(done.operands) == 2:
            taint |= self._firsts.pop()[0]
        if done.name == "VALUE":
            taint |= self._variable(done.operands[0])
        elif done.name == "ASSIGN":
            self._variables[done.operands[0]] = (taint | self._guard(), done.at)
        elif done.name == "LABEL":
            self._labels[done.operands[0]] = taint | self._guard()
        elif done.name == "GOTO" and done.target is not None:
            decision = taint | self._guard() | self._labels.get(done.operands[0], self._unfollowed)
            self._steer(steered_sentences(done.at, done.target, len(self._code)), decision)
        elif done.skipped:
            self._skip(done.skipped, self.taints.as_steering(taint) | self._guard())
        return taint

    def _skip(self, skipped: range, decision: int) -> None:
        if skipped not in self._skipped:
            effects = (at for at in skipped if self._code[at] in ("ASSIGN", "GOTO", "EXIT"))
            self._skipped[skipped] = [(at, self._code[at], self._constant(at + 1)) for at in effects]
        for at, word, operand in self._skipped[skipped]:
            if word == "EXIT":
                self._steer(range(at, len(self._code)), decision)
            elif word == "ASSIGN" and operand is not None:
                taint, assigned_at = self._variables.get(operand, (self._unfollowed, at))
                self._variables[operand] = (taint | decision | self._repetition(at), assigned_at)
            elif word == "GOTO" and operand is not None and (label := self.machine.labels.get(operand)):
                self._steer(steered_sentences(at, label.target, len(self._code)), decision)

    def _constant(self, at: int) -> int | None:
        """The value of the expression that starts there, if it is a plain number."""
        words = [word for word in self._code[at : at + 2] if word != "LITERAL"]
        return None if not words else 0 if words[0] == "NOP" else None if isinstance(words[0], str) else words[0]

    def forget(self, cell: int) -> None:
        self._variables[cell] = (0, -1)

    def on_variable(self, variable: int) -> Influence:
        return self.taints.influence(self._variable(variable), self.start)

    def on_completion(self, event: Step, index: int) -> Influence:
        """Behind an instruction that the last step completed."""
        taint = self._latest[index] | self._guard() | self._repetition(event.completed[index].at)
        for done, outer in zip(event.completed[index + 1 :], self._latest[index + 1 :], strict=True):
            taint |= self.taints.as_steering(outer) if done.name in GUARDS and len(done.operands) == 2 else 0
        return self.taints.influence(taint, self.start)

    def on_next_step(self) -> Influence:
        """Behind the pending instructions, and behind the next sentence's being reached."""
        taint = self._sentence(self.machine.index) | self._guard() | self._repetition(self.machine.index)
        for pending in self.machine.pending_instructions():
            taint |= self._sentence(pending.at)
        for first, _ in self._firsts:
            taint |= first
        if jump := self.machine.last_jump:
            taint |= self._repetition(jump.at)
        return self.taints.influence(taint, self.start)
