"""Files as editors name them: by a path, or by a `file:` URI."""

import os
import re

from debugger.core.errors import CommandError
from engines.errors import quoted

_URI = re.compile(r"([a-z][a-z0-9+.-]*):(?://([^/]*))?(/[^?#]*).*", re.IGNORECASE | re.DOTALL)


def local_path(text: str, *, any_scheme: bool = False) -> str:
    """What is no URI is a path already. `any_scheme` is for a remote editor's names for this machine's files."""
    match = _URI.fullmatch(text)
    is_drive = match is not None and len(match[1]) == 1
    if match is None or is_drive or not (any_scheme or match[1].lower() == "file"):
        return text
    # Slow to import, and few editors need it.
    from urllib.request import url2pathname

    host, path = match[2] or "", url2pathname("/" + match[3].lstrip("/"))
    if host.lower() in ("", "localhost"):
        return path
    if os.name == "nt" and match[1].lower() == "file":
        return f"\\\\{host}{path}"
    if any_scheme:
        return path
    raise CommandError(f"{quoted(text)} is a file on another machine", hint="a local one begins with file:///")
