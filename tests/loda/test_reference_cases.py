"""Generated programs with the answers of loda-cpp."""

import json
from pathlib import Path

import pytest

from engines.errors import RunError
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.runtime import Runtime
from engines.numbers import to_text

CASES = [json.loads(line) for line in (Path(__file__).parents[1] / "data/loda-programs.jsonl").open(encoding="utf-8")]


@pytest.mark.parametrize("hot_after", [10**9, 0], ids=["generator", "compiled"])
def test_terms_steps_and_failures(hot_after):
    for case in CASES:
        program, runtime = parse(case["source"], "case.asm"), Runtime(hot_after=hot_after)
        for index, expected in enumerate(zip(case["terms"], case["steps"], strict=True)):
            machine = LodaMachine(program, program.offset + index, runtime)
            machine.advance(10**8)
            assert (to_text(machine.result), machine.position) == expected, case["source"]
        if case["then_fails"]:
            with pytest.raises(RunError):
                LodaMachine(program, program.offset + len(case["terms"]), runtime).advance(10**8)
