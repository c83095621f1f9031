"""Prints each arithmetic opcode and test for 64-bit values."""

from collections.abc import Callable

from engines.loda.flow.ranges import BOUND
from engines.loda.flow.values import Opcode, Value
from engines.native.code import Code
from engines.native.warmup import SMALLEST

PREDICATES = {Opcode.EQU: "eq", Opcode.NEQ: "ne", Opcode.LEQ: "sle", Opcode.GEQ: "sge", Opcode.LSS: "slt"}
_EXTRA_WORK = {
    **dict.fromkeys((Opcode.DIV, Opcode.MOD, Opcode.DIF, Opcode.DGR), 6),
    **dict.fromkeys((Opcode.POW, Opcode.FAC, Opcode.LOG, Opcode.NRT, Opcode.DIR, Opcode.LEX), 30),
    **dict.fromkeys((Opcode.GCD, Opcode.BIN, Opcode.DGS, Opcode.COUNTER, Opcode.FALLEN), 80),
}
_MOST_FACTORED = 1000

_Form = Callable[[Code, Value, str, str], str]


def extra_work(value: Value) -> int:
    """About how many plain steps take as long as computing the value does."""
    return _EXTRA_WORK.get(Opcode.MOD if _small_gcd_operand(value) else value.opcode, 0)


def _helper(code: Code, value: Value, a: str, b: str) -> str:
    result = code.compute(f"call i64 @op_{value.opcode}(i64 {a}, i64 {b})")
    code.fail_if(code.compare("eq", result, SMALLEST))
    return result


def _exact(code: Code, value: Value, a: str, b: str) -> str:
    return code.binary(value.opcode, a, b) if value.range.size <= BOUND else code.checked(value.opcode, a, b)


def _trn(code: Code, value: Value, a: str, b: str) -> str:
    return code.checked("sub", code.greatest(a, b), b)


def _mul(code: Code, value: Value, a: str, b: str) -> str:
    return code.binary("mul", a, b) if any(each.is_flag for each in value.inputs) else _exact(code, value, a, b)


def _quotient(code: Code, a: str, b: str, *, is_signed: bool) -> str:
    if not b.startswith("%"):
        # LLVM multiplies in place of dividing by a constant.
        return code.divide("sdiv" if is_signed else "udiv", a, b)
    code.check_divisor(a, b, is_signed=is_signed)
    return code.compute(f"call i64 @quotient(i64 {a}, i64 {b})")


def _division(code: Code, value: Value, a: str, b: str) -> str:
    quotient = _quotient(code, a, b, is_signed=any(each.low < 0 for each in value.inputs))
    return quotient if value.opcode is Opcode.DIV else code.binary("sub", a, code.binary("mul", quotient, b))


def _dif(code: Code, value: Value, a: str, b: str) -> str:
    divisor = b if value.inputs[1].range.excludes_zero else code.select(code.compare("eq", b, 0), 1, b)
    quotient = _quotient(code, a, divisor, is_signed=True)
    return code.select(code.compare("eq", code.binary("mul", quotient, divisor), a), quotient, a)


def _pow(code: Code, value: Value, a: str, b: str) -> str:
    if b in ("2", "3"):
        square = code.checked("mul", a, a)
        return square if b == "2" else code.checked("mul", square, a)
    if a == "-1":
        return code.select(code.compute(f"trunc i64 {b} to i1"), -1, 1)
    return _helper(code, value, a, b)


def _gcd(code: Code, value: Value, a: str, b: str) -> str:
    if (constant := _small_gcd_operand(value)) is None:
        return _helper(code, value, a, b)
    # Each prime power in the constant that divides the other operand gives one factor.
    twos = constant & -constant
    bits = code.binary("or", a, twos)
    result, rest, prime, power = code.binary("and", bits, code.binary("sub", 0, bits)), constant // twos, 3, 1
    while rest > 1:
        if rest % prime:
            prime, power = prime + 2, 1
            continue
        rest, power = rest // prime, power * prime
        divides = code.compare("eq", code.binary("srem", a, power), 0)
        result = code.binary("mul", result, code.select(divides, prime, 1))
    return result


def _small_gcd_operand(value: Value) -> int | None:
    constant = value.inputs[1].constant if value.opcode is Opcode.GCD else None
    return abs(constant) if constant and abs(constant) <= _MOST_FACTORED else None


def _bin(code: Code, value: Value, a: str, b: str) -> str:
    if b == "2":
        return code.binary("ashr", code.checked("mul", a, code.checked("sub", a, 1)), 1)
    return _helper(code, value, a, b)


def _dgs(code: Code, value: Value, a: str, b: str) -> str:
    if b == "2" and value.inputs[0].low >= 0:
        return code.compute(f"call i64 @llvm.ctpop.i64(i64 {a})")
    return _helper(code, value, a, b)


FORMS: dict[Opcode, _Form] = {
    Opcode.ADD: _exact,
    Opcode.SUB: _exact,
    Opcode.TRN: _trn,
    Opcode.MUL: _mul,
    Opcode.DIV: _division,
    Opcode.MOD: _division,
    Opcode.DIF: _dif,
    Opcode.POW: _pow,
    Opcode.GCD: _gcd,
    Opcode.BIN: _bin,
    Opcode.DGS: _dgs,
    Opcode.MIN: lambda code, value, a, b: code.least(a, b),
    Opcode.MAX: lambda code, value, a, b: code.greatest(a, b),
    Opcode.BAN: lambda code, value, a, b: code.binary("and", a, b),
    Opcode.BOR: lambda code, value, a, b: code.binary("or", a, b),
    Opcode.BXO: lambda code, value, a, b: code.binary("xor", a, b),
    **dict.fromkeys((Opcode.DIR, Opcode.LEX, Opcode.FAC, Opcode.LOG, Opcode.NRT, Opcode.DGR), _helper),
}
