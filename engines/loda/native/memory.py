"""Prints what native code does at computed addresses: loads, stores, regions, counters and the journal.

Every address is checked against the frame's capacity before it is used.
"""

from engines.loda.native.layout import EXTENT, JOURNAL_TOP, JOURNAL_WORDS, MAX_COUNTER_LENGTH, Layout, LoopWords
from engines.native.code import Code


class Memory:
    def __init__(self, code: Code, layout: Layout) -> None:
        self._code = code
        self._layout = layout

    def _cell(self, address: int | str) -> str:
        return self._code.word(self._code.word("%frame", self._layout.first_cell), address)

    def _journal(self, word: int | str) -> str:
        return self._code.word(self._code.word("%frame", self._layout.journal), word)

    def _check_region(self, start: str, count: int | str) -> None:
        code, capacity = self._code, self._layout.capacity
        code.fail_if(code.compare("uge", start, capacity))
        if count != 1:
            code.fail_if(code.compare("ugt", count, code.binary("sub", capacity, start)))
        code.check()

    def load(self, address: str) -> str:
        self._check_region(address, 1)
        return self._code.load(self._cell(address), 0)

    def _prepare_write(self, start: str, count: int | str, is_in_loop: bool) -> None:
        """The last that can fail in a block. It notes the region's values, so that a rollback can put them back."""
        code = self._code
        self._check_region(start, count)
        if is_in_loop:
            top = code.load("%frame", JOURNAL_TOP)
            new_top = code.binary("add", top, code.binary("shl", count, 1))
            code.fail_if(code.compare("ugt", new_top, JOURNAL_WORDS))
            code.check()
            code.store("%frame", JOURNAL_TOP, new_top)
            if count == 1:
                code.store(self._journal(top), 0, start)
                code.store(self._journal(top), 1, code.load(self._cell(start), 0))
            else:
                code.emit(f"call void @note(ptr {self._journal(top)}, ptr {self._cell(0)}, i64 {start}, i64 {count})")
        code.store("%frame", EXTENT, code.greatest(code.load("%frame", EXTENT), code.binary("add", start, count)))

    def store(self, address: str, value: str, is_in_loop: bool) -> None:
        self._prepare_write(address, 1, is_in_loop)
        self._code.store(self._cell(address), 0, value)

    def rearrange(self, name: str, start: str, length: str, is_in_loop: bool) -> str:
        """Returns the number of cells."""
        code = self._code
        first = self.load(start)
        is_downward = code.compare("slt", length, 0)
        count = code.select(is_downward, code.binary("sub", 0, length), length)
        low = code.select(is_downward, code.binary("add", code.binary("add", start, 1), length), start)
        self._prepare_write(low, count, is_in_loop)
        if name in ("clr", "fil"):
            code.emit(f"call void @fill(ptr {self._cell(low)}, i64 {count}, i64 {first if name == 'fil' else 0})")
        else:
            end = low if name == "rol" else code.binary("sub", code.binary("add", low, count), 1)
            code.emit(f"call void @rotate(ptr {self._cell(end)}, i64 {count}, i64 {1 if name == 'rol' else -1})")
        return count

    def undo(self, words: LoopWords) -> None:
        code = self._code
        mark, top = code.load("%frame", words.mark), code.load("%frame", JOURNAL_TOP)
        code.emit(f"call void @undo(ptr {self._journal(0)}, ptr {self._cell(0)}, i64 {mark}, i64 {top})")
        code.store("%frame", JOURNAL_TOP, mark)

    def clear(self, named: int) -> str:
        """For a new call, whose named cells lie below `named`. Returns the number of cells that it took."""
        code = self._code
        extent = code.load("%frame", EXTENT)
        code.emit(f"call void @fill(ptr {self._cell(0)}, i64 {extent}, i64 0)")
        code.store("%frame", EXTENT, named)
        return extent

    def check_counter(self, start: str, length: str) -> None:
        self._code.fail_if(self._code.compare("sgt", length, MAX_COUNTER_LENGTH))
        self._check_region(start, self._code.greatest(length, 0))

    def has_fallen(self, words: LoopWords, start: str, length: str, *, strict: bool) -> str:
        old = self._code.word("%frame", words.counter + 2)
        arguments = f"ptr {old}, ptr {self._cell(start)}, i64 {length}, i1 {str(strict).lower()}"
        return self._code.compute(f"call i1 @has_fallen({arguments})")

    def save_counter(self, words: LoopWords, start: str, length: str) -> None:
        code = self._code
        code.store("%frame", words.counter, start)
        code.store("%frame", words.counter + 1, length)
        code.emit(
            f"call void @copy(ptr {code.word('%frame', words.counter + 2)}, ptr {self._cell(start)}, i64 {length})"
        )
