"""Decodes LODA programs, and runs them both ways."""

from engines.errors import RunError
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.reading import Kind, decode
from engines.loda.runtime import Runtime


def program_of(text, name="p.asm"):
    """` / ` stands for a new line."""
    return parse(text.replace(" / ", "\n"), name)


def reading_of(text, callees=None, *, dependencies=True, strict=False):
    texts = {name: each.replace(" / ", "\n") for name, each in (callees or {}).items()}
    return decode(program_of(text), Library(texts=texts, strict=strict), dependencies=dependencies)


def function_of(reading):
    names = {}
    exec(compile(reading.text, "reading.py", "exec"), names)
    return names["a"]


def code_of(reading):
    """The statements of `a`, without their first indent."""
    return [line.text[4:] for line in reading.lines if line.kind is not Kind.OTHER]


def engine_term(program, n, library=None, steps=3000):
    """None if the generator fails, or takes more steps."""
    machine = LodaMachine(program, n, Runtime(library))
    try:
        for _ in zip(range(steps), machine.steps(), strict=False):
            pass
    except RunError:
        return None
    return machine.result if machine.finished else None
