"""Draws public programs, and puts one slip into each. It shares no code with the search of `ldbg fix`."""

import json
import random
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from engines.errors import LdbgError
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.runtime import Runtime

_OPERATIONS = range(10, 41)
_TERMS = 20
"""The original must give this many of its header's terms, and the slip must change one of them."""
_STEPS = 1_000_000
_ATTEMPTS = 12
_STATEMENT = re.compile(r"(\s*)([a-z]{3})(?: ([$\d-]+)(?:,([$\d-]+))?)?(.*)")
_COMMON = ("mov", "add", "sub", "mul", "div")
_ARITHMETIC = (*_COMMON, "trn", "dif", "mod", "pow", "gcd", "bin", "equ", "neq", "min", "max", "leq", "geq")


class Slip(NamedTuple):
    name: str
    kind: str
    line: int
    """The first line of the slipped program that differs from the original."""
    lines: list[int]
    """The lines of the slipped program that were changed or that changed places; none if a line was deleted."""
    n: int
    """The first n with a wrong term or an error."""
    fails: bool
    """Whether that n ends in an error."""
    original: str
    slipped: str
    """The paths of both programs."""


class _Listing:
    """A program's lines. Each kind of slip changes them, and returns the indexes of those that it touched."""

    def __init__(self, text: str, draw: random.Random) -> None:
        self.lines = text.rstrip("\n").split("\n")
        self.draw = draw
        self.parts = {at: match for at, line in enumerate(self.lines) if (match := _STATEMENT.fullmatch(line))}
        self.cells = sorted({cell for match in self.parts.values() for cell in re.findall(r"\$\d+", match[0])})

    def _pick(self, is_fit: Callable[[re.Match[str]], object]) -> int:
        """Raises `IndexError` if no line fits."""
        return self.draw.choice([at for at, match in self.parts.items() if is_fit(match)])

    def _pick_plain(self) -> int:
        return self._pick(lambda match: match[2] not in ("lpb", "lpe"))

    def _set(self, at: int, group: int, word: str) -> list[int]:
        line, (start, stop) = self.lines[at], self.parts[at].span(group)
        self.lines[at] = line[:start] + word + line[stop:]
        return [at]

    def _set_cell(self, at: int, group: int) -> list[int]:
        return self._set(at, group, "$" * self.parts[at][group].startswith("$$") + self.draw.choice(self.cells))

    def _shift(self, at: int, distance: int) -> list[int]:
        to = at + self.draw.choice((-distance, distance))
        if to not in self.parts:
            raise IndexError(to)
        self.lines.insert(to, self.lines.pop(at))
        return list(range(min(at, to), max(at, to) + 1))

    def opcode(self) -> list[int]:
        at = self._pick(lambda match: match[2] not in ("lpb", "lpe", "seq"))
        return self._set(at, 2, self.draw.choice(self.draw.choice((_COMMON, _ARITHMETIC))))

    def target(self) -> list[int]:
        return self._set_cell(self._pick_plain(), 3)

    def source(self) -> list[int]:
        return self._set_cell(self._pick(lambda match: "$" in (match[4] or "")), 4)

    def constant(self) -> list[int]:
        at = self._pick(lambda match: match[4] and "$" not in match[4])
        value = int(self.parts[at][4])
        wrong = (value + 1, value - 1, value + 1, value - 1, value + 2, value - 2, -value, 2 * value, 10 * value)
        return self._set(at, 4, str(self.draw.choice(wrong)))

    def dollar(self) -> list[int]:
        at = self._pick(lambda match: match[4] and match[2] != "seq" and re.fullmatch(r"\$*\d\d?", match[4]))
        word = self.parts[at][4]
        return self._set(at, 4, word[1:] if "$" in word else "$" + word)

    def swapped(self) -> list[int]:
        at = self._pick(lambda match: "$" in (match[4] or ""))
        self._set(at, 4, self.parts[at][3])
        return self._set(at, 3, self.parts[at][4])

    def deleted(self) -> list[int]:
        del self.lines[self._pick_plain()]
        return []

    def added(self) -> list[int]:
        at = self._pick_plain()
        source = self.draw.choice(self.draw.choice((self.cells, ["1", "2", "3"])))
        stray = f"{self.parts[at][1]}{self.draw.choice(_COMMON)} {self.draw.choice(self.cells)},{source}"
        self.lines.insert(at, self.draw.choice((stray, stray, self.lines[at])))
        return [at, at + 1] if self.lines[at] == self.lines[at + 1] else [at]

    def moved(self) -> list[int]:
        return self._shift(self._pick_plain(), self.draw.choice((1, 1, 2, 3)))

    def bounds(self) -> list[int]:
        return self._shift(self._pick(lambda match: match[2] in ("lpb", "lpe")), self.draw.choice((1, 1, 2)))

    def counter(self) -> list[int]:
        return self._set_cell(self._pick(lambda match: match[2] == "lpb"), 3)

    def offset(self) -> list[int]:
        at = self.draw.choice([at for at, line in enumerate(self.lines) if line.startswith("#offset")])
        self.lines[at] = f"#offset {int(self.lines[at].split()[1]) + self.draw.choice((-1, 1))}"
        return [at]


_KINDS = {
    _Listing.opcode: 4,
    _Listing.constant: 4,
    _Listing.target: 3,
    _Listing.source: 3,
    _Listing.deleted: 4,
    _Listing.added: 2,
    _Listing.moved: 2,
    _Listing.swapped: 2,
    _Listing.dollar: 1,
    _Listing.bounds: 1,
    _Listing.counter: 1,
    _Listing.offset: 1,
}


def seed_slips(corpus: Path, folder: Path, count: int, seed: int) -> list[Slip]:
    """Writes the slipped programs to `folder`, with `slips.jsonl`. A folder that has that list is used as it is."""
    index = folder / "slips.jsonl"
    if index.exists():
        return [Slip(**json.loads(line)) for line in index.read_text(encoding="utf-8").splitlines()][:count]
    folder.mkdir(parents=True, exist_ok=True)
    slips = [slip for _, slip in zip(range(count), _slips(corpus, folder, random.Random(seed)), strict=False)]
    index.write_text("".join(json.dumps(slip._asdict()) + "\n" for slip in slips), encoding="utf-8")
    return slips


def _slips(corpus: Path, folder: Path, draw: random.Random) -> Iterator[Slip]:
    paths = sorted(corpus.glob("oeis/*/A*.asm"))
    draw.shuffle(paths)
    for path in paths:
        text = path.read_text(encoding="utf-8")
        runtime = Runtime(Library([str(corpus)], limits=Limits(max_digits=10_000)))
        program = parse(text, path.name)
        if len(program.operations) not in _OPERATIONS or not program.terms or _first_miss(text, runtime):
            continue
        for kind in draw.choices(list(_KINDS), list(_KINDS.values()), k=_ATTEMPTS):
            listing = _Listing(text, draw)
            try:
                touched = kind(listing)
                slipped = "\n".join(listing.lines) + "\n"
                miss = _first_miss(slipped, runtime)
            except (IndexError, LdbgError):
                continue
            if miss:
                pairs = zip(text.split("\n"), [*listing.lines, None], strict=False)
                line = next(number for number, (old, new) in enumerate(pairs, 1) if old != new)
                (copy := folder / path.name).write_text(slipped, encoding="utf-8")
                yield Slip(path.stem, kind.__name__, line, [at + 1 for at in touched], *miss, str(path), str(copy))
                break


def _first_miss(text: str, runtime: Runtime) -> tuple[int, bool] | None:
    """The first n whose term is not the header's, and whether its run fails or does not end."""
    program = parse(text, "program.asm")
    for n, expected in list(program.terms.items())[:_TERMS]:
        try:
            machine = LodaMachine(program, n, runtime)
            machine.advance(_STEPS)
        except LdbgError:
            return n, True
        if not machine.finished or machine.result != expected:
            return n, not machine.finished
    return None
