"""Prints a LODA program as short, plain Python that defines `a(n)`: its reading.

Wherever the program gives a term, its reading gives the same one. Where the program fails, the reading may not.

    lowering     flow to outline: the form of each loop
    bindings     what each cell holds on the way, and when it is assigned
    counting     the index of a `for` loop
    outline      segments of simultaneous assignments, and dropping what is not needed
    naming       which values of a segment get a name
    scheduling   a segment as statements in order
    expressions  values as text
    terms        the algebra of printed terms
    statements   an outline as lines
    layout       neighbouring assignments as one, and long lines as several
    function     one program's lines, and the operations behind them
    helpers      the functions that a reading may end with
    decoder      a whole file, with the called programs
    text         the result
"""

from engines.loda.reading.decoder import Decoder, decode
from engines.loda.reading.outline import Form
from engines.loda.reading.text import Kind, Line, Reading

__all__ = ["Decoder", "Form", "Kind", "Line", "Reading", "decode"]
