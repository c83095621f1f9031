"""The types that write and read a trace. Their docstrings are the descriptions in its JSON Schema.

After a change, write `schema.json` again with `python -m debugger.traces.format`.
"""

from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

FORMAT: Literal["ldbg-trace"] = "ldbg-trace"
Version = Literal[1, 2]
VERSION: Version = 2
"""The newest version. It has the fields of version 1, but its prose counts vowel signs."""
SCHEMA_PATH = Path(__file__).with_name("schema.json")

Decimal = Annotated[str, Meta(pattern=r"^-?[0-9]+$")]
Position = Annotated[int, Meta(ge=0)]
Positive = Annotated[int, Meta(ge=1)]
Status = Literal["finished", "error", "limit", "interrupted"]


class Record(Struct, omit_defaults=True, gc=False):
    pass


class Write(Record):
    """A cell or variable went from `old` to `new`; `edit` marks a value that the user set after the step.

    Applying every write in order to `start.memory` gives the memory of the program that runs next. A call
    therefore writes the change from the caller's memory to the callee's, and a return the change back.
    """

    cell: Decimal
    old: Decimal
    new: Decimal
    edit: bool = False


class Rollback(Record):
    """Why an iteration was undone: `cell` of the counter was `before` when it began and `after` at its end.

    Memory is again as it was after step `began`.
    """

    reason: Literal["same", "rose", "negative", "empty"]
    cell: Decimal
    before: Decimal
    after: Decimal
    iteration: Positive
    began: Position


class LodaStep(Record):
    """One operation. Inside a call, `program` is its A-number and `depth` the number of open calls.

    `call` is the program that a seq entered; `returns` are those that ended with this step, innermost first.
    """

    step: Positive
    line: Positive
    op: str
    writes: list[Write]
    program: str = ""
    depth: Position = 0
    rollback: Rollback | None = None
    call: str = ""
    returns: tuple[str, ...] = ()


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


class Source(Record):
    """The program. Its name is only ever shown, and is no path."""

    name: str
    text: str


class Limits(Record):
    """The limits under which the run was made."""

    max_digits: Positive
    max_cells: Positive
    max_memory: Positive


class Edit(Record):
    """A value that the user set after step `step`, in the memory of `program`."""

    step: Position
    program: str
    cell: Decimal
    value: Decimal


class Start(Record):
    """The memory after step `step`, which is 0 unless the trace is a window. A missing cell is 0."""

    step: Position
    memory: dict[str, Decimal]


class Outcome(Record):
    """How the recording ended, after step `steps`. `result` is a(n) of a LODA program that finished.

    A run that was stopped early, by Ctrl-C or at the end of a window, is `interrupted`.
    """

    status: Status
    steps: Position
    result: Decimal | None = None
    message: str = ""


class Trace(Struct, tag_field="language"):
    format: Literal["ldbg-trace"]
    version: Version
    source: Source
    limits: Limits
    edits: list[Edit]
    start: Start
    outcome: Outcome


class LodaTrace(Trace, tag="loda"):
    """A run of a LODA program. `called` holds the text of every program that it can call, by A-number."""

    n: Decimal
    strict: bool
    called: dict[str, str]
    steps: list[LodaStep]


class WordyTrace(Trace, tag="wordy"):
    """A run of a Wordy program. `input` is all that it read, and `seed` gives its random draws.

    In version 1, the length of a word of prose leaves out vowel signs; in version 2 it includes them.
    """

    syntax: Literal["prose", "pseudocode"]
    seed: Decimal
    input: str
    steps: list[WordyStep]


AnyTrace = LodaTrace | WordyTrace
AnyStep = LodaStep | WordyStep
STEP_TYPES: dict[str, type[AnyStep]] = {"loda": LodaStep, "wordy": WordyStep}
"""By the `language` field."""
LATE_FIELDS = ("called", "seed", "input", "outcome")
"""Known only when the run is over, so they are written after the steps."""


def schema() -> dict[str, Any]:
    generated = msgspec.json.schema(AnyTrace)
    del generated["discriminator"]
    for definition in generated["$defs"].values():
        definition["description"] = " ".join(definition["description"].split())
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"{FORMAT} {VERSION}",
        **generated,
    }


if __name__ == "__main__":
    SCHEMA_PATH.write_bytes(msgspec.json.format(msgspec.json.encode(schema()), indent=1) + b"\n")
