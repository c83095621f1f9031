import gzip
import json
import os
import signal
import subprocess
import sys

import jsonschema
import pytest

from debugger.languages.loading import trace_encoder
from debugger.languages.trace_schema import schema
from debugger.traces import format
from debugger.traces.writer import Window, record
from tests.support.cases import LANGUAGES, Case
from tests.support.programs import DOUBLE, SAMPLES

SCHEMA = json.loads(format.SCHEMA_PATH.read_text(encoding="utf-8"))
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses signals or resource limits")


def rebuilt_memory(trace):
    """A consumer that knows only the schema."""
    memory = dict(trace["start"]["memory"])
    for step in trace["steps"]:
        for write in step["writes"]:
            assert memory.get(write["cell"], "0") == write["old"]
            memory[write["cell"]] = write["new"]
    return {int(cell): int(value) for cell, value in memory.items() if value != "0"}


@pytest.fixture
def recorded(ldbg):
    def run(program, *flags):
        result = ldbg("record", program, "-o", "-", *flags)
        trace = json.loads(result.out)
        jsonschema.validate(trace, SCHEMA)
        return result.status, trace

    return run


def test_the_shipped_schema_is_the_generated_one():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    assert json.loads(json.dumps(schema())) == SCHEMA


def test_the_fields_of_a_loda_trace(recorded, cube):
    status, trace = recorded(cube, "--n", 7)
    assert (status, trace["format"], trace["version"], trace["language"], trace["n"]) == (
        0,
        "ldbg-trace",
        1,
        "loda",
        "7",
    )
    assert trace["steps"][0] == {
        "step": 1,
        "line": 1,
        "op": "pow",
        "writes": [{"cell": "0", "old": "7", "new": "343"}],
    }
    assert trace["steps"][13] == {
        "step": 14,
        "line": 5,
        "op": "lpe",
        "writes": [{"cell": "1", "old": "0", "new": "3"}],
        "rollback": {"reason": "same", "cell": "0", "before": "0", "after": "0", "iteration": 4, "began": 11},
    }
    assert trace["outcome"] == {"status": "finished", "steps": 15, "result": "3"}


def test_the_fields_of_a_wordy_trace(recorded, write):
    program = write("p.wordy", "LABEL 1 AND ASSIGN 0 OUTCHAR INCHAR GOTO 1 GOTO RAND 0")
    _, trace = recorded(program, "--input", write("in", "é"), "--seed", 5)
    steps = {step.pop("step"): step for step in trace["steps"]}
    assert steps[2] == {
        "sentence": 2,
        "op": "NUMBER",
        "value": "1",
        "writes": [],
        "label": [{"id": "1", "sentence": 3}],
    }
    assert steps[7] == {
        "sentence": 7,
        "op": "INCHAR",
        "writes": [{"cell": "0", "old": "0", "new": "233"}],
        "input": "é",
        "output": "é",
    }
    assert (steps[9]["jump"], steps[14]["skipped"]) == ([{"id": "1", "sentence": 3}], [8, 9])
    assert (steps[17]["random"], steps[17]["jump"]) == (["0"], [{"id": "0", "sentence": None}])
    assert (trace["input"], trace["seed"]) == ("é", "5")


@pytest.mark.parametrize("language", LANGUAGES)
def test_writes_rebuild_memory_and_the_trace_replays(language, batch, tmp_path):
    fields = set()
    for seed in range(60):
        case, pieces = Case(language, seed), []
        if case.debuggee.options.limits.max_memory < 10**4 or getattr(case.debuggee.runtime, "strict", False):
            continue
        for _ in range(seed % 3):
            case.edit_somewhere()
        window = Window(case.rng.choice([0, 0, 25]), case.rng.choice([60, 700]))
        record(trace_encoder(case.debuggee), pieces.append, window, lambda position: None, case.session.timeline.edits)
        trace = json.loads(b"".join(pieces))
        case.session.goto(trace["outcome"]["steps"])
        assert rebuilt_memory(trace) == {
            cell: value for cell, value in case.session.machine.cells().items() if value
        }, seed
        fields.update(*trace["steps"])
        (tmp_path / "t.json").write_bytes(b"".join(pieces))
        assert "differs" not in batch(tmp_path / "t.json", "print 1").err, seed
    assert fields >= ({"rollback", "call", "returns", "depth"} if language == "loda" else {"jump", "skipped", "random"})


@pytest.mark.parametrize("sample", ["seq_call.asm", "region_loop.asm", "indirect_memory.asm"])
def test_the_result_is_in_the_rebuilt_memory(recorded, sample):
    expected = {"seq_call.asm": 35, "region_loop.asm": 20, "indirect_memory.asm": 3}[sample]
    assert rebuilt_memory(recorded(SAMPLES / sample, "--n", 5)[1])[0] == expected


@pytest.mark.parametrize("name", ["t.json", "t.json.gz"])
@pytest.mark.parametrize("sample", ["seq_call.asm", "countdown.txt"])
def test_the_same_run_gives_the_same_bytes_with_one_step_a_line(ldbg, tmp_path, name, sample):
    first, second = tmp_path / name, tmp_path / f"other-{name}"
    assert [ldbg("record", SAMPLES / sample, "-o", path).status for path in (first, second)] == [0, 0]
    assert first.read_bytes() == second.read_bytes()
    text = gzip.decompress(first.read_bytes()) if name.endswith(".gz") else first.read_bytes()
    lines = [json.loads(line.rstrip(b",")) for line in text.split(b"\n") if line.startswith(b'{"step"')]
    assert lines == json.loads(text)["steps"]


def test_a_window_starts_with_its_state(recorded, write):
    status, trace = recorded(write("p.asm", DOUBLE), "--n", 10**6, "--from", 1 + 3 * 900_000, "--to", 7 + 3 * 900_000)
    assert trace["start"] == {"step": 2_700_001, "memory": {"0": "100000", "1": "1800000"}}
    assert (status, len(trace["steps"]), trace["outcome"]) == (
        0,
        6,
        {"status": "interrupted", "steps": 2_700_007},
    )


@pytest.mark.parametrize(
    ("text", "flags", "outcome"),
    [
        ("add $1,1 / div $1,$0", [], ("error", 1)),
        (DOUBLE, ["--n", 99, "--max-steps", 10], ("limit", 10)),
        ("mov $0,9 / pow $0,999", ["--max-digits", 50], ("limit", 1)),
    ],
)
def test_a_failure_leaves_valid_json_with_that_outcome(recorded, write, text, flags, outcome):
    status, trace = recorded(write("p.asm", text), *flags)
    assert (status, trace["outcome"]["status"], len(trace["steps"])) == (1, *outcome)


@posix_only
def test_ctrl_c_leaves_valid_json(write):
    command = [sys.executable, "-m", "debugger", "record", write("p.wordy", "LABEL 1 GOTO 1"), "-o", "-"]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        head = process.stdout.read(10_000)
        process.send_signal(signal.SIGINT)
        trace = json.loads(head + process.stdout.read())
    assert (process.returncode, trace["outcome"]) == (
        130,
        {"status": "interrupted", "steps": len(trace["steps"])},
    )


@posix_only
def test_a_full_disk_leaves_the_old_file(process, write, tmp_path):
    import resource

    old = write("out/t.json", kept := '{"format": "ldbg-trace"}')
    result = process(
        "record",
        write("p.asm", DOUBLE),
        "--n",
        9999,
        "-o",
        old,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
    )
    assert (result.status, "cannot write" in result.err) == (2, True)
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == [kept]


def test_the_output_never_overwrites_a_program_or_its_input(ldbg, batch, write, tmp_path):
    program, given, callee = write("p.txt", "So it goes."), write("in.json", "5"), write("A000001.asm", "")
    os.link(program, tmp_path / "link.json")
    for target in (program, tmp_path / "link.json", given, callee):
        assert "would overwrite" in ldbg("record", program, "--input", given, "-o", target).err
    assert batch(program, f"record {program}").status == 2
    assert "which is no trace" in ldbg("record", program, "-o", write("other.txt", "Another story.")).err
    ldbg("record", program, "-o", trace := tmp_path / "t.json")
    assert "would overwrite" in batch(trace, f"record {trace}").err
    assert (tmp_path / "p.txt").read_text() == "So it goes."


def test_record_in_the_debugger_keeps_the_run_so_far_with_typed_input_and_edits(batch, write, tmp_path):
    program, path = write("p.wordy", "ASSIGN 0 INNUM OUTNUM VALUE 0 OUTNUM 9"), tmp_path / "my run.json"
    batch(program, f"input 41; step 3; set $0 = 42; step 3; record {path}")
    trace = json.loads(path.read_text())
    assert (trace["input"], trace["outcome"]) == ("41", {"status": "interrupted", "steps": 6})
    assert trace["steps"][2]["writes"][1] == {"cell": "0", "old": "41", "new": "42", "edit": True}
    result = batch(path, "continue; print step; info output")
    assert (result.status, result.printed, "the trace ends here" in result.out, "| 42" in result.out) == (
        0,
        [6],
        True,
        True,
    )
