import subprocess
from pathlib import Path

from tests.dap.driver import FIRST_DIGIT, LDBG, ROOT, SAMPLES


def values_at_stops(editor, move, expression):
    values = []
    while editor.move(move)["reason"] not in ("step", "entry"):
        values.append(editor.value(expression))
    return values


def test_a_breakpoint_on_a_comment_moves_and_stops_in_both_directions(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n=7, stopAtEnd=True)
    moved, exact, beyond, before = editor.break_at(4, 5, 9, 0)
    assert (moved["verified"], moved["line"], moved["column"]) == (True, 5, 3)
    assert "moved to line 5" in moved["message"]
    assert "message" not in exact
    assert not beyond["verified"] and not before["verified"]
    assert values_at_stops(editor, "continue", "$0") == [343, 34, 3, 0]
    assert values_at_stops(editor, "reverseContinue", "$0") == [0, 3, 34, 343]
    assert editor.move("continue")["hitBreakpointIds"] == [moved["id"], exact["id"]]
    editor.break_at()
    assert values_at_stops(editor, "continue", "$0") == []


def test_breakpoints_may_come_before_the_launch_and_stop_the_first_step(editor):
    source = {"path": editor.write("digit.asm", FIRST_DIGIT)}
    (early,) = editor.break_at({"line": 2, "condition": "n == 7"}, source=source)
    assert (early["verified"], early["reason"]) == (False, "pending")
    editor.ask("configurationDone")
    editor.launch("digit.asm", n=7)
    bound = editor.event("breakpoint")["breakpoint"]
    assert (bound["id"], bound["verified"]) == (early["id"], True)
    assert editor.halt()["hitBreakpointIds"] == [early["id"]]
    assert editor.value("step") == 0
    editor.ask("restart", arguments={"program": "digit.asm", "n": 8})
    assert editor.halt() == {"exitCode": 0}


def test_conditions_and_hit_counts(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n=7, stopAtEnd=True)
    for terms, expected in [
        ({"condition": "$0 % 2 == 0"}, [34, 0]),
        ({"hitCondition": "3"}, [3, 0]),
        ({"hitCondition": ">= 2"}, [34, 3, 0]),
        ({"hitCondition": ">3"}, [0]),
        ({"condition": "$0 % 2", "hitCondition": "2"}, [3]),
    ]:
        editor.break_at({"line": 5, **terms})
        assert values_at_stops(editor, "continue", "$0") == expected
        assert values_at_stops(editor, "reverseContinue", "$0") == expected[::-1]
    wrong = [{"condition": "$0 ="}, {"hitCondition": "<2"}, {"logMessage": "{nothing}"}]
    for refused in editor.break_at(*({"line": 5, **terms} for terms in wrong)):
        assert not refused["verified"] and refused["message"]
    editor.break_at({"line": 5, "condition": "1 / $1"})
    assert "condition failed" in editor.move("continue")["description"]


def test_a_breakpoint_keeps_its_hits_when_its_neighbours_change(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n=7)
    third = {"line": 5, "hitCondition": "3"}
    before, _ = editor.break_at(third, 6)
    editor.move("continue")
    assert editor.break_at(third) == [before]
    editor.move("continue")
    assert editor.value("$0") == 3


def test_log_points_write_and_do_not_stop(editor):
    editor.launch("digit.asm", FIRST_DIGIT, n=7)
    editor.break_at(
        {"line": 2, "logMessage": "n is {n}"},
        {"line": 6, "logMessage": "{$1}, {343 / $1}", "hitCondition": "2"},
        3,
    )
    editor.start()
    assert editor.move("next")["reason"] == "step"
    assert editor.line() == 8
    editor.move("reverseContinue")
    assert editor.line() == 3
    assert editor.output("console") == "n is 7\n34, 10\n3, 114\n0, <division by zero>\n"


def test_data_breakpoints_see_writes_and_rollbacks(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n=7, stopAtEnd=True)
    memory, run = (editor.scope(name)["variablesReference"] for name in ("Memory", "Run"))
    assert editor.ask("dataBreakpointInfo", variablesReference=run, name="step")["dataId"] is None
    assert editor.ask("dataBreakpointInfo", name="1 + 1")["dataId"] is None
    watch = {"dataId": editor.ask("dataBreakpointInfo", variablesReference=memory, name="$1")["dataId"]}
    asked = [watch, {"dataId": "junk"}, watch | {"accessType": "read"}]
    made = editor.ask("setDataBreakpoints", breakpoints=asked)["breakpoints"]
    assert [each["verified"] for each in made] == [True, False, False]
    assert values_at_stops(editor, "continue", "$1") == [343, 34, 3, 0, 3]
    editor.ask("setDataBreakpoints", breakpoints=[watch | {"condition": "$1 > 10"}])
    assert values_at_stops(editor, "reverseContinue", "$1") == [34, 343]
    assert editor.move("continue")["reason"] == "data breakpoint"


def test_the_rollback_filter(editor):
    editor.launch("digit.asm", FIRST_DIGIT, n=7, stopAtEnd=True)
    editor.ask("setExceptionBreakpoints", filters=["rollback"])
    assert editor.start()["reason"] == "exception"
    info = editor.ask("exceptionInfo", threadId=1)
    assert (info["exceptionId"], editor.value("step")) == ("rollback", 14)
    assert "iteration 4 rolled back" in info["description"]
    for condition, expected in [("$1 == 3", [14]), ("$1 == 4", [])]:
        options = [{"filterId": "rollback", "condition": condition}]
        editor.ask("setExceptionBreakpoints", filters=[], filterOptions=options)
        editor.move("reverseContinue")
        assert values_at_stops(editor, "continue", "step") == expected
        editor.console("goto start")
        editor.halt()


def test_called_programs_and_strangers(editor):
    editor.launch(SAMPLES / "seq_call.asm", n=3)
    called = SAMPLES / "A000217.asm"
    for path, words in [
        (editor.write("A000217.asm", called.read_text()), f"it uses {called}"),
        (editor.write("seq_call.asm", "mov $0,1\n"), "no part of the run"),
        ("notes.txt", "no part of the run"),
    ]:
        (refused,) = editor.break_at(1, source={"path": path})
        assert not refused["verified"] and words in refused["message"]
    editor.break_at(8, source={"path": str(called)})
    editor.start()
    frames = [(frame["name"], frame["source"]["path"], frame["line"]) for frame in editor.frames()]
    assert frames == [("A000217(3)", str(called), 8), ("seq_call.asm(3)", editor.program, 6)]
    assert editor.rows("Memory") == {"$0": "0", "$1": "6"}
    assert editor.rows("Memory", 1) == {"$0": "3", "$1": "0", "$2": "3"}
    assert editor.value("$2", frameId=editor.frames()[1]["id"]) == 3
    caller = editor.scope("Memory", 1)["variablesReference"]
    assert "running program" in editor.refusal("setVariable", variablesReference=caller, name="$0", value="1")


def test_the_editor_hears_what_the_console_does_to_its_breakpoints(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n=7)
    (made,) = editor.break_at(5)
    editor.write("digit.asm", "\n" + FIRST_DIGIT)
    editor.console("reload")
    assert editor.event("breakpoint")["breakpoint"]["line"] == 6
    editor.console("disable")
    assert not editor.event("breakpoint")["breakpoint"]["verified"]
    editor.console("delete")
    removed = editor.event("breakpoint")
    assert (removed["reason"], removed["breakpoint"]["id"]) == ("removed", made["id"])
    assert editor.break_at(6)[0]["verified"]


def test_wordy_columns_are_utf16_units_counted_as_the_editor_asks(connect):
    for first in (0, 1):
        editor = connect(linesStartAt1=bool(first), columnsStartAt1=bool(first), pathFormat="uri")
        # Each sentence is RAND. The face is one character, and two units.
        editor.enter("my story.txt", "One.\nAb 😀 cd. Ef gh. Ij kl.\n", seed=1)
        source, line = {"path": Path(editor.program).as_uri()}, 1 + first
        found = editor.ask("breakpointLocations", source=source, line=line)["breakpoints"]
        assert found == [{"line": line, "column": column + first} for column in (0, 10, 17)]
        points = [{"line": line, "column": column + first} for column in (15, 16)]
        assert [each["column"] - first for each in editor.break_at(*points, source=source)] == [10, 17]
        editor.move("continue")
        frame = editor.frames()[0]
        assert (frame["source"]["path"], frame["line"], frame["column"]) == (source["path"], line, 10 + first)
        assert not editor.break_at(line, source={"path": "file:///other.txt"})[0]["verified"]
    (rollback,) = editor.ask("setExceptionBreakpoints", filters=["rollback"])["breakpoints"]
    assert rollback["message"] == "a Wordy program has no rollbacks"


def test_a_trace_serves_its_own_sources(editor):
    program, trace = SAMPLES / "seq_call.asm", editor.folder / "run.json"
    subprocess.run([*LDBG, "record", program, "--n", "3", "-o", trace], check=True, cwd=ROOT)
    editor.enter(trace)
    assert not editor.break_at(5, source={"path": str(program)})[0]["verified"]
    editor.break_at(6, source=editor.frames()[0]["source"])
    editor.move("continue")
    editor.move("stepIn")
    sources = [frame["source"] for frame in editor.frames()]
    for source, file in zip(sources, [SAMPLES / "A000217.asm", program], strict=True):
        assert "path" not in source
        served = editor.ask("source", source=source, sourceReference=source["sourceReference"])
        assert served["content"] == file.read_text(encoding="utf-8")
    editor.break_at(8, source=sources[0])
    editor.move("continue")
    assert editor.value("$1") == 6


def test_an_unverified_breakpoint_stays_where_it_was_asked_for(editor):
    source = {"path": editor.write("digit.asm", FIRST_DIGIT)}
    points = [{"line": 5, "column": 3, "condition": "$0 ="}, {"line": 6, "hitCondition": "often"}, {"line": 40}]
    answers = [editor.break_at(*points, source=source)]
    editor.enter("digit.asm")
    answers += [[body["breakpoint"] for body in editor.events("breakpoint")]]
    answers += [editor.break_at(*points), editor.break_at(*points, source={"path": "other.asm"})]
    for answer in answers:
        states = [(each["verified"], each["line"], each.get("column")) for each in answer]
        assert states == [(False, 5, 3), (False, 6, None), (False, 40, None)]


def test_a_column_chooses_among_the_operations_of_a_line(editor):
    editor.enter("line.asm", "mov $1,3 mul $0,$1 add $0,1\n", n=2)
    (made,) = editor.break_at({"line": 1, "column": 20})
    assert (made["line"], made["column"]) == (1, 20)
    editor.move("continue")
    assert editor.value("$0") == 6


def test_a_breakpoint_in_a_callee_with_a_typo_waits_for_it_to_be_mended(editor):
    called = {"path": editor.write("A000001.asm", "add $0,1\nmul $0,6\n")}
    editor.enter("main.asm", "seq $0,1\n", n=6)
    editor.break_at({"line": 2, "hitCondition": "==1"}, source=called)
    for text, state in [("ad $0,1\nmul $0,6\n", (False, 2)), ("\nadd $0,1\nmul $0,6\n", (True, 3))]:
        editor.write("A000001.asm", text)
        editor.console("reload")
        editor.halt()
        told = editor.event("breakpoint")["breakpoint"]
        assert (told["verified"], told["line"]) == state
    editor.move("continue")
    assert (editor.line(), editor.value("$0")) == (3, 7)
