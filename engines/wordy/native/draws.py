"""`streams.draw` in LLVM's text form: SHAKE-128 of one block, as FIPS 202 defines it, and a long remainder."""

import sys
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce

from engines.native.code import Code
from engines.native.jit import Words, pointer

DRAW_DECLARATION = "declare i64 @draw(i64, i64)"
WORK = 1500
"""About how many plain operations take as long as a draw."""

_MOST_SEED_DIGITS = 140
_RATE_BYTES, _LANES, _ROUNDS = 168, 25, 24
_STATE, _FIRST_STATE, _CONSTANTS, _REMAINDER, _DIGITS, _WORDS = 0, 25, 50, 74, 75, 85
"""The words that it works in. The first state holds the seed's part of the text, and the padding's last bit."""


class Draws:
    def __init__(self, seed: int) -> None:
        self._prefix = b"%d:" % seed
        self._words = words = Words(_WORDS)
        words.view[_FIRST_STATE:].cast("B")[:_RATE_BYTES] = self._prefix.ljust(_RATE_BYTES - 1, b"\0") + b"\x80"
        words.view[_CONSTANTS:_REMAINDER].cast("B")[:] = array("Q", _round_constants()).tobytes()

    @staticmethod
    def are_possible(seed: int) -> bool:
        """The text must fit one block, and a lane's bytes must lie as they do in the digest."""
        return abs(seed) < 10**_MOST_SEED_DIGITS and sys.byteorder == "little"

    def source(self) -> str:
        """The function from a draw's number and the size of its bound, to the size of what is drawn."""
        code, base = Code(), pointer(self._words)
        code.fall_into("start")
        self._absorb(code, base)
        with _counting(code, _ROUNDS) as number:
            _round(code, base, code.load(base, code.binary("add", number, _CONSTANTS)))
        code.emit(f"ret i64 {_remainder(code, base)}")
        declarations = ["declare i64 @write_number(ptr, i64, i64)", "declare i64 @llvm.ctlz.i64(i64, i1)"]
        return "\n".join([*declarations, "define i64 @draw(i64 %count, i64 %size) {", *code.lines, "}"])

    def _absorb(self, code: Code, base: str) -> None:
        for lane in range(_LANES):
            code.store(base, _STATE + lane, code.load(base, _FIRST_STATE + lane))
        digits, text = code.word(base, _DIGITS), _byte(code, base, len(self._prefix))
        length = code.compute(f"call i64 @write_number(ptr {digits}, i64 0, i64 %count)")
        with _counting(code, length) as at:
            digit = code.compute(f"load i8, ptr {_byte(code, digits, code.binary('shl', at, 2))}")
            code.emit(f"store i8 {digit}, ptr {_byte(code, text, at)}")
        code.emit(f"store i8 {0x1F}, ptr {_byte(code, text, length)}")


def _byte(code: Code, base: str, index: int | str) -> str:
    return code.compute(f"getelementptr i8, ptr {base}, i64 {index}")


@contextmanager
def _counting(code: Code, count: int | str) -> Iterator[str]:
    """A loop of straight-line code, from 0 up to a positive count."""
    before, body = code.new_label(), code.new_label()
    code.fall_into(before)
    code.fall_into(body)
    number = code.compute(f"phi i64 [0, %{before}], [%{body}.next, %{body}]")
    yield number
    code.emit(f"%{body}.next = add i64 {number}, 1")
    code.jump_if(code.compare("slt", f"%{body}.next", count), body)


def _round(code: Code, base: str, constant: str) -> None:
    def xor(*values: str) -> str:
        return reduce(lambda a, b: code.binary("xor", a, b), values)

    def rotated(value: str, bits: int) -> str:
        return code.binary("or", code.binary("shl", value, bits), code.binary("lshr", value, 64 - bits))

    lanes = {(x, y): code.load(base, _STATE + x + 5 * y) for x in range(5) for y in range(5)}
    parities = [xor(*(lanes[x, y] for y in range(5))) for x in range(5)]
    effects = [xor(parities[x - 1], rotated(parities[(x + 1) % 5], 1)) for x in range(5)]
    lanes = {(x, y): xor(lane, effects[x]) for (x, y), lane in lanes.items()}
    moved, x, y = {(0, 0): lanes[0, 0]}, 1, 0
    for step in range(_LANES - 1):
        lane, (x, y) = lanes[x, y], (y, (2 * x + 3 * y) % 5)
        moved[x, y] = rotated(lane, (step + 1) * (step + 2) // 2 % 64)
    for (x, y), lane in moved.items():
        mixed = xor(lane, code.binary("and", xor(moved[(x + 1) % 5, y], "-1"), moved[(x + 2) % 5, y]))
        code.store(base, _STATE + x + 5 * y, mixed if x or y else xor(mixed, constant))


def _round_constants() -> Iterator[int]:
    register = 1
    for _ in range(_ROUNDS):
        constant = 0
        for bit in range(7):
            constant |= (register & 1) << (2**bit - 1)
            register = (register << 1 ^ (register >> 7) * 0x71) & 0xFF
        yield constant


def _remainder(code: Code, base: str) -> str:
    """Of the digest as a big-endian number. It goes bit by bit, as twice a remainder still fits 64 bits."""
    modulus = code.binary("add", "%size", 1)
    bit_length = code.binary("sub", 64, code.compute("call i64 @llvm.ctlz.i64(i64 %size, i1 false)"))
    code.store(base, _REMAINDER, 0)
    with _counting(code, code.binary("add", code.binary("lshr", bit_length, 3), 16)) as at:
        byte = code.compute(f"zext i8 {code.compute(f'load i8, ptr {_byte(code, base, at)}')} to i64")
        rest = code.load(base, _REMAINDER)
        for bit in reversed(range(8)):
            rest = code.binary("or", code.binary("shl", rest, 1), code.binary("and", code.binary("lshr", byte, bit), 1))
            rest = code.select(code.compare("uge", rest, modulus), code.binary("sub", rest, modulus), rest)
        code.store(base, _REMAINDER, rest)
    return code.load(base, _REMAINDER)
