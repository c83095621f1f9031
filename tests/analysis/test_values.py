"""`values` and `info loops LINE`, against the plain list of a run's events."""

import shlex
from contextlib import suppress
from itertools import islice

import pytest

from debugger.analysis import values as common
from debugger.analysis.values import WINDOW, Fate
from debugger.core.session import StopReason
from debugger.languages.loda import values as loda
from debugger.languages.wordy import values as wordy
from engines.errors import InputNeededError, RunError
from engines.machine import Place
from engines.numbers import brief
from tests.support.cases import Case
from tests.support.programs import DOUBLE, ROOT, SAMPLES

MOST_STEPS = 600
NESTED = "mov $1,2 / lpb $1 / mov $2,$1 / lpb $2 / add $3,$2 / sub $2,1 / lpe / sub $1,1 / lpe"


def whole_run(case):
    """The events, and whether an error ended them; None for a run that is too long."""
    events, machine = [], case.debuggee.start()
    with suppress(RunError, InputNeededError):
        events.extend(islice(machine.steps(), MOST_STEPS))
    return None if len(events) == MOST_STEPS else (events, machine)


def words(out):
    return [" ".join(line.split()) for line in out.splitlines()]


@pytest.fixture(params=[2, WINDOW])
def window(request, monkeypatch):
    for module in (common, loda, wordy):
        monkeypatch.setattr(module, "WINDOW", request.param)
    return request.param


def test_loda_rows_are_the_runs_around_the_position(window):
    rows = cut = 0
    for seed in range(100):
        case = Case("loda", seed)
        if not (run := whole_run(case)) or not run[0]:
            continue
        events, machine = run
        for _ in range(4):
            case.session.goto(position := case.rng.randrange(len(events) + 1))
            frame = case.rng.choice(case.session.machine.frames)
            at = case.rng.randrange(len(frame.operations))
            own = [event for event in events if event.call == frame.call and event.operation.index == at]
            steps = [event.step for event in own]
            ends = [event for event in events if event.rolled_back and event.call == frame.call]
            undone = {step for end in ends for step in range(end.verdict.began + 1, end.step + 1)}
            if not machine.finished and (machine.frames[-1].call, machine.frames[-1].index) == (frame.call, at):
                steps.append(len(events) + 1)
            found = loda.LodaValueSearch(case.session, Place(frame.call.program.name, at)).values()
            listed = [run.step for run in found.runs]
            assert listed == steps[found.earlier : len(steps) - found.later], seed
            assert sum(step > position for step in listed) == min(window, sum(step > position for step in steps)), seed
            assert len(listed) >= min(window, len(steps)), seed
            for run, event in zip(found.runs, own[found.earlier :], strict=False):
                assert (run.fate is Fate.ROLLED_BACK) == (run.step in undone), seed
                assert run.fate in (Fate.KEPT, Fate.ROLLED_BACK) or not machine.finished, seed
                if event.after is not None:
                    shown = [cell.rpartition(" = ")[2] for cell in run.cells[-3:]]
                    assert shown == [brief(each, 24) for each in (event.before, event.operand, event.after)], seed
            rows, cut = rows + len(listed), cut + (len(listed) < len(steps))
    assert rows > 300
    assert cut > 10 or window == WINDOW


def test_wordy_rows_are_the_runs_around_the_position(window, monkeypatch):
    rows = 0
    for seed in range(50):
        case = Case("wordy", seed)
        events = []
        with suppress(RunError, InputNeededError):
            events.extend(islice(case.debuggee.start().steps(), MOST_STEPS))
        if not events:
            continue
        monkeypatch.setattr(wordy, "STEPS_AHEAD", MOST_STEPS)
        case.session.goto(position := case.rng.randrange(len(events) + 1))
        place = case.rng.choice(events).place
        steps = [event.step for event in events if event.at == place.at]
        found = wordy.WordyValueSearch(case.session, place).values()
        before, after = [step for step in steps if step <= position], [step for step in steps if step > position]
        assert [run.step for run in found.runs if run.step <= len(events)] == before[-window:] + after[:window], seed
        assert found.earlier in (None, len(before[:-window])), seed
        is_whole = case.session.goto(len(events)).reason is StopReason.END
        assert not is_whole or found.later in (None, len(after[window:])), seed
        if is_whole and len(found.runs) == len(steps):
            results = [brief(done.result, 24) for event in events for done in event.completed if done.at == place.at]
            assert sorted(run.cells[-1] for run in found.runs if run.cells[-1]) == sorted(results), seed
        rows += len(found.runs)
    assert rows > 60


def test_a_row_has_iterations_operands_result_and_fate(batch, write):
    assert words(batch(write("p.asm", NESTED), "values 5").out) == [
        "line 5 (add $3,$2): 6 runs",
        "step loop 2 loop 4 $3 $2 result",
        "▶ 5 1 1 0 2 2 kept",
        "8 1 2 2 1 3 kept",
        "11 1 3 3 0 3 ↶ rolled back",
        "18 2 1 3 1 4 kept",
        "21 2 2 4 0 4 ↶ rolled back",
        "28 3 1 4 0 4 ↶ rolled back",
    ]


def test_pointers_calls_and_errors(batch, write):
    write("A000001.asm", "mul $0,10")
    program = write("p.asm", "mov $7,3 / mov $1,7 / add $2,$$1 / seq $2,1 / div $2,$0")
    out = words(batch(program, "values 3; values 4; values 5").out)
    assert {"▶ 3 0 $7 = 3 3 kept", "▶ 4 3 A000001 30 kept", "▶ 6 30 0 ✗ fails: division by zero"} <= set(out)
    assert "A000001 is not running at this step" in batch(program, "values A000001").err
    assert "▶ 5 3 10 30 kept" in words(batch(program, "until A000001; values").out)


def test_a_million_runs_give_a_window_and_the_total(batch, write):
    out = words(batch(write("p.asm", DOUBLE), "goto 1500000; values 3", "--n", 10**6).out)
    assert out[2].endswith(": 1,000,001 runs")
    assert (out[4], out[-1], len(out)) == ("⋮ 499,950 earlier", "⋮ 499,951 later", 6 + 2 * WINDOW)


def test_an_endless_run_gives_no_total(batch, write):
    out = batch(write("p.wordy", "LABEL 1 ASSIGN 0 ADD VALUE 0 1 GOTO 1"), "goto 100000; values 3").out
    assert "at least 100 runs" in out
    assert "⋮ later runs not counted" in out


def test_wordy_gives_operands_and_result(batch, write):
    out = words(batch(write("p.wordy", "OUTNUM SUBTRACT 7 2 OR 1 5"), "values 1; values 2; values 5").out)
    assert [out[2], out[5], out[8]] == ["▶ 1 5 5 wrote '5'", "▶ 2 7 2 5", "▶ 5 1 skipped 1"]


@pytest.mark.parametrize("where", ["goto 0", "goto 20", "continue"])
def test_info_loops_shows_the_loop_at_a_line_without_moving(batch, write, where):
    out = words(batch(write("p.asm", NESTED), f"{where}; info loops 8").out)
    assert any(line.startswith("iterations of the loop at line 2") for line in out)
    assert "#1 1 3" in out
    assert ("#3 -1 4 ↶ rolled back" in out) == (where != "goto 20")


def test_info_loops_outside_a_loop(batch):
    assert "line 10 is in no loop" in batch(SAMPLES / "buggy_digit_sum.asm", "info loops 10").err


def test_the_manuals_example(ldbg, monkeypatch):
    monkeypatch.chdir(ROOT)
    example = (ROOT / "docs" / "reading.md").read_text(encoding="utf-8").partition("```console\n$ ldbg ")[2]
    command, _, shown = example.partition("```")[0].partition("\n")
    assert ldbg(*shlex.split(command)).out == shown
