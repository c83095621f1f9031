"""Seeded random LODA programs, conditions and libraries, and a canonical view of a machine's state."""

from engines.expressions import Expr
from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.parser import parse
from engines.loda.stop_conditions import ROLLBACK
from engines.machine import StopCondition, StopKind

COMMON = ["mov", "mov", "add", "add", "sub", "mul", "div", "mod", "trn", "equ", "neq", "max", "min", "gcd"]
RARE = [
    "dif",
    "dir",
    "pow",
    "lex",
    "bin",
    "fac",
    "log",
    "nrt",
    "dgs",
    "dgr",
    "leq",
    "geq",
    "ban",
    "bor",
    "bxo",
]
CONSTANTS = [0, 1, 1, 2, 2, 3, 5, 10, -1, -2, 7, 300, 10**30, 7**90]
CELLS = 7


def cell(rng, indirect):
    return f"${'$' if rng.random() < indirect else ''}{rng.choice([*range(CELLS), *range(CELLS), 40])}"


def operation(rng, indirect, callees):
    roll = rng.random()
    target = cell(rng, indirect)
    if roll < 0.06:
        length = cell(rng, indirect) if rng.random() < indirect else rng.randint(-1, 5)
        return [f"{rng.choice(['clr', 'fil', 'rol', 'ror'])} {target},{length}"]
    if roll < 0.16 and callees:
        return [f"mod {target},9", f"max {target},0", f"seq {target},{rng.choice(callees)}"][rng.choice([0, 0, 0, 1]) :]
    if roll < 0.165:
        return ["dbg"]
    name = rng.choice(RARE if rng.random() < 0.25 else COMMON)
    if name in ("div", "mod", "log", "nrt", "dgs", "dgr", "pow", "fac", "bin") and rng.random() < 0.85:
        guard = [f"max {target},1"] if name in ("log", "nrt") else []
        return [
            *guard,
            f"{name} {target},{rng.choice([2, 2, 3, 10, -3 if name in ('div', 'mod', 'pow', 'fac') else 4])}",
        ]
    return [f"{name} {target},{cell(rng, indirect) if rng.random() < 0.55 else rng.choice(CONSTANTS)}"]


def body(rng, depth, indirect, callees):
    lines = []
    for _ in range(rng.randint(1, 6)):
        if depth and rng.random() < 0.3:
            lines += loop(rng, depth - 1, indirect, callees)
        else:
            lines += operation(rng, indirect, callees)
    return lines


def loop(rng, depth, indirect, callees):
    # Mostly a counter of its own, so that the loop runs for a while.
    counter = f"${CELLS + depth}" if rng.random() < 0.7 else cell(rng, indirect)
    length = rng.choice(["", "", "", "", "", ",2", ",3", ",0", ",20", f",{cell(rng, indirect)}"])
    inside = body(rng, depth, indirect, callees)
    step = rng.choice(["sub {},1"] * 4 + ["div {},2", "trn {},2", "sub {},3"]).format(counter)
    inside.insert(rng.choice([0, len(inside), len(inside)]), step)
    return [f"mov {counter},{rng.randint(0, 14)}", f"lpb {counter}{length}", *inside, "lpe"]


def source(rng, callees=(), depth=2):
    indirect = rng.choice([0, 0, 0.05, 0.2])
    start = [f"mov ${index},{rng.randint(0, 12)}" for index in range(1, rng.randint(1, CELLS))]
    ending = body(rng, 0, indirect, callees) if rng.random() < 0.7 else []
    return "\n".join([*start, *loop(rng, depth, indirect, callees), *ending])


def case(rng):
    """A main program and a library for it."""
    texts = {}
    for number in range(1, rng.choice([1, 1, 3, 4])):
        callees = list(range(1, number + (2 if rng.random() < 0.05 else 0)))
        texts[f"A{number:06d}"] = source(rng, callees, 1) if rng.random() < 0.8 else rng.choice(["", "add $0,3"])
    limits = Limits(
        max_digits=rng.choice([100, 400, 3000, 3000]),
        max_cells=rng.choice([14, 300, 5000, 5000, 5000]),
        max_memory=rng.choice([3000, 10**6, 10**9, 10**9, 10**9]),
    )
    program = parse(source(rng, list(range(1, len(texts) + 1))), "main.asm")
    return program, Library(texts=texts, limits=limits, strict=rng.random() < 0.1 and not texts)


def stop_expression(rng):
    def number(value):
        return Expr("number", value=value)

    read = Expr("cell", (number(rng.randrange(CELLS + 2)),))
    debuggee = rng.choice([read, read, read, Expr("cell", (read,)), Expr("step"), Expr("iteration"), Expr("n")])
    if rng.random() < 0.6:
        debuggee = Expr(rng.choice("%%%/*+"), (debuggee, rng.choice([number(7), number(13), read])))
    return Expr(rng.choice(["==", "==", "==", ">", "<"]), (debuggee, number(rng.randint(-1, 6))))


def condition(rng, program, library):
    target = rng.choice([program, program, library.find(1) or program, library.find(2) or program])
    at = rng.randrange(max(1, len(target.operations)))
    ends = [each.index for each in target.operations if each.name == "lpe"] or [0]
    chosen = rng.choice(
        [
            StopCondition(StopKind.BEFORE, target.name, at),
            StopCondition(StopKind.BEFORE, target.name, at),
            StopCondition(StopKind.OPCODE, opcode=rng.choice(["lpe", "lpb", "seq", "mul", "mov"])),
            StopCondition(StopKind.AFTER, opcode="dbg"),
            StopCondition(StopKind.CHANGE, target.name, cell=rng.randrange(CELLS + 6)),
            StopCondition(StopKind.CHANGE, target.name, cell=rng.randrange(CELLS + 6)),
            StopCondition(ROLLBACK),
            StopCondition(ROLLBACK, target.name, rng.choice(ends)),
        ]
    )
    return chosen._replace(expression=stop_expression(rng)) if rng.random() < 0.75 else chosen


def state(machine):
    """All that can affect the future or be shown, however it is stored."""
    return (
        machine.position,
        machine.finished,
        [
            (
                frame.call,
                frame.index,
                frame.memory.copy(),
                [
                    (each.index, each.entered, each.began, each.iteration, each.start, each.length)
                    for each in frame.loops
                ],
                [frame.changed_since(level) for level in range(len(frame.loops))],
            )
            for frame in machine.frames
        ],
    )
