"""The sample programs that come with ldbg."""

from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parents[1]
_FIRST = "first_digit.asm"
_SUGGESTED_N = 7


class Sample(NamedTuple):
    path: str
    title: str
    n: int | None


def bundled_samples() -> list[Sample]:
    """LODA first. A wheel has them inside the package, a checkout beside it."""
    folder = _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parent / "samples"
    programs = (path for path in folder.iterdir() if _commented(path).suffix in (".asm", ".wordy"))
    paths = sorted((path for path in programs if _commented(path).is_file()), key=_order)
    return [Sample(str(path), _title(path), _SUGGESTED_N if path.suffix == ".asm" else None) for path in paths]


def _order(path: Path) -> tuple[bool, bool, bool, str]:
    return path.suffix != ".asm", path.name != _FIRST, path.name[0].isupper(), path.name


def _commented(path: Path) -> Path:
    """Prose has no comments, and takes its title from its pseudocode."""
    return path.with_suffix(".wordy") if path.suffix == ".txt" else path


def _title(path: Path) -> str:
    first_line = _commented(path).read_text(encoding="utf-8").partition("\n")[0]
    return first_line.lstrip("; ").removeprefix(f"{path.stem}: ")
