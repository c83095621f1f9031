"""Files as people save them, files that are something else, and text that must stay text."""

import os
import random
import unicodedata
from contextlib import suppress

import pytest

from debugger.core.errors import CommandError
from debugger.core.expressions import parse_expression
from debugger.languages.loda.terms import parse_b_file
from engines.errors import SourceError
from engines.limits import Limits
from engines.loda.parser import parse
from engines.textfile import TextDecoder, decode_text
from tests.support.programs import DATA, SAMPLES

ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
SAVED = {
    **{name: lambda text, name=name: text.encode(name) for name in ENCODINGS},
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
}
TYPED = {
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "upper case": lambda text: text.upper().encode(),
}
every_way = pytest.mark.parametrize("save", (SAVED | TYPED).values(), ids=list(SAVED | TYPED))


@every_way
def test_programs_b_files_and_command_files(ldbg, write, save):
    program = write("p.asm", save("; Café: 0,3,6,...\n#offset 0\nmul $0, 3 ; é\n"))
    assert ldbg("run", program, "-t", 3) == (0, "0,3,6\n", "")
    assert ldbg("check", program, "--against", write("b.txt", save("# é\n5 15\n6 18\n"))).status == 0
    assert ldbg("run", write("p.wordy", save("outnum literal 4 ; é\noutchar 33\n"))).out == "4!"
    # Lengths 4, 2, 2, where the accents are no letters of their own.
    assert ldbg("decode", write("p.txt", save("Éléa à\u0302b\nça.\n"))).out == "ADD\n"
    script = write("script", save("break op mul if $0 > 0\ngoto end\nprint $0 + step\ninfo memory\n"))
    assert ldbg(program, "--n", 5, "--batch", "-x", script).printed == [16]


@pytest.mark.parametrize("save", SAVED.values(), ids=list(SAVED))
def test_input(ldbg, process, write, save):
    text = "día uno\n한글 two\n"
    assert ldbg("run", SAMPLES / "cat.wordy", "--input", write("in", save(text))) == (0, text, "")


def test_input_gives_the_same_text_wherever_it_is_cut():
    data = unicodedata.normalize("NFD", "añejo\r\n한글\rü\r\n" * 3).encode("utf-16")
    for cut in range(1, len(data)):
        decoder = TextDecoder("in")
        text = decoder.decode(data[:cut], final=False, more_is_ready=True) + decoder.decode(data[cut:], final=True)
        assert text == "añejo\n한글\nü\n" * 3, cut


def test_the_locale_changes_nothing(process):
    env = {**os.environ, "LANG": "C", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert process("run", SAMPLES / "cat.txt", stdin="né ✓".encode(), env=env) == (0, "né ✓", "")
    assert "$1: 0 → 1" in process(SAMPLES / "first_digit.asm", "--batch", "-ex", "step", env=env).out


def test_a_legacy_code_page_is_read_with_a_notice(ldbg, write):
    # As Windows-1252 the lengths are 4, 2, 2. In code page 437 the same byte is no letter: 2, 2, 2.
    path = write("p.txt", "ÉtÉs on va.".encode("cp1252"))
    result = ldbg("decode", path)
    assert (result.out, "Windows-1252" in result.err, "--encoding" in result.err) == ("ADD\n", True, True)
    assert "Windows-1252" in ldbg("decode", write("q.txt", "CAFÉ” is très bien.".encode("cp1252"))).err
    assert ldbg("decode", path, "--encoding", "cp437") == (0, "RAND\n", "")


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("p.asm", b"\x00\x01\x02\xfe" * 9, "a binary file"),
        ("p.txt", b"PK\x03\x04word/document.xml", "a Word"),
        ("p.doc", b"\xd0\xcf\x11\xe0\xa1\xb1", "a Word"),
        ("p.txt", b"{\\rtf1 Hello.}", "Rich Text"),
        ("p.asm", b"\n<!DOCTYPE html>\n<html>mov $0,1</html>", "a saved web page"),
        ("p.txt", "été. ".encode() + b"\xe9.", "--encoding"),
    ],
    ids=range(6),
)
def test_what_is_no_program_is_named(ldbg, write, name, content, words):
    result = ldbg("run", write(name, content))
    assert (result.status, words in result.err) == (2, True)


def test_a_folder_and_a_file_that_is_too_large(ldbg, tmp_path):
    assert "is a folder" in ldbg("run", tmp_path).err
    with (tmp_path / "p.asm").open("wb") as file:
        file.truncate(100_000_000)
    assert "limit of 32 MB" in ldbg("run", tmp_path / "p.asm").err


def test_escape_codes_in_messages_are_shown_as_text(ldbg, batch, write):
    name = "p[b].asm" if os.name == "nt" else "p\x1b[31m.asm"
    results = [
        ldbg("run", write(name, "mvo $0,1 ; \x1b[2J \x9b")),
        batch(write("p.wordy", "OUTCHAR 27"), "c; info output"),
    ]
    assert ["\x1b" in each.out + each.err for each in results] == [False, False]
    assert ("␛[2J" in results[0].err, "␛" in results[1].out) == (True, True)


def mutations(text, pieces, count):
    rng = random.Random(7)
    for _ in range(count):
        changed = text
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(changed) + 1)
            changed = changed[:at] + rng.choice(pieces) + changed[at + rng.choice([0, 0, 1, 5]) :]
        yield changed


PIECES = [
    *"$,;#-+()\n \t0٣²é\u2212\x85*!=",
    "",
    "$$",
    "lpb",
    "lpe",
    "9" * 5000,
    "#offset",
    "```",
    "not",
    "**",
    "1_",
]


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (
            lambda text: parse(text, "p.asm").terms,
            "; A1: x: 1,2,...\n; 3,4\n#offset 1\nlpb $0,2\n seq $$1,-5\nlpe\n",
        ),
        (lambda text: parse_b_file(text, "b.txt", Limits()), "# b\n0 1\n1 -22\n"),
        (lambda text: parse_expression(text, Limits()), "not ($$1 + 2) * -3 <= step < 4 or n"),
    ],
    ids=["loda", "b-file", "expression"],
)
def test_a_parser_raises_only_its_own_error(read, text):
    accepted = 0
    for changed in mutations(text, PIECES, 3000):
        with suppress(SourceError, CommandError):
            read(changed)
            accepted += 1
    assert 100 < accepted < 2900


def test_any_bytes_are_text_or_are_refused():
    rng, accepted = random.Random(3), 0
    for _ in range(2000):
        data = rng.choice([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"\0\0\xfe\xff"]) + bytes(
            rng.choices(b"\0a\r\xd8\xc3\xa9\x81", k=rng.randrange(9))
        )
        with suppress(SourceError):
            decode_text(data, "f").encode()
            accepted += 1
    assert 100 < accepted < 1900


@pytest.mark.parametrize("name", ["trace-v1-loda.json", "trace-v1-wordy.json"])
def test_a_mangled_trace_opens_or_is_refused(batch, write, name):
    text = (DATA / name).read_text(encoding="utf-8")
    head, steps = text.split('"steps":[')
    pieces = [*'"{}[],:-0179e\\', "null", "", "99999999999999999999", "\\ud800", "\\n"]
    cases = [
        *mutations(text, pieces, 100),
        *(each + '"steps":[' + steps for each in mutations(head, pieces, 200)),
    ]
    assert {batch(write("t.json", case.encode()), "step 50; why $1", "--max-steps", 5000).status for case in cases} == {
        0,
        1,
        2,
    }


def test_any_command_line_works_or_is_refused(batch, cube):
    statuses = set()
    for command in (
        "break 4 if $0",
        "ignore 1 2",
        "set $1 = 2",
        "why $1 depth 2",
        "goto 3",
        "restart 5",
        "frame 0",
        "history $0 log",
    ):
        for changed in mutations(command, [piece for piece in PIECES if piece != ";"], 40):
            statuses.add(batch(cube, f"b 3; {changed}; step", "--max-steps", 5000).status)
    assert statuses == {0, 2}
