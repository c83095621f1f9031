"""Which operations of two LODA programs stand for each other."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher

from engines.loda.program import Operation, Program

_MOST_MATCHED_EXACTLY = 2000


class Pairing:
    """Pairs the operations that both programs have, and those that were changed in place. Pairs never cross."""

    def __init__(self, a: Program, b: Program) -> None:
        self.in_b = dict(_pairs(a.operations, b.operations))
        """For the index of an operation of A, that of its counterpart."""
        self.in_a = {j: i for i, j in self.in_b.items()}


def _common_start(a: Sequence[str], b: Sequence[str]) -> int:
    return next((at for at, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))


def _kind(operation: Operation) -> str:
    return operation.name if operation.name in ("lpb", "lpe") else ""


def _pairs(a: Sequence[Operation], b: Sequence[Operation]) -> Iterator[tuple[int, int]]:
    texts_a, texts_b = list(map(str, a)), list(map(str, b))
    # Programs repeat themselves, and difflib, which takes the longest match first, could pair the wrong repetition.
    head = _common_start(texts_a, texts_b)
    tail = _common_start(texts_a[head:][::-1], texts_b[head:][::-1])
    yield from ((at, at) for at in range(head))
    middle_a, middle_b = texts_a[head : len(a) - tail], texts_b[head : len(b) - tail]
    matcher = SequenceMatcher(None, middle_a, middle_b, autojunk=len(middle_b) > _MOST_MATCHED_EXACTLY)
    for _, start_a, stop_a, start_b, stop_b in matcher.get_opcodes():
        block = zip(a[head + start_a : head + stop_a], b[head + start_b : head + stop_b], strict=False)
        yield from ((x.index, y.index) for x, y in block if _kind(x) == _kind(y))
    yield from ((len(a) - back, len(b) - back) for back in range(tail, 0, -1))
