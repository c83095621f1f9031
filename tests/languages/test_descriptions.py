"""What must hold of every language's description, which no type checker sees through its lazy references."""

import subprocess
import sys
from typing import get_type_hints

import pytest

from debugger.commands import info
from debugger.commands.common import COMMON_GROUPS
from debugger.commands.table import COMMANDS
from debugger.core.lazy import Lazy
from debugger.core.options import Options
from debugger.core.replies import Answer
from debugger.languages.loading import load
from debugger.languages.registry import LANGUAGES
from debugger.languages.samples import samples_folder
from debugger.tui.answers.table import COMMON_ANSWERS
from debugger.tui.screen_commands import COMMON_SCREEN_COMMANDS
from tests.support.programs import SAMPLES

each_language = pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.name)


def references(part):
    if isinstance(part, Lazy):
        yield part
        yield from references(part.get())
    elif isinstance(part, tuple | dict):
        for each in part.values() if isinstance(part, dict) else part:
            yield from references(each)


@each_language
def test_every_lazy_reference_resolves(language):
    assert len(list(references(language))) > 10


def test_every_lazy_handler_of_a_common_command_or_topic_resolves():
    assert len(list(references((COMMON_GROUPS, info._COMMON)))) > 10


def test_every_type_of_answer_has_the_one_function_that_shows_it():
    views = [*COMMON_ANSWERS.items(), *(pair for each in LANGUAGES for pair in each.screen.get().answers.items())]
    list(references((COMMON_GROUPS, COMMON_SCREEN_COMMANDS, COMMON_ANSWERS, *LANGUAGES)))
    types = {each.__name__: each for each in Answer.__subclasses__() if each.__module__.startswith("debugger.")}
    assert sorted(name for name, _ in views) == sorted(types)
    for name, view in views:
        assert list(get_type_hints(view.get()).values())[1] is types[name]


@each_language
def test_a_language_and_its_debuggees_agree(language):
    debuggee = load(language.samples(samples_folder())[0].path, Options(), print)
    assert debuggee.language == language.name == language.traces.get().document.__struct_config__.tag
    assert debuggee.breakpoint_kinds == language.commands.get().breakpoint_kinds


def test_every_command_on_screen_has_a_function_there():
    functions = set(COMMON_SCREEN_COMMANDS).union(*(language.screen.get().commands for language in LANGUAGES))
    assert functions == {command.name for command in COMMANDS if command.on_screen}


@pytest.mark.parametrize(("sample", "other"), [("fibonacci.asm", "wordy"), ("hello.wordy", "loda")])
def test_a_short_run_imports_neither_the_debugger_nor_the_other_language(sample, other):
    script = "import sys; from debugger.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, "run", SAMPLES / sample], input=b"", capture_output=True)
    modules = set(done.stdout.decode().split())
    assert "debugger.core.run_loop" in modules
    assert not modules & {f"engines.{other}", "debugger.core.session", "debugger.commands", "textual", "msgspec"}
