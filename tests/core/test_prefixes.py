"""Every prefix that named a command or a topic in a release names the same one today."""

import json
import re

import pytest

from debugger.commands.info import find_topic
from debugger.commands.prefixes import RELEASED_COMMANDS, meanings
from debugger.commands.table import COMMANDS, find_command
from debugger.core.errors import CommandError
from tests.support.programs import DATA, SAMPLES

RELEASED = json.loads((DATA / "released-prefixes.json").read_text())


def released(table):
    return {prefix: name for name, prefixes in RELEASED[table].items() for prefix in prefixes.split()}


def test_released_prefixes_keep_their_meaning():
    assert {prefix: find_command(prefix).name for prefix in released("commands")} == released("commands")
    assert {prefix: find_topic(prefix) for prefix in released("topics")} == released("topics")


def test_no_new_name_or_alias_can_disturb_them():
    for prefix, name in released("commands").items():
        for spellings in ({prefix: prefix}, {f"{prefix}x": f"{prefix}x"}, {prefix: "new", "new": "new"}):
            assert meanings(prefix, RELEASED_COMMANDS, spellings) == [name]


def test_a_new_name_gets_the_prefixes_that_are_free():
    spellings = {name: name for name in ("start", "stack", "tbreak")}
    assert meanings("st", RELEASED_COMMANDS, spellings) == ["step"]
    assert meanings("sta", RELEASED_COMMANDS, spellings) == ["start", "stack"]
    assert meanings("star", RELEASED_COMMANDS, spellings) == ["start"]
    assert meanings("t", RELEASED_COMMANDS, spellings) == ["toggle", "terms", "tbreak"]


def test_no_name_or_alias_is_hidden_by_a_released_prefix():
    assert [word for each in COMMANDS for word in (each.name, *each.aliases) if find_command(word) is not each] == []


@pytest.mark.parametrize(
    ("sample", "command", "message"),
    [
        ("hello.txt", "te", "a Wordy program has no terms"),
        ("hello.txt", "break rollback", "a Wordy program has no rollbacks"),
        ("hello.txt", "restart 3", "takes no argument"),
        ("fibonacci.asm", "hint ADD", "a LODA program has no sentences"),
        ("fibonacci.asm", "inp 3", "a LODA program has no input"),
        ("fibonacci.asm", "break label", "a LODA program has no labels"),
        ("fibonacci.asm", "why output", "a LODA program has no output"),
    ],
)
def test_another_language_s_word_gets_a_clear_error(batch, sample, command, message):
    result = batch(SAMPLES / sample, command)
    assert (result.status, message in result.err) == (2, True)


def test_an_ambiguous_prefix_names_the_choices():
    with pytest.raises(CommandError, match=re.escape("it could be disable, display")):
        find_command("dis")


def test_no_two_commands_share_a_key():
    owners = {}
    for command in COMMANDS:
        for key in command.keys:
            assert owners.setdefault(key, command.name) == command.name, key
