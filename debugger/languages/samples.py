"""The sample programs that come with ldbg. Each language picks its own from one folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parents[1]


class Sample(NamedTuple):
    path: str
    title: str
    options: Mapping[str, object] = {}
    """The options that show it best, unless the user gave others."""


def samples_folder() -> Path:
    """A wheel has the samples inside the package, and a checkout beside it."""
    return _PACKAGE / "samples" if (_PACKAGE / "samples").is_dir() else _PACKAGE.parent / "samples"


def first_comment(path: Path) -> str:
    """The `;` comment that a sample opens with, without the sample's name."""
    first_line = path.read_text(encoding="utf-8").partition("\n")[0]
    return first_line.lstrip("; ").removeprefix(f"{path.stem}: ")
