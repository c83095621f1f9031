"""The table of the commands that every language has."""

from debugger.commands import breakpoints, info, navigation
from debugger.core.command import Command, Groups, offering, screen_command
from debugger.core.lazy import LazyFunction, functions_in
from debugger.core.replies import Reply
from debugger.languages.registry import LANGUAGES

_lazy = functions_in("debugger.commands")


def _either(*choices: str) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}"


_KINDS = [f"{kind.name} {kind.arguments}".strip() for kind in breakpoints.BREAKPOINT_KINDS]
_QUESTIONS = [question for language in LANGUAGES for question in language.commands.get().questions]
_QUESTION_USAGES = [f"{question.name} {question.arguments}".strip() for question in _QUESTIONS]

COMMON_GROUPS: Groups = {
    "Move": (
        Command(
            "step",
            "[N]",
            "one step, into calls; in a reading, one statement",
            navigation.step,
            ("s", "f11"),
            ("s", "stepi", "si"),
            "step",
            repeats=True,
        ),
        Command(
            "back",
            "[N]",
            "one step backward",
            navigation.back,
            ("S",),
            ("reverse-step", "rs", "reverse-stepi", "rsi"),
            "back",
            repeats=True,
        ),
        Command(
            "next",
            "[N]",
            "over a call, a whole loop or a whole expression",
            navigation.next_,
            ("n", "f10"),
            ("n", "nexti", "ni"),
            "next",
            repeats=True,
        ),
        Command(
            "reverse-next",
            "[N]",
            "the same, backward",
            navigation.reverse_next,
            ("N",),
            ("rn", "reverse-nexti", "rni"),
            repeats=True,
        ),
        Command(
            "finish",
            "",
            "out of the innermost loop, call or pending instruction",
            navigation.finish,
            ("f", "shift+f11"),
            repeats=True,
        ),
        Command(
            "reverse-finish",
            "",
            "back to just before the loop, call or instruction began",
            navigation.reverse_finish,
            ("F",),
            ("rf",),
            repeats=True,
        ),
        Command(
            "continue",
            "[N]",
            "to the next stop, or the Nth",
            navigation.continue_,
            ("c", "f5"),
            ("c",),
            "continue",
            repeats=True,
        ),
        Command(
            "reverse-continue",
            "[N]",
            "to the stop before, or the Nth",
            navigation.reverse_continue,
            ("C",),
            ("rc",),
            repeats=True,
        ),
        Command("until", "[LOCATION]", "to a location, or to the cursor", navigation.until, ("t",), repeats=True),
        Command(
            "advance",
            "[LOCATION]",
            "like until, but it also stops when this call returns",
            navigation.advance,
            repeats=True,
        ),
        Command(
            "goto",
            "STEP|start|end",
            "to a position, ignoring breakpoints",
            navigation.goto,
            ("g",),
            complete=offering("end", "start"),
        ),
        Command("restart", "", "from the start", navigation.restart, ("r",), ("r", "start")),
        Command("run", "[N]", "restart, then continue", navigation.run),
        Command("play", "", "animate, or stop animating", navigation.play, ("space",), footer="play", on_screen=True),
        screen_command("faster", "", "play faster", "+"),
        screen_command("slower", "", "play slower", "-"),
        screen_command("pause", "", "pause a long run, or close what is open", "escape"),
    ),
    "Stop": (
        Command(
            "break",
            "[WHERE] [if EXPR]",
            f"stop at {_either('a LOCATION', 'op NAME', *_KINDS)}",
            breakpoints.break_,
            aliases=("b",),
            complete=breakpoints.complete_break,
        ),
        Command(
            "tbreak",
            "[WHERE] [if EXPR]",
            "like break, but its first stop deletes it",
            breakpoints.tbreak,
            complete=breakpoints.complete_break,
        ),
        Command(
            "toggle",
            "[LOCATION]",
            "set or delete a breakpoint at the cursor",
            breakpoints.toggle,
            ("b", "f9"),
            footer="break",
        ),
        Command(
            "watch", "[EXPR] [if EXPR]", "stop after a value changes, by a rollback too", breakpoints.watch, ("w",)
        ),
        Command("condition", "NUMBER [EXPR]", "change a breakpoint's condition, or remove it", breakpoints.condition),
        Command(
            "clear", "[WHERE]", "delete the breakpoints there", breakpoints.clear, complete=breakpoints.complete_break
        ),
        Command(
            "delete", "[NUMBER...]", "delete breakpoints; all, if none is named", breakpoints.delete, aliases=("d",)
        ),
        Command("enable", "[NUMBER...]", "switch breakpoints on", breakpoints.enable),
        Command("disable", "[NUMBER...]", "switch breakpoints off", breakpoints.disable),
        Command("ignore", "NUMBER COUNT", "pass a breakpoint that many times", breakpoints.ignore),
    ),
    "Look": (
        Command(
            "print",
            "EXPR, ...",
            "show values, whole; print/x in hexadecimal, /t in binary",
            _lazy("inspection:print_"),
            ("p",),
            ("p",),
        ),
        Command("display", "[EXPR]", "show a value at every stop", _lazy("inspection:display")),
        Command("undisplay", "[NUMBER]", "stop showing it", _lazy("inspection:undisplay")),
        Command("info", "TOPIC", _either(*info.TOPICS), info.info, aliases=("i",), complete=offering(*info.TOPICS)),
        Command(
            "backtrace",
            "",
            "the open calls or pending instructions",
            _lazy("inspection:backtrace"),
            aliases=("bt", "where"),
        ),
        Command("frame", "[NUMBER]", "look at the source and memory of a caller", _lazy("inspection:frame")),
        Command("up", "[N]", "look at the caller's frame", _lazy("inspection:up"), repeats=True),
        Command("down", "[N]", "look at the called frame again", _lazy("inspection:down"), repeats=True),
        Command(
            "list",
            "[LOCATION[,LAST]]",
            "show the source there; again, what follows",
            _lazy("inspection:list_"),
            aliases=("l",),
            complete=offering(),
            repeats=True,
        ),
        screen_command("search", "TEXT", "find text in the source", "/", takes_text=True),
        screen_command("search-again", "", "find it again", "f3", "ctrl+n"),
        screen_command("tab", "", "show the next tab", "]"),
        screen_command("tab-back", "", "show the tab before", "["),
        screen_command("zoom", "", "give the focused pane the whole screen, or go back", "z"),
    ),
    "Ask": (
        Command(
            "why",
            f"[{'|'.join(['$K', *_QUESTION_USAGES])}] [depth D] [all]",
            f"the steps that gave {_either('a value', *(question.subject for question in _QUESTIONS))}",
            _lazy("analyses:why"),
            ("y",),
            complete=offering(*(question.name for question in _QUESTIONS), "depth", "all"),
        ),
        Command("history", "[$K] [log]", "plot a value over the run", _lazy("analyses:history"), ("h",)),
        Command(
            "profile",
            "",
            "where the steps go; on screen, a heat gutter too",
            _lazy("analyses:profile"),
            ("P",),
            on_screen=True,
        ),
    ),
    "Change": (
        Command("set", "$K = EXPR", "change a value, and start a new future from here", navigation.set_, ("=",)),
        screen_command("edit", "", "open $EDITOR at the cursor, then reload", "e"),
        Command("reload", "", "read the program again; breakpoints follow their lines", navigation.reload),
        Command(
            "undo",
            "",
            "take back the last change that ldbg made to a file",
            LazyFunction("debugger.core.changes:undo"),
            ("U",),
        ),
        Command(
            "record",
            "FILE [from STEP]",
            "write the run so far as a trace",
            _lazy("recording:record"),
            takes_text=True,
            complete=offering(),
        ),
    ),
    "General": (
        screen_command("console", "", "type a command", ":", footer="cmd"),
        screen_command("theme", "", "choose light or dark colours; the choice is remembered"),
        Command("quit", "", "leave", lambda context, text: Reply([]), ("q",), ("exit",), "quit", on_screen=True),
    ),
}
