"""The LODA programs among the samples."""

from pathlib import Path

from debugger.languages.samples import Sample, first_comment

_FIRST = "first_digit.asm"
_SUGGESTED_N = 7


def samples(folder: Path) -> list[Sample]:
    """The tutorial's program comes first, and those that are there to be called come last."""
    paths = sorted(folder.glob("*.asm"), key=lambda path: (path.name != _FIRST, path.name[0].isupper(), path.name))
    return [Sample(str(path), first_comment(path), {"n": _SUGGESTED_N}) for path in paths]
