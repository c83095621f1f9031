import random
import re

import pytest

from debugger.languages.loda.fix.candidates import Candidates, Tier
from debugger.languages.loda.fix.code import draft_of
from debugger.languages.loda.fix.edits import Edit, Kind, edited
from debugger.languages.loda.fix.patches import patched
from engines.limits import Limits
from engines.loda.parser import parse


def instruction(text):
    return draft_of(parse(text + "\nlpe" * text.startswith("lpb"), "a.asm")).code[0]


def change(at, text):
    return Edit(Kind.CHANGE, at, instruction(text))


def add(at, text):
    return Edit(Kind.ADD, at, instruction(text))


@pytest.mark.parametrize(
    ("text", "edit", "expected"),
    [
        ("\tADD  $0 , 02  ; two\n", change(0, "add $1,2"), "\tADD  $1 , 02  ; two\n"),
        ("add $0, ; why\n  2\n", change(0, "mul $0,$3"), "mul $0, ; why\n  $3\n"),
        ("mov $1,1 add $0,2 mul $0,3", change(1, "sub $0,2"), "mov $1,1 sub $0,2 mul $0,3"),
        ("lpb $0 ; x\nlpe\n", change(0, "lpb $0,2"), "lpb $0,2 ; x\nlpe\n"),
        ("lpb $0,2\nlpe\n", change(0, "lpb $0"), "lpb $0,1\nlpe\n"),
        ("lpb $0\nlpe\n", add(1, "sub $0,1"), "lpb $0\n  sub $0,1\nlpe\n"),
        ("lpb $0\n\tsub $0,1\nlpe", add(2, "add $1,1"), "lpb $0\n\tsub $0,1\n\tadd $1,1\nlpe"),
        ("add $0,1 ; one", add(1, "mul $0,2"), "add $0,1 ; one\nmul $0,2"),
        ("add $0,1\n; next\nadd $0,2\n", add(1, "mul $0,2"), "add $0,1\nmul $0,2\n; next\nadd $0,2\n"),
        ("add $0,1 add $0,2\n", add(1, "mul $0,2"), "add $0,1 mul $0,2 add $0,2\n"),
        ("; 1,2\n", add(0, "add $0,1"), "; 1,2\nadd $0,1\n"),
        ("add $0,1\n  add $0,2\nadd $0,3\n", Edit(Kind.REMOVE, 1), "add $0,1\nadd $0,3\n"),
        ("add $0,1\n  add $0,2 ; why\n", Edit(Kind.REMOVE, 1), "add $0,1\n  ; why\n"),
        ("add $0,1 add $0,2\n", Edit(Kind.REMOVE, 0), "add $0,2\n"),
        (
            "add $1,1 ; x\nlpb $0\n  sub $0,1\nlpe\n",
            Edit(Kind.MOVE, 0, to=2),
            "lpb $0\n  sub $0,1\n  add $1,1 ; x\nlpe\n",
        ),
        ("; #offset 5\n#offset  1 ; x\n", Edit(Kind.OFFSET, 0, to=2), "; #offset 5\n#offset  2 ; x\n"),
        ("; 1,2\n\nadd $0,1\n", Edit(Kind.OFFSET, 0, to=1), "; 1,2\n\n#offset 1\nadd $0,1\n"),
    ],
)
def test_only_the_edited_words_change(text, edit, expected):
    assert patched(parse(text, "a.asm"), (edit,), Limits())[0].text == expected


def test_both_changes_of_a_pair_name_lines_of_the_faulty_program():
    program = parse("; 1,2\nadd $0,1\nadd $0,2\nadd $0,3\n", "a.asm")
    _, changes = patched(program, (Edit(Kind.REMOVE, 0), change(1, "mul $0,3")), Limits())
    assert [(each.line, each.old, each.new) for each in changes] == [(2, "add $0,1", None), (4, "add $0,3", "mul $0,3")]


def test_any_edit_of_any_layout_gives_the_edited_program_and_keeps_the_comments():
    statements = [
        "#offset 1",
        "mov $1,−2",
        "lpb $0",
        "sub $0,1",
        "lpb $2,2",
        "add $$1,$0",
        "lpe",
        "lpe",
        "nop",
        "mul $0,$1",
    ]
    draw = random.Random(1)
    for _ in range(400):
        gaps = [" ", "\n", "\n  ", "\n\n", " ; note\n", "\n; mov $9,9\n\t"]
        spaced = [each.replace(",", draw.choice([",", ",", ", ", ", ; within\n"])) for each in statements]
        glued = [each + draw.choice(gaps + [""] * each[-1].isdigit()) for each in spaced]
        text = "".join(glued).removesuffix(draw.choice(["", "\n"]))
        program = parse(text, "a.asm")
        draft = draft_of(program)
        edits = Candidates(draft, may_change_offset=True).at(
            draw.randint(0, 8), draw.choice([Tier.SIMPLE, Tier.COMMON])
        )
        if not edits:
            continue
        kind = draw.choice(sorted({edit.kind for edit in edits}, key=str))
        edit = draw.choice([edit for edit in edits if edit.kind is kind])
        mended, _ = patched(program, (edit,), Limits())
        assert draft_of(mended) == edited(draft, [edit]), (text, edit)
        assert sorted(re.findall(";.*", mended.text)) == sorted(re.findall(";.*", text)), (text, edit)
