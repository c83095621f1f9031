"""The native tier at the edges of 64 bits, and what happens without it."""

import subprocess
import sys
import time
from itertools import product
from math import gcd

import pytest

from engines.errors import RunError
from engines.limits import Limits
from engines.loda import arithmetic
from engines.loda.calls import CallGraph
from engines.loda.flow.builder import build_flow
from engines.loda.flow.ranges import NONNEGATIVE
from engines.loda.flows import Flows
from engines.loda.library import Library
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.python.tier import PythonTier
from engines.loda.runtime import Runtime
from engines.loda.tiers import Tiers
from engines.native import background, warmup
from tests.support.programs import DOUBLE, ROOT
from tests.support.random_loda import state
from tests.support.tiers import by_steps, outcome, warmup_for

NEVER = 10**18
SIZES = [0, 1, 2, 3, 7, 10, 20, 21, 62, 63, 64, 2097151, 2097152, 2**32, 3037000499**2, 3037000499**2 - 1, 2**62]
# Around where division in floating point ends, and where it would go wrong.
SIZES += [2**51 - 2, 2**51 - 1, 2**51, 2**53 + 1]
EDGES = [-(2**63), 2**63 - 1, 1 - 2**63, *SIZES, *(-size for size in SIZES[1:])]
FUNCTIONS = arithmetic.functions(Limits(max_digits=1000))


def _native_tier(level, monkeypatch):
    warmup_for(level, monkeypatch)
    from engines.loda.native.tier import NativeTier
    from engines.native import jit

    jit.prepare()
    library = Library()
    return NativeTier(library, CallGraph(library), Flows())


@pytest.mark.parametrize("level", ["native", "optimised"])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_operation_is_exact_or_hands_over(name, level, monkeypatch):
    pytest.importorskip("llvmlite")
    tier = _native_tier(level, monkeypatch)
    forms = [("$1", {}), ("$1", {0: NONNEGATIVE, 1: NONNEGATIVE}), ("2", {}), ("2", {0: NONNEGATIVE}), ("-1", {})]
    for source, ranges in forms:
        function = tier.compiler.compile_part(
            build_flow(parse(f"{name} $0,{source}\nmov $1,$1", "p.asm"), ranges=ranges)
        )
        for cells in product(EDGES, EDGES if source == "$1" else [int(source)]):
            if not all(bounds.holds(cells[cell]) for cell, bounds in ranges.items()):
                continue
            try:
                expected = FUNCTIONS[name](*cells)
            except RunError:
                expected = None
            if found := tier.run_part(function, cells, 0, 100):
                assert found[0][0] == expected, (source, cells)
            else:
                assert expected is None or max(map(abs, [expected, *cells])) > 2**56, (source, cells)


@pytest.mark.parametrize("level", ["native", "optimised"])
def test_a_gcd_with_a_constant_is_exact(level, monkeypatch):
    pytest.importorskip("llvmlite")
    tier = _native_tier(level, monkeypatch)
    constants = [1, 2, 4, 6, -6, 9, 10, 360, 512, 675, 729, 997, 1000, 1001]
    text = "\n".join(f"mov ${cell},$0\ngcd ${cell},{constant}" for cell, constant in enumerate(constants, 1))
    function = tier.compiler.compile_part(build_flow(parse(text, "p.asm")))
    for number in [*range(-1100, 1100), *EDGES[1:]]:
        found = tier.run_part(function, [number] + [0] * len(constants), 0, 100)
        assert found[0] == [number, *(gcd(number, constant) for constant in constants)]


@pytest.mark.parametrize(
    "body",
    [
        "add $1,99999999999999999",
        "add $2,3 / mov $$2,$2 / add $1,$$2",
        "sub $3,1 / add $1,$$3",
        "add $2,7919 / mov $$2,1",
        "sub $3,1 / mov $1,1000 / div $1,$3",
        "add $2,1 / mov $20,$2 / ror $20,$2 / mov $4,$3 / lpb $4 / div $4,3 / fil $25,$4 / lpe",
        "add $2,1 / mov $20,2 / mov $21,$2 / lpb $20,$2 / sub $21,5 / add $1,1 / lpe",
    ],
)
def test_a_run_crosses_the_end_of_what_native_code_can_do(body, monkeypatch):
    program = parse(f"mov $2,9 / mov $3,150 / lpb $0 / sub $0,1 / {body} / lpe".replace(" / ", "\n"), "p.asm")
    runtime = Runtime(hot_after=0, warmup=warmup_for("native", monkeypatch))
    slow, fast = LodaMachine(program, 270), LodaMachine(program, 270, runtime)
    for target in (300, 700, NEVER):
        assert outcome(lambda: fast.advance(target)) == outcome(lambda: by_steps(slow, target, (), -1))  # noqa: B023
        assert state(fast) == state(slow)
    assert (runtime.accelerator.tiers().native_steps > 50) == warmup.is_installed()


def test_an_edit_that_breaks_a_range_is_left_to_the_other_tiers(monkeypatch):
    text = "lpb $0 / sub $0,1 / mov $2,9 / lpb $2 / sub $2,1 / add $1,1 / mov $3,$1 / div $3,2 / lpe / lpe"
    program = parse(text.replace(" / ", "\n"), "p.asm")
    runtime = Runtime(hot_after=0, warmup=warmup_for("native", monkeypatch))
    machine = LodaMachine(program, 10, runtime)
    machine.advance(4)
    machine.edit(1, -1001)
    machine.advance(NEVER)
    assert (machine.cells()[1], machine.cells()[3]) == (-911, -455)


def test_optimised_code_takes_over_in_the_middle_of_a_call(monkeypatch):
    pytest.importorskip("llvmlite")
    from engines.loda.native import compiler, tier

    optimised = []
    monkeypatch.setattr(compiler, "_SECONDS_BEFORE_OPTIMISING", -1)
    monkeypatch.setattr(tier, "optimise", lambda function: (compiler.optimise(function), optimised.append(function)))
    library = Library(texts={"A000217": "lpb $0\nadd $1,$0\nsub $0,1\nlpe\nmov $0,$1"})
    program = parse("lpb $0\nmov $2,$0\nseq $2,217\nadd $1,$2\nsub $0,1\nlpe\nmov $0,$1", "p.asm")
    machine = LodaMachine(program, 300, Runtime(library, hot_after=0, warmup=warmup_for("native", monkeypatch)))
    machine.advance(5000)
    background.wait()
    assert len(machine.frames) == 2
    assert [len(function.with_callees()) for function in optimised[:1]] == [2]
    machine.advance(NEVER)
    assert machine.result == 300 * 301 * 302 // 6


def test_a_short_run_does_not_import_llvm(write):
    check = "import sys; from debugger.cli import main; main(sys.argv[1:]); print('llvmlite' in sys.modules)"
    command = [sys.executable, "-c", check, "run", write("double.asm", DOUBLE), "--n", "100"]
    assert subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout == "200\nFalse\n"


@pytest.mark.parametrize("flags", [["--n", 90], ["-t", 90]])
def test_time_spent_on_compiling_python_is_no_reason_to_load_llvm(flags, write, ldbg, monkeypatch):
    monkeypatch.delenv("LDBG_NATIVE", raising=False)
    now, asked, define = [0.0], [], PythonTier._define
    for clock in ("python.tier.perf_counter", "parts.perf_counter", "tiers.thread_time"):
        monkeypatch.setattr(f"engines.loda.{clock}", lambda: now[0])

    def define_slowly(*arguments, **keywords):
        now[0] += 1
        return define(*arguments, **keywords)

    monkeypatch.setattr(PythonTier, "_define", define_slowly)
    monkeypatch.setattr(warmup, "is_installed", lambda: asked.append(now[0]))
    write("A000001.asm", DOUBLE)
    path = write("p.asm", "mov $3,$0 / lpb $0 / mov $2,$3 / seq $2,1 / add $1,$2 / sub $0,1 / lpe / mov $0,$1")
    assert ldbg("run", path, *flags).out.endswith("16200\n" if "--n" in flags else "15842\n")
    assert now[0] > 0 and asked == []


def test_without_llvm_a_long_run_is_the_same_and_mentions_it_once(write, ldbg, monkeypatch):
    monkeypatch.delenv("LDBG_NATIVE", raising=False)
    monkeypatch.setattr(warmup, "is_installed", lambda: False)
    monkeypatch.setattr(warmup.WarmUp, "_has_mentioned", False)
    monkeypatch.setattr(warmup, "_SECONDS_BEFORE_LOADING", 0)
    monkeypatch.setattr(warmup, "_SECONDS_BEFORE_MENTION", 0)
    results = [ldbg("run", write("double.asm", DOUBLE), "--n", 2_000_000) for _ in range(2)]
    assert [each.out for each in results] == ["4000000\n"] * 2
    assert [each.err.count("[native]") for each in results] == [1, 0]


def test_a_loop_around_the_native_ones_rolls_back_what_they_wrote_before_it_took_over(monkeypatch):
    # The outermost loop's number keeps it out of native code, which first starts within the innermost.
    inner = "mov $1,3 / lpb $1 / add $2,5 / mov $3,40 / lpb $3 / sub $3,1 / lpe / sub $1,1 / lpe"
    text = f"mov $9,{2**70} / lpb $0 / add $9,1 / {inner} / lpe / mov $0,$2"
    runtime = Runtime(hot_after=5, warmup=warmup_for("native", monkeypatch))
    machine = LodaMachine(parse(text.replace(" / ", "\n"), "p.asm"), 7, runtime)
    machine.advance(NEVER)
    assert machine.cells() == {9: 2**70}


def test_a_state_that_native_code_cannot_take_is_offered_ever_more_rarely(monkeypatch):
    pytest.importorskip("llvmlite")
    from engines.loda.native.tier import NativeTier

    tries = []
    # Looking through a large memory takes a while, which must not pass for a long native run.
    monkeypatch.setattr(NativeTier, "resume", lambda *arguments: tries.append(time.sleep(0.002)))
    warm = warmup_for("native", monkeypatch)
    runtime = Runtime(hot_after=0, warmup=warm)
    machine = LodaMachine(parse("lpb $0\nsub $0,1\nadd $1,2\nlpe", "p.asm"), 2000, runtime)
    machine.advance(1)
    monkeypatch.setattr(Tiers, "run_python", lambda *arguments: setattr(warm, "is_eager", False))
    machine.advance(NEVER)
    # The waits double: 0, 1, 3, … 1023 iterations.
    assert (machine.cells(), len(tries) <= 13) == ({1: 4000}, True)


def test_the_first_function_is_optimised_sooner_than_later_ones(monkeypatch):
    pytest.importorskip("llvmlite")
    compiler = _native_tier("native", monkeypatch).compiler
    first, second = (compiler.compile(parse(DOUBLE.replace(" / ", "\n"), name)) for name in ("first.asm", "second.asm"))
    assert 0 < 5 * first.seconds_to_optimising < second.seconds_to_optimising


def test_a_process_that_has_loaded_llvm_ends_with_all_its_output_and_its_status(write):
    pytest.importorskip("llvmlite")
    main = "import sys, llvmlite; from debugger.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", main, "run", write("p.asm", "mov $1,6\nsub $0,2\ndiv $1,$0\nmov $0,$1"), "-t", "3"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stdout.strip()) == (1, "-3,-6")
    assert "division by zero" in done.stderr
