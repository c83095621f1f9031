"""The hint on an error in a pass that would have been rolled back."""

import random
from itertools import islice

import pytest

from engines.errors import RunError
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from tests.support import random_loops

HINT = "every loop runs one pass more"
DIVISORS = "lpb $0 / mov $2,12 / mod $2,$0 / add $1,$2 / sub $0,1 / lpe"


@pytest.mark.parametrize("n", [0, 3, 100_000])
def test_run_check_and_the_debugger_say_the_same(ldbg, batch, write, n):
    program = write("p.asm", f"; 0,0,0 / {DIVISORS}")
    checked, stopped = ldbg("check", program), batch(program, "continue", "--n", n)
    for text in (ldbg("run", program, "--n", n).err, checked.out, stopped.out + stopped.err):
        assert HINT in text
        assert "the loop at line 2 would have rolled this one back, as its counter $0 was already 0" in text


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("lpb $0 / sub $0,2 / mov $1,$0 / add $1,1 / div $2,$1 / lpe", "$0 would have gone from 1 to -1"),
        ("lpb $0 / mov $1,$0 / sub $1,1 / div $2,$1 / sub $0,2 / lpe", "$0 would have gone from 1 to -1"),
        ("lpb $0 / div $2,$1 / lpe", "$0 would have gone from 5 to 5"),
        ("lpb $0 / mov $1,1 / lpb $1 / div $2,$0 / sub $1,1 / lpe / sub $0,1 / lpe", "at line 1 would"),
        ("lpb $0,2 / div $2,$0 / sub $0,1 / lpe", "$0…$1 was already at its least"),
        ("lpb $0 / sub $0,1 / mov $1,$$0 / lpe", "$0 was already 0"),
        ("lpb $0 / mov $1,$0 / seq $1,1 / sub $0,1 / lpe", "$0 was already 0"),
        ("lpb $0 / mov $1,$0 / seq $1,2 / sub $0,1 / lpe", "the loop at p.asm:1 would"),
    ],
)
def test_it_is_given_where_the_rollback_is_certain(ldbg, write, source, cause):
    write("A000001.asm", "#offset 1 / add $0,1")
    write("A000002.asm", "div $1,$0")
    err = ldbg("run", write("p.asm", source), "--n", 5).err
    assert HINT in err
    assert cause in err


@pytest.mark.parametrize(
    "source",
    [
        "div $0,$1",
        "lpb $0 / sub $0,1 / div $2,$0 / lpe",
        "lpb $0 / div $2,$1 / sub $0,1 / lpe",
        "lpb $0 / div $0,$1 / lpe",
        "lpb $0 / div $2,$1 / sub $0,$2 / lpe",
        "lpb $0 / div $2,$1 / sub $$1,1 / lpe",
        "lpb $0 / div $2,$1 / mov $3,1 / lpb $3 / sub $3,1 / sub $0,1 / lpe / lpe",
        "lpb $1 / seq $0,999999 / lpe",
    ],
)
def test_it_is_not_given_where_the_pass_may_be_kept(ldbg, write, source):
    result = ldbg("run", write("p.asm", source), "--n", 5)
    assert result.status == 1
    assert HINT not in result.err


def test_whatever_the_failed_operation_gave_the_pass_would_be_rolled_back():
    hinted = 0
    for seed in range(400):
        rng = random.Random(seed)
        lines = random_loops.source(rng).splitlines()
        lines.insert(rng.randrange(len(lines)), f"div ${rng.randrange(6)},${rng.randrange(6)}")
        machine = LodaMachine(parse("\n".join(lines), "p.asm"), rng.randrange(6))
        try:
            list(islice(machine.steps(), 2000))
        except RunError as error:
            frame = machine.frames[-1]
            if HINT not in error.hint or not frame.operations[frame.index].is_arithmetic:
                continue
            line = int(error.hint.partition("at line ")[2].split()[0])
            hinted += 1
            frame.store(frame.operations[frame.index].target, rng.randrange(-2, 9))
            frame.index += 1
            ends = (step for step in islice(machine.steps(), 2000) if step.verdict)
            try:
                end = next((step for step in ends if frame.operations[step.operation.partner].line == line), None)
            except RunError:
                continue
            assert end is None or end.rolled_back, seed
    assert hinted > 20
