"""The protocol's framing: headers, a blank line, and as many bytes of JSON as `Content-Length` says."""

import errno
import json
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

Json = dict[str, Any]

_LENGTH = re.compile(rb"content-length:[ \t]*([0-9]{1,8})\s*\Z", re.IGNORECASE)
_MAX_LINE_BYTES = 1 << 20


def read_frames(stream: BinaryIO) -> Iterator[bytes]:
    """Each message's body; an empty one for headers that give no length.

    The length may stand anywhere in its line, so that stray bytes before it cost no later message.
    """
    length, has_headers = None, False
    while line := stream.readline(_MAX_LINE_BYTES):
        if match := _LENGTH.search(line):
            length = int(match[1])
        if line.strip():
            has_headers = True
        elif has_headers:
            yield stream.read(length or 0)
            length, has_headers = None, False


def write_frame(stream: BinaryIO, message: Json) -> None:
    body = json.dumps(message).encode()
    try:
        stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        stream.flush()
    except OSError as error:
        # Windows reports a pipe with no reader as an invalid argument.
        if error.errno == errno.EINVAL:
            raise BrokenPipeError from error
        raise
