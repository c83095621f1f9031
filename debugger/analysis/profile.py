"""Where the steps of a run go."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from debugger.core.debuggee import AnyDebuggee
from debugger.core.run_loop import Edit, Poll, RunLoop, never_wait
from debugger.core.text import counted, shortened, table
from engines.errors import InputNeededError, LdbgError, RunError
from engines.machine import Machine, Place


class Count(NamedTuple):
    place: Place
    runs: int
    rolled_back: int = 0
    inside: int | None = None
    """For a loop or a call, the steps within it."""


class Profiler(NamedTuple):
    """A machine at position 0 that counts its steps, and how to read the counts, main program first."""

    machine: Machine[Any]
    read: Callable[[], list[Count]]
    await_input: Callable[[], bool] = never_wait
    counts_rollbacks: bool = False


class Profile(NamedTuple):
    steps: int
    counts: list[Count]
    error: LdbgError | None
    """Why the run did not reach its end."""
    counts_rollbacks: bool


def take_profile(profiler: Profiler, poll: Poll, edits: Sequence[Edit] = ()) -> Profile:
    """Count the whole run, up to the step limit."""
    machine = profiler.machine
    error: LdbgError | None = None
    try:
        RunLoop(machine, edits, poll, profiler.await_input).run_to_end(machine.limits.last_step)
    except (RunError, InputNeededError) as failure:
        error = failure
    return Profile(machine.position, profiler.read(), error, profiler.counts_rollbacks)


def share(part: int, whole: int) -> str:
    return f"{part / whole:.1%}" if whole else "-"


def summary(profile: Profile) -> str:
    text = counted(profile.steps, "step")
    if profile.counts_rollbacks:
        lost = sum(count.rolled_back for count in profile.counts)
        text += f", {lost:,} rolled back ({share(lost, profile.steps)})"
    return f"{text}, until {profile.error.message}" if profile.error else text


def remark(count: Count, steps: int) -> str:
    if not count.runs:
        return "never ran"
    remarks = ["only ever rolled back"] if count.rolled_back == count.runs else []
    if count.inside is not None:
        remarks.append(f"{counted(count.inside, 'step')} inside ({share(count.inside, steps)})")
    return "; ".join(remarks)


def profile_lines(profile: Profile, debuggee: AnyDebuggee) -> Iterator[str]:
    yield f"{debuggee.name} ({debuggee.descriptions.setting()}): {summary(profile)}"
    undoes = profile.counts_rollbacks
    rows = [["", "runs", "share", "rolled back" if undoes else "", "", ""]]
    for count in profile.counts:
        numbers = [f"{count.runs:,}", share(count.runs, profile.steps), f"{count.rolled_back:,}" if undoes else ""]
        code = shortened(debuggee.locations.code(count.place), 40)
        rows.append([debuggee.locations.where(count.place), *numbers, code, remark(count, profile.steps)])
    yield from table(rows, "<>>><<")
