"""A called program that is missing or does not parse."""

import json
import os

import pytest

from debugger.commands.console import execute, parse_line
from debugger.core.context import Context
from debugger.core.saved import Store
from debugger.core.session import StopReason
from tests.support.programs import DOUBLE, session_for

CALLER = "mov $5,9 / seq $0,217 / add $0,1"
DAMAGES = {"typo": "mvo $0,1", "binary": b"\0\1\2\0" * 9, "missing": None}


def run(session, *commands):
    return [execute(Context(session), parse_line(command)).lines for command in commands][-1]


@pytest.fixture(params=DAMAGES)
def damage(request, write):
    def damage_callee():
        content = DAMAGES[request.param]
        path = write("private/A000217.asm", content or "")
        if content is None:
            os.remove(path)
        return path

    return damage_callee


@pytest.fixture
def caller(write):
    write("private/A000217.asm", DOUBLE)
    return write("private/caller.asm", CALLER)


def test_a_trace_holds_no_folder_name_but_the_error_does(ldbg, caller, damage, tmp_path):
    damage()
    result = ldbg("record", caller, "-o", tmp_path / "t.json")
    text = (tmp_path / "t.json").read_text()
    assert "A000217" in json.loads(text)["outcome"]["message"]
    assert not [folder for folder in ("private", "home", tmp_path.name) if folder in text]
    assert str(tmp_path / "private") in result.err


def test_the_files_of_a_run_include_where_to_mend_it(caller, damage):
    path = damage()
    session = session_for(caller)
    assert session.resume().reason is StopReason.ERROR
    assert {caller, path} <= set(session.debuggee.files())


@pytest.mark.parametrize("number", [-1, 10**9])
def test_a_number_that_no_program_has(ldbg, write, number):
    assert f"{number} is no program number" in ldbg("run", write("p.asm", f"seq $0,{number}")).err


def test_breakpoints_and_the_step_wait_for_the_mend(caller, damage, write):
    session = session_for(caller, n=2)
    run(session, "break A000217:3", "break rollback A000217:2", "continue")
    path = damage()
    for _ in range(2):
        assert "breakpoint 1 is kept, but cannot stop for now: " in run(session, "reload")[1]
        assert (session.stop.reason, session.position) == (StopReason.ERROR, 1)
        assert path in session.debuggee.files()
    first, second = run(session, "info breakpoints")
    assert first.startswith("breakpoint 1: before A000217:3 (add $1,2), suspended: ")
    assert second.startswith("breakpoint 2: after a rollback at A000217:4, suspended: ")
    write("private/A000217.asm", f"; mended / {DOUBLE}")
    assert run(session, "reload", "info breakpoints")[0] == "breakpoint 1: before A000217:4 (add $1,2)"
    assert session.position == 4
    assert [session.resume() and session.position for _ in range(3)] == [7, 10, 12]


def test_a_suspended_breakpoint_is_saved(caller, damage, write):
    session, store = session_for(caller), Store(caller, print)
    store.load(session)
    run(session, "break A000217:3")
    damage()
    run(session, "reload")
    store.save(session)
    write("private/A000217.asm", DOUBLE)
    Store(caller, print).load(session := session_for(caller))
    assert run(session, "info breakpoints") == ["breakpoint 1: before A000217:3 (add $1,2)"]
