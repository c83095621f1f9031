import random

from tests.dap.driver import SAMPLES

# With n = 20, line 3 runs 21 times, the last in the iteration that is rolled back. Before hit k, $1 is k - 1.
COUNTS = "lpb $0\n  sub $0,1\n  add $1,1\nlpe\n"


def stops(editor, move, expression="$1 + 1"):
    values = []
    while editor.move(move)["reason"] not in ("step", "entry"):
        values.append(editor.value(expression))
    return values


def go(editor, where):
    editor.console(f"goto {where}")
    editor.halt()


def test_both_directions_stop_at_the_same_hits_whichever_comes_first(editor):
    editor.enter("counts.asm", COUNTS, n=20, stopAtEnd=True)
    for terms, expected in [
        ({"hitCondition": "==1"}, [1]),
        ({"hitCondition": "== 4"}, [4]),
        ({"hitCondition": "=21"}, [21]),
        ({"hitCondition": "==22"}, []),
        ({"hitCondition": "%6"}, [6, 12, 18]),
        ({"hitCondition": "% 7"}, [7, 14, 21]),
        ({"hitCondition": "%4", "condition": "$1 % 2"}, [8, 16]),
        ({"hitCondition": "==3", "condition": "$1 == 1 or $1 > 9"}, [12]),
    ]:
        trips = [("continue", expected), ("reverseContinue", expected[::-1])]
        for start, order in [("start", trips), ("end", trips[::-1])]:
            editor.break_at()
            go(editor, start)
            editor.break_at({"line": 3, **terms})
            for move, hits in 2 * order:
                assert stops(editor, move) == hits, (terms, move)


def test_jumps_do_not_disturb_the_count(editor):
    editor.enter("counts.asm", COUNTS, n=20, stopAtEnd=True)
    editor.break_at({"line": 3, "hitCondition": "%5"}, {"line": 3, "hitCondition": "==7"})
    # One step enters the loop, and each iteration takes three.
    chosen, end = [3 * hit - 1 for hit in (5, 7, 10, 15, 20)], 1 + 3 * 21
    draw = random.Random(1)
    for _ in range(30):
        origin = draw.randrange(1, end)
        go(editor, origin)
        if draw.random() < 0.5:
            move, expected = "continue", min((each for each in chosen if each > origin), default=end)
        else:
            move, expected = "reverseContinue", max((each for each in chosen if each < origin), default=0)
        editor.move(move)
        assert editor.value("step") == expected


def test_hits_are_counted_again_in_a_new_future_or_run(editor):
    editor.enter("counts.asm", COUNTS, n=20, stopAtEnd=True)
    editor.break_at({"line": 3, "hitCondition": "==2", "condition": "$1 >= 10"})
    assert stops(editor, "continue", "$0") == [8]
    go(editor, 1)
    editor.console("set $1 = 5")
    assert stops(editor, "continue", "$0") == stops(editor, "reverseContinue", "$0") == [13]
    editor.console("restart 30")
    editor.halt()
    assert stops(editor, "continue", "$0") == [18]
    editor.write("counts.asm", "mov $1,1\n" + COUNTS)
    editor.console("reload")
    editor.halt()
    assert stops(editor, "reverseContinue", "$0") == [19]


def test_the_hit_before_the_first_step_counts(editor):
    editor.launch("first.asm", "add $0,1\n", stopAtEnd=True)
    first, _ = editor.break_at({"line": 1, "hitCondition": "==1"}, {"line": 1, "hitCondition": "%2"})
    assert editor.start()["hitBreakpointIds"] == [first["id"]]


def test_log_points_data_breakpoints_and_wordy_take_them(editor):
    editor.enter("counts.asm", COUNTS, n=20, stopAtEnd=True)
    editor.break_at({"line": 3, "hitCondition": "%10", "logMessage": "at {$1}"})
    watch = {"dataId": editor.ask("dataBreakpointInfo", name="$1")["dataId"], "hitCondition": "==8"}
    editor.ask("setDataBreakpoints", breakpoints=[watch])
    assert stops(editor, "continue", "$1") == stops(editor, "reverseContinue", "$1") == [8]
    assert editor.output("console").startswith("at 9\nat 19\nfinished")
    editor.program = str(SAMPLES / "countdown.wordy")
    editor.ask("restart", arguments={"program": editor.program, "stopAtEnd": True})
    editor.halt()
    editor.break_at({"line": 10, "hitCondition": "%2"})
    assert stops(editor, "reverseContinue", "$0") == [2, 4]
    assert stops(editor, "continue", "$0") == [4, 2]
    assert editor.output("stdout") == "5\n4\n3\n2\n1\n"


def test_a_single_hit_is_found_among_a_million(editor):
    editor.enter("counts.asm", COUNTS, n=1_000_000, stopAtEnd=True)
    editor.break_at({"line": 3, "hitCondition": "==100"})
    assert stops(editor, "continue") == stops(editor, "reverseContinue") == [100]


def test_a_count_of_zero_is_refused(editor):
    editor.enter("counts.asm", COUNTS)
    for refused in editor.break_at(*({"line": 3, "hitCondition": text} for text in ("%0", "==0"))):
        assert not refused["verified"] and "hits count from 1" in refused["message"]
