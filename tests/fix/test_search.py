"""Time is given in plenty, so that the answers do not depend on the machine's load."""

from math import comb, factorial

import pytest

from debugger.core.errors import CommandError, Interrupt
from debugger.languages.loda.fix.report import report_lines
from debugger.languages.loda.fix.search import find_mends
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.parser import parse

# 5 plus the sum of k^2 for k up to n, times 37.
RIGHT = "mov $1,5 / lpb $0 / mov $2,$0 / mul $2,$0 / add $1,$2 / sub $0,1 / lpe / mov $0,$1 / mul $0,37"
TERMS = [37 * (5 + n * (n + 1) * (2 * n + 1) // 6) for n in range(20)]


def text_of(code, terms=TERMS):
    return f"; {','.join(map(str, terms))}\n{code.replace(' / ', chr(10))}\n"


def search(code, terms=TERMS, texts=None, limits=None, **settings):
    program = parse(text_of(code, terms), "a.asm")
    findings = find_mends(program, Library(texts=texts, limits=limits), **{"seconds": 600, **settings})
    return findings, "\n".join(report_lines(program, findings))


@pytest.mark.parametrize(
    ("right", "slipped", "line"),
    [
        ("mul $2,$0", "add $2,$0", 5),
        ("add $1,$2", "add $1,$0", 6),
        ("add $1,$2", "add $3,$2", 6),
        ("add $1,$2", "add $2,$1", 6),
        ("mul $2,$0", "mul $2,0", 5),
        ("mov $1,5", "mov $1,6", 2),
        ("mul $0,37", "mul $0,73", 10),
        ("mul $0,37", "mul $0,512", 10),
        (" / mul $0,37", "", 10),
        ("mov $0,$1 / ", "", 9),
        ("sub $0,1", "sub $0,1 / sub $0,1", 8),
        ("lpb $0", "lpb $2", 3),
        ("mul $2,$0 / add $1,$2", "add $1,$2 / mul $2,$0", 5),
        ("sub $0,1 / lpe", "lpe / sub $0,1", 7),
    ],
)
def test_the_first_mend_undoes_the_slip(right, slipped, line):
    findings, _ = search(RIGHT.replace(right, slipped))
    first = findings.mends[0]
    assert (first.source.replace("  ", ""), first.line, first.confirmed) == (text_of(RIGHT), line, list(range(20)))


def test_a_wrong_offset_moves_the_header_but_not_a_b_file():
    code, terms = "#offset 2 / mov $1,$0 / pow $0,3 / add $0,$1", [n**3 + n for n in range(1, 15)]
    first = search(code, terms)[0].mends[0]
    assert (first.summary, first.confirmed) == ("line 2: change '#offset 2' to '#offset 1'", list(range(1, 15)))
    first = search(code, expected=dict(enumerate(terms, 2)))[0].mends[0]
    assert (first.summary, first.confirmed) == ("line 3: add 'sub $0,1'", list(range(2, 16)))


def test_the_mended_program_may_run_far_longer_than_the_faulty_one():
    code = "add $0,2000 / lpb $0 / add $1,$0 / add $0,1 / lpe / mov $0,$1"
    findings, _ = search(code, [comb(n + 2001, 2) for n in range(12)])
    assert findings.mends[0].summary == "line 5: change 'add $0,1' to 'sub $0,1'"


def test_a_run_that_does_not_end_is_mended():
    findings, report = search(
        "mov $1,999999999999 / lpb $1 / sub $1,1 / add $0,3 / lpe", range(297, 317), limits=Limits(10**6)
    )
    assert "a(0) fails: it has not ended after 1,000,000 steps" in report
    assert findings.mends[0].summary == "line 2: change 'mov $1,999999999999' to 'mov $1,99'"


def test_a_term_far_down_the_list_refutes_a_mend():
    terms = [min(n, 150) for n in range(200)]
    findings, _ = search("min $0,151", terms)
    assert findings.failure.n == 151
    assert findings.mends[0].summary == "line 2: change 'min $0,151' to 'min $0,150'"


@pytest.mark.parametrize("jobs", [1, 2])
def test_two_slips_are_mended_by_a_pair(jobs):
    terms = [n**3 % 11 for n in range(30)]
    findings, _ = search("pow $0,2 / mod $0,10", terms, jobs=jobs)
    assert findings.mends[0].source == text_of("pow $0,3 / mod $0,11", terms)


def test_without_a_mend_lines_are_ranked():
    terms = [factorial(17) + 1, *(7 * n for n in range(1, 19)), -(3**41)]
    findings, report = search("mul $0,6", terms)
    assert not findings.mends
    assert findings.is_exhausted
    assert "line 2  0 → 18 of 20  change 'mul $0,6' to 'mul $0,7'" in report


def test_a_call_below_an_offset_is_mended():
    texts = {"A900007": text_of("#offset 1 / pow $0,2", [1, 4, 9])}
    findings, report = search(
        "#offset 1 / sub $0,1 / seq $0,900007 / add $0,1", [n * n + 1 for n in range(1, 15)], texts
    )
    assert report.startswith("a.asm: a(1) fails: line 4: A900007 starts at n = 1")
    assert findings.mends[0].summary == "line 3: remove 'sub $0,1'"


def test_a_callee_that_fails_its_header_is_named_first():
    texts = {"A000007": text_of("seq $0,8", [0, 2, 4, 6]), "A000008": text_of("mul $0,3", [0, 2, 4, 6])}
    _, report = search("seq $0,7 / add $0,1", range(1, 30, 2), texts)
    assert report.startswith("A000008, which is called, fails its own header: a(1) = 3, expected 2\n")


def test_a_right_program_has_nothing_to_mend():
    assert search(RIGHT)[1] == "a.asm: nothing to mend; it gives all 20 terms"


def test_terms_beyond_the_step_limit_are_not_called_right_or_wrong():
    # A pass takes 5 steps, and there are n + 1 of them and 4 other steps: 49 for n = 8.
    assert search(RIGHT, limits=Limits(50))[1].startswith("a.asm: nothing to mend in the first 9 terms; the other 11")


def test_few_terms_get_a_warning():
    assert "Warning: only 4 terms" in search("mul $0,3", [0, 2, 4, 6])[1]
    assert "Warning: the terms are nearly all the same" in search("equ $0,1", [1] + [0] * 30)[1]
    report = search("mul $0,3", range(0, 40, 2))[1]
    assert "Warning" not in report
    assert "evidence, not proof" in report


def test_a_program_without_terms_is_refused():
    with pytest.raises(CommandError, match="no expected terms"):
        find_mends(parse("add $0,1", "a.asm"), Library())


def test_polling_can_end_the_search():
    def poll(progress):
        if progress.tried:
            raise Interrupt

    with pytest.raises(Interrupt):
        search("mul $0,3", poll=poll)
