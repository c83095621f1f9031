import json
import os

import pytest

from tests.dap.driver import FIRST_DIGIT, SAMPLES, check_schema


def test_only_what_these_tests_use_is_announced(editor):
    features = (
        "BreakpointLocationsRequest ClipboardContext CompletionsRequest ConditionalBreakpoints "
        "ConfigurationDoneRequest DataBreakpoints DelayedStackTraceLoading EvaluateForHovers "
        "ExceptionFilterOptions ExceptionInfoRequest HitConditionalBreakpoints LogPoints RestartRequest "
        "SetVariable StepBack TerminateRequest"
    )
    filters = editor.capabilities.pop("exceptionBreakpointFilters")
    assert editor.capabilities == {f"supports{feature}": True for feature in features.split()}
    assert {each["filter"]: each.get("default") for each in filters} == {"error": True, "rollback": None}
    editor.ask("disconnect")
    assert editor.process.wait() == 0


@pytest.mark.skipif(not os.environ.get("LDBG_DAP_SCHEMA"), reason="LDBG_DAP_SCHEMA names no schema")
def test_the_schema_check_can_fail():
    from jsonschema import ValidationError

    with pytest.raises(ValidationError):
        check_schema({"seq": 1, "type": "event", "event": "stopped", "body": {}})


def test_malformed_messages_are_refused_and_the_adapter_lives_on(editor):
    answerable = [
        b'{"seq": 100, "type": "request", "command": "threads"',
        b'{"seq": 101, "type": "request"}',
        b'{"seq": 102, "type": "event", "command": "threads"}',
        b'{"seq": 103, "type": "request", "command": "threads", "arguments": 5}',
        b'{"seq": 104, "type": "request", "command": "threads", "note": "\xff"}',
    ]
    for seq, body in enumerate(answerable, 100):
        editor.send_body(body)
        assert not editor.response(seq)["success"]
    for body in (b"", b"[1]", b"[" * 100_000, b'{"type": "request", "command": "threads"}'):
        editor.send_body(body)
        assert editor.event("output")["category"] == "stderr"
    editor.send_bytes(b"Content-Length: many\r\n\r\n{}")
    assert "Content-Length" in editor.event("output")["output"]
    assert "unknown request 'fly'" in editor.refusal("fly")
    assert editor.ask("threads") == {"threads": []}


def test_a_message_may_have_other_headers_and_come_in_pieces(editor):
    body = b'{"seq": 100, "type": "request", "command": "threads"}'
    for byte in b"content-length: %d\r\nContent-Type: application/json\r\n\r\n%s" % (len(body), body):
        editor.send_bytes(bytes([byte]))
    assert editor.response(100)["success"]


def test_bad_arguments_are_refused(editor):
    for command in ("continue", "stepBack", "stackTrace", "scopes", "restart", "exceptionInfo"):
        editor.refusal(command)
    editor.enter("digit.asm", FIRST_DIGIT)
    source = {"path": editor.program}
    for command, arguments, words in [
        ("launch", {"program": editor.program}, "already"),
        ("setBreakpoints", {}, "'source' is missing"),
        ("setBreakpoints", {"source": source, "breakpoints": [{"line": "2"}]}, "must be an integer"),
        ("setBreakpoints", {"source": source, "breakpoints": [2]}, "must be an object"),
        ("setExceptionBreakpoints", {"filters": "error"}, "must be a list"),
        ("scopes", {"frameId": 9}, "no frame"),
        ("stackTrace", {"startFrame": -1}, "out of range"),
        ("variables", {"variablesReference": 9}, "no variables"),
        ("variables", {"variablesReference": 0}, "no frame"),
        ("source", {"sourceReference": 1}, "no source"),
        ("evaluate", {"expression": 5}, "must be a string"),
        ("completions", {"text": "", "column": 1, "line": 4}, "out of range"),
    ]:
        assert words in editor.refusal(command, **arguments)
    assert editor.move("continue") == {"exitCode": 0}


def test_a_launch_that_fails_says_why_and_can_be_tried_again(editor):
    good = editor.write("digit.asm", FIRST_DIGIT)
    for arguments, words in [
        ({}, "'program' is missing"),
        ({"program": "absent.asm"}, "no such file"),
        ({"program": "a\0b"}, "no path"),
        ({"program": editor.write("bad.asm", "mov $0,1\nmvo $0,2\n")}, "bad.asm:2:1"),
        ({"program": good, "n": "seven"}, "must be an integer"),
        ({"program": good, "n": 1.5}, "must be an integer"),
        ({"program": good, "programs": ["absent"]}, "no folder"),
        ({"program": good, "language": "c"}, "unknown language"),
        ({"program": good, "encoding": "morse"}, "unknown text encoding"),
        ({"program": good, "maxCells": 0}, "from 1"),
        ({"program": str(SAMPLES / "cat.wordy"), "input": "absent.txt"}, "no such file"),
    ]:
        assert words in editor.refusal("launch", **arguments)
    editor.launch("A000217", programs=str(SAMPLES), n="100")
    assert editor.start() == {"exitCode": 0}
    assert "a(100) = 5050" in editor.output("console")


def test_the_manifest_offers_options_that_launch_takes(editor):
    manifest = json.loads((SAMPLES.parent / "editors/vscode/package.json").read_text(encoding="utf-8"))
    (debugger,) = manifest["contributes"]["debuggers"]
    program = editor.write("digit.asm", FIRST_DIGIT)
    for name in debugger["configurationAttributes"]["launch"]["properties"]:
        assert f"'{name}' must be" in editor.refusal("launch", **{"program": program, name: {}})
