"""Picks the definitions in helpers.ll that a module needs."""

import os
import re
from functools import cache

from engines.native.code import DECLARATIONS

_CALLED = re.compile(r"call \w+ @(\w+)\(")
_DEFINITION = re.compile(r"^define (\w+ @(\w+)\(.*\)) \{\n(?:.+\n)*?\}$", re.MULTILINE)


@cache
def _source() -> str:
    with open(os.path.join(os.path.dirname(__file__), "helpers.ll"), encoding="utf-8") as file:
        return file.read()


def with_helpers(module: str, defined: set[str]) -> str:
    """The module and all that it calls. Helpers in `defined` are only declared, and the others are added to it."""
    helpers = {match[2]: match for match in _DEFINITION.finditer(_source())}
    parts = [DECLARATIONS, *re.findall("^declare .*", _source(), re.MULTILINE), module]
    waiting, seen = _CALLED.findall(module), set[str]()
    while waiting:
        name = waiting.pop()
        if name in seen or name not in helpers:
            continue
        seen.add(name)
        parts.append(f"declare {helpers[name][1]}" if name in defined else helpers[name][0])
        waiting += _CALLED.findall(helpers[name][0])
    defined |= seen
    return "\n".join(parts)
