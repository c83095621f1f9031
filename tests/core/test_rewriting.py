import codecs
import os
import random

import pytest

from debugger.core.errors import CommandError
from debugger.core.rewriting import rewrite, undo
from engines.textfile import read_text


def changed(tmp_path, data, old, new, encoding=None):
    path = tmp_path / "file.txt"
    path.write_bytes(data)
    text = read_text(str(path), encoding)
    assert old in text
    rewrite(str(path), text, text.replace(old, new), encoding)
    return path.read_bytes()


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_the_encoding_and_its_mark_are_kept(tmp_path, codec, mark):
    text = mark + "; café\r\nadd $0,1\r\n"
    assert changed(tmp_path, text.encode(codec), "add", "sub") == text.replace("add", "sub").encode(codec)


@pytest.mark.parametrize(
    ("data", "old", "new", "expected"),
    [
        (b"a\r\nb\nc\rd", "b\nc", "x\ny", b"a\r\nx\ny\rd"),
        (b"a\nb\r\nc\r\n", "b\n", "b\nnew\n", b"a\nb\r\nnew\r\nc\r\n"),
        (b"a\r\nb", "b", "b\nc", b"a\r\nb\r\nc"),
        (b"a\r\nb\nc\r", "b\n", "", b"a\r\nc\r"),
        (b"a\r\nb\r\n\x1a", "b\n", "b\nc\n", b"a\r\nb\r\nc\r\n\x1a"),
        (b"add ; \xe9\x81\n", "add", "sub \u20ac", b"sub \x80 ; \xe9\x81\n"),
        ("e\u0301 one e\u0301 one e\u0301".encode(), "one", "two", "e\u0301 two e\u0301 two e\u0301".encode()),
        ("\u1112\u1161\u11ab a \u212b".encode(), "a", "b", "\u1112\u1161\u11ab b \u212b".encode()),
        ("e\u0301\r\nb\nc\n".encode(), "é\nb\nc\n", "b\nc\né\n", "b\nc\ne\u0301\r\n".encode()),
        (b"", "", "a\n", b"a\n"),
    ],
)
def test_every_byte_outside_the_change_is_kept(tmp_path, data, old, new, expected):
    assert changed(tmp_path, data, old, new) == expected


def test_a_named_encoding_is_used(tmp_path):
    assert changed(tmp_path, "да нет".encode("koi8-r"), "нет", "так", "koi8-r") == "да так".encode("koi8-r")
    assert changed(tmp_path, b"a b", "b", "c", "utf-8-sig") == b"a c"
    assert changed(tmp_path, codecs.BOM_UTF8 + b"a b", "a", "c", "utf-8-sig") == codecs.BOM_UTF8 + b"c b"


def test_random_changes_read_back_and_undo(tmp_path):
    path, draw = tmp_path / "file.txt", random.Random(1)
    for _ in range(100):
        data = "".join(draw.choices(["a", "b ", "e\u0301", "é", "\n", "\r\n"], k=draw.randrange(20))).encode()
        path.write_bytes(data)
        text = read_text(str(path))
        start, stop = sorted(draw.randint(0, len(text)) for _ in range(2))
        new = text[:start] + "".join(draw.choices("xé\n", k=draw.randrange(4))) + text[stop:]
        change = rewrite(str(path), text, new)
        assert read_text(str(path)) == new
        undone = undo(change)
        assert path.read_bytes() == data
        undo(undone)
        assert read_text(str(path)) == new


def test_a_file_that_changed_meanwhile_is_left_alone(tmp_path):
    path = tmp_path / "file.txt"
    path.write_bytes(b"one\n")
    change = rewrite(str(path), "one\n", "two\n")
    path.write_bytes(b"three\n")
    with pytest.raises(CommandError, match="has changed"):
        rewrite(str(path), "two\n", "four\n")
    with pytest.raises(CommandError, match="has changed"):
        undo(change)
    assert path.read_bytes() == b"three\n"


def test_what_cannot_be_written_is_refused(tmp_path):
    with pytest.raises(CommandError, match="cp1252, which has no 'λ'"):
        changed(tmp_path, b"caf\xe9 x", "x", "λ")
    path = tmp_path / "file.txt"
    path.chmod(0o444)
    with pytest.raises(CommandError, match="read-only"):
        rewrite(str(path), "café x", "café y")
    with pytest.raises(CommandError, match="no such file"):
        rewrite(str(tmp_path / "gone"), "", "a")
    with pytest.raises(CommandError, match="not a regular file"):
        rewrite(str(tmp_path), "", "a")
    assert path.read_bytes() == b"caf\xe9 x"
    assert os.listdir(tmp_path) == ["file.txt"]
