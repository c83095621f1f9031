"""Wordy's options."""

from debugger.core.options import Option

INPUT: Option[str | None] = Option("input", "input file", None, "read input from a file, not from stdin.", "FILE")
SEED: Option[int | None] = Option("seed", "integer", None, "the seed of RAND. [default: picked, and shown]", "S")

OPTIONS = (INPUT, SEED)
