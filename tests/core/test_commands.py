"""The commands, through `--batch`. The step numbers are worked out beside the programs."""

import pytest

from debugger.commands.console import completions
from debugger.commands.table import COMMANDS, find_command
from tests.support.programs import COUNT_TO_ZERO, DOUBLE, SAMPLES, session_for

WHERE = "print step"


@pytest.fixture
def caller(write):
    """With n = 2: step 2 enters a call of 11 steps, which returns at 13; the loop runs from 14 to 17."""
    write("A000001.asm", DOUBLE)
    return write("caller.asm", "mov $5,9 / seq $0,1 / lpb $3 / add $4,1 / sub $3,1 / lpe / add $0,1")


@pytest.fixture
def counter(write):
    return write("count.wordy", COUNT_TO_ZERO)


def test_a_rollback_and_the_step_before_it(batch, cube):
    result = batch(cube, "break rollback; continue; print step; print $1; back; print $1", "--n", 7)
    assert (result.status, result.printed) == (0, [14, 3, 0])
    assert "iteration 4 rolled back, as $0 did not fall: 0 → 0; restored $1: 0 → 3" in result.out


@pytest.mark.parametrize(
    ("commands", "position"),
    [
        *[
            ("step", 1),
            ("step 6; back 2", 4),
            ("back", 0),
            ("step 99", 15),
            ("continue; reverse-continue", 0),
        ],
        *[
            ("step; next", 14),
            ("next 3", 15),
            ("goto 14; reverse-next", 1),
            ("goto 4; next", 5),
            ("goto 4; finish", 14),
        ],
        *[("finish", 15), ("until 5", 4), ("until 4; until 4", 6), ("goto end", 15), ("goto 9; restart", 0)],
        *[
            ("break 4; c; c", 6),
            ("break 4 if $0 < 10; c", 9),
            ("break 4 if iteration == 4; c", 12),
            ("break 4; goto 13", 13),
        ],
        *[
            ("break op div; c", 3),
            ("break op LPE; goto end; rc", 13),
            ("break rollback 3; c", 14),
            ("break 4; step 9", 3),
        ],
        *[
            ("watch $1; c; c", 6),
            ("watch $1; goto 12; c", 14),
            ("watch $1 if $1 == 3; c; c", 14),
            ("watch $0; goto end; rc", 10),
        ],
        *[("break 4; ignore 1 2; c", 9), ("break 4; ignore 1 2; c; rc", 0), ("break 4; disable 1; c", 15)],
        *[
            ("break 4; disable; enable 1; c", 3),
            ("break 4; break 5; delete 1; c", 4),
            ("break 4; toggle 4; c", 15),
        ],
        *[("break 4; step; next", 3), ("break 4; restart 2; c; c; c", 9), ("break 4 if 1 / ($0 - 34); c", 6)],
    ],
)
def test_moves(batch, cube, commands, position):
    assert batch(cube, f"{commands}; {WHERE}", "--n", 7).printed == [position]


@pytest.mark.parametrize(
    ("commands", "printed"),
    [
        ("step 2; print $5; print n; frame 1; print $5", [0, 2, 9]),
        ("step; next; print step; print $0", [13, 4]),
        ("goto 13; reverse-next; print step", [1]),
        ("goto 5; finish; print step; finish; print step", [12, 13]),
        ("break A000001; c; print step", [2]),
        ("break a1:3 if iteration == 2; c; print step", [7]),
        ("break rollback; c; print step; c; print step", [12, 17]),
        ("watch $0; c; print step", [13]),
        ("step 2; watch $1; c; print step", [5]),
    ],
)
def test_calls(batch, caller, commands, printed):
    assert batch(caller, commands, "--n", 2).printed == printed


@pytest.mark.parametrize(
    ("commands", "position"),
    [
        *[("next", 3), ("next 3", 8), ("goto 8; reverse-next", 5), ("goto 12; finish", 15), ("continue", 39)],
        *[
            ("break 6; c; c", 17),
            ("break op outnum if $0 == 1; c", 29),
            ("break label; c", 17),
            ("break label 2; c", 39),
        ],
        *[
            ("break label 1; goto end; rc", 29),
            ("watch $0; c; c", 15),
            ("until 17", 16),
            ("goto 20; back 3", 17),
        ],
    ],
)
def test_wordy_moves(batch, counter, commands, position):
    assert batch(counter, f"{commands}; {WHERE}").printed == [position]


def test_going_back_takes_output_back(batch, write):
    program = write("p.wordy", "OUTCHAR 120 OUTCHAR 121")
    assert "xy" not in batch(program, "continue").out
    assert batch(program, "continue; info output").out.endswith("\nxy\n")
    assert batch(program, "continue; back; info output").out.endswith("\nx\n")


def test_typed_input_and_draws_replay_the_same(batch, write):
    program = write("p.wordy", "ASSIGN 0 INNUM ASSIGN 1 RAND 1000000000 ASSIGN 2 INCHAR ASSIGN 3 INCHAR")
    result = batch(
        program,
        "c; print step; input 42; c; print step; eof; c; print $1; restart; c; print $1; print $0; print $2",
    )
    first, second, draw, again, *read = result.printed
    assert (first, second, again, read) == (2, 12, draw, [42, 10])
    assert "waiting for input" in result.out
    assert "repeat this run with --seed" in result.err


def test_info_and_backtrace(batch, caller, counter):
    out = batch(caller, "break 4 if $3; goto 7; bt; info memory; info loops; info breakpoints", "--n", 2).out
    assert "#0  A000001(2)  at A000001:3\n#1  caller.asm(2)  at line 2\n$0 = 0\n$1 = 2\n" in out
    assert "open loop at A000001:1: iteration 2, counter $0, entered at step 3" in out
    assert out.endswith("breakpoint 1: before line 4 (add $4,1) if $3\n")
    out = batch(counter, "goto 24; backtrace; info labels").out
    assert "#1  SUBTRACT, waiting for a  at sentence 12\n#2  ASSIGN with variable = 0, waiting for value" in out
    assert ["1", "6", "5", "1", "no"] in [line.split() for line in out.split("\n")]


def test_only_print_writes_a_bare_number(batch, cube, counter, tmp_path):
    both = "display $0; c; info memory; info output; info loops; info labels; bt; why $0; history $0; profile; help"
    both += f"; record {tmp_path}/t.json; rc; play"
    for program, commands in ((cube, f"{both}; terms"), (counter, f"{both}; sentence 1; info input")):
        result = batch(program, commands)
        assert (result.status, result.printed) == (0, [])


def test_goto_with_a_sign_names_a_step_and_says_how_to_move_by_it(batch, cube):
    result = batch(cube, "goto 5; goto +3; print step; goto step + 3; print step; goto step - 2; print step", "--n", 7)
    assert (result.printed, result.out.count("to move")) == ([3, 6, 4], 1)
    assert "+3 means step 3; to move on by 3, use 'step 3' or 'goto step + 3'" in result.out
    result = batch(cube, "goto 5; goto -3", "--n", 7)
    assert result.status == 2
    assert "to move back by 3, use 'back 3' or 'goto step - 3'" in result.err


def test_displays_show_at_every_stop(batch, cube):
    out = batch(cube, "display $0 + 1; step; undisplay 1; step", "--n", 7).out
    assert [line for line in out.split("\n") if line.startswith("1: ")] == [
        "1: $0 + 1 = 8",
        "1: $0 + 1 = 344",
    ]


def test_a_runtime_error_stops_on_its_line_and_one_can_go_back(batch, write):
    result = batch(write("p.asm", "mov $1,5 / div $1,$0 / add $0,1"), "continue; print step; print $1; back; print $1")
    assert (result.status, result.printed) == (1, [1, 5, 0])
    assert "p.asm:2:1: division by zero\n  div $1,$0\n" in result.err


def test_the_step_limit_is_a_pause_that_continue_passes(batch, cube):
    result = batch(cube, "c; print step; c; print step", "--n", 7, "--max-steps", 6)
    assert (result.status, result.printed) == (0, [6, 15])
    assert "--max-steps" in result.out


def test_the_debugger_stops_after_dbg_in_both_directions(batch, write):
    assert batch(write("p.asm", "add $0,1 / dbg / add $0,1"), "c; print step; c; rc; print step").printed == [
        2,
        2,
    ]


def test_the_end_is_compared_with_the_header(batch):
    assert "a(7) = 13, which matches the header" in batch(SAMPLES / "fibonacci.asm", "c", "--n", 7).out
    assert "a(9) = 0, but the header says 9" in batch(SAMPLES / "buggy_digit_sum.asm", "c", "--n", 9).out


def test_set_starts_a_new_future_that_replays(batch, cube):
    commands = "goto 5; set $0 = $0 + 50; c; p $0; goto 4; p $0; step; p $0; goto end; p $0; restart; c; p $0"
    assert batch(cube, commands, "--n", 7).printed == [8, 34, 84, 8, 3]


@pytest.mark.parametrize(
    ("commands", "position"),
    [
        ("break 7 if $5 == 99; goto 0; c", 13),
        ("break 7 if $5 == 99; goto 17; rc", 13),
        ("break 7 if $5 == 0; goto 8; c", 108),
        ("watch $5; goto end; rc", 13),
        ("watch $5 if $5 == 99; goto 0; c", 13),
        ("watch $5 if $5 == 0; goto 0; c", 108),
        ("set $5 = 0; watch $5; goto 0; c", 108),
    ],
)
def test_conditions_see_an_edit_at_its_position(batch, commands, position):
    """Line 7 is next at steps 3, 8, 13 and so on, and the run has 2 + 21 * 5 + 1 steps."""
    commands = f"goto 13; set $5 = 99; {commands}; {WHERE}"
    assert batch(SAMPLES / "fibonacci.asm", commands, "--n", 20).printed == [position]


@pytest.mark.parametrize(
    ("commands", "iteration"),
    [
        ("c; reload; c", 5),
        ("c; reload; reload; c; rc", 4),
        ("c; reload; rc", 0),
        ("reload; c", 4),
        ("step 9; reload; c", 4),
        ("goto 30; reload; c", 10),
        ("c; goto 10; reload; c", 4),
        ("c; goto 0; reload; c", 4),
        ("goto end; rc; reload; rc", 17),
        ("c; reload; restart; c", 4),
        ("c; restart 9; c", 4),
        ("c; set $5 = 1; c", 5),
        ("c; set $5 = 1; reload; c", 5),
        ("c; set $5 = 1; restart; c", 4),
    ],
)
def test_an_ignore_count_is_spent_once_in_a_run(batch, commands, iteration):
    """Line 7 is next at steps 3, 8, 13 and so on, in 21 iterations."""
    commands = f"break 7; ignore 1 3; {commands}; print iteration"
    assert batch(SAMPLES / "fibonacci.asm", commands, "--n", 20).printed == [iteration]


def test_hits_ignored_in_an_old_future_do_not_count_in_a_new_one(batch, cube):
    assert batch(cube, "break 3; ignore 1 2; c; goto 3; set $0 = 5; c; print step", "--n", 7).printed == [5]


def test_a_bad_line_of_a_command_file_is_located(ldbg, cube, write):
    assert "script:2: in 'stpe'" in ldbg(cube, "--batch", "-x", write("script", "step\nstpe")).err


def test_a_value_set_in_an_iteration_is_rolled_back_with_it(batch, cube):
    assert batch(cube, "goto 12; set $9 = 1; print $9; c; print $9", "--n", 7).printed == [1, 0]


def test_a_call_that_was_edited_is_not_taken_from_the_cache(batch, write):
    write("A000001.asm", DOUBLE)
    program = write("p.asm", "mov $1,$0 / seq $0,1 / seq $1,1")
    assert batch(program, "goto 2; set $1 = 1; c; print $0; print $1", "--n", 99).printed == [199, 198]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        *[("contnue", "did you mean 'continue'?"), ("re", "ambiguous"), ("break 99", "has no line '99'")],
        *[
            ("break op mvo", "did you mean 'mov'?"),
            ("break label", "no labels"),
            ("break 3 if", "condition is missing"),
        ],
        *[
            ("break rollback 1", "in no loop"),
            ("break A000077", "not found"),
            ("delete 4", "no breakpoint '4'"),
        ],
        *[
            ("watch 3", "name a cell"),
            ("step -1", "less than 0"),
            ("goto", "name a step"),
            ("info x", "topic"),
        ],
        *[
            ("set $0", "needs a target and a value"),
            ("hint ADD", "no sentences"),
            ("edit", "needs the screen"),
        ],
        *[
            ("frame 1", "no frame 1"),
            ("finish 5", "no argument"),
            ("input 5", "no input"),
            ("why 5", "name a cell"),
        ],
    ],
)
def test_a_bad_command_ends_the_batch_with_its_cause(batch, cube, command, words):
    result = batch(cube, f"{command}; print 1")
    assert (result.status, result.printed) == (2, [])
    assert words in result.err


def test_commands_and_files_run_in_the_order_given(ldbg, cube, write):
    script = write("script", "# a comment\n\nprint 2\nprint 3")
    assert ldbg(cube, "--batch", "-ex", "print 1", "-x", script, "-ex", "p 4", "-ex", "quit", "-ex", "p 5").printed == [
        1,
        2,
        3,
        4,
    ]


def test_prefixes_keep_their_gdb_meaning():
    words = {
        "s": "step",
        "n": "next",
        "c": "continue",
        "b": "break",
        "p": "print",
        "f": "finish",
        "u": "until",
    }
    words |= {
        "d": "delete",
        "disp": "display",
        "wa": "watch",
        "bt": "backtrace",
        "reverse-c": "reverse-continue",
        "q": "quit",
    }
    assert {word: find_command(word).name for word in words} == words


def test_no_key_or_name_is_used_twice():
    for names in (
        [key for each in COMMANDS for key in each.keys],
        [name for each in COMMANDS for name in (each.name, *each.aliases)],
    ):
        assert len(names) == len(set(names))


def test_completion(cube):
    debuggee = session_for(cube).debuggee
    assert completions("rev", debuggee) == ["reverse-next", "reverse-finish", "reverse-continue"]
    assert completions("b ro", debuggee) == ["b rollback"]
    assert completions("break op lp", debuggee) == ["break op lpb", "break op lpe"]
    assert completions("nonsense x", debuggee) == []


def test_sentence_and_hint(batch, write):
    # Lengths 3, 5, 3: the average 11/3 rounds to 4, with one word above and two below.
    out = batch(write("p.txt", "The sheep ate."), "sentence 1; hint add; hint GOTO 1").out
    assert "The 3↓  sheep 5↑  ate 3↓" in out
    assert "average 11/3 ≈ 3.67, rounds to 4; ↑ 1 above, = 0 at, ↓ 2 below; ratio 1/2 → ADD" in out
    assert "to make sentence 1 GOTO:\n  1. " in out
