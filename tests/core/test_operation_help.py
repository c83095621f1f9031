"""`help lpb` and `help OUTNUM`."""

import pytest

from debugger.languages.loda.operations import OPERATIONS as LODA
from debugger.languages.wordy.operations import OPERATIONS as WORDY
from engines.loda.parser import OPCODES
from engines.wordy.instructions import INSTRUCTIONS
from tests.support.programs import SAMPLES


def examples(operations):
    for each in dict.fromkeys(operations.values()):
        head, _, shown = each.details[-1].partition("For example: ")
        for example in [] if head else shown.split("; "):
            yield each.usage.split()[0], *example.split(" → ")


@pytest.mark.parametrize(("sample", "names"), [("fibonacci.asm", OPCODES), ("hello.txt", INSTRUCTIONS)])
def test_every_operation_is_explained_and_listed(batch, sample, names):
    out = batch(SAMPLES / sample, "; ".join(f"help {name}" for name in names)).out
    listed = batch(SAMPLES / sample, "help operations").out
    for text in (out, listed):
        assert set(names) <= {line.split()[0].rstrip(":") for line in text.splitlines() if line}


def test_loda_s_examples_are_what_the_engine_gives(batch, write):
    found = list(examples(LODA))
    program = [
        f"mov ${at},{operands.replace(',', f' / {name} ${at},')}" for at, (name, operands, _) in enumerate(found)
    ]
    printed = batch(
        write("a.asm", " / ".join(program)), "c; p " + ", ".join(f"${at}" for at in range(len(found)))
    ).printed
    assert (printed, len(found) > 50) == ([int(value) for *_, value in found], True)


def test_wordy_s_examples_are_what_the_engine_gives(ldbg, write):
    found = list(examples(WORDY))
    program = " ".join(f"OUTNUM {code} OUTCHAR 10" for _, code, _ in found)
    assert (ldbg("run", write("a.wordy", program)).printed, len(found) > 15) == ([int(each[2]) for each in found], True)


@pytest.mark.parametrize(
    ("sample", "word", "texts"),
    [
        ("fibonacci.asm", "LPB", ["rolled back"]),
        ("fibonacci.asm", "cmp", ["equ a,b"]),
        ("fibonacci.asm", "OUTNUM", ["in Wordy:", "15/14"]),
        ("hello.txt", "add", ["ADD a b"]),
        ("hello.txt", "less", ["LESS? a b"]),
        ("hello.txt", "exit", ["end the program", "quit: leave"]),
        ("fibonacci.asm", "si", ["step [N]", "stepi"]),
    ],
)
def test_help_finds_the_word(batch, sample, word, texts):
    out = batch(SAMPLES / sample, f"help {word}").out
    assert [text for text in texts if text not in out] == []
