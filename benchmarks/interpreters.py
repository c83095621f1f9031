"""The generator alone against loda-python, and Wordy against its Racket interpreter."""

import sys
from statistics import geometric_mean

from benchmarks.harness import LDBG, PROGRAMS, Setup, report, run, single_term

_OUR_GENERATOR = """
import sys
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
machine = LodaMachine(parse(open(sys.argv[1]).read(), "program.asm"), 0)
for event in machine.steps():
    pass
print(machine.result)
"""
_LODA_PYTHON = """
import sys
from loda.lang import Program
from loda.runtime import Interpreter
print(Interpreter().eval_to_seq(Program(open(sys.argv[1]).read()), 1)[0][0])
"""
_GENERATOR_RUNS = {"small_integers": 400_000, "nested_loops": 1000, "indirect_memory": 300_000}
_WORDY_ROUNDS = 3_104_000


def generator(setup: Setup) -> None:
    if not setup.loda_python:
        return
    ratios = []
    for name, n in _GENERATOR_RUNS.items():
        program = single_term(PROGRAMS / f"{name}.asm", n, setup.scratch)
        ours = run([sys.executable, "-c", _OUR_GENERATOR, program], repeats=setup.repeats)
        env = {"PYTHONPATH": str(setup.loda_python)}
        peer = run([sys.executable, "-c", _LODA_PYTHON, program], env=env, repeats=setup.repeats)
        if ours.output != peer.output:
            raise AssertionError(f"the answers differ for {name}")
        print(f"  {name:<16} loda-python {peer.seconds:5.2f} s  ldbg {ours.seconds:5.2f} s")
        ratios.append(peer.seconds / ours.seconds)
    report("generator alone against loda-python, geometric mean", geometric_mean(ratios), "×", least=4)


def wordy(setup: Setup) -> None:
    if not setup.wordy:
        return
    program, rounds = PROGRAMS / "loop.wordy", f"{_WORDY_ROUNDS}\n"
    ours = run([*LDBG, "run", program], stdin=rounds, repeats=setup.repeats)
    peer = run(["racket", setup.wordy / "wordy.rkt", program, "--wimpmode"], stdin=rounds, repeats=setup.repeats)
    if ours.output != peer.output:
        raise AssertionError("the answers differ for the Wordy loop")
    steps = int(run([*LDBG, "run", program, "--steps"], stdin=rounds).output)
    print(f"  {steps:,} sentences: Racket {peer.seconds:.2f} s  ldbg {ours.seconds:.2f} s")
    report("Wordy against the Racket interpreter", peer.seconds / ours.seconds, "×", least=3)
