"""The test at the end of a loop, as a value."""

from engines.loda.flow.graph import Graph
from engines.loda.flow.values import Opcode, Value


def counter_fell(graph: Graph, old: list[Value], new: list[Value], *, strict: bool = False) -> Value:
    """Whether a loop repeats, given its counter's cells when the iteration began and when it ended."""
    zero = graph.constant(0)

    def both(a: Value, b: Value) -> Value:
        return graph.apply(Opcode.AND, a, b)

    (old_base, old_shift), (new_base, new_shift) = old[0].split(), new[0].split()
    if len(old) == 1 and old_base is new_base:
        return graph.apply(Opcode.GEQ, new_base, graph.constant(-new_shift)) if new_shift < old_shift else zero
    if len(old) == 1 and new[0].opcode is Opcode.SUB and new[0].inputs[0] is old[0]:
        taken = new[0].inputs[1]
        return both(graph.apply(Opcode.LSS, zero, taken), graph.apply(Opcode.LEQ, taken, old[0]))
    fell = graph.apply(Opcode.LSS, new[0], old[0])
    if len(old) > 1:
        later = counter_fell(graph, old[1:], new[1:])
        fell = graph.apply(Opcode.OR, fell, both(graph.apply(Opcode.EQU, new[0], old[0]), later))
    for value in new if strict else new[:1]:
        fell = both(graph.apply(Opcode.GEQ, value, zero), fell)
    return fell
