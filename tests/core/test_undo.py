"""`undo` takes back the changes that commands make to files."""

from pathlib import Path

import pytest

from debugger.commands.console import execute, parse_line
from debugger.commands.table import find_command
from debugger.core.changes import change_file
from debugger.core.context import Context
from debugger.core.errors import CommandError
from debugger.core.options import Options
from debugger.core.session import Session
from debugger.languages.loading import load

STORED = b"mov $0,1\r\nadd $0,2 ; caf\xe9\r\n"
TEXT = "mov $0,1\nadd $0,2 ; café\n"


@pytest.fixture
def path(write):
    return Path(write("sum.asm", STORED))


@pytest.fixture
def session(path):
    return Session(load(str(path), Options(), lambda notice: None))


def run(session, line):
    return execute(Context(session), parse_line(line))


def result(session):
    run(session, "goto end")
    return run(session, "print $0").value[1]


def test_changes_are_undone_byte_for_byte_and_the_latest_first(session, path):
    once, twice = TEXT.replace(",2", ",5"), TEXT.replace(",2", ",9")
    assert change_file(session, str(path), TEXT, once, "made it 5").lines[0] == "made it 5; 'undo' takes it back"
    change_file(session, str(path), once, twice, "made it 9")
    assert result(session) == 10
    assert (run(session, "undo").lines[0], result(session)) == ("undone: made it 9", 6)
    assert (run(session, "undo").lines[0], result(session)) == ("undone: made it 5", 3)
    assert path.read_bytes() == STORED
    with pytest.raises(CommandError, match="nothing to undo"):
        run(session, "undo")


def test_undo_spares_what_was_written_since_and_can_be_tried_again(session, path):
    change_file(session, str(path), TEXT, TEXT.replace(",2", ",5"), "made it 5")
    changed = path.read_bytes()
    path.write_bytes(b"mov $0,7\n")
    with pytest.raises(CommandError, match="has changed since"):
        run(session, "undo")
    assert path.read_bytes() == b"mov $0,7\n"
    path.write_bytes(changed)
    run(session, "undo")
    assert path.read_bytes() == STORED


def test_a_change_that_cannot_be_loaded_can_be_undone(session, path):
    reply = change_file(session, str(path), TEXT, TEXT.replace("add", "odd"), "misspelt it")
    assert "the old program stays" in reply.lines[1]
    run(session, "undo")
    assert (path.read_bytes(), session.is_outdated) == (STORED, False)


def test_undo_takes_no_released_prefix():
    assert [find_command(word).name for word in ("u", "un", "und", "undo")] == ["until", "until", "undisplay", "undo"]
