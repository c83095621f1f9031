"""Seeded random Wordy programs and conditions, and a view of a machine's whole state."""

from engines.expressions import Expr
from engines.machine import StopCondition, StopKind
from engines.wordy.instructions import ARITY
from engines.wordy.stop_conditions import JUMP
from tests.support.random_loda import stop_expression

USUAL = [name for name in ARITY if name not in ("EXIT", "GOTO", "LABEL", "LITERAL")]
NUMBERS = [0, 1, 1, 2, 3, 4, 5, 65, -1, -7, 10**40, 7**99]
EDGES = [2**63 - 1, -(2**63), 2**62, 3037000500, 2**20, -(2**20), 0xD800]


def expression(rng, depth):
    roll = rng.random()
    if not depth or roll < 0.25:
        return (
            f"{rng.choice(['LITERAL ', 'VALUE LITERAL ', ''])}{rng.choice(NUMBERS[: rng.choice([7, 7, len(NUMBERS)])])}"
        )
    name = rng.choice(["GOTO", "LABEL"] * 4 + ["EXIT"]) if roll < 0.28 else rng.choice([*USUAL, "ASSIGN", "AND", "OR"])
    return " ".join([name, *(expression(rng, depth - 1) for _ in range(ARITY[name]))])


def jump_from_inside(rng):
    """A GOTO with instructions pending, which may pile up."""
    text = f"AND {rng.choice(['1', 'MODULO VALUE 9 2', 'MODULO VALUE 9 5'])} GOTO {rng.choice([1, 1, 2, 'VALUE 2'])}"
    text = f"AND GREATER? ASSIGN 9 SUBTRACT VALUE 9 1 0 {text}"
    for _ in range(rng.choice([1, 1, 2, 3, 18])):
        name = rng.choice([name for name in USUAL if ARITY[name]] + ["LABEL", "GOTO", "AND", "OR", "ADD", "ADD"])
        operands = [text, *(expression(rng, 1) for _ in range(ARITY[name] - 1))]
        rng.shuffle(operands)
        text = " ".join([name, *operands])
    return text


def source(rng):
    lines = [f"ASSIGN 9 {rng.randint(5, 200)}", "LABEL 1"]
    for _ in range(rng.randint(1, 6)):
        lines.append(
            rng.choice(
                [
                    expression(rng, 3),
                    f"ASSIGN {rng.randint(0, 5)} {expression(rng, 3)}",
                    f"ASSIGN {rng.randint(0, 5)} ADD VALUE {rng.randint(0, 5)} {expression(rng, 1)}",
                    f"LABEL {rng.randint(2, 3)}",
                    f"AND EQUAL? 0 RAND 3 GOTO {rng.randint(1, 4)}",
                    f"ASSIGN {expression(rng, 1)} ADD VALUE {expression(rng, 1)} VALUE 9",
                    jump_from_inside(rng),
                ]
            )
        )
    lines.append("AND ASSIGN 9 SUBTRACT VALUE 9 1 GOTO 1")
    return "\n".join([*lines, rng.choice(["", "", "OUTNUM VALUE 0", "ADD 1", "LABEL 4"])])


def _stop_expression(rng):
    if rng.random() < 0.7:
        return stop_expression(rng)
    step = Expr("negate", (Expr("%", (Expr("step"), Expr("number", value=rng.choice([5, 97])))),))
    left = Expr(rng.choice(["-", "/", "%", "**"]), (step, Expr("number", value=rng.choice([2, 3, 5, -2]))))
    left = Expr(rng.choice(["<=", ">=", "!=", "and"]), (left, Expr("number", value=rng.randint(-3, 1))))
    return Expr(rng.choice(["and", "and", "or"]), (rng.choice([left, Expr("not", (left,))]), stop_expression(rng)))


def condition(rng, program):
    chosen = rng.choice(
        [
            StopCondition(StopKind.BEFORE, program.path, rng.randrange(len(program.code))),
            StopCondition(StopKind.OPCODE, opcode=rng.choice(list(ARITY))),
            StopCondition(StopKind.CHANGE, program.path, cell=rng.choice([0, 1, 2, 3, 9])),
            StopCondition(StopKind.WRITE, program.path, cell=rng.randrange(6)),
            StopCondition(JUMP, cell=rng.choice([None, 1, 2])),
        ]
    )
    return chosen._replace(expression=_stop_expression(rng)) if rng.random() < 0.75 else chosen


def state(machine):
    return (
        (machine.position, machine.finished, machine.index, machine.consumed, machine.draws),
        (machine.variables.copy(), machine.labels.copy(), machine.jump_counts.copy()),
        (machine.jumps_taken, machine.last_jump, machine.runtime.output.text(machine.written)),
        [pending[1:] for pending in machine.pending_instructions()],
    )
