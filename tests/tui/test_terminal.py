"""The real program in a real pseudo-terminal."""

import os
import re
import signal
import sys

import pytest

from tests.support.programs import SAMPLES

termios = pytest.importorskip("termios")
from benchmarks.terminal import Terminal  # noqa: E402

LEAVE_ALTERNATE_SCREEN = b"\x1b[?1049l"


def ldbg(*arguments, stdin=None, **env):
    return Terminal([sys.executable, "-m", "debugger", *arguments], 80, 24, env, stdin)


@pytest.mark.parametrize(("key", "status"), [("q", 0), ("\x03\x03", 130)])
def test_stepping_and_leaving_the_terminal_as_it_was(cube, key, status):
    with ldbg(cube, "--n", 7) as terminal:
        terminal.wait_for("step 0")
        # All at once, as when pasted: no key may be lost or taken for another's.
        terminal.send(":break rollback\r\x1b[ZcSs")
        terminal.wait_for("step 14 of 15 · rolled back")
        terminal.resize(100, 30)
        terminal.wait_for("y why")
        terminal.send(key)
        assert terminal.wait_for_exit() == status
        assert LEAVE_ALTERNATE_SCREEN in terminal.received
        assert termios.tcgetattr(terminal.slave)[3] & termios.ECHO


def test_no_color(cube):
    with ldbg(cube, "--n", 7, "-ex", "goto 14", NO_COLOR="1") as terminal:
        terminal.wait_for("↶ $1: 3 → 0 undone")
        assert all(len(set(colour)) == 1 for colour in re.findall(rb"[34]8;2;(\d+);(\d+);(\d+)", terminal.received))


def test_piped_input_with_the_screen_open():
    reading, writing = os.pipe()
    os.write(writing, "pé".encode())
    os.close(writing)
    with ldbg(SAMPLES / "cat.txt", stdin=reading) as terminal:
        terminal.wait_for("step 0")
        terminal.send("c")
        terminal.wait_for("finished")
        terminal.wait_for("out pé")
    os.close(reading)


def test_the_editor_opens_at_the_line_and_the_program_is_reloaded(cube, write):
    editor = write("editor.py", "import sys\nopen(sys.argv[2], 'a').write('\\nadd $0,' + sys.argv[1])")
    with ldbg(cube, "--n", 7, "-ex", "step 3", EDITOR=f"{sys.executable} {editor}") as terminal:
        terminal.wait_for("step 3")
        terminal.send("e")
        terminal.wait_for("add $0,+4")
        terminal.send("c")
        terminal.wait_for("a(7) = 7")


@pytest.mark.parametrize("key", ["\x03", "\x1c"])
def test_ctrl_c_in_the_editor_ends_the_editor_alone(cube, write, key):
    no_core_file = "import resource\nresource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
    editor = write("editor.py", no_core_file + "import time\nprint('editing', flush=True)\ntime.sleep(600)")
    with ldbg(cube, "--n", 7, "-ex", "step 3", EDITOR=f"{sys.executable} {editor}") as terminal:
        terminal.wait_for("step 3")
        terminal.send("e")
        terminal.wait_for("editing")
        terminal.screen.reset()
        terminal.send(key)
        terminal.wait_for("step 3")
        terminal.send("c")
        terminal.wait_for("a(7) = 3")


def test_ctrl_z_gives_the_terminal_back_until_it_is_resumed(cube):
    with ldbg(cube, "--n", 7) as terminal:
        terminal.wait_for("step 0")
        terminal.send("\x1a")
        while LEAVE_ALTERNATE_SCREEN not in terminal.received:
            terminal.settle()
        terminal.settle(0.3)
        assert termios.tcgetattr(terminal.slave)[3] & termios.ECHO
        terminal.screen.reset()
        terminal.process.send_signal(signal.SIGCONT)
        terminal.wait_for("step 0")
        terminal.send("s")
        terminal.wait_for("step 1 ")


def test_bare_ldbg_offers_the_samples():
    with ldbg() as terminal:
        terminal.wait_for("fibonacci.asm")
        terminal.send("\r")
        terminal.wait_for("first_digit.asm · n = 7")


def test_check_debug_leads_to_the_faulty_line():
    with ldbg("check", SAMPLES / "buggy_digit_sum.asm", "--debug") as terminal:
        terminal.wait_for("n = 9")
        terminal.send("cy")
        terminal.wait_for("$2 = 0 ← mod $2,9")
