"""The editor of a sentence: a draft, a goal, and below them the draft's counts or a choice of hints."""

import asyncio
from collections.abc import Callable
from typing import ClassVar, NamedTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical

from debugger.core.errors import CommandError
from debugger.core.text import shortened
from debugger.languages.wordy.drafts import Draft, finished, on_one_line
from debugger.languages.wordy.passages import Passage
from debugger.languages.wordy.writing import read_goal
from debugger.tui.controller import Controller
from debugger.tui.keys import bindings
from debugger.tui.rows import Paragraphs, Part, Rows
from debugger.tui.widgets.bar import Bar, Label
from debugger.tui.widgets.pane import Pane
from debugger.tui.wordy.fields import DraftField, GoalField
from debugger.tui.wordy.hints import HintRows
from debugger.tui.wordy.sentence import SentenceRows


class _Guide(NamedTuple):
    """What the status area and the footer say while one part of the editor has the keyboard."""

    advice: str
    keys: dict[str, str]


_DRAFT = _Guide(
    "Type a sentence. Enter saves it, Tab goes to the goal and its hints, Esc leaves.",
    {"Enter": "save", "Tab": "goal", "Esc": "leave"},
)
_GOAL = _Guide(
    "Name an instruction or a number. Enter gives hints, Tab goes back to the sentence.",
    {"Enter": "hints", "Tab": "sentence", "Esc": "leave"},
)
_HINTS = _Guide(
    "Choose with ↑ and ↓. Enter puts the hint in the draft, Tab asks for others, Esc goes back.",
    {"↑↓": "choose", "Enter": "take", "Tab": "others", "Esc": "back"},
)
_TALL_SCREEN = 32


class SentenceEditor(Vertical, can_focus=True):
    """It holds the focus itself until its fields are mounted, so that keys typed ahead are not lost."""

    DEFAULT_CSS = """
    SentenceEditor { height: 9; }
    SentenceEditor.tall { height: 13; }
    SentenceEditor TextArea { height: auto; max-height: 45%; margin: 0 1; scrollbar-size-vertical: 1; }
    SentenceEditor Horizontal { height: 1; margin-right: 1; }
    SentenceEditor Horizontal Bar { width: 7; }
    SentenceEditor Input { width: 1fr; }
    SentenceEditor.choosing TextArea { max-height: 1; scrollbar-size-vertical: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = bindings(
        {"enter": "confirm", "tab,shift+tab": "other_field", "escape": "leave"}
    )

    def __init__(self, screen: Controller, passage: Passage, goal: str, save: Callable[[Passage, str], None]) -> None:
        """`save` ends in a call of `refused`, or closes the editor."""
        super().__init__()
        self._controller = screen
        self._passage = passage
        self._save = save
        self._field = DraftField(on_one_line(passage.text))
        self._untouched = self._field.text
        self._goal = GoalField(goal)
        self._is_ready = asyncio.Event()
        self._pane = Pane()
        self._pane.can_focus = False
        self._hints: tuple[Draft, HintRows] | None = None
        self._hints_given = 0
        self._abandoned: str | None = None
        """The draft for which Esc has asked for a second Esc."""

    def compose(self) -> ComposeResult:
        label = Bar()
        label.show(lambda width: [Label(" Goal: ", "title")])
        yield self._field
        yield Horizontal(label, self._goal)
        yield self._pane

    def on_mount(self) -> None:
        self._field.move_cursor(self._field.document.end)
        self.on_resize()
        self._show_counts()
        self._guide(_DRAFT)
        # The frame gives out the focus when it is mounted, which is before it takes any message.
        (self.parent or self).call_later(self._hand_over_focus)

    def _hand_over_focus(self) -> None:
        self.screen.set_focus(self._field)
        self.can_focus = False
        self._is_ready.set()

    def on_key(self, event: events.Key) -> None:
        """The fields stop their own keys, so this one was typed ahead, or among the hints."""
        event.stop()
        if not self._hints:
            self._field.post_message(events.Key(event.key, event.character))

    def on_resize(self) -> None:
        self.set_class(self.app.size.height >= _TALL_SCREEN, "tall")
        # The source has made way, and may no longer show the sentence.
        self.call_after_refresh(self._controller.workbench.source.pane.reveal)

    # What follows each key

    def on_text_area_changed(self) -> None:
        self._show_counts()

    def on_text_area_selection_changed(self) -> None:
        self._show_counts()

    def on_input_changed(self) -> None:
        self._show_counts()

    def on_descendant_focus(self) -> None:
        if self._hints and self.screen.focused is not self._pane:
            self._close_hints()

    def _draft(self) -> Draft:
        cursor = len(self._field.get_text_range((0, 0), self._field.cursor_location))
        return Draft(self._passage, self._field.text, cursor)

    def _show_counts(self) -> None:
        if self._hints:
            return
        draft, said = self._draft(), list[Part]()
        if goal := self._goal.value.strip():
            try:
                is_met, progress = draft.progress(read_goal(self._controller.debuggee, goal))
                said.append((f"✓ {progress}", "good") if is_met else (f"→ {progress}", "warning"))
            except CommandError as error:
                said.append((str(error), "dim"))
        if len(draft.sentences) > 1:
            words = shortened(" ".join(map(draft.program.word, draft.sentences)), 200)
            said.append((f"{len(draft.sentences)} sentences: {words}", "keyword"))
        if draft.at is None:
            empty = "Saving an empty draft deletes the sentence." if self._passage.text else "Word lengths show here."
            rows: Rows = Paragraphs([*said, (empty, "dim")])
        else:
            rows = SentenceRows(draft.program, draft.at, draft.number(draft.at), said)
        self._pane.show(rows)

    def _guide(self, guide: _Guide) -> None:
        self._say(guide.advice)
        self._controller.workbench.show_editor_keys(*guide.keys.items())

    def _say(self, text: str, role: str = "dim") -> None:
        self._controller.workbench.message.say([(text, role)])

    # Keys

    async def _catch_up(self) -> None:
        """Waits until the fields have taken in the keys that came before this one."""
        await self._is_ready.wait()
        for widget in (self, self._field, self._goal):
            caught_up = asyncio.Event()
            if widget.call_later(caught_up.set):
                await caught_up.wait()

    async def action_confirm(self) -> None:
        await self._catch_up()
        if self._hints:
            self._take_hint(*self._hints)
        elif self.screen.focused is self._goal:
            self._offer_hints()
        elif self._field.text == self._untouched == finished(self._untouched):
            self._close()
        elif not self._field.read_only:
            self._field.read_only = True
            self._save(self._passage, finished(self._field.text))

    async def action_other_field(self) -> None:
        await self._catch_up()
        if self._field.read_only:
            return
        if self._hints:
            self._offer_hints()
        elif self.screen.focused is self._goal:
            self._go_to_draft()
        else:
            self.screen.set_focus(self._goal)
            self._guide(_GOAL)

    async def action_leave(self) -> None:
        await self._catch_up()
        if self._field.read_only:
            # The save waits behind a long run, or is itself running the program up to where it was.
            self._controller.pause_backend()
            self._field.read_only = False
        elif self._hints:
            self._go_to_draft()
        elif self._field.text in (self._untouched, self._abandoned):
            self._close()
        else:
            self._abandoned = self._field.text
            self._say("The draft is not saved. Enter saves it, and Esc again throws it away.", "warning")

    def refused(self, reason: str, passage: Passage) -> None:
        """The draft stays, and is for this passage from here on."""
        self._passage, self._field.read_only = passage, False
        self._show_counts()
        self._say(reason, "error")

    def _close(self) -> None:
        self._controller.workbench.close_editor()
        self._controller.redraw()

    def _go_to_draft(self) -> None:
        self.screen.set_focus(self._field)
        self._close_hints()
        self._guide(_DRAFT)

    # Hints

    def _offer_hints(self) -> None:
        draft, text = self._draft(), self._goal.value.strip()
        try:
            goal = read_goal(self._controller.debuggee, text) if text else None
        except CommandError as error:
            self._say(str(error), "error")
            return
        choices = [] if goal is None or draft.progress(goal)[0] else draft.choices(goal, self._hints_given)
        if not choices:
            self._go_to_draft()
            return
        self._hints, self._hints_given = (draft, HintRows(choices)), self._hints_given + 1
        self.add_class("choosing")
        self._pane.can_focus = True
        self._pane.show(self._hints[1])
        self._pane.place_cursor(0)
        self.screen.set_focus(self._pane)
        self._guide(_HINTS)

    def _take_hint(self, draft: Draft, rows: HintRows) -> None:
        self._passage, text, cursor = draft.with_choice(rows.choice(self._pane.cursor))
        self._field.replace(text, (0, 0), self._field.document.end)
        self._field.move_cursor((text.count("\n", 0, cursor), len(text[:cursor].rpartition("\n")[2])))
        self._go_to_draft()

    def _close_hints(self) -> None:
        self._hints, self._pane.can_focus = None, False
        self.remove_class("choosing")
        self._show_counts()
