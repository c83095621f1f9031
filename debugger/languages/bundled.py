"""The sample programs that come with ldbg."""

from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parents[1]
_SUGGESTED_N = 7


class Sample(NamedTuple):
    path: str
    title: str
    n: int | None


def bundled_samples() -> list[Sample]:
    """LODA first. A wheel has them inside the package, a checkout beside it."""
    folder = _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parent / "samples"
    paths = sorted(
        folder.iterdir(),
        key=lambda path: (path.suffix != ".asm", path.stem != "first_digit", path.name[0].isupper(), path.name),
    )
    return [Sample(str(path), _title(path), _SUGGESTED_N if path.suffix == ".asm" else None) for path in paths]


def _title(path: Path) -> str:
    """From the first comment; prose has none, and takes that of its pseudocode."""
    commented = path.with_suffix(".wordy") if path.suffix == ".txt" else path
    return commented.read_text(encoding="utf-8").partition("\n")[0].lstrip("; ").removeprefix(f"{path.stem}: ")
