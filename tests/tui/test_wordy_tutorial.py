"""The numbered steps of the Wordy tutorial, played by pressing the keys that they name."""

import re

from tests.support.driver import driving
from tests.support.programs import ROOT, SAMPLES

PAGE = (ROOT / "docs" / "tutorial-wordy.md").read_text(encoding="utf-8")


def steps(heading):
    section = PAGE.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    return [" ".join(step.split()) for step in re.findall(r"(?m)^\d\. .*(?:\n {3}.*)*", section)]


async def test_from_nothing_to_a_story_that_prints_42(write, ldbg):
    """After "press" or "type", a code span is keys. Any other is what the screen then shows."""
    path = write("answer.txt", "")
    async with driving(path, "append") as app:
        await app.sees("your sentence")
        for step in steps("Write a story that prints 42"):
            for verb, span in re.findall(r"(?i)(?:(press|type) )?`([^`]+)`", step):
                if not verb:
                    await app.sees(span)
                else:
                    await app.press(*(span if verb.lower() == "type" else [span.lower()]))
    assert ldbg("run", path).out == "42"
    assert ldbg("diff", path, write("plan.wordy", "OUTNUM 42")).status == 0


async def test_the_second_step_finishes_the_expression_and_runs_the_next():
    # ASSIGN NOP LITERAL 5 takes four steps, and LABEL LITERAL 1 three more.
    first, second = (re.findall(r"`(\w)`", step) for step in steps("Step through it")[:2])
    async with driving(SAMPLES / "countdown.txt") as app:
        await app.press(*first, second[0])
        await app.sees("step 4 of")
        await app.press(second[1])
        await app.sees("step 7 of")
