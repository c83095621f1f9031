"""Recording a million steps against loda-cpp's debug log, and opening them."""

from pathlib import Path

from benchmarks.harness import (
    LDBG,
    PROGRAMS,
    Setup,
    batch,
    loda_eval,
    loda_home,
    peak_megabytes,
    report,
    run,
    single_term,
)

_N_FOR_A_MILLION = {"small_integers": 111_111, "nested_loops": 500}
_WORDY_ROUNDS_FOR_A_MILLION = 34_483


def traces(setup: Setup) -> None:
    for name, n in _N_FOR_A_MILLION.items():
        _measure(setup, single_term(PROGRAMS / f"{name}.asm", n, setup.scratch))
    _measure(setup, PROGRAMS / "loop.wordy", f"{_WORDY_ROUNDS_FOR_A_MILLION}\n")


def _measure(setup: Setup, program: Path, stdin: str = "") -> None:
    trace = setup.scratch / "trace.json"
    record = [*LDBG, "record", program, "-o", trace]
    ours = run(record, stdin=stdin, repeats=setup.repeats)
    print(f"  {program.name}: recorded in {ours.seconds:.2f} s, {trace.stat().st_size / 1e6:.0f} MB")
    if setup.loda_cpp and program.suffix == ".asm":
        command, env = loda_eval(setup.loda_cpp, program, "-l", "debug"), loda_home(PROGRAMS, setup.scratch)
        peer = run(command, env=env, repeats=setup.repeats, keep_output=False)
        report("recording against loda eval -l debug", peer.seconds / ours.seconds, "×", least=3)
    report("peak memory while recording", peak_megabytes(record, stdin), "MB", most=100)
    report("opening, with every step compared", run(batch(trace, "step"), repeats=setup.repeats).seconds, "s", most=3)
