"""One intermediate form of a LODA program, and the analyses that its back ends share.

    values     opcodes, and the node of a value graph
    ranges     the least and greatest result of each opcode
    graph      makes the values of one block, in their simplest form
    nodes      blocks, loops and exits
    footprint  the cells that a piece of a program names
    builder    operations to nodes
    guards     stop conditions as values

`python/`, `native/` and `reading/` are printers of it.
"""
