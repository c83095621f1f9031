"""The editor's two text fields, which take their keys in the order typed, however fast they come."""

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.widgets import Input, TextArea

from debugger.core.text import plain


async def _run_binding(field: Input | TextArea, kind: type[Input] | type[TextArea], event: events.Key) -> None:
    """Textual lets Backspace and the arrows bubble up to the app first, so letters that follow can overtake them."""
    event.stop()
    for binding in Binding.make_bindings(kind.BINDINGS):
        if binding.key == event.key:
            await field.run_action(binding.action)
            return


class DraftField(TextArea):
    def __init__(self, text: str) -> None:
        super().__init__(text, compact=True, highlight_cursor_line=False, placeholder="your sentence")

    async def on_key(self, event: events.Key) -> None:
        await _run_binding(self, TextArea, event)

    def get_line(self, line_index: int) -> Text:
        """Control characters stay in the text, but must not reach the terminal."""
        return Text(plain(self.document.get_line(line_index)), end="", no_wrap=True)


class GoalField(Input):
    def __init__(self, goal: str) -> None:
        placeholder = "none; Tab sets one, such as ADD or 42"
        super().__init__(plain(goal), placeholder=placeholder, compact=True, select_on_focus=False)

    async def on_key(self, event: events.Key) -> None:
        await _run_binding(self, Input, event)

    def on_input_changed(self) -> None:
        # Pasted text can hold control characters, which the field would send to the terminal.
        if plain(self.value) != self.value:
            self.value = plain(self.value)
