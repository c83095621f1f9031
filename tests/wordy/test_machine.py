"""The settled points of running Wordy, and generated programs with the reference interpreter's output."""

import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engines.errors import InputNeededError, LimitError
from engines.limits import Limits
from engines.wordy.instructions import INSTRUCTIONS
from engines.wordy.machine import WordyMachine
from engines.wordy.pseudocode import read_pseudocode
from engines.wordy.runtime import Runtime
from engines.wordy.sentences import read_prose
from engines.wordy.streams import Input
from tests.support.programs import DATA, SAMPLES
from tests.support.random_wordy import state


def start(text, stdin="", **more):
    return WordyMachine(Runtime(read_pseudocode(text, "p.wordy"), **{"input": Input(stdin)} | more))


def output(text, stdin="", **more):
    machine = start(text, stdin, **more)
    machine.advance(10**6)
    assert machine.finished
    return machine.runtime.output.text(machine.written)


@pytest.mark.parametrize("hot_after", [10**9, 0], ids=["generator", "compiled"])
def test_reference_cases(hot_after):
    for line in (DATA / "wordy-programs.jsonl").read_text(encoding="utf-8").split("\n")[:-1]:
        case = json.loads(line)
        assert output(case["source"], case["stdin"], hot_after=hot_after) == case["stdout"], case["source"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        *[
            ("OR 5 9", 5),
            ("OR -2 9", 9),
            ("AND -2 9", -2),
            ("AND 5 9", 9),
            ("NOT 5", 0),
            ("NOT -2", 1),
            ("NOT 0", 1),
        ],
        *[("LABEL 7", 1), ("GOTO 7", 0), ("NOP", 0), ("VALUE 3", 0), ("ASSIGN -3 4", 4), ("ABS -4", 4)],
        *[("DIVIDE -7 2", -3), ("DIVIDE 7 -2", -3), ("MODULO -7 2", 1), ("MODULO 7 -2", -1)],
        *[
            ("EQUAL? 2 2", 1),
            ("LESS? 2 2", 0),
            ("GREATER? 3 2", 1),
            ("SUBTRACT 2 MULTIPLY 3 ADD 1 LITERAL 4", -13),
        ],
    ],
)
def test_results(expression, value):
    assert output(f"OUTNUM {expression}") == str(value)


def test_a_skipped_operand_is_not_evaluated_takes_no_steps_and_defines_no_label():
    machine = start("OR 1 OUTNUM LABEL 5 GOTO 5")
    events = list(machine.steps())
    assert ([event.at for event in events], events[1].skipped) == ([0, 1, 5, 6], [range(2, 5)])
    assert (machine.labels, machine.written, machine.last_jump.target) == ({}, 0, None)


def test_a_label_points_just_after_its_id_and_can_be_overwritten():
    machine = start("ADD LABEL ADD 1 2 9 LABEL 3")
    machine.advance(5)
    assert machine.labels == {3: (5, 5, None)}
    machine.advance(99)
    assert machine.labels == {3: (8, 8, 5)}


def test_pending_instructions_take_their_next_operand_from_where_a_goto_leads():
    # The second time, ADD has GOTO's 1 and reads 40 after the label; VALUE 0 then ends the program.
    assert output("LABEL 1 40 AND VALUE 0 EXIT ASSIGN 0 1 OUTNUM ADD GOTO 1 2") == "41"


@pytest.mark.parametrize(
    "text", ["OUTNUM ADD 1", "OUTNUM OR 1 ADD 2", "OUTNUM AND 0", "OUTNUM LITERAL", "OUTNUM ADD 1 EXIT 2"]
)
def test_the_end_of_the_text_is_an_exit_wherever_it_comes(text):
    assert output(text) == ""


def test_a_skip_that_ends_with_the_text_completes():
    assert output("OUTNUM OR 3 ADD 2 2") == "3"


@pytest.mark.parametrize(
    ("text", "written", "notice"),
    [
        ("OUTNUM DIVIDE 5 0", "0", "DIVIDE by zero"),
        ("OUTNUM MODULO 5 0", "0", "MODULO by zero"),
        ("OUTNUM OUTCHAR -1", "\0-1", "no character"),
        ("OUTNUM OUTCHAR 55296", "\x0055296", "no character"),
        ("OUTNUM OUTCHAR 1114112", "\x001114112", "no character"),
    ],
)
def test_notices(text, written, notice):
    notices = []
    assert output(text, notify=lambda at, said: notices.append((at, notice in said))) == written
    assert notices == [(1, True)]


def test_innum_skips_words_that_are_no_integers():
    assert (
        output("OUTNUM INNUM OUTCHAR INCHAR OUTNUM INNUM OUTNUM INNUM OUTNUM INCHAR", "x 1.5 2a -12\n+3 é")
        == "-12\n300"
    )


def test_innum_waits_for_the_rest_of_a_word():
    stream = Input("no 12", closed=False)
    machine = start("ASSIGN 0 INNUM", input=stream)
    machine.advance(2)
    before = state(machine)
    with pytest.raises(InputNeededError):
        machine.advance(3)
    assert state(machine) == before
    stream.feed("3\n")
    machine.advance(3)
    assert machine.variables == {0: 123}


def test_input_gives_the_same_in_any_pieces():
    rng, text = random.Random(5), "word " * 40 + "12 " + "9" * 300 + " -4x -5"
    for _ in range(20):
        cuts = sorted({0, len(text), *(rng.randrange(len(text)) for _ in range(30))})
        pieces = iter(text[a:b] for a, b in zip(cuts, cuts[1:], strict=False))  # noqa: RUF007
        stream = Input(closed=False, source=lambda pieces=pieces: next(pieces, None))
        stream.keeps = False
        assert output("OUTNUM INNUM " * 4, input=stream) == "12" + "9" * 300 + "-5" + "0"


def test_rand_is_inclusive_and_follows_the_seed():
    draws = "OUTNUM RAND 2 " * 60
    assert set(output(draws, seed=1)) == set("012")
    assert output(draws, seed=1) == output(draws, seed=1) != output(draws, seed=2)
    assert set(output("OUTNUM RAND -1 " * 40).replace("-1", "x")) == set("0x")
    assert output("OUTNUM RAND 0") == "0"


def test_each_sentence_read_is_a_step_and_completions_belong_to_it():
    events = list(start("OUTNUM ADD LITERAL 1 LITERAL 4").steps())
    assert [[done.name for done in event.completed] for event in events] == [
        *([], [], [], ["", "LITERAL"], [], ["", "LITERAL", "ADD", "OUTNUM"])
    ]


def test_pending_instructions_end_at_their_limit():
    machine = start("LABEL LITERAL 1 ADD GOTO LITERAL 1", limits=Limits(max_cells=5000))
    with pytest.raises(LimitError, match=r"(?s)pending instructions passes the limit of 5,000.*--max-cells"):
        machine.advance(10**9)
    assert machine.depth == 5000


def test_a_step_that_meets_a_limit_undoes_all_that_it_completed():
    machine = start("MULTIPLY 99 OUTNUM ASSIGN LABEL 1 99", limits=Limits(max_digits=3))
    machine.advance(6)
    before = state(machine)
    with pytest.raises(LimitError, match="--max-digits"):
        machine.advance(7)
    assert state(machine) == before


def sentence_for(ratio):
    above, below = ratio or (9, 1)
    return "aaaa " * above + "aa " * below + "aaa " * (2 * (above + below)) + "aaa. "


PROSE = st.lists(
    st.sampled_from([sentence_for(each.ratio) for each in INSTRUCTIONS.values()]) | st.text(max_size=20),
    max_size=40,
)


@given(PROSE.map("".join), st.text(max_size=20))
@settings(derandomize=True, database=None, deadline=None, max_examples=300)
def test_no_text_raises_anything_but_a_stated_limit(text, stdin):
    limits = Limits(max_digits=60, max_cells=50)
    machine = WordyMachine(Runtime(read_prose(text, "p.txt"), limits=limits, input=Input(stdin), hot_after=1))
    try:
        machine.advance(2000)
    except LimitError as error:
        assert "--max-" in str(error)
    else:
        assert machine.finished or machine.position == 2000


@pytest.mark.parametrize(
    ("name", "stdin", "expected"),
    [
        ("hello", "", "Hi!\n"),
        ("cat", "añb\n\n✓", "añb\n\n✓"),
        ("countdown", "", "5\n4\n3\n2\n1\n"),
        ("detour", "", "7\n"),
    ],
)
@pytest.mark.parametrize("extension", [".txt", ".wordy"])
def test_samples(ldbg, write, name, extension, stdin, expected):
    assert ldbg("run", SAMPLES / (name + extension), "--input", write("in", stdin))[:2] == (0, expected)


def test_the_guessing_game_tells_the_truth_and_ends_with_its_input():
    game = (SAMPLES / "guess.wordy").read_text(encoding="utf-8")
    upward, downward = (output(game, " ".join(map(str, order)), seed=3) for order in (range(1, 101), range(100, 0, -1)))
    assert (upward.count("lower"), downward.count("higher")) == (0, 0)
    assert upward.count("higher") + downward.count("lower") == 99
    assert upward.endswith("right!\n")
    assert output(game) == "1-100? \n"
