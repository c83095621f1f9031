import pytest

from engines.errors import SourceError
from engines.limits import Limits
from engines.loda.parser import looks_like_loda, parse


def code(text, **settings):
    return [str(operation) for operation in parse(text, "p.asm", **settings).operations]


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("add $0,1\n  mvo $1,2", 2, 3, "did you mean 'mov'?"),
        ("lpb $0\n lpb $1\n lpe", 1, 1, "never closed"),
        ("lpe", 1, 1, "closes no loop"),
        ("mov 5,$1", 1, 5, "did you mean '$5'?"),
        ("mov $0, $-1", 1, 9, "no cells below $0"),
        ("mov $0 5", 1, 7, "write 'mov $0,5'"),
        ("mov $0", 1, 7, "needs a target and a source"),
        ("lpb", 1, 4, "needs a counter"),
        ("mov $0,1,2", 1, 9, "two operands at most"),
        ("seq $0,A000045", 1, 8, "the number alone: 45"),
        ("mov $0,$$$1", 1, 8, "not an operand"),
        ("mov $0,1.5", 1, 8, "not an operand"),
        ("lpb $0\nlpe $0", 2, 5, "takes no operands"),
        ("prg $0,1", 1, 1, "'prg' is not supported"),
        ("#inputs 2", 1, 1, "'#inputs' is not supported"),
        ("#outputs 2", 1, 1, "'#outputs' is not supported"),
        ("#ofset 1", 1, 1, "did you mean '#offset'?"),
        ("#offset x", 1, 9, "needs an integer"),
        ("#offset 1\n#offset 2", 2, 9, "already 1"),
        ("mov $0\nadd $0,1", 1, 7, "needs a target and a source"),
        ("mov $0,\nadd $0,1", 1, 8, "needs a target and a source"),
        ("mov $0,\n  1.5", 2, 3, "'1.5' is not an operand"),
        ("mov $0,1e5", 1, 8, "'1e5' is not an operand"),
        ("mov $0,1 2", 1, 10, "'2' belongs to no operation"),
        ("mov $0,1 mvo $1,2", 1, 10, "did you mean 'mov'?"),
        ("mov $0,1 set it", 1, 10, "start it with ';'"),
        ("mov $0,1 lpe", 1, 10, "closes no loop"),
        ("mov $0,1 lpb $0 sub $0,1", 1, 10, "never closed"),
        ("# a note", 1, 1, "comments start with ';'"),
        ("#offset\nmov $0,1", 1, 8, "needs an integer"),
        ("lps $0\nlpe", 1, 1, "'lps' is from loda-rust's dialect"),
        ("f11 $0,1", 1, 1, "'f11' is from loda-rust's dialect"),
        ("mov $0,1 F20 $0,1", 1, 10, "'f20' is from loda-rust's dialect"),
        ("lpb $0\n" * 10_000, 101, 1, "loop nesting limit of 100"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_has_its_place_and_its_mend(text, line, column, words):
    with pytest.raises(SourceError) as raised:
        parse(text, "p.asm")
    assert str(raised.value).startswith(f"p.asm:{line}:{column}: ")
    assert words in str(raised.value)


def test_forms_from_the_web():
    text = "```asm\nMOV\u00a0$01 , +5\n\tAdd $1,\u2212007 ; note\nnop\nLPB $1,1\nlpe\n```"
    assert code(text) == ["mov $1,5", "add $1,-7", "lpb $1", "lpe"]


@pytest.mark.parametrize(
    "text",
    [
        "# offset 1 mov $1,3 lpb $0,2 sub $0,1 lpe",
        "#\nOFFSET\n+1\nmov\n$1\n,\n\n3\nlpb\n$0,\n2 sub $0\n,1 lpe",
        "#offset 1mov$1,3lpb$0,2sub$0,1lpe",
        "mov $1,3#offset 1 nop lpb $0,2 ; add $0,1\nsub $0,1\f\vlpe",
    ],
)
def test_a_line_end_is_any_whitespace(text):
    assert code(text) == ["mov $1,3", "lpb $0,2", "sub $0,1", "lpe"]
    assert parse(text, "p.asm").offset == 1
    assert looks_like_loda(text)


def test_a_line_seen_before_may_go_on_below():
    assert code("lpb $0\nlpe\nlpb $0\n,2\nlpe") == ["lpb $0", "lpe", "lpb $0,2", "lpe"]


def test_each_operation_has_its_span_and_its_label():
    operations = parse("  add $0,1 ; one\nadd $0,1\nlpb $0  sub $0,\n 12 lpe ; end", "p.asm").operations
    assert [(each.line_label, each.span) for each in operations] == [
        ("1", (1, 3, 1, 11)),
        ("2", (2, 1, 2, 9)),
        ("3.1", (3, 1, 3, 7)),
        ("3.2", (3, 9, 4, 4)),
        ("4", (4, 5, 4, 8)),
    ]


def test_old_names_are_accepted_with_a_notice():
    program = parse("cmp $0,1\ndis $0,10\ncmp $0,2 cal $0,45", "p.asm")
    assert [operation.name for operation in program.operations] == ["equ", "dgs", "equ", "seq"]
    assert program.notices == [
        "p.asm:1: 'cmp' is the old name of 'equ'",
        "p.asm:2: 'dis' is the old name of 'dgs'",
        "p.asm:3: 'cal' is the old name of 'seq'",
    ]


@pytest.mark.parametrize(
    "text",
    ["#offset 1", "dir $0,2", "fac $0,2", "fil $0,2", "rol $0,2", "ror $0,2", "cmp $0,1", "nop", "dbg"],
)
def test_strict_refuses_the_additions(text):
    with pytest.raises(SourceError, match="not in the LODA specification"):
        code(text, strict=True)


def test_a_constant_may_be_long_up_to_the_limit():
    assert parse(f"mov $0,{'9' * 100_000}", "p.asm").operations[0].source == 10**100_000 - 1
    with pytest.raises(SourceError, match="--max-digits"):
        code("mov $0,123456", limits=Limits(max_digits=5))


@pytest.mark.parametrize(
    ("header", "title", "terms"),
    [
        (
            "; A000001: Things: a(n) = n.\n; Submitted by a miner\n; 4,-5,6\n#offset 2",
            "Things: a(n) = n.",
            {2: 4, 3: -5, 4: 6},
        ),
        ("; A000001: Things: 0,1,8,...", "Things", {0: 0, 1: 1, 2: 8}),
        ("; Things\n; 2024\n; 1, 2, 3", "Things", {0: 1, 1: 2, 2: 3}),
        ("; Multiples of: 2,3", "Multiples of: 2,3", {}),
        ("", "", {}),
    ],
)
def test_header(header, title, terms):
    program = parse(f"{header}\nmov $1,1\n; 9,9,9", "p.asm")
    assert (program.title, program.terms) == (title, terms)


def test_code_is_told_from_prose():
    assert looks_like_loda("; a comment. Or two.\nmov $1,$0\nlpb $0\nlpe\n")
    assert not looks_like_loda("She had $5 left.\nAdd $1 and she could go.\n")
    assert not looks_like_loda("")
    assert looks_like_loda("mov $1,3 mul $0,$1 " * 5000)
    assert looks_like_loda("f11 $0,1")
    assert not looks_like_loda("Add $1, she said, and pay $2 for the tea.")
    assert not looks_like_loda("NOP\nNOP\nADD 1 2")
