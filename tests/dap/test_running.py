from tests.dap.driver import ENDLESS, FIRST_DIGIT, SAMPLES

DIVIDES = "mov $1,6\ndiv $1,$0\nmov $0,$1\n"


def test_a_run_to_the_end_exits_with_the_result(editor):
    editor.launch("digit.asm", FIRST_DIGIT, n=7)
    assert "not started" in editor.refusal("continue", threadId=1)
    assert editor.start() == {"exitCode": 0}
    assert editor.output("console") == "finished after 15 steps: a(7) = 3\n"
    assert "has ended" in editor.refusal("stepBack", threadId=1)


def test_stop_at_end_leaves_a_way_back(editor):
    editor.launch("digit.asm", FIRST_DIGIT, n=7, stopAtEnd=True)
    assert "a(7) = 3" in editor.start()["description"]
    assert (editor.line(), editor.value("$0")) == (8, 3)
    editor.move("stepBack")
    assert (editor.value("step"), editor.value("$0")) == (14, 0)
    assert editor.move("reverseContinue")["reason"] == "entry"
    assert editor.move("continue")["reason"] == "step"
    assert editor.move("continue") == {"exitCode": 0}


def test_steps_go_into_over_and_out(editor):
    editor.enter(SAMPLES / "seq_call.asm", n=3)
    moves = [
        "stepIn",
        "next",
        "stepIn",
        "stepOut",
        "stepBack",
        "stepOut",
        "stepOut",
        "reverseContinue",
        "next",
    ]
    places = []
    for move in moves:
        editor.move(move)
        frame = editor.frames()[0]
        places.append((frame["source"]["name"], frame["line"]))
    main, called = "seq_call.asm", "A000217.asm"
    assert places == [
        *[(main, 5), (main, 6), (called, 4), (main, 7), (called, 8), (main, 7), (main, 10)],
        *[(main, 4), (main, 10)],
    ]
    assert "a(3) = 10" in editor.move("next")["description"]
    assert editor.move("next") == {"exitCode": 0}


def test_a_runtime_error_stops_and_can_be_mended(editor):
    editor.launch("divides.asm", DIVIDES)
    assert editor.start()["reason"] == "exception"
    info = editor.ask("exceptionInfo", threadId=1)
    assert (info["exceptionId"], editor.line()) == ("runtime error", 2)
    assert "zero" in info["description"]
    editor.console("set $0 = 2")
    assert editor.move("continue") == {"exitCode": 0}
    assert "a(0) = 3" in editor.output("console")
    editor.ask("restart")
    assert editor.halt()["reason"] == "exception"
    assert editor.move("continue") == {"exitCode": 1}


def test_a_runtime_error_ends_the_run_if_its_filter_is_off(editor):
    editor.launch("divides.asm", DIVIDES)
    editor.ask("setExceptionBreakpoints", filters=[])
    assert editor.start() == {"exitCode": 1}
    assert "divides.asm:2:1" in editor.output("stderr")


def test_dbg_and_the_step_limit_pause_but_no_debug_passes_all_stops(editor):
    editor.launch("dbg.asm", "dbg\n" + "add $0,1\n" * 4, maxSteps=3)
    assert editor.start()["reason"] == "breakpoint"
    assert "step limit" in editor.move("continue")["description"]
    editor.break_at(1, 3)
    editor.ask("restart", arguments={"program": editor.program, "noDebug": True, "stopOnEntry": True})
    assert editor.halt() == {"exitCode": 0}


def test_a_long_run_takes_pauses_and_breakpoints(editor):
    editor.enter("endless.asm", ENDLESS, maxSteps=-1)
    editor.move("next")
    editor.ask("next", threadId=1)
    assert editor.ask("threads") == {"threads": [{"id": 1, "name": "endless.asm"}]}
    editor.refusal("fly")
    pause = editor.send("pause", threadId=1)
    assert editor.halt()["reason"] == "pause"
    assert editor.received[-2]["request_seq"] == pause
    for resume in (lambda: editor.ask("continue", threadId=1), lambda: editor.send_console("continue")):
        editor.break_at()
        resume()
        editor.ask("threads")
        (added,) = editor.break_at({"line": 4, "condition": "$2 % 1000 == 999"})
        assert editor.halt()["hitBreakpointIds"] == [added["id"]]
        assert editor.value("$1 + $2") == 10**15 - 1
    assert len(editor.events("stopped")) == 5


def test_a_long_console_command_can_be_paused(editor):
    editor.enter("endless.asm", ENDLESS, maxSteps=-1)
    move = editor.send_console("goto end")
    editor.event("continued")
    editor.ask("pause", threadId=1)
    assert "paused" in editor.response(move)["body"]["result"]
    assert editor.halt()["reason"] == "pause"
    question = editor.send_console("profile")
    editor.ask("pause", threadId=1)
    editor.response(question)
    assert editor.value("1 + 1") == 2


def test_a_long_run_can_be_restarted_terminated_and_left(editor):
    editor.launch("endless.asm", ENDLESS, maxSteps=-1)
    editor.ask("configurationDone")
    editor.ask("restart")
    editor.ask("terminate")
    editor.event("terminated")
    editor.ask("restart")
    editor.ask("disconnect")
    assert editor.process.wait() == 0
    assert not editor.events("stopped")


def test_restart_reads_the_file_again_and_keeps_breakpoints(editor):
    editor.enter("digit.asm", FIRST_DIGIT, n=7)
    editor.break_at(8)
    editor.console("break 6 if $0 < 10")
    editor.write("digit.asm", "pow\n")
    assert "digit.asm:1" in editor.refusal("restart")
    editor.write("digit.asm", FIRST_DIGIT.replace("pow $0,3", "pow $0,2"))
    editor.ask("restart", arguments={"program": editor.program, "n": 9})
    editor.halt()
    assert (editor.line(), editor.value("$0")) == (6, 8)
    editor.console("delete 1")
    editor.move("continue")
    assert (editor.line(), editor.value("$1")) == (8, 8)


def test_output_is_sent_once_unless_the_future_changes(editor):
    editor.launch(SAMPLES / "countdown.wordy", stopAtEnd=True)
    editor.start()
    editor.move("reverseContinue")
    editor.move("continue")
    assert editor.output("stdout") == "5\n4\n3\n2\n1\n"
    editor.console("goto 4")
    editor.halt()
    editor.console("set $0 = 2")
    editor.move("continue")
    assert editor.output("stdout") == "5\n4\n3\n2\n1\n2\n1\n"
    editor.console("restart")
    editor.halt()
    editor.move("continue")
    assert editor.output("stdout") == "5\n4\n3\n2\n1\n2\n1\n5\n4\n3\n2\n1\n"


def test_output_and_notices_arrive_during_a_run_with_escapes_made_visible(editor):
    text = "OUTCHAR 27 OUTCHAR 9 OUTCHAR 128512 DIVIDE 1 0 LABEL 1 GOTO 1"
    editor.launch("spin.wordy", text, maxSteps=-1)
    editor.ask("configurationDone")
    while not editor.output("console") or len(editor.output("stdout")) < 3:
        editor.event("output")
    assert editor.output("stdout") == "␛\t😀"
    assert "DIVIDE by zero" in editor.output("console")


def test_input_comes_from_the_console_or_a_file_and_never_from_stdin(editor):
    editor.launch(SAMPLES / "cat.wordy")
    assert "waiting for input" in editor.start()["description"]
    editor.console("input héllo")
    assert editor.move("continue")["reason"] == "pause"
    editor.console("eof")
    assert editor.move("continue") == {"exitCode": 0}
    editor.ask("restart", arguments={"program": editor.program, "input": editor.write("in.txt", "file")})
    assert editor.halt() == {"exitCode": 0}
    assert editor.output("stdout") == "héllo\nfile"
    editor.ask("restart", arguments={"program": editor.program, "input": "-"})
    assert "waiting for input" in editor.halt()["description"]


def test_a_seed_repeats_a_run(editor):
    editor.launch("dice.wordy", f"OUTNUM RAND {10**30}", seed=5)
    editor.start()
    drawn = editor.output("stdout")
    editor.ask("restart")
    editor.halt()
    assert editor.output("stdout") == 2 * drawn != ""


def test_pausing_on_the_way_back_from_the_end_is_no_finish(editor):
    editor.launch("long.asm", "mov $1,3000000\nlpb $1\n  sub $1,1\nlpe\n", stopAtEnd=True)
    assert "finished" in editor.start()["description"]
    # Each of the three million hits has to be passed.
    editor.break_at({"line": 3, "logMessage": "passed"})
    editor.ask("reverseContinue", threadId=1)
    editor.ask("pause", threadId=1)
    stop = editor.halt()
    assert (stop["reason"], stop["description"]) == ("pause", "paused")
    move = editor.send_console("reverse-continue")
    editor.ask("pause", threadId=1)
    assert editor.response(move)["body"]["result"] == "paused"
    assert editor.halt()["reason"] == "pause"
    assert editor.output("console").count("finished") == 1
