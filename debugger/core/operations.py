"""How a language explains its operations, for `help lpb`."""

from collections.abc import Mapping
from typing import NamedTuple

from debugger.core.text import table


class OperationHelp(NamedTuple):
    usage: str
    summary: str
    details: tuple[str, ...] = ()
    """Sentences, each shown on a line."""

    def lines(self) -> list[str]:
        return [f"{self.usage}: {self.summary}", *self.details]


Operations = Mapping[str, OperationHelp]
"""By every spelling of the operation, in lower case."""


def operation_list(operations: Operations) -> list[str]:
    return table([[each.usage, each.summary] for each in dict.fromkeys(operations.values())], "<<")
