"""The limits on a run, and the meter that holds numbers to them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from engines.errors import LimitError
from engines.numbers import SMALL, SMALL_BITS, brief, digit_count, normal
from engines.sharing import shared

NEVER = 10**30
"""A position beyond any run."""
MAX_NESTING = 100
"""Of loops in one program, and of calls."""
MAX_SOURCE_BYTES = 32_000_000
_SHARED_BITS = 4096
_BITS_PER_DIGIT = 3.321928094887362


class Limits(NamedTuple):
    max_steps: int | None = 100_000_000
    max_digits: int = 1_000_000
    max_cells: int = 1_000_000
    max_memory: int = 1_000_000_000

    @property
    def safe_bits(self) -> int:
        """No number of at most this many bits has too many digits."""
        return int(self.max_digits * _BITS_PER_DIGIT) - 1

    @property
    def many_cells(self) -> int:
        """A run that holds more is too near the cell limit to stand in for another, which may hold a few more."""
        return self.max_cells // 2

    @property
    def last_step(self) -> int:
        return NEVER if self.max_steps is None else self.max_steps

    def is_too_long(self, number: str) -> bool:
        """Whether an integer, as it is written, has too many digits. Its sign and leading zeros do not count."""
        return len(number.lstrip("+-0")) > self.max_digits

    def steps_error(self) -> LimitError:
        return LimitError(
            f"the step limit of {self.max_steps:,} was reached", hint="raise it with --max-steps (-1: none)"
        )

    def digits_error(self, what: str = "the result") -> LimitError:
        return LimitError(f"{what} passes the digit limit of {self.max_digits:,}", hint="raise it with --max-digits")

    def cells_error(self, what: str) -> LimitError:
        return LimitError(f"{what} passes the limit of {self.max_cells:,}", hint="raise it with --max-cells")

    def memory_error(self) -> LimitError:
        return LimitError(
            f"the numbers held at once pass the memory limit of {self.max_memory:,} bytes",
            hint="raise it with --max-memory",
        )

    def check_digits(self, value: int, what: str = "the result") -> None:
        if value.bit_length() > self.safe_bits and digit_count(value) > self.max_digits:
            raise self.digits_error(what)

    def check_estimate(self, least_bits: int) -> None:
        """Refuse a result before it is computed: GMP aborts the process when it cannot allocate."""
        if least_bits > self.safe_bits + 3:
            raise self.digits_error()
        if least_bits > max(8 * self.max_memory, SMALL_BITS):
            raise self.memory_error()

    def check_region(self, length: int) -> None:
        if abs(length) > self.max_cells:
            raise self.cells_error(f"the region length {brief(length)}")


def large_bytes(values: Iterable[int]) -> int:
    """What the memory limit counts. Small numbers are bounded by the cell limit instead."""
    return sum(value.bit_length() // 8 for value in values if not -SMALL < value < SMALL)


class Meter:
    """Applies the digit and memory limits to each number that a machine is about to store.

    Counting memory is slow, so the meter keeps an upper bound and counts only when that gets high.
    """

    def __init__(self, limits: Limits, count_bytes: Callable[[], int]) -> None:
        self.limits = limits
        self._count_bytes = count_bytes
        self.quick = 1 << min(SMALL_BITS, limits.safe_bits)
        """Values nearer to zero than this need not be admitted."""
        self.held = 0
        """An upper bound on the bytes in large numbers."""
        self.largest_bits = 0
        self.crowded = False
        """Memory was once too near its limit for compiled code, which counts loosely, to be exact."""

    def admit(self, value: int) -> int:
        """The value in the form to store. Raises `LimitError`."""
        self.limits.check_digits(value)
        bits = value.bit_length()
        if bits > SMALL_BITS:
            self.spend(bits // 8)
            self.largest_bits = max(self.largest_bits, bits)
        return shared(normal(value)) if self.crowded and bits > _SHARED_BITS else normal(value)

    def note(self, value: int) -> int:
        """Like `admit`, for a value that is known to be within the limits."""
        bits = value.bit_length()
        if bits <= SMALL_BITS:
            return int(value)
        self.held += bits // 8
        self.largest_bits = max(self.largest_bits, bits)
        return normal(value)

    def spend(self, size: int) -> None:
        limit = self.limits.max_memory
        if size and self.held + size > (limit if self.crowded else limit // 8):
            self.held = self._count_bytes()
            self.crowded |= self.held + size > limit // 16
            if self.held + size > limit:
                raise self.limits.memory_error()
        self.held += size

    def reading(self) -> tuple[int, int, bool]:
        return self.held, self.largest_bits, self.crowded

    def restore(self, reading: tuple[int, int, bool]) -> None:
        self.held, self.largest_bits, self.crowded = reading

    def has_room(self) -> bool:
        """Whether at most an eighth of the limit is held, and never much more was."""
        if not self.crowded and self.held > self.limits.max_memory // 8:
            self.held = self._count_bytes()
            self.crowded = self.held > self.limits.max_memory // 16
        return not self.crowded
