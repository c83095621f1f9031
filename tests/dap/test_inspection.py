from tests.dap.driver import FIRST_DIGIT, SAMPLES


def test_loda_scopes_and_setting_a_cell(editor):
    editor.launch("digit.asm", FIRST_DIGIT, n=7)
    editor.break_at({"line": 7, "condition": "iteration == 2"})
    editor.start()
    assert editor.rows("Memory") == {"$0": "3", "$1": "34"}
    assert editor.rows("Loops") == {"line 3": "iteration 2, counter $0 = 3, was 34"}
    assert editor.rows("Run") == {"step": "7", "last": "line 6: $0: 34 → 3 (34 / 10 = 3)", "with": "n = 7"}
    memory, loops = (editor.scope(name)["variablesReference"] for name in ("Memory", "Loops"))
    assert "only a cell" in editor.refusal("setVariable", variablesReference=loops, name="line 3", value="1")
    editor.refusal("setVariable", variablesReference=memory, name="$0", value="1 / 0")
    assert editor.ask("setVariable", variablesReference=memory, name="$0", value="$0 + 5") == {"value": "8"}
    editor.event("invalidated")
    editor.move("continue")
    assert "a(7) = 8" in editor.output("console")


def test_wordy_frames_and_scopes(editor):
    editor.launch(SAMPLES / "countdown.wordy")
    editor.break_at({"line": 10, "column": 33, "condition": "$0 == 3"})
    editor.start()
    frames = [(frame["name"].split()[0], frame["line"], frame["column"]) for frame in editor.frames()]
    assert frames == [("LITERAL", 10, 33), ("SUBTRACT", 10, 14), ("ASSIGN", 10, 3), ("AND,", 9, 1)]
    assert editor.rows("Variables", 2) == {"$0": "3"}
    assert editor.rows("Labels") == {"label 1": "sentence 8, 2 jumps"}
    assert editor.output("stdout") == "5\n4\n3\n"


def test_a_deep_stack_comes_in_pages(editor):
    editor.enter("deep.wordy", "NOT\n" * 5000 + "NOP NOP")
    editor.console("goto 5000")
    first = editor.ask("stackTrace", threadId=1, levels=2)
    assert [frame["line"] for frame in first["stackFrames"]] == [5001, 5000]
    assert first["totalFrames"] > 2
    last = editor.ask("stackTrace", threadId=1, startFrame=4999, levels=20)
    assert ([frame["line"] for frame in last["stackFrames"]], last["totalFrames"]) == ([2, 1], 5001)


def test_a_large_memory_comes_in_pages_or_cut_short(connect):
    for can_page in (True, False):
        editor = connect(supportsVariablePaging=can_page)
        editor.launch("wide.asm", "fil $0,1500\n", n=7, stopAtEnd=True)
        editor.start()
        scope = editor.scope("Memory")
        assert scope.get("indexedVariables") == (1500 if can_page else None)
        reference = scope["variablesReference"]
        if can_page:
            page = editor.ask("variables", variablesReference=reference, filter="indexed", start=1498, count=9)
            assert [row["name"] for row in page["variables"]] == ["$1498", "$1499"]
            assert editor.ask("variables", variablesReference=reference, filter="named") == {"variables": []}
    assert editor.rows("Memory")["…"] == "and 500 more"
    editor.console("set $0 = 1")
    editor.ask("threads")
    assert not editor.events("invalidated")


def test_hovers_shorten_long_numbers_and_never_run_commands(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n="1" + "0" * 5000)
    assert "(5,001 digits)" in editor.ask("evaluate", expression="$0", context="hover")["result"]
    assert editor.ask("evaluate", expression="$0", context="clipboard")["result"] == "1" + "0" * 5000
    assert "unknown name" in editor.refusal("evaluate", expression="next", context="hover")
    assert editor.ask("evaluate", expression="step", context="hover")["result"] == "0"


def test_the_console_runs_commands(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n=7)
    assert "step 4" in editor.console("step 4")
    assert editor.halt()["reason"] == "step"
    assert editor.received[-2]["type"] == "response"
    assert [editor.console(text) for text in ("print $1", " $1 + 1", "", "# note")] == ["343", "344", "", ""]
    assert "fed by" in editor.console("why $0")
    assert "did you mean 'step'" in editor.refusal("evaluate", expression="setp", context="repl")
    assert "needs the screen" in editor.refusal("evaluate", expression="zoom", context="repl")
    editor.console("set $0 = 5")
    editor.event("invalidated")
    assert "a(7) = 5" in editor.console("continue")
    assert editor.halt()["reason"] == "step"
    for text, labels in [("break ro", ["rollback"]), ("reverse-c", ["reverse-continue"])]:
        targets = editor.ask("completions", text=text, column=len(text) + 1)["targets"]
        assert [target["label"] for target in targets] == labels
    editor.console("quit")
    editor.event("terminated")


def test_a_completion_says_what_it_replaces(connect):
    for first in (0, 1):
        editor = connect(columnsStartAt1=bool(first))
        editor.enter("digit.asm", FIRST_DIGIT)
        for typed, rest, label, start, length in [
            ("reverse-n", "", "reverse-next", 0, 9),
            ("help  reverse-c", " and more", "reverse-continue", 6, 9),
            ("break ", "", "op", 6, 0),
            ("print 😀 ite", "", "iteration", 9, 3),
        ]:
            target = editor.ask("completions", text=typed + rest, column=first + start + length)["targets"][0]
            assert (target["label"], target["start"], target["length"]) == (label, first + start, length)


def test_with_no_context_what_is_no_expression_is_a_command(editor):
    def evaluate(text):
        return editor.ask("evaluate", expression=text, frameId=1)["result"]

    editor.enter("digit.asm", FIRST_DIGIT, n=7)
    for command, position in [("step 4", 4), ("back", 3), ("next", 4), ("reverse-continue", 0)]:
        assert "\n" not in evaluate(command)
        editor.halt()
        assert [evaluate(text) for text in ("step", "n", "n - 1")] == [str(position), "7", "6"]
    assert "did you mean 'step'" in editor.refusal("evaluate", expression="setp")
    assert "zero" in editor.refusal("evaluate", expression="n / 0")
    editor.ask("restart", arguments={"program": str(SAMPLES / "cat.wordy")})
    assert "waiting for input" in editor.halt()["description"]
    evaluate("input one")
    evaluate("eof")
    assert editor.move("continue") == {"exitCode": 0}
    assert editor.output("stdout") == "one\n"


def test_nvim_dap_gets_no_start_that_it_would_misread(connect):
    editor = connect(clientID="neovim", columnsStartAt1=True)
    editor.enter("digit.asm", FIRST_DIGIT)
    (target,) = editor.ask("completions", text="reverse-n", column=10)["targets"]
    assert target["label"] == "reverse-next" and "start" not in target
