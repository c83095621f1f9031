"""Tells LODA from other text, and finds a program by its A-number."""

from debugger.core.options import Options
from debugger.languages.loda.options import PROGRAMS
from engines.errors import SourceError
from engines.loda.library import Library, search_path
from engines.loda.parser import looks_like_loda
from engines.loda.program import a_number


def recognise(text: str) -> str | None:
    return "loda" if looks_like_loda(text) else None


def find_by_a_number(name: str, options: Options) -> str | None:
    """The file of an A-number; None if `name` is no A-number. Raises `SourceError` if there is no such file."""
    number = a_number(name)
    if number is None:
        return None
    library = Library(search_path(options[PROGRAMS], beside=""))
    if path := library.locate(number):
        return path
    missing = library.not_found(number)
    raise SourceError(missing.message, hint=missing.hint)
