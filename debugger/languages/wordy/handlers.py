"""The handlers of Wordy's commands and topics."""

from debugger.core.context import Context, no_argument, unquoted
from debugger.core.replies import Reply
from debugger.languages.wordy import narration
from debugger.languages.wordy.debuggee import WordyDebuggee
from debugger.languages.wordy.explanation import explanation_lines


def sentence(context: Context, text: str) -> Reply:
    return Reply(list(explanation_lines(context.debuggee_as(WordyDebuggee).program, context.place(text).at)))


def give_input(context: Context, text: str) -> Reply:
    """Give a line of input; or in quotes, exactly that text, where `\\n` is a newline."""
    exact = unquoted(text)
    given = f"{text}\n" if exact is None else exact.replace("\\n", "\n")
    context.debuggee_as(WordyDebuggee).streams.give_input(given)
    return Reply([f"input: {given!r}"])


def end_input(context: Context, text: str) -> Reply:
    no_argument(text)
    context.debuggee_as(WordyDebuggee).streams.give_input(None)
    return Reply(["input ended"])


def info_labels(context: Context, text: str) -> Reply:
    return Reply(list(narration.label_lines(context.session.timeline)))


def info_output(context: Context, text: str) -> Reply:
    return Reply(narration.output_lines(context.session.timeline))


def info_input(context: Context, text: str) -> Reply:
    return Reply(list(narration.input_lines(context.session.timeline)))
