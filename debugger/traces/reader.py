"""Reads a trace. Nothing in it is run as code or used as a path."""

import gzip
import zlib
from collections.abc import Iterator, Mapping
from io import BytesIO
from typing import Any, NamedTuple

import msgspec

from debugger.core.lazy import Lazy
from debugger.core.text import shortened
from debugger.traces import format
from debugger.traces.encoder import BATCH_STEPS
from debugger.traces.language import LanguageTraces
from debugger.traces.writer import MAX_TRACE_BYTES
from engines.errors import SourceError, quoted
from engines.textfile import read_bytes, wide_encoding

_GZIP_MARK = b"\x1f\x8b"
_OPENING = f'{{"format":"{format.FORMAT}",'.encode()
_HEAD_BYTES = 4096


class TraceFile(NamedTuple):
    """`trace.steps` is empty: the steps stay as JSON until they are needed, to spare memory."""

    path: str
    language: str
    trace: format.Trace
    steps: list[msgspec.Raw]
    entry_type: type[Any]

    def decode(self, start: int, stop: int) -> list[format.Entry]:
        """Raises `SourceError`."""
        decoder = msgspec.json.Decoder(self.entry_type)
        steps = []
        try:
            for raw in self.steps[start:stop]:
                steps.append(decoder.decode(raw))
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise damaged(self.path, f"entry {start + len(steps) + 1} of its steps: {error}") from None
        return steps

    def entries(self) -> Iterator[format.Entry]:
        for start in range(0, len(self.steps), BATCH_STEPS):
            yield from self.decode(start, start + BATCH_STEPS)


def damaged(path: str, detail: object) -> SourceError:
    return SourceError(f"{path} is a damaged trace: {shortened(str(detail), 200)}")


def _truncated(path: str) -> SourceError:
    return SourceError(f"{path} is truncated: it ends before its JSON does", hint="copy or record it again")


def _foreign(path: str, what: str) -> SourceError:
    return SourceError(f"{path} is not an ldbg trace: {what}", hint="traces are made by 'ldbg record'")


def _json_bytes(path: str, data: bytes) -> bytes:
    if data.startswith(_GZIP_MARK):
        try:
            with gzip.GzipFile(fileobj=BytesIO(data)) as packed:
                pieces, size = [], 0
                while piece := packed.read(1 << 24):
                    pieces.append(piece)
                    if (size := size + len(piece)) > 2 * MAX_TRACE_BYTES:
                        raise SourceError(f"{path} unpacks to far more than the limit of {MAX_TRACE_BYTES // 10**9} GB")
        except EOFError:
            raise _truncated(path) from None
        except (OSError, zlib.error) as error:
            raise damaged(path, error) from None
        data = b"".join(pieces)
    if encoding := wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    return data.removeprefix(b"\xef\xbb\xbf")


def _members(path: str, data: bytes) -> dict[str, msgspec.Raw]:
    data = _json_bytes(path, data)
    if not data or data.isspace():
        raise SourceError(f"{path} is empty, so it is truncated or no trace")
    try:
        return msgspec.json.decode(data, type=dict[str, msgspec.Raw])
    except msgspec.ValidationError:
        raise _foreign(path, "it is not a JSON object") from None
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        if "truncated" in str(error):
            raise _truncated(path) from None
        if format.FORMAT.encode() in data:
            raise damaged(path, error) from None
        raise _foreign(path, "it is not valid JSON") from None


def is_trace(path: str) -> bool:
    """Whether a regular file holds a trace, of any version. One cut short counts if it starts as ldbg wrote it."""
    try:
        head = read_bytes(path, _HEAD_BYTES)
        if head.startswith(_GZIP_MARK):
            head = zlib.decompressobj(wbits=31).decompress(head, _HEAD_BYTES)
        if head.startswith(_OPENING):
            return True
        # Another tool may have saved it with its keys in any order, so JSON is read whole. An archive is not.
        if not head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n").startswith("{"):
            return False
        members = _members(path, read_bytes(path, 2 * MAX_TRACE_BYTES))
        return bytes(members.get("format", b"")) == msgspec.json.encode(format.FORMAT)
    except (SourceError, zlib.error):
        return False


def read_trace_file(path: str, languages: Mapping[str, Lazy[LanguageTraces]], data: bytes | None = None) -> TraceFile:
    """Raises `SourceError`, which says whether the file is truncated, foreign, newer or damaged."""
    members = _members(path, read_bytes(path) if data is None else data)
    try:
        name, version, language = (
            msgspec.json.decode(members.get(key, b"null")) for key in ("format", "version", "language")
        )
        if name != format.FORMAT:
            raise _foreign(path, f'it has no "format": "{format.FORMAT}"')
        if isinstance(version, int) and version > format.VERSION:
            raise SourceError(
                f"{path} is a trace of version {version}, newer than the version {format.VERSION} that this ldbg reads",
                hint="upgrade ldbg",
            )
        if not isinstance(language, str) or language not in languages:
            raise SourceError(f"{path} is a trace of a language that this ldbg lacks: {quoted(str(language))}")
        if "steps" not in members:
            raise damaged(path, "it has no steps")
        types = languages[language].get()
        steps = msgspec.json.decode(members["steps"], type=list[msgspec.Raw])
        # Not strict, as some tools write a large integer as 1e+18.
        trace = msgspec.json.decode(msgspec.json.encode(members | {"steps": []}), type=types.document, strict=False)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise damaged(path, error) from None
    return TraceFile(path, language, trace, steps, types.entry)
