"""The LODA programs among the samples."""

from pathlib import Path

from debugger.languages.samples import Sample, first_comment

_FIRST = "first_digit.asm"
_USUAL_N = 7
_TELLING_N = {"buggy_digit_sum.asm": 9}
"""For a faulty sample, the first n whose term is wrong."""


def samples(folder: Path) -> list[Sample]:
    """The tutorial's program comes first, and those that are there to be called come last."""
    paths = sorted(folder.glob("*.asm"), key=lambda path: (path.name != _FIRST, path.name[0].isupper(), path.name))
    return [Sample(str(path), first_comment(path), {"n": _TELLING_N.get(path.name, _USUAL_N)}) for path in paths]
