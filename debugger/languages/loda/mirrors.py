"""The addresses that `ldbg fetch` downloads from."""

import os
import re
from typing import NamedTuple

from engines.errors import SourceError

_ADDRESS = re.compile(r"https?://[^\s/@?#]+(/[^\s?#]*)?", re.IGNORECASE)


class Host(NamedTuple):
    variable: str
    """The environment variable that names a mirror."""
    default: str

    def url(self) -> str:
        """Without a last slash. Raises `SourceError`."""
        url = os.environ.get(self.variable, "").strip() or self.default
        if not _ADDRESS.fullmatch(url):
            hint = f"write it like {self.default}, with no password or query"
            raise SourceError(f"{self.variable} is not a plain http or https address", hint=hint)
        return url.rstrip("/")


PROGRAMS = Host("LDBG_PROGRAMS_URL", "https://raw.githubusercontent.com/loda-lang/loda-programs/main")
OEIS = Host("LDBG_OEIS_URL", "https://www.oeis.org")
