"""The one table of commands. It gives the keys, the footer, the palette, the help, the console and `--batch`."""

from collections.abc import Callable
from typing import NamedTuple

from debugger.commands import analyses, breakpoints, inspection, navigation, recording
from debugger.commands.context import Context, Reply
from debugger.core.errors import CommandError
from debugger.core.text import table
from engines.errors import did_you_mean, quoted

Handler = Callable[[Context, str], Reply]


class Command(NamedTuple):
    name: str
    arguments: str
    summary: str
    handler: Handler | None
    """None for a command that only the screen has."""
    keys: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    footer: str = ""
    """Its label, if its first key is always shown."""
    on_screen: bool = False
    """Whether the screen has its own way to do it, in place of the handler."""
    is_minor: bool = False
    """A prefix that it shares with one major command means that one."""

    @property
    def usage(self) -> str:
        return f"{self.name} {self.arguments}".strip()

    @property
    def needs_argument(self) -> bool:
        return bool(self.arguments) and not self.arguments.startswith("[")


def key_name(key: str) -> str:
    """As people write it."""
    return key if len(key) == 1 else key.replace("escape", "esc").replace("+", "-").title()


def explain_commands(context: Context, text: str) -> Reply:
    if text:
        command = find_command(text)
        extras = [
            f"{name}: {', '.join(words)}"
            for name, words in (("keys", [*map(key_name, command.keys)]), ("also", command.aliases))
            if words
        ]
        return Reply([f"{command.usage}: {command.summary}", *extras])
    rows = [[command.usage, command.summary] for command in COMMANDS if command.handler]
    return Reply([*table(rows, "<<"), *NOTES])


def _screen(name: str, arguments: str, summary: str, *keys: str, footer: str = "") -> Command:
    return Command(name, arguments, summary, None, keys, footer=footer, on_screen=True, is_minor=True)


def _minor(name: str, arguments: str, summary: str, handler: Handler, *keys: str, on_screen: bool = False) -> Command:
    return Command(name, arguments, summary, handler, keys, on_screen=on_screen, is_minor=True)


GROUPS: dict[str, tuple[Command, ...]] = {
    "Move": (
        Command("step", "[N]", "one step, into calls", navigation.step, ("s", "f11"), ("s",), "step"),
        Command("back", "[N]", "one step backward", navigation.back, ("S",), ("reverse-step", "rs"), "back"),
        Command(
            "next",
            "[N]",
            "over a call, a whole loop or a whole expression",
            navigation.next_,
            ("n", "f10"),
            ("n",),
            "next",
        ),
        Command("reverse-next", "[N]", "the same, backward", navigation.reverse_next, ("N",), ("rn",)),
        Command(
            "finish",
            "",
            "out of the innermost loop, call or pending instruction",
            navigation.finish,
            ("f", "shift+f11"),
        ),
        Command("continue", "", "to the next stop", navigation.continue_, ("c", "f5"), ("c",), "continue"),
        Command("reverse-continue", "", "to the stop before", navigation.reverse_continue, ("C",), ("rc",)),
        Command("until", "[LOCATION]", "to a location, or to the cursor", navigation.until, ("t",)),
        Command("goto", "STEP|start|end", "to a position, ignoring breakpoints", navigation.goto, ("g",)),
        Command("restart", "[N]", "from the start, with another n if given", navigation.restart, ("r",), ("r",)),
        Command("play", "", "animate, or stop animating", navigation.play, ("space",), footer="play", on_screen=True),
        _screen("faster", "", "play faster", "+"),
        _screen("slower", "", "play slower", "-"),
        _screen("pause", "", "pause a long run, or close what is open", "escape"),
    ),
    "Stop": (
        Command(
            "break",
            "[WHERE] [if EXPR]",
            "stop at a LOCATION, op NAME, rollback [LINE] or label [ID]",
            breakpoints.break_,
            aliases=("b",),
        ),
        Command(
            "toggle",
            "[LOCATION]",
            "set or delete a breakpoint at the cursor",
            breakpoints.toggle,
            ("b", "f9"),
            footer="break",
            is_minor=True,
        ),
        Command("watch", "[$K] [if EXPR]", "stop after a value changes, by a rollback too", breakpoints.watch, ("w",)),
        Command(
            "delete", "[NUMBER...]", "delete breakpoints; all, if none is named", breakpoints.delete, aliases=("d",)
        ),
        Command("enable", "[NUMBER...]", "switch breakpoints on", breakpoints.enable),
        Command("disable", "[NUMBER...]", "switch breakpoints off", breakpoints.disable),
        Command("ignore", "NUMBER COUNT", "pass a breakpoint that many times", breakpoints.ignore),
    ),
    "Look": (
        Command("print", "EXPR", "show a value, whole", inspection.print_, ("p",), ("p",)),
        Command("display", "[EXPR]", "show a value at every stop", inspection.display),
        _minor("undisplay", "[NUMBER]", "stop showing it", inspection.undisplay),
        Command(
            "info",
            "TOPIC",
            "memory, loops, labels, breakpoints, output, input or display",
            inspection.info,
            aliases=("i",),
        ),
        Command(
            "backtrace", "", "the open calls or pending instructions", inspection.backtrace, aliases=("bt", "where")
        ),
        _minor("frame", "[NUMBER]", "look at the source and memory of a caller", inspection.frame),
        _minor("sentence", "[LOCATION]", "how a Wordy sentence gets its meaning", inspection.sentence),
        _minor(
            "hint", "GOAL [LOCATION]", "how to edit a sentence into an instruction or a number", inspection.hint, "H"
        ),
        _screen("search", "TEXT", "find text in the source", "/"),
        _screen("search-again", "", "find it again", "f3", "ctrl+n"),
        _screen("view", "", "switch between prose and pseudocode", "v"),
        _screen("tab", "", "show the next tab", "]"),
        _screen("tab-back", "", "show the tab before", "["),
        _screen("zoom", "", "give the focused pane the whole screen, or go back", "z"),
    ),
    "Ask": (
        Command(
            "why",
            "[$K|output [N]] [depth D]",
            "the steps that gave a value or an output character",
            analyses.why,
            ("y",),
        ),
        _minor("history", "[$K] [log]", "plot a value over the run", analyses.history, "h"),
        _minor(
            "terms", "[K] [log]", "the terms beside the expected ones, with a plot", analyses.terms, "T", on_screen=True
        ),
        _minor(
            "profile", "", "where the steps go; on screen, a heat gutter too", analyses.profile, "P", on_screen=True
        ),
    ),
    "Change": (
        Command("set", "$K = EXPR", "change a value, and start a new future from here", navigation.set_, ("=",)),
        _minor("input", "TEXT", "give a line of input; in quotes, exactly that text", recording.input_, "i"),
        _minor("eof", "", "end the input", recording.eof),
        _screen("edit", "", "open $EDITOR at the cursor, then reload", "e"),
        Command("reload", "", "read the program again; breakpoints follow their lines", navigation.reload),
        Command("record", "FILE [from STEP]", "write the run so far as a trace", recording.record),
    ),
    "General": (
        _screen("console", "", "type a command", ":", footer="cmd"),
        Command(
            "help",
            "[COMMAND]",
            "this list, or one command",
            explain_commands,
            ("?", "f1"),
            footer="help",
            on_screen=True,
        ),
        Command("quit", "", "leave", lambda context, text: Reply([]), ("q",), ("exit",), "quit", on_screen=True),
    ),
}
COMMANDS = tuple(command for group in GROUPS.values() for command in group)
NOTES = (
    "A LOCATION is a line, A000045:7, A000045, or the number of a Wordy sentence.",
    "An EXPR has integers, $3, $$3, step, n, iteration, + - * / % **, comparisons, and, or, not.",
)


def find_command(word: str) -> Command:
    """By name, alias or unique prefix."""
    word = word.lower()
    exact = [command for command in COMMANDS if word == command.name or word in command.aliases]
    matches = exact or [command for command in COMMANDS if command.name.startswith(word)]
    matches = [command for command in matches if not command.is_minor] or matches
    matches = [command for command in matches if command.handler] or matches
    if len(matches) == 1:
        return matches[0]
    if matches:
        names = ", ".join(command.name for command in matches)
        raise CommandError(f"the command {quoted(word)} is ambiguous", hint=f"it could be {names}")
    hint = did_you_mean(word, [command.name for command in COMMANDS]) or "'help' lists the commands"
    raise CommandError(f"unknown command {quoted(word)}", hint=hint)
