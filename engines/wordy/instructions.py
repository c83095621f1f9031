"""The 24 instructions: the ratio that selects each, and how many operands it takes."""

from math import gcd
from typing import NamedTuple


class Instruction(NamedTuple):
    name: str
    ratio: tuple[int, int] | None
    """Words above the average to words below it, reduced. NOP is every other ratio."""
    operands: tuple[str, ...]
    meaning: str


INSTRUCTIONS = {
    instruction.name: instruction
    for instruction in (
        Instruction("ASSIGN", (13, 7), ("variable", "value"), "store a value in a variable"),
        Instruction("VALUE", (2, 3), ("variable",), "read a variable, 0 if it is unset"),
        Instruction("LITERAL", (0, 1), ("number",), "take the next sentence as a number"),
        Instruction("LABEL", (2, 1), ("label",), "mark the place after the id, and give 1"),
        Instruction("GOTO", (1, 1), ("label",), "jump and give 1, or give 0 if there is no such label"),
        Instruction("ADD", (1, 2), ("a", "b"), "a + b"),
        Instruction("SUBTRACT", (5, 9), ("a", "b"), "a - b"),
        Instruction("MULTIPLY", (3, 4), ("a", "b"), "a × b"),
        Instruction("DIVIDE", (4, 1), ("a", "b"), "a / b, rounded toward zero"),
        Instruction("MODULO", (1, 4), ("a", "b"), "the remainder, with the sign of b"),
        Instruction("ABS", (2, 9), ("a",), "a without its sign"),
        Instruction("EQUAL?", (1, 5), ("a", "b"), "1 if a = b, else 0"),
        Instruction("LESS?", (7, 3), ("a", "b"), "1 if a < b, else 0"),
        Instruction("GREATER?", (9, 5), ("a", "b"), "1 if a > b, else 0"),
        Instruction("OR", (11, 17), ("a", "b"), "a if it is positive, skipping b; else b"),
        Instruction("AND", (13, 3), ("a", "b"), "b if a is positive; else a, skipping b"),
        Instruction("NOT", (5, 13), ("a",), "0 if a is positive, else 1"),
        Instruction("INNUM", (4, 7), (), "read an integer, 0 at the end of input"),
        Instruction("INCHAR", (5, 2), (), "read a character, 0 at the end of input"),
        Instruction("OUTNUM", (15, 14), ("value",), "write a number, and give it"),
        Instruction("OUTCHAR", (3, 7), ("value",), "write a character, and give its code"),
        Instruction("RAND", (1, 0), ("bound",), "a random number between 0 and the bound"),
        Instruction("EXIT", (5, 3), (), "end the program"),
        Instruction("NOP", None, (), "give 0"),
    )
}
ARITY = {name: len(instruction.operands) for name, instruction in INSTRUCTIONS.items()}
_BY_RATIO = {instruction.ratio: name for name, instruction in INSTRUCTIONS.items()}


def reduced_ratio(above: int, below: int) -> tuple[int, int]:
    """Lowest terms. With no word below the average it is 1/0, whatever is above."""
    if below == 0:
        return (1, 0)
    divisor = gcd(above, below)
    return (above // divisor, below // divisor)


def instruction_for(above: int, below: int) -> str:
    return _BY_RATIO.get(reduced_ratio(above, below), "NOP")
