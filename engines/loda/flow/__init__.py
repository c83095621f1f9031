"""One intermediate form of a LODA program, and the analyses that its back ends share.

    values     opcodes, and the node of a value graph
    ranges     the least and greatest result of each opcode
    graph      makes the values of one block, in their simplest form
    nodes      blocks, loops and exits
    footprint  the cells that a piece of a program names
    builder    operations to nodes
    counters   the test at the end of a loop
    guards     stop conditions as values
    algebra    a graph with sums and the idioms of mined programs, for runs without errors
    kept       a flow whose ranges hold in the iterations that can be kept
    liveness   the operations that can affect the result
    trips      how many of a loop's iterations are kept, and its test before the body
    dependence what the cells' final values depend on
    reuse      the loops that repeat an earlier term's iterations

`python/`, `native/` and `reading/` are printers of it.
"""
