"""Every failure that is the program's or the user's, as opposed to a fault in ldbg."""

from typing import NamedTuple

_EXCERPT_WIDTH = 100


class Spot(NamedTuple):
    """A point in a source file. Line and column count from 1."""

    path: str
    line: int
    column: int
    text: str
    """The whole line."""

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line, cut down to the part around the column, over a caret."""
        start = max(0, self.column - 1 - _EXCERPT_WIDTH // 2) if len(self.text) > _EXCERPT_WIDTH else 0
        shown = self.text[start : start + _EXCERPT_WIDTH].replace("\t", " ").rstrip()
        return f"  {shown}\n  {' ' * (self.column - 1 - start)}^"


class LdbgError(Exception):
    """A cause, with where it lies and how to mend it when those are known."""

    def __init__(self, message: str, spot: Spot | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.spot = spot
        self.hint = hint

    def summary(self) -> str:
        """Cause and mend on one line."""
        return f"{self.message}; {self.hint}" if self.hint else self.message

    def __str__(self) -> str:
        if self.spot is None:
            return self.summary()
        mend = f"\n  {self.hint}" if self.hint else ""
        return f"{self.spot}: {self.message}\n{self.spot.excerpt()}{mend}"


class SourceError(LdbgError):
    """A file that cannot be read or parsed."""


class RunError(LdbgError):
    """The next step cannot be taken. The machine is left as it was before that step."""


class LimitError(RunError):
    """The next step would pass one of the limits."""


class InputNeededError(LdbgError):
    """The next step reads input that has not arrived. It can be tried again."""

    def __init__(self) -> None:
        super().__init__("the program is waiting for input")


def quoted(text: str, width: int = 40) -> str:
    """A user's word for use in a message: in quotes, and never long."""
    return f"'{text}'" if len(text) <= width else f"'{text[:width]}…'"


def did_you_mean(word: str, choices: list[str]) -> str:
    """A hint naming the choice closest to a misspelt word, or nothing."""
    from difflib import get_close_matches

    word = word[:40]
    swapped = [choice for choice in choices if sorted(choice) == sorted(word)]
    close = swapped or get_close_matches(word, choices, n=1, cutoff=0.6)
    return f"did you mean '{close[0]}'?" if close else ""
