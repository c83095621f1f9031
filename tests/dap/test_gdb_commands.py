"""gdb's commands in an editor's console."""

from tests.dap.driver import FIRST_DIGIT


def test_an_empty_line_repeats_a_move_but_no_change(editor):
    editor.enter("a.asm", FIRST_DIGIT, n=7)
    for text in ("si 2", "", " "):
        editor.console(text)
        editor.halt()
    editor.console("set var $5 += 1")
    assert (editor.console(""), editor.console("p step, $5")) == ("", "6\n1")


def test_temporary_breakpoints_and_watched_expressions(editor):
    editor.enter("a.asm", FIRST_DIGIT, n=7)
    editor.console("tbreak 6")
    editor.console("watch $0 == 0")
    editor.ask("restart")
    editor.halt()
    stops = [(editor.move("continue")["reason"], editor.value("step")) for _ in range(2)]
    assert stops == [("breakpoint", 3), ("data breakpoint", 10)]
    editor.console("reverse-finish")
    assert (editor.halt()["reason"], editor.value("step")) == ("step", 1)


def test_condition_clear_and_run_act_on_the_editor_s_breakpoints(editor):
    editor.enter("a.asm", FIRST_DIGIT, n=7)
    (told,) = editor.break_at({"line": 6, "hitCondition": "==2"})
    editor.move("continue")
    editor.console("condition 1 $0 < 100")
    editor.console("run")
    assert (editor.halt()["hitBreakpointIds"], editor.value("step")) == ([told["id"]], 9)
    editor.console("clear")
    assert editor.event("breakpoint")["reason"] == "removed"


def test_the_console_keeps_its_frame_until_a_move_or_the_editor_s_choice(editor):
    editor.write("A000002.asm", "mov $1,3\nadd $0,1\nadd $0,1\n")
    editor.write("A000001.asm", "mov $1,2\nseq $0,2\n")
    editor.enter("main.asm", "mov $1,1\nseq $0,1\n")

    def typed(text, frame=1):
        return editor.ask("evaluate", expression=text, context="repl", frameId=frame)["result"]

    typed("goto 5")
    typed("up")
    assert (typed("$1"), editor.value("$1", frameId=1)) == ("2", 3)
    typed("up")
    assert (typed("$1"), typed("$1", frame=2), typed("$1")) == ("1", "2", "3")
    typed("up")
    editor.move("stepIn")
    assert typed("$1") == "3"
