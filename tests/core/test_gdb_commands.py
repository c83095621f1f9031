"""The commands that gdb's users reach for. Steps are counted in tests/support/programs.py."""

import pytest

from debugger.commands.console import execute, parse_line
from debugger.commands.table import find_command
from debugger.core import watches
from debugger.core.context import Context
from tests.support.programs import COUNT_TO_ZERO, DOUBLE, session_for


@pytest.fixture
def calls(write):
    """With n = 2: steps 2 and 3 enter the two calls, 4 and 5 run the inner one, and 6 returns from the outer."""
    write("A000002.asm", "add $0,3 / mul $0,2")
    write("A000001.asm", "seq $0,2 / add $0,1")
    return write("main.asm", "mov $1,9 / seq $0,1 / add $0,$1 / mov $2,1")


@pytest.fixture
def countdown(write):
    return write("countdown.wordy", COUNT_TO_ZERO)


@pytest.mark.parametrize(
    ("commands", "step"),
    [
        *[("tbreak 4; c", 3), ("tbreak 4; c; c", 15), ("tbreak 4 if $0 < 10; c", 9), ("tbreak rollback; c; rc", 0)],
        *[("tbreak 4; ignore 1 2; c", 9), ("goto end; tb 4; rc; rc", 0), ("tbreak 4; break 5; c 3", 7)],
        *[("b 4; condition 1 $0 == 3; c", 9), ("b 4 if 0; cond 1; c", 3), ("b 4; cond 1 if $0 == 34; c", 6)],
        *[("b 4; b 4 if 1; b 5; clear 4; c", 4), ("b 4; c; clear; c", 15), ("b op div; clear op div; c", 15)],
        *[("b rollback 3; clear 5; c", 15), ("b 4; c 3", 9), ("b 4; c; c 2", 9), ("b 4; c 99", 15)],
        *[("b 4; goto end; rc 3", 6), ("b 4; goto end; rc 5", 0), ("b 4; b 5; c 4", 7), ("b 4 if 1/0; c 3", 3)],
        *[("goto 10; reverse-finish", 1), ("goto 2; rf", 1), ("goto 14; rf", 0), ("b 4; goto 10; rf", 9)],
        *[("goto 9; run", 15), ("b 4; goto 9; run", 3), ("b 1; goto 9; run", 0), ("b op pow; run", 0)],
        *[("b 1 if n == 3; run", 15), ("tb 1; run; run", 15), ("run 1", 9), ("b 4; goto 9; start", 0)],
        *[("advance 6", 14), ("si; si 2", 3), ("ni 2", 14), ("goto 5; rsi", 4), ("goto 14; rni", 1)],
        # $0 changes at steps 1, 4, 7 and 10, and $1 at 3, 6, 9 and 12, and by the rollback at 14.
        *[("watch $0 < 10; c 2", 7), ("watch $0 < 10; goto end; rc", 7), ("watch $0 + $1; c 3", 4)],
        *[("watch $1 == 0; c 2", 12), ("watch $1 == 0; c 3", 14), ("watch $1 == 0; goto end; rc 2", 12)],
        *[("watch $0 % 10 if $0 < 10; c", 7), ("watch 100 / $0 > 200; c", 10), ("watch iteration; c 3", 8)],
        *[("goto 5; set $3 = 4; watch $3 > 3; goto 0; c", 5), ("goto 5; set $3 = 2; watch $3 > 3; goto 0; c", 15)],
        *[("goto 12; set $3 = 4; watch $3 > 3; c", 14), ("goto 12; set $3 = 4; watch $3 > 3; goto end; rc 2", 12)],
        # The edit undoes step 4, so the loop rolls back, and the next change is the last line's.
        ("goto 4; set $0 = 343; watch $0 + 0; goto 1; c", 6),
    ],
)
def test_where_loda_stops(batch, cube, commands, step):
    assert batch(cube, f"{commands}; p step", "--n", 7).printed == [step]


@pytest.mark.parametrize(
    ("commands", "step"),
    [
        *[("tbreak 6; c", 5), ("tbreak 6; c; c", 39), ("b 6; c 3", 29), ("b 6; goto end; rc 2", 17)],
        *[("b 6; cond 1 $0 == 2; run", 17), ("b 1; c; run", 0), ("b op assign; run", 0), ("advance 9", 8)],
        *[("goto 14; rf", 11), ("goto 14; rf; rf", 9), ("watch $0 < 2; c 2", 27), ("watch $0 < 2; goto end; rc 2", 3)],
    ],
)
def test_where_wordy_stops(batch, countdown, commands, step):
    assert batch(countdown, f"{commands}; p step").printed[-1] == step


@pytest.mark.parametrize(
    ("commands", "printed"),
    [
        ("goto 4; rf; p step", [2]),
        ("goto 3; advance main.asm:4; p step", [5]),
        ("goto 3; up; advance main.asm:4; p step", [6]),
        ("goto 3; until main.asm:4; p step", [7]),
        ("goto 4; p $0; up; p $0, $1; up 9; p $1; down; p $1; down 9; p $0", [5, 2, 0, 9, 0, 5]),
        ("goto 3; watch $0 > 7; goto 0; c; p step; goto end; rc; p step", [5, 5]),
    ],
)
def test_calls(batch, calls, commands, printed):
    assert batch(calls, commands, "--n", 2).printed == printed


def test_a_watch_tells_both_values_in_both_directions(batch, cube):
    out = batch(cube, "goto 7; watch 9 / $0; c; goto 11; rc", "--n", 7).out
    assert out.count("stopped by watch 1: after 9 / $0 changes (3 → no value)") == 2


def test_an_expression_follows_a_pointer_and_a_cell_alone_does_not(batch, write):
    program = write("a.asm", "mov $1,5 / mov $1,6 / mov $6,1 / mov $5,1 / mov $2,0")
    assert batch(program, "s; watch $$1 + 0; c; p step").printed == [3]
    assert batch(program, "s; watch $$1; c; p step").printed == [4]


@pytest.mark.parametrize("watch", ["$1 > 150000", "$0 + $1 if $1 > 150000"])
def test_a_watch_that_seldom_stops_leaves_the_steps_to_compiled_code(write, monkeypatch, watch):
    checks, check = [], watches._Watch.check
    monkeypatch.setattr(watches._Watch, "check", lambda self, halt: checks.append(1) or check(self, halt))
    session = session_for(write("a.asm", DOUBLE), n=100_000)
    for command in (f"watch {watch}", "continue"):
        execute(Context(session), parse_line(command))
    assert (session.position, len(checks) < 100) == (3 * 75_001, True)


@pytest.mark.parametrize(
    ("command", "lines"),
    [
        *[("p/x 255", ["0xff"]), ("p /t 5", ["101"]), ("print/o 8, 0", ["010", "0"]), ("p/d 0x1F + 0b11", ["34"])],
        *[("p/x -255", ["-0xff"]), ("p/x 16 ** 5000", ["0x1" + "0" * 5000]), ("p $0, $1, n + 1", ["7", "0", "8"])],
        *[("p/c 72, 27, -1", ["72 'H'", "27 '\\x1b'", "-1"]), ("display/t $0, 2", ["1: /t $0 = 111", "2: /t 2 = 10"])],
        ("display/x 16 ** 99", [f"1: /x 16 ** 99 = 0x1{'0' * 21}…{'0' * 22} (100 digits)"]),
        ("info locals", ["$0 = 7", "$1 = 0"]),
    ],
)
def test_what_is_shown(batch, cube, command, lines):
    assert batch(cube, command, "--n", 7).out.splitlines() == lines


def test_set_var(batch, cube):
    commands = "set var $1 = 5; p $1; set variable $1=$1*2; p $1; set $1 -= 1 + 2; p $1; set var $1 **= 2; p $1"
    assert batch(cube, commands).printed == [5, 10, 7, 49]


@pytest.mark.parametrize(
    ("commands", "first", "last"),
    [
        *[("list", 1, 10), ("list; list", 11, 20), ("list; list; list; list", 31, 35), ("list 20", 15, 24)],
        *[("list 20; list -", 5, 14), ("list 3,5", 3, 5), ("list 30,99", 30, 35), ("list 8,", 8, 17)],
        *[("list ,12", 3, 12), ("list; list; goto 17; l", 13, 22), ("list; list; list .", 1, 10), ("c; l", 26, 35)],
    ],
)
@pytest.mark.parametrize(("name", "code"), [("a.asm", "add $0,1"), ("a.wordy", "NOP")])
def test_list_pages_through_the_program(write, name, code, commands, first, last):
    context = Context(session_for(write(name, f"{code}\n" * 35)))
    *_, reply = (execute(context, parse_line(command)) for command in commands.split("; "))
    assert [line[2:].split(" │ ") for line in reply.lines] == [
        [f" {row:{len(str(last))}}", code] for row in range(first, last + 1)
    ]


def test_list_marks_breakpoints_and_what_runs_next(batch, calls):
    lines = batch(calls, "goto 2; b 2; list; up; list 1,2; list A000002:2,2; list", "--n", 2).out.splitlines()
    assert lines[-9:] == [
        *["in A000001:", " ▶ 1 │ seq $0,2", "●  2 │ add $0,1", "#1  main.asm(2)  at line 2"],
        *["   1 │ mov $1,9", " ▷ 2 │ seq $0,1", "in A000002:", "   2 │ mul $0,2"],
        "A000002 ends at line 2; 'list .' shows where the run is",
    ]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        *[("condition", "needs a breakpoint's number"), ("condition 4 1", "no breakpoint '4'"), ("c 0", "less than 1")],
        *[("b 3; condition 1 $0 >", "value should follow"), ("clear 4", "no breakpoint stops before line 4")],
        *[("up", "outermost"), ("down", "innermost"), ("advance", "name a location"), ("watch n + 1", "never changes")],
        *[("p/q 1", "unknown format '/q'"), ("p/x", "missing"), ("p 1,", "missing"), ("p 1, 1/0", "division by zero")],
        *[
            ("list 99", "no line 99"),
            ("list 4,2", "from 4 on"),
            ("help lbp", "did you mean 'lpb'"),
            ("rf 2", "too much"),
        ],
    ],
)
def test_a_bad_command_names_its_cause(batch, cube, command, words):
    result = batch(cube, command)
    assert (result.status, words in result.err, result.printed) == (2, True, [])


def test_the_usual_short_forms():
    meanings = {"tb": "tbreak", "cond": "condition", "cl": "clear", "l": "list", "do": "down", "adv": "advance"}
    meanings |= {"ru": "run", "u": "until", "fi": "finish", "r": "restart", "con": "continue", "st": "step"}
    assert {word: find_command(word).name for word in meanings} == meanings


def test_si_and_ni_move_by_operations_in_a_reading(write):
    """The three operations are one statement."""
    path, positions = write("a.asm", "add $0,1 / mul $0,3 / pow $0,2"), []
    for command in ("step", "si", "ni 2"):
        context = Context(session_for(path), has_screen=True, is_in_companion=True)
        execute(context, parse_line(command))
        positions.append(context.session.position)
    assert positions == [3, 1, 2]


def test_the_start_of_another_call_is_no_change(batch, write):
    write("A000001.asm", "mov $1,1 / add $0,10 / mov $1,0")
    program = write("main.asm", "seq $1,1 / mov $1,5 / seq $1,1 / mov $2,1")
    assert batch(program, "s; watch $0 * 2; c; p step; c; p step; goto end; rc 2; p step").printed == [3, 8, 3]


def test_a_hit_at_the_step_limit_does_not_carry_a_count_past_it(batch, cube):
    result = batch(cube, "b 4; c 3; p step", "--n", 7, "--max-steps", 6)
    assert (result.printed, "step limit" in result.out) == ([6], True)


def test_a_comma_that_groups_digits_separates_no_expressions(batch, write):
    commands = "p 1,000; p 2 * 12,345,678; p 1, 200; p 1,20; p $0,100"
    assert batch(write("p.asm", "add $0,1"), commands, "--n", 7).printed == [1000, 24691356, 1, 200, 1, 20, 7, 100]


@pytest.mark.parametrize(
    ("command", "instead"),
    [("x/4 $0", "'info memory'"), ("jump 5", "'until'"), ("disassemble", "'list'"), ("return", "'finish'")],
)
def test_a_command_that_only_gdb_has_points_to_what_serves_here(batch, cube, command, instead):
    result = batch(cube, command)
    assert (result.status, instead in result.err, "did you mean" in result.err) == (2, True, False)
