"""The profile's counts in native code. `ProfileCounters` packs its fields into an integer; here each is a word.

A scope is a whole call, `TOP`, or a loop with inner loops or calls. Its mark holds only the fields that can change
within it. A flat loop has none: its iterations follow from the position, and are added when it ends or hands over.
"""

from array import array
from collections.abc import Iterable, Sequence

from engines.loda.calls import CallGraph
from engines.loda.counters import Counts, ProfileCounters
from engines.loda.flow.nodes import Flow, Loop
from engines.loda.native.layout import CACHE_ENTRIES
from engines.loda.program import TOP, Operation, Program
from engines.loda.state import Frame
from engines.native.code import Code
from engines.native.jit import Words, pointer

_FIELDS = 256
"""The words of `ran`, which those of `lost` follow."""
_MOST_FIELDS_IN_CALL = 48
"""Each takes two words in every entry of the call's cache."""
_ZEROS = bytes(16 * _FIELDS)


class Totals:
    """The counts while native code runs. All functions share them."""

    def __init__(self, counters: ProfileCounters) -> None:
        self.counters = counters
        self.words = Words(2 * _FIELDS)

    @property
    def has_room(self) -> bool:
        return self.counters.field_count <= _FIELDS

    def clear(self) -> None:
        self.words.view.cast("B")[:] = _ZEROS

    def put(self, words: Words, counts: Counts) -> None:
        data = b"".join(half.to_bytes(8 * _FIELDS, "little") for half in counts)
        words.view.cast("B")[:] = data

    def get(self, words: "memoryview | array[int]") -> Counts:
        used = self.counters.field_count
        return Counts(*(int.from_bytes(words[start : start + used], "little") for start in (0, _FIELDS)))


class FunctionCounts:
    """Prints one function's counting, and moves its marks to and from the machine's."""

    def __init__(self, flow: Flow, graph: CallGraph, totals: Totals) -> None:
        self._flow = flow
        self._graph = graph
        self.totals = totals
        self._base = pointer(totals.words)
        scopes = {TOP: flow.program.operations}
        scopes |= {
            at: flow.program.operations[at : loop.lpb.partner] for at, loop in flow.loops.items() if not loop.is_flat
        }
        self._fields = {
            scope: sorted({self._field(scope), *self._fields_in(inside)}) for scope, inside in scopes.items()
        }
        self._marks = {scope: Words(2 * _FIELDS) for scope in scopes}
        self.fits = totals.has_room and len(self._fields[TOP]) <= _MOST_FIELDS_IN_CALL
        self._cache = Words(CACHE_ENTRIES * len(self._words(TOP)) if self.fits else 1)

    def _field(self, index: int, program: Program | None = None) -> int:
        return self.totals.counters.field(program or self._flow.program, index)

    def _fields_in(self, operations: Sequence[Operation]) -> Iterable[int]:
        yield from (self._field(each.index) for each in operations if each.name in ("lpb", "seq"))
        reaches = filter(None, map(self._graph.reach_of_call, operations))
        for program in {program for reach in reaches for program in reach.programs}:
            yield self._field(TOP, program)
            yield from (self._field(each.index, program) for each in program.operations if each.name in ("lpb", "seq"))

    def _words(self, scope: int) -> list[int]:
        return [field + half for field in self._fields[scope] for half in (0, _FIELDS)]

    # Printing

    def _add(self, code: Code, word: int, amount: int | str) -> None:
        code.store(self._base, word, code.binary("add", code.load(self._base, word), amount))

    def begin(self, code: Code, scope: int) -> None:
        for word in self._words(scope):
            code.store(pointer(self._marks[scope]), word, code.load(self._base, word))
        self._add(code, self._field(scope), 1)

    def roll_back(self, code: Code, loop: Loop, steps: str) -> None:
        """`steps` are all those since the `lpb`."""
        index = loop.lpb.index
        if loop.is_flat:
            self._add(code, self._field(index), code.binary("udiv", steps, loop.size))
            self._add(code, self._field(index) + _FIELDS, 1)
            return
        mark = pointer(self._marks[index])
        for field in self._fields[index]:
            ran = code.binary("sub", code.load(self._base, field), code.load(mark, field))
            code.store(self._base, field + _FIELDS, code.binary("add", code.load(mark, field + _FIELDS), ran))

    def _cache_entry(self, code: Code, argument: str) -> str:
        slot = code.binary("and", argument, CACHE_ENTRIES - 1)
        return code.word(pointer(self._cache), code.binary("mul", slot, len(self._words(TOP))))

    def cache_call(self, code: Code, argument: str) -> None:
        """Moves the counts of a call that has just ended into its cache, as its caller's block may yet hand over."""
        entry = self._cache_entry(code, argument)
        for at, word in enumerate(self._words(TOP)):
            before = code.load(pointer(self._marks[TOP]), word)
            code.store(entry, at, code.binary("sub", code.load(self._base, word), before))
            code.store(self._base, word, before)

    def count_call(self, code: Code, seq: Operation, callee: "FunctionCounts", argument: str, steps: str) -> None:
        entry = callee._cache_entry(code, argument)
        for at, word in enumerate(callee._words(TOP)):
            self._add(code, word, code.load(entry, at))
        self._add(code, self._field(seq.index), steps)

    # From the machine, and back

    def least_level(self, frame: Frame) -> int:
        """Of the loops that it can take over. A mark has no fields for what a call of unknown reach has counted."""
        operations = frame.operations
        for level, loop in reversed(list(enumerate(frame.loops))):
            calls = (each for each in operations[loop.index : operations[loop.index].partner] if each.name == "seq")
            if not all(map(self._graph.reach_of_call, calls)):
                return level + 1
        return 0

    def load(self, frame: Frame, level: int) -> None:
        """Take on the innermost frame's loops from that level on, whose marks leave the machine's."""
        totals, counters = self.totals, self.totals.counters
        loops = frame.loops[level:]
        for loop, mark in zip(loops, counters.marks[-len(loops) :], strict=True):
            if loop.index in self._marks:
                totals.put(self._marks[loop.index], mark)
        del counters.marks[-len(loops) :]
        totals.put(totals.words, Counts(counters.ran, counters.lost))
        if loops[-1].index not in self._marks:
            totals.words.view[self._field(loops[-1].index)] -= loops[-1].iteration

    def forget_call(self) -> None:
        """Of a call that has not got past its first block."""
        for word in self._words(TOP):
            self.totals.words.view[word] = self._marks[TOP].view[word]

    def count_flat_loop(self, frame: Frame) -> None:
        """Of a rebuilt frame, if it is in one."""
        if frame.loops and (loop := frame.loops[-1]).index not in self._marks:
            self.totals.words.view[self._field(loop.index)] += loop.iteration

    def give_marks(self, scopes: Iterable[int]) -> None:
        totals = self.totals
        for scope in scopes:
            words = array("q", totals.words.view.tobytes())
            if scope in self._marks:
                for word in self._words(scope):
                    words[word] = self._marks[scope].view[word]
            else:
                words[self._field(scope)] -= 1
            totals.counters.marks.append(totals.get(words))


def give_counts(chain: Sequence[FunctionCounts], frames: Sequence[Frame], level: int) -> None:
    """Brings the machine's counts up to date with the frames that have been rebuilt, the first from that level on."""
    chain[-1].count_flat_loop(frames[-1])
    for depth, (counts, frame) in enumerate(zip(chain, frames, strict=True)):
        loops = [loop.index for loop in frame.loops]
        counts.give_marks([TOP, *loops] if depth else loops[level:])
    totals = chain[0].totals
    totals.counters.ran, totals.counters.lost = totals.get(totals.words.view)
