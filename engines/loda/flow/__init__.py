"""One intermediate form of a LODA program, and the analyses that its back ends share.

    values     opcodes, and the node of a value graph
    ranges     the least and greatest result of each opcode
    graph      makes the values of one block, in their simplest form
    nodes      blocks, loops and exits
    footprint  the cells that a piece of a program names
    builder    operations to nodes
    guards     stop conditions as values
    liveness   the cells and values that can affect the result
    trips      how often a loop runs
    dependence what the cells' final values depend on
    reuse      the loops that repeat an earlier term's iterations

`python/`, `native/` and `reading/` are printers of it.
"""
