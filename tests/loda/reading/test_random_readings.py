"""Readings of random programs against the generator."""

import random
from collections import Counter

import pytest

from engines.errors import SourceError
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.parser import parse
from engines.loda.reading import Form, Kind, decode
from tests.support import random_loda, random_loops
from tests.support.readings import engine_term, function_of


def aimed_case(rng):
    limits = Limits(max_digits=300, max_cells=500)
    library = Library(texts=random_loops.CALLEES, limits=limits, strict=rng.random() < 0.15)
    return parse(random_loops.source(rng), "p.asm"), library


def cases(make, count):
    for seed in range(count):
        try:
            yield make(random.Random(seed))
        except SourceError:
            continue


@pytest.mark.parametrize(("make", "count"), [(random_loda.case, 40), (aimed_case, 140)])
def test_a_reading_gives_every_term_that_its_program_gives(make, count):
    forms, compared = Counter(), 0
    for program, library in cases(make, count):
        reading = decode(program, library, dependencies=True)
        forms.update(reading.loops)
        a = function_of(reading)
        for n in (program.offset + each for each in (0, 1, 3, 8)):
            if (term := engine_term(program, n, library, steps=1500)) is not None:
                result = a(n)
                assert (result, type(result)) == (term, int), f"a({n}) of\n{program.text}\n\n{reading.text}"
                compared += 1
    assert compared > count
    assert make is not aimed_case or min(forms[form] for form in Form) >= 10


def test_operations_without_a_line_can_be_left_out():
    left_out = 0
    for program, library in cases(aimed_case, 40):
        reading = decode(program, library)
        kept = [str(each) for each in program.operations if reading.line_of[each.index] is not None]
        left_out += len(program.operations) - len(kept)
        shorter = parse("\n".join(kept), "p.asm")
        for n in (program.offset + 2, program.offset + 7):
            if (term := engine_term(program, n, library, steps=1500)) is not None:
                assert engine_term(shorter, n, library, steps=1500) == term, program.text
    assert left_out > 100


def test_lines_operations_and_stops_agree():
    for program, library in cases(aimed_case, 30):
        reading = decode(program, library)
        assert reading.text.splitlines() == [line.text for line in reading.lines]
        for number, line in enumerate(reading.lines, 1):
            assert line.operations == tuple(at for at, start in enumerate(reading.line_of) if start == line.start)
            assert (line.start == number) == (line.kind is not Kind.CONTINUATION)
            assert (reading.breakpoint(number) is not None) == (number in reading.body)
            if line.kind is Kind.LOOP_HEAD:
                assert program.operations[reading.breakpoint(number)].name == "lpb"
        assert all(reading.line_of[index] == number for index, number in reading.stops.items())
