"""The VS Code extension, under node with a mock of the `vscode` module."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.dap.driver import LDBG, ROOT

NODE = shutil.which("node")
pytestmark = pytest.mark.skipif(NODE is None or os.name == "nt", reason="needs node and a POSIX shell")


@pytest.fixture
def start(tmp_path):
    """The temporary folder is the workspace and the home, and its `bin` is all of the PATH."""

    def start(command=None, *, has_folder=True):
        given = {"settings": {"ldbg.command": command}, "folder": str(tmp_path) if has_folder else None}
        environment = os.environ | {"PATH": str(tmp_path / "bin"), "HOME": str(tmp_path), "PYTHONPATH": str(ROOT)}
        words = [NODE, Path(__file__).with_name("mock_vscode.js"), json.dumps(given)]
        return json.loads(subprocess.run(words, env=environment, stdout=subprocess.PIPE, check=True).stdout)

    return start


def install(path):
    path.parent.mkdir()
    path.write_text(f'#!/bin/sh\nexec {shlex.join(LDBG)} "$@"\n')
    path.chmod(0o755)


def test_by_default_it_starts_the_ldbg_on_the_path(start, tmp_path):
    install(tmp_path / "bin" / "ldbg")
    seen = start(has_folder=False)
    assert (seen["adapter"], seen["shown"]) == ({"command": "ldbg", "args": ["dap"], "options": {}}, [])


@pytest.mark.parametrize("prefix", ["", "~/", "${workspaceFolder}/", "${userHome}/"])
def test_the_setting_names_a_path(start, tmp_path, prefix):
    install(path := tmp_path / "my tools" / "ldbg")
    adapter = start(prefix + "my tools/ldbg")["adapter"]
    assert adapter == {"command": str(path), "args": ["dap"], "options": {"cwd": str(tmp_path)}}


def test_the_setting_may_have_arguments(start):
    adapter = start(LDBG)["adapter"]
    assert [adapter["command"], *adapter["args"]] == [*LDBG, "dap"]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (None, "Cannot start ldbg: it is not on VS Code's PATH"),
        ("missing/ldbg", "missing/ldbg: there is no such file"),
        ("./notes.txt", "notes.txt: it is not an executable file"),
        ([sys.executable, "-m", "absent"], "No module named absent"),
        ([sys.executable, "-c", "raise SystemExit(3)"], "it failed (3)"),
        ([sys.executable, "-c", "pass"], "it is not ldbg"),
        ([], "a string or a list of strings"),
        (5, "a string or a list of strings"),
    ],
)
def test_it_says_why_a_command_does_not_start(start, tmp_path, command, words):
    (tmp_path / "notes.txt").write_text("notes")
    seen = start(command)
    assert "adapter" not in seen
    assert words in seen["error"] and '"ldbg.command"' in seen["error"]
    assert seen["shown"] == [seen["error"]]
    assert seen["executed"] == [["workbench.action.openSettings", "ldbg.command"]]


def test_the_code_is_packaged_and_activated():
    manifest = json.loads((ROOT / "editors/vscode/package.json").read_text(encoding="utf-8"))
    assert manifest["main"] in manifest["files"]
    assert "onDebugResolve:ldbg" in manifest["activationEvents"]
