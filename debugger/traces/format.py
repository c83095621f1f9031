"""The types that every language's traces share. Their docstrings, and those of each language's own types, are the
descriptions in the JSON Schema, which `languages/trace_schema.py` writes.
"""

from pathlib import Path
from typing import Annotated, Literal, Protocol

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


class Entry(Protocol):
    """The fields that every language's entry for a step has. A language chooses their order, and adds its own."""

    step: int
    op: str
    writes: list[Write]
