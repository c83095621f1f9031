"""The manual says what the product does."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import debugger
from debugger.traces.format import SCHEMA_PATH
from engines.loda.parser import OPCODES
from engines.wordy.instructions import INSTRUCTIONS
from tests.support.programs import ROOT, SAMPLES

DOCS = ROOT / "docs"
# A command ends with its line, unless the line ends inside quotes.
COMMAND_AND_OUTPUT = re.compile(r"""(?s)((?:'[^']*'|"[^"]*"|[^\n])*)\n(.*)""")


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", text)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("name", ["tutorial-loda.md", "tutorial-wordy.md", "traces.md", "why-and-diff.md"])
def test_commands_print_what_is_shown(name, checkout):
    examples = [
        COMMAND_AND_OUTPUT.fullmatch(example).groups()
        for block in blocks(page(name), "console")
        for example in re.split(r"(?m)^\$ ", block)[1:]
    ]
    for tool in ["sh", *["jq"] * (name == "traces.md")]:
        if not shutil.which(tool):
            pytest.skip(f"needs {tool}")
    assert len(examples) > 5
    for command, shown in examples:
        done = subprocess.run(["sh", "-c", command], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
        assert done.stdout == shown, f"{command}\n{done.stderr}"


def test_the_api_example_plots_a_cell(checkout, capsys):
    (example,) = blocks(page("python-api.md"), "python")
    exec(example, {})
    assert capsys.readouterr().out.split("\n")[1] == f"  2 {'#' * 13}  5040"
    assert example.count("\n") <= 10


def test_commands_and_keys_are_those_of_the_table():
    assert runpy.run_path(str(DOCS / "refresh.py"))["command_tables"]() in page("commands.md"), "run 'make docs'"


def test_nothing_public_is_left_out():
    definitions = json.loads(SCHEMA_PATH.read_text(encoding="utf-8"))["$defs"].values()
    assert [name for each in definitions for name in each["properties"] if f"`{name}`" not in page("traces.md")] == []
    assert [name for name in debugger.__all__ if f"`{name}" not in page("python-api.md")] == []
    assert [name for name in OPCODES if f"`{name}" not in page("languages.md")] == []
    for each in INSTRUCTIONS.values():
        assert f"| {'/'.join(map(str, each.ratio or ['any other']))} | {each.name} " in page("languages.md")


def test_links_lead_somewhere_and_every_page_is_linked():
    linked = set()
    for path in [ROOT / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)[^)]*\)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
            linked.add((path.parent / target).resolve())
    assert {path.resolve() for path in DOCS.glob("*.md")} <= linked
