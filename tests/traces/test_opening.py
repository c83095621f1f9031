import gzip
import json
import shutil

import pytest

import debugger
from tests.support.programs import DATA, DOUBLE, SAMPLES

LODA, WORDY = DATA / "trace-v1-loda.json", DATA / "trace-v1-wordy.json"


def changed(path, change):
    trace = json.loads(path.read_text(encoding="utf-8"))
    change(trace)
    return json.dumps(trace).encode()


def test_a_loda_trace_of_version_1(batch):
    """The sample seq_call.asm at n = 2, with $1 set to 100 after the first step: 100 + 3 + 1."""
    result = batch(
        LODA,
        "break A000217; c; print n; delete; c; print $0; why $0 depth 12; profile; terms 4; restart 3; c; print $0",
    )
    assert (result.status, result.err, result.printed) == (0, "", [2, 104, 10])
    assert "set by you" in result.out


def test_a_wordy_trace_of_version_1(batch):
    """The sample guess.wordy with seed 1, for which the recording has the secret 42, and three guesses."""
    result = batch(WORDY, "continue; print $1; info output; back 500; continue; print $2")
    assert (result.status, result.err, result.printed) == (0, "", [42, 42])
    assert "1-100? lower\n1-100? higher\n1-100? right!" in result.out


@pytest.mark.parametrize(
    ("version", "lengths", "op"),
    [(1, "किताबें 3↑  घर 2=  पर 2=  हैं 1↓", "GOTO"), (2, "किताबें 7↑  घर 2↓  पर 2↓  हैं 3↓", "NOP")],
)
def test_vowel_signs_count_as_they_did_in_the_recorded_run(ldbg, batch, tmp_path, version, lengths, op):
    path = DATA / f"trace-v{version}-vowel-signs.json"
    result = batch(path, f"sentence; continue; record {tmp_path / 'again.json'}")
    assert (result.status, result.err) == (0, "")
    assert lengths in result.out
    assert f"→ {op}" in result.out
    assert ("version 1 counts no vowel signs" in result.out) == (version == 1)
    assert next(debugger.load(path).steps()).op == op
    assert ldbg("record", path, "-o", "-").out.encode() == path.read_bytes() == (tmp_path / "again.json").read_bytes()


@pytest.mark.parametrize(
    ("name", "text", "version"),
    [("p.txt", "Café 灯台 घर.", 1), ("p.wordy", "NOP ; हैं", 1), ("p.txt", "घर हैं.", 2), ("p.txt", "So a\x1fb.", 2)],
)
def test_version_2_is_written_only_where_it_is_needed(ldbg, write, name, text, version):
    assert json.loads(ldbg("record", write(name, text), "-o", "-").out)["version"] == version


def test_a_trace_needs_none_of_its_files(ldbg, batch, tmp_path):
    folder = shutil.copytree(SAMPLES, tmp_path / "samples")
    ldbg("record", folder / "seq_call.asm", "--n", 4, "-o", tmp_path / "t.json.gz")
    shutil.rmtree(folder)
    assert batch(tmp_path / "t.json.gz", "continue; print $0").printed == [20]
    assert ldbg("run", tmp_path / "t.json.gz").out == "20\n"


@pytest.mark.parametrize(
    "save",
    [
        lambda trace: json.dumps(trace, indent=2).encode(),
        lambda trace: json.dumps(trace, sort_keys=True, separators=(",", ":")).encode(),
        lambda trace: json.dumps(trace, indent="\t").replace("\n", "\r\n").encode("utf-16"),
        lambda trace: json.dumps(trace | {"note": "a field that a tool added"}).encode("utf-8-sig"),
        lambda trace: gzip.compress(json.dumps(trace).encode()),
    ],
)
@pytest.mark.parametrize("path", [LODA, WORDY], ids=["loda", "wordy"])
def test_a_trace_saved_another_way_opens_the_same(batch, write, path, save):
    copy = write("t.json", save(json.loads(path.read_text(encoding="utf-8"))))
    assert batch(copy, "c; info memory; back 9") == batch(path, "c; info memory; back 9")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (LODA.read_bytes()[:900], "is truncated"),
        (gzip.compress(LODA.read_bytes())[:200], "is truncated"),
        (b"", "is empty"),
        (b'{"name": "a package"}', "not an ldbg trace"),
        (b"[1, 2]", "not an ldbg trace"),
        (b"mov $0,1", "not an ldbg trace"),
        (changed(LODA, lambda trace: trace.update(version=3, steps=None)), "version 3, newer than"),
        (changed(LODA, lambda trace: trace.update(language="forth")), "a language that this ldbg lacks"),
        (
            changed(LODA, lambda trace: trace.pop("source")),
            "damaged trace: Object missing required field `source`",
        ),
        (changed(LODA, lambda trace: trace.update(n="__import__('os')")), "damaged"),
        (changed(LODA, lambda trace: trace["steps"][4].update(writes=7)), "damaged trace: entry 5"),
    ],
    ids=range(11),
)
def test_a_file_that_cannot_be_opened_says_why(batch, write, content, words):
    result = batch(write("t.json", content), "print 1")
    assert (result.status, result.out) == (2, "")
    assert words in result.err


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda trace: trace["steps"][1]["writes"][0].update(new="9"),
            'at step 2: writes was recorded as [{"cell":"2","old":"0","new":"9"}]',
        ),
        (lambda trace: trace["steps"].pop(5), "at step 6: step was recorded as 7"),
        (lambda trace: trace["steps"].pop(), "in its outcome"),
        (
            lambda trace: trace["steps"].append(trace["steps"][-1]),
            "the program has ended, but the trace goes on",
        ),
        (lambda trace: trace["outcome"].update(result="1"), 'result was recorded as "1", but is "104"'),
        (lambda trace: trace.update(n="3"), "at step 0, where it starts"),
        (lambda trace: trace.update(called={}), "at step 3: the replay fails: program A000217 was not found"),
    ],
    ids=range(7),
)
def test_a_difference_is_reported_with_its_step(batch, write, change, words):
    shutil.copy(SAMPLES / "A000217.asm", write("A000217.asm", ""))
    result = batch(write("t.json", changed(LODA, change)), "print 1")
    assert (result.status, result.printed) == (1, [1])
    assert words in result.err


@pytest.mark.parametrize("step", [None, 5, 60_002, 120_002])
def test_a_difference_is_found_in_either_half_of_a_long_trace(ldbg, process, write, tmp_path, step):
    trace = tmp_path / "t.json"
    ldbg("record", write("p.asm", DOUBLE), "--n", 40_000, "-o", trace)
    trace.write_text(trace.read_text().replace(f'{{"step":{step},"line":2', f'{{"step":{step},"line":3'))
    result = process(trace, "--batch", "-ex", "continue", "-ex", "print $0")
    assert (result.status, result.printed) == (int(step is not None), [80_000])
    assert (f"at step {step}: line was recorded as 3, but is 2" in result.err) if step else not result.err


def test_every_command_heeds_edits_and_reports_a_difference(ldbg, write):
    assert ldbg("run", LODA) == (0, "104\n", "")
    bad = write("t.json", changed(LODA, lambda trace: trace["outcome"].update(result="1")))
    commands = (["run"], ["profile"], ["record", "-o", "-"], ["diff", bad], ["--n", 1, "--batch"])
    assert [ldbg(*command, bad).status for command in commands] == [1] * 5


@pytest.mark.parametrize("name", ["t.txt", "t.gz"])
def test_a_trace_is_recognised_under_another_name(ldbg, write, name):
    data = json.dumps(json.loads(LODA.read_text(encoding="utf-8")), sort_keys=True).encode()
    assert ldbg("run", write(name, gzip.compress(data) if name.endswith(".gz") else data)).out == "104\n"


def test_a_limit_in_a_trace_can_be_raised(ldbg, batch, cube, tmp_path):
    ldbg("record", cube, "--n", 7, "--max-digits", 2, "-o", trace := tmp_path / "t.json")
    assert (batch(trace, "c").status, batch(trace, "c; print $0", "--max-digits", 3).printed) == (1, [3])


@pytest.mark.parametrize(
    ("limit", "default", "text"),
    [
        ("digits", 10**6, "mov $1,10 / pow $1,20 / mov $0,7"),
        ("cells", 10**6, "mov $1,7 / fil $1,20 / mov $0,$20"),
        ("memory", 10**9, "mov $1,10 / pow $1,9999 / mov $0,7"),
    ],
)
def test_a_limit_in_a_trace_can_be_raised_to_the_default(ldbg, write, tmp_path, limit, default, text):
    ldbg("record", write("p.asm", text), f"--max-{limit}", 10, "-o", trace := tmp_path / "t.json")
    assert f"--max-{limit}" in ldbg("run", trace).err
    assert ldbg("run", trace, f"--max-{limit}", default) == (0, "7\n", "")
    with pytest.raises(debugger.LimitError):
        list(debugger.load(trace).steps())
    assert list(debugger.load(trace, **{f"max_{limit}": default}).steps())[-1].memory[0] == 7


def test_a_name_in_a_trace_is_no_path(batch, write, cube):
    trace = write("t.json", changed(LODA, lambda trace: (trace["source"].update(name=cube), trace.update(edits=[]))))
    assert "no source file" in batch(trace, "reload").err
    assert "no source file" in batch(trace, "restart 1; reload").err


def test_the_api_steps_through_a_program(cube):
    program = debugger.load(cube, n=7)
    assert [step.memory[1] for step in program.steps()] == [
        0,
        0,
        343,
        343,
        343,
        34,
        34,
        34,
        3,
        3,
        3,
        0,
        0,
        3,
        3,
    ]
    (rollback,) = [step for step in program.steps() if step.rolled_back]
    assert (rollback.step, rollback.line, rollback.op, rollback.writes) == (
        14,
        5,
        "lpe",
        (debugger.Write(1, 0, 3),),
    )
    assert "".join(step.output for step in debugger.load(SAMPLES / "cat.txt", input="héllo").steps()) == "héllo"


def test_the_api_reads_a_trace():
    trace = debugger.read_trace(LODA)
    assert (trace.language, trace.status, trace.result) == ("loda", "finished", 104)
    assert list(dict.fromkeys(step.memory[1] for step in trace.steps() if step.depth == 0)) == [100, 103, 104]


def test_the_api_raises_its_own_errors(write, cube):
    with pytest.raises(debugger.SourceError, match="no such file"):
        debugger.load("missing.asm")
    with pytest.raises(debugger.RunError, match="division by zero"):
        list(debugger.load(write("p.asm", "div $0,0")).steps())
    with pytest.raises(debugger.LimitError, match="step limit"):
        list(debugger.load(cube, n=7, max_steps=14).steps())
    assert all(hasattr(debugger, name) for name in debugger.__all__)
