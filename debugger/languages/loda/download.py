"""One file over HTTP, whole or not at all. This is the only module of ldbg that touches the network."""

import http.client
import ssl
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from email.utils import parsedate_to_datetime
from time import monotonic, sleep, time
from typing import Any, NamedTuple

from debugger.core.text import counted, shortened
from engines.errors import SourceError

_PAUSES = (0.5, 1.5)
"""The seconds before the second and the third try, unless the server asks for more."""
_LONGEST_PAUSE = 30
_TIMEOUTS_PER_FILE = 20
"""A whole file may take this many time-outs, so that a trickle ends too."""
_PASSING_STATUSES = frozenset({408, 429, 500, 502, 503, 504})
_CHUNK_BYTES = 65_536


class NotFoundError(SourceError):
    """The server has no such file."""


class ServerError(SourceError):
    """The server cannot be reached or keeps refusing, so that asking it for other files is no use."""


class _PassingError(Exception):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, pause: float = 0, *, is_refusal: bool = False) -> None:
        self.cause, self.pause, self.is_refusal = cause, pause, is_refusal


class _SafeRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, request: urllib.request.Request, *answer: Any) -> urllib.request.Request | None:
        """Never from https to http, nor to another protocol."""
        is_safe = answer[-1].lower().startswith(("https:", f"{request.type}:"))
        return super().redirect_request(request, *answer) if is_safe else None


class Downloader(NamedTuple):
    user_agent: str
    timeout: float
    """The seconds that the server may stay silent."""
    notify: Callable[[str], None]
    """Told of each pause before another try."""

    def get(self, url: str, most_bytes: int, on_bytes: Callable[[int], None]) -> bytes:
        """Raises `SourceError`. `on_bytes` gets the number that have arrived."""
        pauses = list(_PAUSES)
        while True:
            try:
                return self._try(url, most_bytes, on_bytes)
            except _PassingError as error:
                if error.pause > _LONGEST_PAUSE:
                    hint = f"it asks for a pause of {counted(round(error.pause), 'second')}, so try again then"
                    raise ServerError(f"{url}: {error.cause}", hint=hint) from None
                if not pauses:
                    kind = ServerError if error.is_refusal else SourceError
                    raise kind(f"{url}: {error.cause}, in {len(_PAUSES) + 1} tries", hint="try again later") from None
                pause = max(pauses.pop(0), error.pause)
                self.notify(f"{url}: {error.cause}; trying again in {round(pause, 1):g} s")
                sleep(pause)

    def _try(self, url: str, most_bytes: int, on_bytes: Callable[[int], None]) -> bytes:
        deadline = monotonic() + _TIMEOUTS_PER_FILE * self.timeout
        try:
            request = urllib.request.Request(url, headers={"User-Agent": self.user_agent})
            with urllib.request.build_opener(_SafeRedirects).open(request, timeout=self.timeout) as response:
                return _body(response, url, most_bytes, deadline, on_bytes)
        except urllib.error.HTTPError as error:
            with error:
                raise _status_error(url, error) from None
        except urllib.error.URLError as error:
            raise self._connection_error(url, error.reason) from None
        except (OSError, http.client.HTTPException, ValueError) as error:
            raise self._connection_error(url, error) from None

    def _connection_error(self, url: str, cause: object) -> Exception:
        if isinstance(cause, TimeoutError):
            message = f"{url}: timed out, as the server was silent for {self.timeout:g} s"
            return ServerError(message, hint="--timeout waits longer")
        if isinstance(
            cause, ConnectionResetError | ConnectionAbortedError | ssl.SSLEOFError | http.client.IncompleteRead
        ):
            return _PassingError("the connection was cut")
        if isinstance(cause, http.client.HTTPException) and not isinstance(cause, http.client.InvalidURL):
            return ServerError(f"{url}: the answer is not valid HTTP")
        reason = shortened(str(getattr(cause, "strerror", None) or cause), 200)
        return ServerError(f"{url}: cannot connect: {reason}", hint="check the network, and https_proxy or http_proxy")


def _body(
    response: http.client.HTTPResponse, url: str, most_bytes: int, deadline: float, on_bytes: Callable[[int], None]
) -> bytes:
    if response.status != 200:
        raise SourceError(f"{url}: the server answered {_status_text(response.status)}, and not with the whole file")
    promised, data = response.length, bytearray()
    while max(promised or 0, len(data)) <= most_bytes:
        if not (chunk := response.read1(_CHUNK_BYTES)):
            break
        data += chunk
        on_bytes(len(data))
        if monotonic() > deadline:
            raise ServerError(f"{url}: timed out, as the file arrives too slowly", hint="--timeout waits longer")
    else:
        raise SourceError(f"{url} passes the size limit of {most_bytes // 10**6} MB")
    # With neither a length nor chunks, a last line without its end is the only sign of a cut.
    is_whole = len(data) == promised if promised is not None else response.chunked or data.endswith(b"\n")
    if not is_whole:
        raise _PassingError(f"the connection was cut after {counted(len(data), 'byte')}")
    return bytes(data)


def _status_text(status: int) -> str:
    return f"{status} {http.client.responses.get(status, '')}".strip()


def _status_error(url: str, error: urllib.error.HTTPError) -> Exception:
    cause = f"the server answered {_status_text(error.code)}"
    if error.code in (404, 410):
        return NotFoundError(f"{url}: {cause}")
    if error.code in _PASSING_STATUSES:
        return _PassingError(cause, _asked_pause(error.headers.get("Retry-After", "")), is_refusal=error.code == 429)
    if 300 <= error.code < 400:
        return SourceError(f"{url}: {cause}, a redirection that is endless or leads to an unsafe address")
    return SourceError(f"{url}: {cause}")


def _asked_pause(retry_after: str) -> float:
    """The header holds seconds or a date."""
    with suppress(ValueError, OverflowError):
        return float(int(retry_after))
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(retry_after).timestamp() - time()
    return 0
