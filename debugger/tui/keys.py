"""Key bindings that run in the order of the keys, however fast they come."""

from collections.abc import Mapping

from textual.binding import Binding, BindingType


def bindings(actions: Mapping[str, str]) -> list[BindingType]:
    """Textual runs priority bindings as each key arrives; the others bubble up, and can be overtaken."""
    return [Binding(keys, action, show=False, priority=True) for keys, action in actions.items()]
