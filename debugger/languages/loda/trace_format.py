"""The types of a LODA trace. Their docstrings are the descriptions in the JSON Schema."""

from typing import Literal

from debugger.traces.format import Decimal, Position, Positive, Record, Trace, Write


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


class LodaTrace(Trace, tag="loda"):
    """A run of a LODA program. `called` holds the text of every program that it can call, by A-number."""

    n: Decimal
    strict: bool
    called: dict[str, str]
    steps: list[LodaStep]
