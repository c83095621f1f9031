"""What `help` says of each LODA operation. The tests run every example."""

from debugger.core.operations import OperationHelp, Operations
from engines.loda.parser import OLD_NAMES

_REGION = "The region is the k cells from a upward, or for a negative k, the −k cells that end at a."
_BITS = "A negative number counts as two's complement, with endless ones to the left."


def _arithmetic(name: str, result: str, examples: list[tuple[int, int, int]], *details: str) -> OperationHelp:
    """Each example is a, b and the result."""
    shown = "; ".join(f"{a},{b} → {value}" for a, b, value in examples)
    return OperationHelp(f"{name} a,b", f"a becomes {result}", (*details, f"For example: {shown}"))


def _other(usage: str, summary: str, *details: str) -> OperationHelp:
    return OperationHelp(usage, summary, details)


_ALL = (
    _arithmetic("mov", "b", [(7, 3, 3)], "a is a cell: $5, or $$5 for the one that $5 points at. b may be a constant."),
    _arithmetic("add", "a + b", [(7, 3, 10)]),
    _arithmetic("sub", "a − b", [(3, 7, -4)]),
    _arithmetic("trn", "a − b, or 0 if that is negative", [(7, 3, 4), (3, 7, 0)]),
    _arithmetic("mul", "a × b", [(7, 3, 21)]),
    _arithmetic("div", "a / b, rounded toward zero", [(7, 2, 3), (-7, 2, -3)], "b = 0 is an error."),
    _arithmetic("dif", "a / b if b divides a, and otherwise stays", [(12, 3, 4), (13, 3, 13), (5, 0, 5)]),
    _arithmetic(
        "dir",
        "a with every factor b divided out",
        [(48, 2, 3), (7, 2, 7)],
        "Nothing changes if a is 0, or if b is −1, 0 or 1.",
    ),
    _arithmetic(
        "mod", "the remainder of a / b, with the sign of a", [(7, 3, 1), (-7, 3, -1), (7, -3, 1)], "b = 0 is an error."
    ),
    _arithmetic(
        "pow",
        "a to the power b",
        [(2, 10, 1024), (0, 0, 1), (2, -1, 0), (-1, -3, -1)],
        "A negative b gives 0, but ±1 if a is ±1, and is an error if a is 0.",
    ),
    _arithmetic("gcd", "the greatest common divisor of a and b", [(12, 18, 6), (-4, 0, 4)], "It is never negative."),
    _arithmetic(
        "lex",
        "the number of times that b divides a",
        [(48, 2, 4), (-8, 2, 3), (7, 2, 0)],
        "That is 0 if a is 0, or if b is −1, 0 or 1.",
    ),
    _arithmetic(
        "bin",
        "the binomial coefficient, a choose b",
        [(5, 2, 10), (2, 5, 0), (-3, 2, 6), (-1, 3, -1)],
        "A negative a extends Pascal's triangle: bin −1,b is 1 and −1 in turn.",
    ),
    _arithmetic(
        "fac",
        "a product of factors that start at a",
        [(1, 5, 120), (4, 3, 120), (6, -2, 30), (9, 0, 1)],
        "They are b factors that rise by 1, or for a negative b, −b factors that fall. So fac 1,n is n!.",
    ),
    _arithmetic(
        "log", "the logarithm of a to base b, rounded down", [(999, 10, 2), (8, 2, 3)], "a < 1 or b < 2 is an error."
    ),
    _arithmetic("nrt", "the b-th root of a, rounded down", [(17, 2, 4), (27, 3, 3)], "a < 0 or b < 1 is an error."),
    _arithmetic(
        "dgs",
        "the sum of a's digits in base b, with the sign of a",
        [(987, 10, 24), (-7, 2, -3)],
        "b < 2 is an error.",
    ),
    _arithmetic(
        "dgr",
        "the digital root of a in base b, with the sign of a",
        [(987, 10, 6), (-18, 10, -9)],
        "The digits are summed again and again until one is left. b < 2 is an error.",
    ),
    _arithmetic("equ", "1 if a = b, else 0", [(3, 3, 1), (3, 4, 0)]),
    _arithmetic("neq", "1 if a ≠ b, else 0", [(3, 3, 0), (3, 4, 1)]),
    _arithmetic("leq", "1 if a ≤ b, else 0", [(3, 3, 1), (4, 3, 0)]),
    _arithmetic("geq", "1 if a ≥ b, else 0", [(3, 3, 1), (3, 4, 0)]),
    _arithmetic("min", "the smaller of a and b", [(7, 3, 3)]),
    _arithmetic("max", "the greater of a and b", [(-7, 0, 0)]),
    _arithmetic("ban", "the bits that are set in both a and b", [(12, 10, 8), (-1, 5, 5)], _BITS),
    _arithmetic("bor", "the bits that are set in a or b", [(12, 10, 14), (-8, 3, -5)], _BITS),
    _arithmetic("bxo", "the bits in which a and b differ", [(12, 10, 6), (-1, 5, -6)], _BITS),
    _other(
        "lpb a[,k]",
        "begin a loop whose counter is a",
        "The body, down to the matching lpe, runs at least once.",
        "It repeats if the counter has fallen in that iteration, and is not negative.",
        "Otherwise the iteration is rolled back: all memory is as it was before it.",
        "With k, the counter is the k cells from a, and the first that changed decides.",
    ),
    _other(
        "lpe",
        "end an iteration of the loop that lpb began",
        "The loop repeats if its counter has fallen and is not negative.",
        "Otherwise all that this iteration wrote is rolled back, and the loop is left.",
        "'break rollback' stops there.",
    ),
    _other("clr a,k", "set a region of cells to 0", _REGION),
    _other("fil a,k", "copy the value of a into every cell of a region", _REGION),
    _other("rol a,k", "rotate a region one cell toward lower addresses", _REGION, "1 2 3 becomes 2 3 1."),
    _other("ror a,k", "rotate a region one cell toward higher addresses", _REGION, "1 2 3 becomes 3 1 2."),
    _other(
        "seq a,id",
        "a becomes term a of the sequence with that A-number",
        "'seq $1,45' runs A000045 in a memory of its own, with $1 as its n.",
        "An n below that program's offset is an error, and so is recursion.",
        "'step' enters the call, and 'next' passes over it.",
    ),
    _other("dbg", "stop the debugger after this step", "It changes nothing. 'ldbg run' prints the memory to stderr."),
    _other("nop", "do nothing", "It is not counted as a step."),
    _other("#offset K", "the sequence begins at n = K", "Without it, the first n is 0."),
)
_BY_NAME = {each.usage.split()[0]: each for each in _ALL}
OPERATIONS: Operations = {
    **_BY_NAME,
    **{old: _BY_NAME[name] for old, name in OLD_NAMES.items()},
    "offset": _BY_NAME["#offset"],
}
