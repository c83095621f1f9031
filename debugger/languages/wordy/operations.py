"""What `help` says of each Wordy instruction. The tests run every example."""

from debugger.core.operations import OperationHelp, Operations
from engines.wordy.instructions import INSTRUCTIONS, Instruction

_BY_ZERO = "If b is 0 it gives 0, with a notice."
_SKIPPED = "A skipped operand does not run at all, so a LABEL in it stays undefined."
_DETAILS = {
    "ASSIGN": ("Any integer names a variable. It gives the value.",),
    "VALUE": ("The debugger writes variable 3 as $3.",),
    "LITERAL": ("The number is the count of that sentence's words of average length.",),
    "LABEL": ("A label exists once its LABEL has run, and running another moves it.",),
    "GOTO": ("Instructions that wait for an operand go on waiting, and take it from the new place.",),
    "DIVIDE": (_BY_ZERO,),
    "MODULO": (_BY_ZERO,),
    "OR": (_SKIPPED,),
    "AND": (_SKIPPED, "'AND test GOTO label' is how a program jumps on a condition."),
    "INNUM": ("Words of the input that are no integers are passed over.",),
    "INCHAR": ("It gives the character's Unicode code point.",),
    "OUTNUM": ("It writes decimal digits, with no space or newline after them.",),
    "OUTCHAR": ("The value is a Unicode code point. If it is none, U+0000 is written, with a notice.",),
    "RAND": ("Both ends are included, and the bound may be negative. --seed repeats the draws.",),
    "EXIT": ("The end of the text does the same.",),
}
_EXAMPLES = {
    "ASSIGN": [("1 5", 5)],
    "ADD": [("7 3", 10)],
    "SUBTRACT": [("3 7", -4)],
    "MULTIPLY": [("7 3", 21)],
    "DIVIDE": [("7 2", 3), ("-7 2", -3)],
    "MODULO": [("-7 3", 2), ("7 -3", -2)],
    "ABS": [("-7", 7)],
    "EQUAL?": [("3 3", 1)],
    "LESS?": [("3 7", 1)],
    "GREATER?": [("3 7", 0)],
    "OR": [("2 5", 2), ("-2 5", 5)],
    "AND": [("2 5", 5), ("-2 5", -2)],
    "NOT": [("2", 0), ("-2", 1)],
}


def _ratio(instruction: Instruction) -> str:
    if instruction.ratio is None:
        return "It is any sentence whose ratio of long to short words chooses no other instruction."
    above, below = instruction.ratio
    if not below:
        return "Its sentence has no word shorter than the average."
    if not above:
        return "Its sentence has words shorter than the average, and none longer."
    return f"Its sentence has words longer and shorter than the average in the ratio {above}/{below}."


def _help(instruction: Instruction) -> OperationHelp:
    name = instruction.name
    shown = "; ".join(f"{name} {operands} → {value}" for operands, value in _EXAMPLES.get(name, ()))
    details = (*_DETAILS.get(name, ()), _ratio(instruction), *([f"For example: {shown}"] if shown else []))
    return OperationHelp(" ".join((name, *instruction.operands)), instruction.meaning, details)


OPERATIONS: Operations = {
    spelling: _help(instruction)
    for name, instruction in INSTRUCTIONS.items()
    for spelling in (name.lower(), name.lower().removesuffix("?"))
}
