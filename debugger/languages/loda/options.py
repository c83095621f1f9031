"""LODA's options."""

from debugger.core.options import Option

N: Option[int | None] = Option(
    "n",
    "integer",
    None,
    "the term to compute. [default: the offset]",
    "N",
    short="-n",
    subcommands=("debug", "run", "record", "profile", "diff"),
    elsewhere="refused",
)
TERMS: Option[int | None] = Option(
    "terms",
    "count",
    None,
    "print K terms, from --n or the offset. [default: 8]",
    "K",
    short="-t",
    subcommands=("run",),
    elsewhere="refused",
)
B_FILE: Option[bool] = Option(
    "b_file", "flag", False, "print one 'n value' a line.", short="-b", subcommands=("run",), elsewhere="refused"
)
MAX_SECONDS: Option[int] = Option(
    "max_seconds",
    "integer",
    -1,
    "seconds for all the terms of one program; -1 for no limit. [default: -1]",
    "S",
    short="-z",
    subcommands=("run", "check"),
    elsewhere="refused",
)
AGAINST: Option[str | None] = Option(
    "against", "file", None, "take the expected terms from a b-file.", "BFILE", subcommands=("debug", "check", "fix")
)
PROGRAMS: Option[tuple[str, ...]] = Option(
    "programs", "folders", (), "look here first for called programs.", "DIR", elsewhere="ignored"
)
STRICT: Option[bool] = Option("strict", "flag", False, "follow the written specification, not today's practice.")

OPTIONS = (N, TERMS, B_FILE, MAX_SECONDS, AGAINST, PROGRAMS, STRICT)
