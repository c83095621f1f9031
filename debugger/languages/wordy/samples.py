"""The Wordy programs among the samples."""

from pathlib import Path

from debugger.languages.samples import Sample, first_comment


def samples(folder: Path) -> list[Sample]:
    """Prose has no comments, so it takes its title from the pseudocode of the same name."""
    paths = sorted(path for path in folder.iterdir() if path.suffix in (".txt", ".wordy"))
    titled = ((path, path.with_suffix(".wordy")) for path in paths)
    return [Sample(str(path), first_comment(pseudocode)) for path, pseudocode in titled if pseudocode.is_file()]
