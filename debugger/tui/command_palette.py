"""What Ctrl-P offers: the program's commands, kinds of stop and topics, found by name or by what they do."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, cast

from textual.command import DiscoveryHit, Hit, Hits, Provider
from textual.content import Content

from debugger.commands.info import TOPICS
from debugger.commands.table import key_name
from debugger.tui.controller import Controller
from debugger.tui.panes.help import commands_of
from debugger.tui.widgets.prompt import Mode


class _Entry(NamedTuple):
    name: str
    summary: str
    run: Callable[[], object]
    keys: str = ""
    aliases: Sequence[str] = ()

    def score(self, words: Sequence[str]) -> float:
        """Every word must be somewhere. A word in the name counts for more than one in the summary."""
        names = (self.name, *self.aliases)

        def worth(word: str) -> float:
            if word in names:
                return 1
            if any(part.startswith(word) for name in names for part in name.replace("-", " ").split()):
                return 0.8 if self.name.startswith(word) else 0.7
            return 0.5 if word in self.name else 0.3 if word in self.summary.lower() else 0

        return min(map(worth, words), default=0) and sum(map(worth, words)) / len(words)

    def label(self, words: Sequence[str] = ()) -> Content:
        name = Content(self.name)
        for word in words:
            if (start := self.name.find(word)) >= 0:
                name = name.stylize("underline", start, start + len(word))
        return Content.assemble(name, (f"   {self.keys}" if self.keys else "", "dim not bold"))


class CommandProvider(Provider):
    def _entries(self) -> Iterator[_Entry]:
        screen = cast(Controller, self.app)
        for commands in commands_of(screen.debuggee).values():
            for command in commands:
                keys = " ".join(map(key_name, command.keys))
                run = partial(screen.press_command, command.name)
                yield _Entry(command.name, command.summary, run, keys, command.aliases)
        for kind in screen.debuggee.breakpoint_kinds:
            line = f"break {kind.name}"
            is_whole = not kind.arguments or kind.arguments.startswith("[")
            run = partial(screen.perform, line) if is_whole else partial(screen.open_prompt, Mode.COMMAND, f"{line} ")
            yield _Entry(line, kind.editor_filter or f"stop at {kind.name} {kind.arguments}", run)
        yield _Entry(
            "break op", "stop at every use of an operation", partial(screen.open_prompt, Mode.COMMAND, "break op ")
        )
        for topic in TOPICS:
            yield _Entry(f"info {topic}", "", partial(screen.perform, f"info {topic}", echo=True))

    async def discover(self) -> Hits:
        for entry in self._entries():
            yield DiscoveryHit(entry.label(), entry.run, entry.name, _literal(entry.summary))

    async def search(self, query: str) -> Hits:
        words, fuzzy = query.lower().split(), self.matcher(query)
        for entry in self._entries():
            if score := entry.score(words) or (0.1 if fuzzy.match(entry.name) else 0):
                yield Hit(score, entry.label(words), entry.run, entry.name, _literal(entry.summary))


def _literal(summary: str) -> str | None:
    """Textual reads a summary as markup."""
    return summary.replace("[", r"\[") or None
