"""Lets equal large numbers be one object.

Replaying computes every number again. When a run holds hundreds of megabytes, the debugger's second
machine and its checkpoints would multiply that, unless what they compute is shared.
"""

import sys

_SWEEP_BYTES = 32_000_000
_UNUSED = 2
"""The reference count of a number that only the pool holds: its entry, and the argument of the call."""


class _Pool:
    def __init__(self) -> None:
        self._numbers: dict[tuple[int, int], int] = {}
        self._added = 0

    def shared(self, value: int) -> int:
        bits = value.bit_length()
        known = self._numbers.setdefault((bits, hash(value)), value)
        if known is not value:
            return known if known == value else value
        self._added += bits // 8
        if self._added > _SWEEP_BYTES:
            self._sweep()
        return value

    def _sweep(self) -> None:
        # gmpy2's numbers take no weak references.
        self._added = 0
        for key in list(self._numbers):
            if sys.getrefcount(self._numbers.get(key)) <= _UNUSED:
                self._numbers.pop(key, None)


shared = _Pool().shared
