"""Reloading a program, and what is kept for it between sessions."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from debugger.commands.console import execute, parse_line
from debugger.core.context import Context
from debugger.core.files import locked
from debugger.core.saved import Store
from engines.errors import SourceError
from tests.support.programs import CUBE_DIGIT, DATA, session_for

EVERY_KIND = [
    "break 4 if $0 > 5",
    "break op lpe",
    "break rollback 2",
    "watch $1",
    "disable 2",
    "ignore 4 3",
    "display $0 * 2",
]
LISTED = [
    "breakpoint 1: before line 4 (div $0,10) if $0 > 5",
    "breakpoint 2: before every lpe (disabled)",
    "breakpoint 3: after a rollback at line 5",
    "watch 4: after $1 changes, ignoring the next 3",
]


def run(session, *commands):
    return [execute(Context(session), parse_line(command)).lines for command in commands][-1]


def opened(path):
    notices = []
    session, store = session_for(path, n=7), Store(path, notices.append)
    store.load(session)
    return session, store, notices


@pytest.mark.parametrize(
    ("edited", "line"),
    [
        (f"; a comment / add $9,1 / {CUBE_DIGIT}", "line 6 (div $0,10)"),
        (CUBE_DIGIT.replace("div $0,10", "div $0,100"), "line 4 (div $0,100)"),
        (CUBE_DIGIT.replace("mov $1,$0 / ", ""), "line 3 (div $0,10)"),
        (f"div $0,10 / {CUBE_DIGIT}", "line 5 (div $0,10)"),
    ],
)
def test_breakpoints_follow_their_lines(cube, write, edited, line):
    session = session_for(cube, n=7)
    run(session, "break 4", "goto 3")
    write("cube.asm", edited)
    assert run(session, "reload", "info breakpoints") == [f"breakpoint 1: before {line}"]
    assert session.position == 3


def test_a_breakpoint_whose_code_is_gone_is_reported(cube, write):
    session = session_for(cube)
    run(session, "break 4")
    write("cube.asm", "add $0,1")
    assert "breakpoint 1 went with its code: before line 4 (div $0,10)" in run(session, "reload")


def test_the_old_program_stays_after_a_parse_error(cube, write):
    session = session_for(cube, n=7)
    write("cube.asm", "mvo $0,1")
    with pytest.raises(SourceError, match="did you mean 'mov'"):
        run(session, "reload")
    assert run(session, "continue", "print $0") == ["3"]


def test_everything_comes_back_even_after_an_edit(cube, write):
    session, store, _ = opened(cube)
    run(session, *EVERY_KIND, "continue")
    store.history.append("print 1")
    store.save(session)
    write("cube.asm", f"; new / {CUBE_DIGIT}")
    session, store, notices = opened(cube)
    assert run(session, "info breakpoints") == [
        line.replace("line 5", "line 6").replace("line 4", "line 5") for line in LISTED
    ]
    assert (run(session, "display"), store.history, notices) == (["1: $0 * 2 = 14"], ["print 1"], [])


def test_a_file_of_version_1_opens_whole(cube):
    path = Store(cube, print).path
    path.parent.mkdir()
    shutil.copy(DATA / "state-v1.json", path)
    session, store, notices = opened(cube)
    assert (run(session, "info breakpoints"), run(session, "display")) == (LISTED, ["1: $0 * 2 = 14"])
    assert (store.history, notices) == (["print 1"], [])


def test_a_breakpoint_that_fits_nowhere_now_is_kept(cube, write):
    session, store, _ = opened(cube)
    run(session, "break 4")
    store.save(session)
    write("cube.asm", "")
    session, store, notices = opened(cube)
    run(session, "display n")
    store.save(session)
    write("cube.asm", CUBE_DIGIT)
    assert notices == ["1 of the saved breakpoints no longer fit the program"]
    assert run(opened(cube)[0], "info breakpoints") == ["breakpoint 1: before line 4 (div $0,10)"]


@pytest.mark.parametrize(
    "content", [b"", b"{", b"\xff\xfe", b'{"format": "ldbg-state", "version": 1, "breakpoints": 3}']
)
def test_a_damaged_file_is_set_aside(cube, content):
    path = Store(cube, print).path
    path.parent.mkdir()
    path.write_bytes(content)
    (notice,) = opened(cube)[2]
    (aside,) = path.parent.glob(f"{path.stem}*")
    assert (aside.read_bytes(), str(aside) in notice, aside != path) == (content, True, True)


def test_a_newer_file_is_left_alone(cube):
    path = Store(cube, print).path
    path.parent.mkdir()
    path.write_text(newer := json.dumps({"format": "ldbg-state", "version": 2}))
    session, store, (notice,) = opened(cube)
    run(session, "break 4")
    store.save(session)
    assert (path.read_text(), "newer ldbg" in notice) == (newer, True)


def test_batch_neither_reads_nor_writes_it(cube, batch):
    session, store, _ = opened(cube)
    run(session, "break 4")
    store.save(session)
    before = store.path.read_bytes()
    assert batch(cube, "break 6; continue; print step", "--n", 7).printed == [14]
    assert store.path.read_bytes() == before


class Window:
    def __init__(self, path):
        self.session, self.store, self.notices = opened(path)

    def type(self, *commands):
        for command in commands:
            self.store.history.append(command)
            run(self.session, command)
            self.store.save(self.session)

    def breakpoints(self):
        return [line.partition(": ")[2] for line in run(self.session, "info breakpoints") if ": " in line]

    def displays(self):
        return [display.text for display in self.session.displays]


def test_two_windows_keep_each_others_additions(cube):
    one, other = Window(cube), Window(cube)
    one.type("break 4", "display $1")
    other.type("print 1", "watch $1", "display n", "break 4", "display $1")
    one.type("print 2")
    later = Window(cube)
    assert later.breakpoints() == ["before line 4 (div $0,10)", "after $1 changes"]
    assert later.displays() == ["$1", "n"]
    assert later.store.history == [*one.store.history[:2], *other.store.history, "print 2"]
    assert json.loads(later.store.path.read_text())["version"] == 1


def test_two_windows_keep_each_others_deletions_and_changes(cube):
    Window(cube).type("break 4", "watch $1", "break op lpe", "display $1", "display n", "display step")
    one, other = Window(cube), Window(cube)
    one.type("delete 1", "disable 2", "undisplay 1")
    other.type("delete 3", "ignore 2 5", "undisplay 2")
    one.type("print 1")
    (watch,) = Window(cube).session.breakpoints
    assert (watch.condition.cell, watch.enabled, watch.ignore, Window(cube).displays()) == (1, False, 5, ["step"])


def test_an_edit_of_the_program_neither_doubles_nor_revives_a_breakpoint(cube, write):
    Window(cube).type("break 4", "break 3", "break 2")
    one, other = Window(cube), Window(cube)
    one.type("delete 2")
    write("cube.asm", f"add $9,1 / {CUBE_DIGIT}")
    one.type("reload")
    other.type("delete 3", "reload")
    assert Window(cube).breakpoints() == ["before line 5 (div $0,10)"]


def test_deleting_one_of_two_alike_leaves_the_other(cube):
    Window(cube).type("break 4", "break 4", "display n", "display n", "delete 1", "undisplay 1")
    assert (Window(cube).breakpoints(), Window(cube).displays()) == (["before line 4 (div $0,10)"], ["n"])


def test_windows_that_save_at_once_lose_nothing(cube, monkeypatch):
    monkeypatch.setattr("debugger.core.saved._LOCK_SECONDS", 60)
    windows = [Window(cube) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: windows[k].type(*(f"watch ${10 * k + cell}" for cell in range(10))), range(4)))
    assert sorted(each.condition.cell for each in Window(cube).session.breakpoints) == list(range(40))


def test_a_save_that_finds_the_file_held_is_made_up_for(cube, monkeypatch):
    monkeypatch.setattr("debugger.core.saved._LOCK_SECONDS", 0)
    window = Window(cube)
    window.type("print 1")
    with locked(str(window.store.path.with_name("lock")), 0):
        window.type("break 4")
    assert ("another ldbg" in window.notices[0], Window(cube).breakpoints()) == (True, [])
    window.type("print 2")
    assert Window(cube).breakpoints() == ["before line 4 (div $0,10)"]


@pytest.mark.parametrize("content", [None, "{"])
def test_a_file_lost_while_a_window_is_open_is_written_again(cube, content):
    window = Window(cube)
    window.type("break 4")
    window.store.path.write_text(content) if content else window.store.path.unlink()
    window.type("print 1")
    assert Window(cube).breakpoints() == ["before line 4 (div $0,10)"]


def test_a_newer_file_written_meanwhile_is_left_alone(cube):
    window = Window(cube)
    window.type("print 1")
    window.store.path.write_text(newer := json.dumps({"format": "ldbg-state", "version": 2}))
    window.type("break 4")
    assert window.store.path.read_text() == newer


def test_a_saved_breakpoint_wakes_when_its_code_is_back(cube, write):
    Window(cube).type("break 4")
    write("cube.asm", "")
    window = Window(cube)
    write("cube.asm", CUBE_DIGIT)
    window.type("reload")
    assert window.breakpoints() == Window(cube).breakpoints() == ["before line 4 (div $0,10)"]


def test_watched_expressions_and_formats_come_back_and_temporary_breakpoints_do_not(cube):
    Window(cube).type("tbreak 3", "watch $0 < 10 if step > 1", "display/x $0, $1", "ignore 2 0")
    window = Window(cube)
    assert (window.breakpoints(), window.notices) == (["after $0 < 10 changes if step > 1"], [])
    assert run(window.session, "continue")[-2:] == ["1: /x $0 = 0x3", "2: /x $1 = 0x22"]


def test_a_watched_expression_needs_no_field_that_version_1_lacks(cube):
    """The release would drop such a field when it next wrote the file."""
    window = Window(cube)
    window.type("watch $0 + $1")
    state = json.loads(window.store.path.read_text())
    assert (state["version"], state["breakpoints"]) == (1, [{"kind": "watch $0 + $1", "program": "cube.asm"}])


def test_a_watch_that_cannot_be_read_is_kept(cube):
    window = Window(cube)
    window.type("watch $0 + $1")
    window.store.path.write_text(window.store.path.read_text().replace("watch $0 + $1", "watch $0 @ $1", 1))
    later = Window(cube)
    later.type("break 4")
    kinds = [each["kind"] for each in json.loads(later.store.path.read_text())["breakpoints"]]
    assert (kinds, len(later.notices)) == (["watch $0 @ $1", "before"], 1)


def test_two_windows_agree_on_a_breakpoint_whose_condition_one_has_changed(cube):
    Window(cube).type("break 4", "watch $0 + $1", "watch $0 - $1")
    one, other = Window(cube), Window(cube)
    one.type("condition 1 $0 > 5", "condition 2 step > 3", "tbreak 4", "continue")
    other.type("disable 1", "delete 2", "break 4 if n")
    assert Window(cube).breakpoints() == [
        "before line 4 (div $0,10) if $0 > 5 (disabled)",
        "after $0 - $1 changes",
        "before line 4 (div $0,10) if n",
    ]
