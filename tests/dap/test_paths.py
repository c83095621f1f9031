from pathlib import Path

from tests.dap.driver import FIRST_DIGIT, SAMPLES


def test_relative_paths_start_from_cwd(editor):
    (editor.folder / "work" / "lib").mkdir(parents=True)
    editor.write("main.asm", "mov $0,1\n")
    editor.write("work/lib/A000001.asm", "mul $0,6\n")
    path = editor.write("work/main.asm", "seq $0,1\n")
    arguments = {"cwd": "work", "programs": "lib", "n": 7}
    editor.enter("main.asm", **arguments)
    assert editor.frames()[0]["source"]["path"] == path
    assert editor.break_at(1, source={"path": path})[0]["verified"]
    editor.break_at(source={"path": path})
    editor.console("record run.json")
    assert (editor.folder / "work" / "run.json").exists()
    editor.ask("restart", arguments={"program": "main.asm", **arguments})
    assert editor.halt() == {"exitCode": 0}
    assert "a(7) = 42" in editor.output("console")
    editor.ask("restart", arguments={"program": "main.asm", "n": 7})
    assert editor.halt() == {"exitCode": 0}
    assert editor.output("console").endswith("a(7) = 1\n")


def test_a_restart_that_fails_leaves_the_run_in_its_folder(editor):
    (editor.folder / "work").mkdir()
    path = editor.write("work/digit.asm", FIRST_DIGIT)
    editor.enter("digit.asm", cwd="work")
    assert "'cwd' names nowhere" in editor.refusal("restart", arguments={"program": "digit.asm", "cwd": "nowhere"})
    assert "digit.asm" in editor.refusal("restart", arguments={"program": "digit.asm"})
    assert editor.frames()[0]["source"]["path"] == path


def test_every_path_may_be_a_file_uri(editor):
    folder = editor.folder / "é #1 100%"
    folder.mkdir()
    program = Path(editor.write(folder / "my digit.asm", FIRST_DIGIT))
    terms = Path(editor.write(folder / "b.txt", "7 3\n"))
    editor.enter(program.as_uri(), cwd=folder.as_uri(), programs=[folder.as_uri()], against=terms.as_uri())
    assert editor.frames()[0]["source"]["path"] == str(program)
    assert editor.break_at(5)[0]["verified"]
    cat = (SAMPLES / "cat.wordy").as_uri().replace("file://", "file://localhost")
    editor.ask("restart", arguments={"program": cat, "input": terms.as_uri()})
    assert editor.halt() == {"exitCode": 0}
    assert editor.output("stdout") == "7 3\n"
    assert "no path" in editor.refusal("restart", arguments={"program": folder.as_uri() + "/a%00.asm"})


def test_a_uri_with_a_slash_too_few_is_explained(editor):
    assert "begins with file:///" in editor.refusal("launch", program="file://samples/fibonacci.asm")
