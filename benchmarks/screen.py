"""Start-up times, and how soon the real screen answers a key, in a pseudo-terminal."""

import random
import sys
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median
from time import perf_counter, sleep

from benchmarks.harness import LDBG, PROGRAMS, Setup, report, run
from benchmarks.terminal import Terminal

_EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("step 0")
Empty().run()
"""
_ESCAPE_WAIT_MS = 100
"""How long Textual waits to tell Esc from the start of an arrow key."""
_STARTS = 20
_NOVEL_BYTES = 3_000_000
_WORDS = "a an we the old sea lamp over night harbor evening mountain shoreline lighthouse".split()  # noqa: SIM905


def _terminal(setup: Setup, command: Sequence[object]) -> Terminal:
    return Terminal(command, 140, 40, {"LDBG_STATE_DIR": str(setup.scratch / "state")})


def _first_screen(setup: Setup, command: Sequence[object]) -> float:
    began = perf_counter()
    with _terminal(setup, command) as terminal:
        return terminal.wait_for("step 0") - began


def _fastest_in_turns(measure: Callable[[Sequence[object]], float], *commands: Sequence[object]) -> list[float]:
    """They take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[measure(command) for command in commands] for _ in range(_STARTS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def _key_times(terminal: Terminal, key: str, positions: Sequence[int]) -> list[float]:
    times = []
    for position in positions:
        terminal.settle()
        began = terminal.send(key)
        times.append(1000 * (terminal.wait_for(f"step {position:,} ") - began))
    return times


def start(setup: Setup) -> None:
    tiny = PROGRAMS / "nested_loops.asm"
    ours, peer = _fastest_in_turns(
        lambda command: run(command).seconds, [*LDBG, "run", tiny], [sys.executable, "-c", "import click"]
    )
    report(f"ldbg run ({1000 * ours:.0f} ms) to importing click ({1000 * peer:.0f} ms)", ours / peer, "×", most=3)
    ours, peer = _fastest_in_turns(partial(_first_screen, setup), [*LDBG, tiny], [sys.executable, "-c", _EMPTY_APP])
    report(
        f"first screen ({1000 * ours:.0f} ms) to an empty Textual app ({1000 * peer:.0f} ms)",
        ours / peer,
        "×",
        most=1.5,
    )


def keys(setup: Setup) -> None:
    with _terminal(setup, [*LDBG, PROGRAMS / "nested_loops.asm", "--n", 10**6, "--max-steps", -1]) as terminal:
        terminal.wait_for("step 0")
        terminal.send("g50000000\r")
        terminal.wait_for("step 50,000,000 ")
        # The tables of a far position are filled in over some tenths of a second.
        terminal.settle(0.5)
        cpu_before = terminal.cpu_seconds()
        times = _key_times(terminal, "s", range(50_000_001, 50_000_041))
        times += _key_times(terminal, "S", range(50_000_039, 49_999_999, -1))
        report("key to repainted screen at step 50,000,000, median", median(times), "ms", most=50)
        report("  the slowest of 80", max(times), "ms", most=50)
        if cpu_before is not None and (cpu_after := terminal.cpu_seconds()) is not None:
            report("  CPU time for a key, the mean", 1000 * (cpu_after - cpu_before) / len(times), "ms", most=50)
        pauses, redraws = [], []
        for _ in range(10):
            terminal.send("c")
            terminal.wait_for("running,")
            sleep(0.2)
            began = terminal.send("\x1b")
            pauses.append(1000 * (terminal.wait_for("· paused") - began))
            redraws.append(1000 * (terminal.wait_for("last: ") - began))
            terminal.settle()
        report("Esc to paused, median", median(pauses), "ms", most=_ESCAPE_WAIT_MS + 100)
        report("  the slowest of 10", max(pauses), "ms", most=_ESCAPE_WAIT_MS + 100)
        report("  until every pane is redrawn, median", median(redraws), "ms")


def novel(setup: Setup) -> None:
    rng = random.Random(setup.seed)
    for size in (_NOVEL_BYTES, 10 * _NOVEL_BYTES):
        # Equal words read as RAND, so no sentence ends the program early.
        opening = "Old men row far. " * 60
        sentences = [
            " ".join(rng.choices(_WORDS, k=rng.randint(3, 25))) + rng.choice([". ", ".\n", ".\n\n"])
            for _ in range(size // 86)
        ]
        path = setup.scratch / "novel.txt"
        path.write_text((opening + "".join(sentences))[:size], encoding="utf-8")
        seconds = _first_screen(setup, [*LDBG, path])
        report(f"opening a novel of {size // 10**6} MB", seconds, "s", most=3 if size == _NOVEL_BYTES else None)
        with _terminal(setup, [*LDBG, path]) as terminal:
            terminal.wait_for("step 0")
            report("  key to repainted screen, median", median(_key_times(terminal, "s", range(1, 41))), "ms", most=50)
