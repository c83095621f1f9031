"""The intermediate form: its ranges and simplifications against the generator's arithmetic, and its shape."""

import random
from math import inf

import pytest

from engines.errors import RunError
from engines.limits import Limits
from engines.loda import arithmetic
from engines.loda.flow.builder import build_flow
from engines.loda.flow.graph import Graph
from engines.loda.flow.nodes import Block, Loop, Store
from engines.loda.flow.values import Opcode, Range
from engines.loda.machine import LodaMachine
from engines.loda.parser import parse
from engines.loda.runtime import Runtime
from tests.support import random_loda

FUNCTIONS = arithmetic.functions(Limits()) | {"lss": lambda a, b: int(a < b)}
ARITHMETIC = [name for name in FUNCTIONS if name != "mov"]


def flow_of(text):
    return build_flow(parse(text.replace(" / ", "\n"), "p.asm"))


def evaluated(value, cells):
    if value.opcode in (Opcode.CONSTANT, Opcode.CELL):
        return value.number if value.opcode is Opcode.CONSTANT else cells[value.number]
    return FUNCTIONS[value.opcode](*(evaluated(each, cells) for each in value.inputs))


@pytest.mark.parametrize("name", ARITHMETIC)
def test_a_value_is_right_and_within_its_range_however_it_is_simplified(name):
    rng = random.Random(name)
    for _ in range(400):
        cells = [rng.randint(-4, 9) for _ in range(2)]
        spreads = [0, 0, 1, 2, 9, inf]
        graph = Graph({at: Range(x - rng.choice(spreads), x + rng.choice(spreads)) for at, x in enumerate(cells)})
        first = rng.choice(["add", "max", "min", "equ", "leq", "geq", "neq", "sub", "gcd", "gcd"])
        a, x = graph.cell(0), cells[0]
        if rng.random() < 0.5:
            a, x = graph.apply(Opcode(first), a, graph.cell(1)), FUNCTIONS[first](*cells)
        value = graph.apply(Opcode(name), a, graph.cell(1))
        try:
            expected = FUNCTIONS[name](x, cells[1])
        except RunError:
            assert value.can_fail
            continue
        assert evaluated(value, cells) == expected
        assert value.range.holds(expected)


def test_cells_are_within_a_loops_ranges_whenever_an_iteration_begins():
    checked = 0
    for seed in range(150):
        program, library = random_loda.case(random.Random(seed))
        flow = build_flow(program, strict=library.strict, attempts=seed % 7)
        machine = LodaMachine(program, seed % 9, Runtime(library))
        try:
            for _, _ in zip(range(600), machine.steps(), strict=False):
                frame = machine.frames[0]
                if len(machine.frames) == 1 and frame.loops and frame.index == frame.loops[-1].index + 1:
                    head = flow.loops[frame.index - 1].head
                    assert all(bounds.holds(frame.memory.get(cell, 0)) for cell, bounds in head.items()), seed
                    checked += 1
        except RunError:
            pass
    assert checked > 1000


def test_a_loop_saves_only_what_it_writes_before_its_last_block():
    flow = flow_of("lpb $0 / mov $1,$0 / lpb $1 / div $1,2 / add $2,1 / lpe / sub $0,1 / add $3,$2 / lpe")
    outer, inner = flow.loops[0], flow.loops[2]
    assert [type(node) for node in outer.body] == [Block, Loop, Block]
    assert (outer.saves, outer.size, outer.is_flat) == ((1, 2), 5, False)
    assert (inner.saves, inner.size, inner.is_flat) == ((), 3, True)
    assert [block.exit[1:] for block in flow.blocks] == [(0, ()), (1, (0,)), (3, (0, 2)), (6, (0,)), (9, ())]


def test_a_store_reaches_only_the_named_cells_in_its_range():
    far, near = (flow_of(f"mod $0,3 / add $0,{base} / mov $$0,7 / mov $0,$5").blocks for base in (6, 4))
    assert [(block.reached, type(block.effect)) for block in far if block.effect] == [((), Store)]
    assert [block.reached for block in near if block.effect] == [(5,)]
    assert (far[-1].writes[0].constant, near[-1].writes[0].range) == (0, (0, 7))
