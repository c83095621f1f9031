"""The types of a Wordy trace. Their docstrings are the descriptions in the JSON Schema."""

from typing import Literal

from debugger.traces.format import Decimal, Positive, Record, Trace, Write


class Label(Record):
    """A label id and the sentence it points at. For a GOTO to an undefined label, `sentence` is null."""

    id: Decimal
    sentence: Positive | None


class WordyStep(Record):
    """One sentence read, with all that the instructions it completed did. A number has op NUMBER and a `value`.

    `label` lists labels defined, `jump` GOTOs, `skipped` sentences passed over, and `random` RAND's draws.
    """

    step: Positive
    sentence: Positive
    op: str
    writes: list[Write]
    value: Decimal | None = None
    label: tuple[Label, ...] = ()
    jump: tuple[Label, ...] = ()
    skipped: tuple[Positive, ...] = ()
    input: str = ""
    output: str = ""
    random: tuple[Decimal, ...] = ()


class WordyTrace(Trace, tag="wordy"):
    """A run of a Wordy program. `input` is all that it read, and `seed` gives its random draws.

    In version 1, the length of a word of prose leaves out vowel signs; in version 2 it includes them.
    """

    syntax: Literal["prose", "pseudocode"]
    seed: Decimal
    input: str
    steps: list[WordyStep]
