"""Naming the operations of a program that does not give each a line."""

import pytest

from debugger.commands.console import execute, parse_line
from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.saved import Store
from engines.machine import Place
from tests.support.programs import session_for


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "A000001.asm").write_text("add $0,1 add $0,1 add $0,1 ; three\nlpb $0 sub $0,\n1\n\nlpe\n")
    return str(path)


def run(session, *commands):
    return "\n".join([execute(Context(session), parse_line(command)).lines for command in commands][-1])


@pytest.mark.parametrize(
    ("text", "at"), [("1", 0), ("1.1", 0), ("1.3", 2), ("A000001:2.2", 4), ("3", 4), ("4", 5), ("5.1", 5)]
)
def test_a_location_names_an_operation(path, text, at):
    debuggee = session_for(path).debuggee
    place = Place("A000001", at)
    assert debuggee.locations.locate(text, "A000001") == place
    assert debuggee.locations.locate(debuggee.locations.location(place), "A000001") == place


@pytest.mark.parametrize("text", ["1.0", "1.4"])
def test_a_line_has_only_so_many(path, text):
    with pytest.raises(CommandError, match=f"no operation {text}; line 1 has 3 operations"):
        session_for(path).debuggee.locations.locate(text, "A000001")


def test_a_column_chooses_among_them(path):
    debuggee = session_for(path).debuggee
    assert [debuggee.locations.place_at("A000001", 1, column).at for column in (1, 8, 9, 10, 19, 30)] == [
        0,
        0,
        1,
        1,
        2,
        2,
    ]


def test_saved_breakpoints_tell_them_apart(path):
    session, store = session_for(path), Store(path, print)
    store.load(session)
    run(session, "break 1.2", "break rollback 2.2")
    store.save(session)
    session = session_for(path)
    Store(path, print).load(session)
    assert "next: line 1.2" in run(session, "continue")
    assert session.position == 1
    assert "after a rollback at line 5" in run(session, "continue")


def test_why_and_profiles_tell_them_apart(path):
    session = session_for(path)
    why, profile = run(session, "goto 3", "why $0"), run(session, "profile")
    for step in (1, 2, 3):
        assert f"step {step}, line 1.{step}" in why
        assert f"line 1.{step} " in profile


def test_loops_and_dumps_name_the_operation_of_a_shared_line(write, batch, ldbg):
    path = write("p.asm", "mov $1,2 lpb $1 sub $1,1 lpe dbg")
    out = batch(path, "step 3; info loops").out
    assert "open loop at p.asm:1.2:" in out
    assert "iterations of the loop at line 1.2:" in out
    assert "p.asm:1.5: dbg" in ldbg("run", path, "--n", 0).err
