"""Prints a LODA program as short, plain Python that defines `a(n)`: its reading.

Wherever the program gives a term, its reading gives the same one. Where the program fails, the reading may not.

    lowering     flow to outline: the form of each loop
    bindings     what each cell holds on the way, and when it is assigned
    counting     the index of a `for` loop
    outline      segments of simultaneous assignments, and dropping what is not needed
    scheduling   a segment as statements in order
    expressions  values as text
    statements   an outline as lines
    function     one program's lines, and the operations behind them
    helpers      the functions that a reading may end with
    decoder      a whole file, with the called programs
    text         the result
"""

from engines.loda.reading.decoder import Decoder, decode
from engines.loda.reading.outline import Form
from engines.loda.reading.text import Kind, Line, Reading

__all__ = ["Decoder", "Form", "Kind", "Line", "Reading", "decode"]
