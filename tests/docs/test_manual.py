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
from debugger.cli.subcommands import SUBCOMMANDS
from debugger.traces.format import SCHEMA_PATH
from engines.loda.parser import OPCODES
from engines.wordy.instructions import INSTRUCTIONS
from tests.support.programs import ROOT, SAMPLES

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FEWEST_EXAMPLES = dict.fromkeys(["tutorial-loda.md", "tutorial-wordy.md", "traces.md", "why-and-diff.md"], 6)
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


@pytest.mark.parametrize(
    "path", [path for path in PAGES if "```console" in path.read_text(encoding="utf-8")], ids=lambda path: path.name
)
def test_commands_print_what_is_shown(path, checkout):
    examples = [
        COMMAND_AND_OUTPUT.fullmatch(example).groups()
        for block in blocks(path.read_text(encoding="utf-8"), "console")
        for example in re.split(r"(?m)^\$ ", block)[1:]
    ]
    for tool in ["sh", *["jq"] * (path.name == "traces.md")]:
        if not shutil.which(tool):
            pytest.skip(f"needs {tool}")
    assert len(examples) >= FEWEST_EXAMPLES.get(path.name, 1)
    for command, shown in examples:
        done = subprocess.run(["sh", "-c", command], stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8")
        printed = done.stdout
        if shown.endswith("\n...\n"):
            shown = shown.removesuffix("...\n")
            printed = printed[: len(shown)]
        assert printed == shown, f"{command}\n{done.stderr}"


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
    assert [name for name in SUBCOMMANDS if f"`ldbg {name}" not in page("command-line.md")] == []
    assert [name for name in OPCODES if f"`{name}" not in page("languages.md")] == []
    for each in INSTRUCTIONS.values():
        assert f"| {'/'.join(map(str, each.ratio or ['any other']))} | {each.name} " in page("languages.md")


def anchors(path):
    """The names that GitHub gives a page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere_and_every_page_and_image_is_linked():
    linked = set()
    for path in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
            target = path.parent / (name or path.name)
            assert target.exists(), f"{path.name}: {name}"
            assert not anchor or anchor in anchors(target), f"{path.name}: {name}#{anchor}"
            linked.add(target.resolve())
    assert {path.resolve() for path in [*DOCS.glob("*.md"), *DOCS.glob("images/*")]} <= linked


@pytest.mark.parametrize("name", ["architecture.md", "compilers.md", "testing.md"])
def test_the_paths_that_are_named_exist(name):
    """A path may start at any folder, and `L` stands for each language."""
    tops = ("debugger", "engines", "tests", "docs", ".ci")
    files = [ROOT / "pyproject.toml", *(each for top in tops for each in [ROOT / top, *(ROOT / top).rglob("*")])]
    tree = [each.relative_to(ROOT.parent).as_posix() for each in files]
    named = [each for each in re.findall(r"`([\w./]+(?:/|\.py|\.toml))`", page(name)) if "NAME" not in each]
    paths = {each.replace("/L/", f"/{language}/").rstrip("/") for each in named for language in ("loda", "wordy")}
    assert len(paths) > 3
    assert [path for path in paths if not any(each.endswith(f"/{path}") for each in tree)] == []
