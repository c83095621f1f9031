"""The one reader of text: programs, b-files, command files and input, however they were saved."""

import codecs
import os
import re
import unicodedata
from collections.abc import Callable

from engines.errors import SourceError, quoted
from engines.limits import MAX_SOURCE_BYTES

Notify = Callable[[str], None]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "a Word, OpenDocument or zip file", "save it as plain text"),
    (b"\xd0\xcf\x11\xe0", "a Word or other Office file", "save it as plain text"),
    (b"{\\rtf", "a Rich Text (RTF) file", "save it as plain text"),
    (b"%PDF-", "a PDF file", "copy its text into a plain file"),
    (b"\x1f\x8b", "a gzip archive", "unpack it first"),
    (b"\x89PNG", "a PNG image", ""),
    (b"\xff\xd8\xff", "a JPEG image", ""),
    (b"\x7fELF", "a binary executable", ""),
)
_SNIFFED_BYTES = 4096
_WEB_PAGE = r"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype|html|head|body|meta|!--)"


def read_text(path: str, encoding: str | None = None, notify: Notify | None = None) -> str:
    """A file's text with `\\n` line ends and composed accents. Raises `SourceError`."""
    return decode_text(read_bytes(path, MAX_SOURCE_BYTES + 1), path, encoding, notify)


def file_name(path: str) -> str:
    """The last part of a path, as text that can be stored, whatever bytes it has."""
    return os.path.basename(path).encode(errors="replace").decode()


def normalised(text: str) -> str:
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def refuse_web_page(text: str, path: str, wanted: str) -> None:
    if "<" in text and re.match(_WEB_PAGE, text):
        raise SourceError(f"{path} is a saved web page, not {wanted}", hint="download the raw file")


def read_bytes(path: str, most: int = -1) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(most)
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: str, error: OSError) -> SourceError:
    if os.path.isdir(path):
        return SourceError(f"{path} is a folder, not a file", hint="name a file in it")
    if isinstance(error, FileNotFoundError):
        return SourceError(f"{path}: no such file")
    return SourceError(f"cannot read {path}: {error.strerror}")


def decode_text(data: bytes, name: str, encoding: str | None = None, notify: Notify | None = None) -> str:
    if len(data) > MAX_SOURCE_BYTES:
        raise SourceError(f"{name} passes the source file limit of {MAX_SOURCE_BYTES // 10**6} MB")
    for magic, what, hint in _NOT_TEXT:
        if data.startswith(magic):
            raise SourceError(f"{name} is {what}, not text", hint=hint)
    decoder = TextDecoder(name, encoding, notify)
    text = decoder.decode(data, final=True)
    if "\0" in text:
        raise SourceError(f"{name} is a binary file, not text", hint="if it is text, name its --encoding")
    return text.removesuffix("\x1a")


def check_encoding(encoding: str) -> None:
    try:
        b"a".decode(encoding, "ignore")
    except (LookupError, UnicodeError):
        raise SourceError(f"unknown text encoding {quoted(encoding)}", hint="try utf-8 or cp1252") from None


def wide_encoding(head: bytes) -> str | None:
    """The UTF-16 or UTF-32 encoding that a file starting so is in, if any."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a byte-order mark, wide encodings of mostly Latin text show by where their zero bytes fall.
    head = head[:_SNIFFED_BYTES]
    if len(head) >= 4:
        zero = tuple(head[lane::4].count(0) > 0.6 * len(head[lane::4]) for lane in range(4))
        wide: dict[tuple[bool, ...], str] = {
            (False, True, True, True): "utf-32-le",
            (True, True, True, False): "utf-32-be",
            (False, True, False, True): "utf-16-le",
            (True, False, True, False): "utf-16-be",
        }
        return wide.get(zero)
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """A legacy file has valid sequences only by chance; a UTF-8 file has invalid ones only by accident."""
    text = data.decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * text.count("\ufffd")


class TextDecoder:
    """Decodes a file that arrives in pieces, to the same text as if it came whole."""

    def __init__(self, name: str, encoding: str | None = None, notify: Notify | None = None) -> None:
        if encoding:
            check_encoding(encoding)
        self._name = name
        self._encoding = encoding or None
        self._may_fall_back = False
        self._notify = notify
        self._decoder: codecs.IncrementalDecoder | None = None
        self._at_start = True
        self._after_carriage_return = False
        self._head = b""
        """What may be the start of a byte-order mark."""
        self._held = ""

    def decode(self, data: bytes, *, final: bool, more_is_ready: bool = False) -> str:
        """`more_is_ready` lets it hold back a last letter whose accent may start the next piece."""
        text = self._held + self._characters(data, final)
        self._held = ""
        if text and self._at_start:
            text, self._at_start = text.removeprefix("\ufeff"), False
        if text and self._after_carriage_return:
            text, self._after_carriage_return = text.removeprefix("\n"), False
        if more_is_ready and not final and (last := re.search(r"[^\r\n]{1,8}\Z", text[-8:])):
            text, self._held = text[: -len(last[0])], last[0]
            while text and unicodedata.combining(self._held[0]) and len(self._held) < 64:
                text, self._held = text[:-1], text[-1] + self._held
        if text:
            self._after_carriage_return = text.endswith("\r") and not self._held
        return normalised(text)

    def _characters(self, data: bytes, final: bool) -> str:
        if self._decoder is None:
            data, self._head = self._head + data, b""
            if not final and any(len(data) < len(mark) and mark.startswith(data) for mark, _ in _MARKS):
                self._head = data
                return ""
            if self._encoding is None:
                self._encoding = wide_encoding(data) or "utf-8"
                self._may_fall_back = self._encoding == "utf-8" and not data.startswith(codecs.BOM_UTF8)
            self._decoder = codecs.getincrementaldecoder(self._encoding)()
        try:
            return self._decoder.decode(data, final)
        except UnicodeDecodeError as error:
            if self._may_fall_back and not _is_mostly_utf8(error.object):
                return self._fall_back(error.object)
            line = error.object.count(b"\n", 0, error.start) + 1
            raise SourceError(
                f"{self._name} is not valid {self._encoding}, near line {line}",
                hint="name its encoding with --encoding",
            ) from None
        except UnicodeError:
            raise SourceError(f"{self._name} is not valid {self._encoding}") from None

    def _fall_back(self, data: bytes) -> str:
        if self._notify and b"\0" not in data:
            self._notify(f"{self._name} is not UTF-8, so it was read as Windows-1252; name another with --encoding")
        self._decoder = codecs.getincrementaldecoder("cp1252")("replace")
        return self._decoder.decode(data)
