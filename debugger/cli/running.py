"""Runs a program with no debugger."""

import sys

from debugger.cli.streams import stdin_descriptor, warn, write_bytes
from debugger.core.options import Options
from debugger.languages.loading import load
from debugger.languages.registry import language_of


def run_program(program: str, counts_steps: bool, options: Options) -> int:
    debuggee = load(program, options.replace(stdin=stdin_descriptor()), warn)
    language_of(debuggee).run(debuggee, write_bytes, lambda position: sys.stdout.flush(), counts_steps)
    return int(bool(debuggee.options.difference))
