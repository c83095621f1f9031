"""Holds `advance` to its contract: the same as taking the generator's steps one by one."""

from engines.errors import InputNeededError, RunError
from engines.loda.counters import ProfileCounters
from engines.loda.machine import LodaMachine
from engines.loda.runtime import Runtime
from engines.native.warmup import WarmUp, is_installed

TIERS = ["python", "native"]


def warmup_for(tier, monkeypatch):
    """Keeps a runtime to the Python tier, or has it use the native one wherever it can, if that is installed.

    With `optimised`, LODA's native code is from the start what a long run would get in the end.
    """
    monkeypatch.setenv("LDBG_NATIVE", str(int(tier != "python")))
    if tier == "optimised" and is_installed():
        from engines.native import jit

        monkeypatch.setattr(jit, "QUICK", jit.OPTIMISED)
    return WarmUp(is_eager=tier != "python")


def by_steps(machine, target, conditions, depth):
    for event in machine.steps():
        if halt := machine.halt_after(conditions, event):
            return halt
        if machine.depth <= depth:
            return event, (), None
        if machine.position == target:
            break
    return None


def outcome(run):
    try:
        halt = run()
    except (RunError, InputNeededError) as error:
        return type(error), str(error)
    return halt and (halt[0].step, halt[1], str(halt[2]))


def assert_tiers_agree(rng, slow, fast, state, make_conditions, most_steps=6000):
    conditions = ()
    for _ in range(30):
        if rng.random() < 0.2:
            conditions = make_conditions()
        target = slow.position + rng.choice([1, 7, 60, 200, 200, 1500, 1500])
        depth = rng.choice([-1] * 8 + [0, 1])
        expected = outcome(lambda: by_steps(slow, target, conditions, depth))  # noqa: B023
        assert outcome(lambda: fast.advance(target, conditions, depth=depth)) == expected  # noqa: B023
        assert state(fast) == state(slow)
        if slow.finished or slow.position > most_steps or (expected and isinstance(expected[0], type)):
            return
        if rng.random() < 0.1:
            fast.restore(fast.snapshot())


def assert_counts_agree(program, library, n, target, warmup):
    """Of a LODA profile. Returns the steps that were taken natively."""
    found = []
    for hot_after in (10**18, 0):
        counters = ProfileCounters(program)
        runtime = Runtime(library, counters=counters, hot_after=hot_after, warmup=WarmUp() if hot_after else warmup)
        machine = LodaMachine(program, n, runtime)
        outcome(lambda machine=machine: machine.advance(target))
        found.append((machine.position, {key: value for key, value in counters.read().items() if value.ran}))
    assert found[0] == found[1], program.text
    return runtime.accelerator.tiers().native_steps
