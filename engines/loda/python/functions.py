"""Prints a flow as one Python function.

The source holds integers and names made here, never the user's text. An iteration adds all its own steps to `steps`
when it begins, so that one addition and one test serve for all of them. The locals are:

    cN     cell N                    sN_J    cell N when the iteration of loop J began
    steps  steps since the start     eJ, bJ  `steps` when loop J, and its iteration, began
    limit  where `steps` ends a run  iJ, dJ  its iterations; its induction cell on entry
    room   the most `limit` may be
    base   the position at the start kJ      the journal's length when its iteration began
    m      the far cells             fJ      its counter, unless that is a few fixed cells
    at     the number of the exit    ran, lost, rJ, lJ   the profile's counts
"""

from collections.abc import Sequence

from engines.loda.calls import SLOW_CALL_SECONDS
from engines.loda.flow.nodes import Flow, Loop, Node, own_steps
from engines.loda.flow.values import Opcode, count_uses
from engines.loda.program import TOP
from engines.loda.python.blocks import BlockPrinter, Settings, indented
from engines.loda.python.handover import Induction, Listing
from engines.loda.python.tape import only_rotates

_WORTH_CACHING = 30


def print_loop(flow: Flow, settings: Settings) -> Listing:
    """A function that goes on with a loop from the start of an iteration, and always ends by handing over."""
    printer = _Printer(flow, settings)
    start = ["get = m.get", *(f"c{cell} = get({cell}, 0)" for cell in flow.footprint.cells)]
    start += ["steps = ran = lost = 0", f"f{flow.footprint.root} = counter", *_journal(flow)]
    return printer.function("m, limit, room, base, n, done, counter", start, printer.nodes(flow.body, 0))


def print_program(flow: Flow, settings: Settings) -> Listing:
    """A function from n to the term and its steps, which it also puts into the cache `known`."""
    printer, size, counters = _Printer(flow, settings), own_steps(flow.body), settings.counters
    start = [f"steps = {size}", "if steps > limit: raise Handover", "c0 = n"]
    # The first block assigns its cells itself, unless something looks at them before it ends.
    is_watched = flow.footprint.has_far_cells or "seq" in flow.program.opcodes
    unset = [cell for cell in flow.footprint.cells[1:] if is_watched or cell not in flow.blocks[0].changes]
    start += ["".join(f"c{cell} = " for cell in unset) + "0"] if unset else []
    start += _fresh_far_cells(flow)
    start += [f"ran = {1 << counters.shift(flow.program, TOP):#x}", "lost = 0"] if counters else []
    body = [*printer.nodes(flow.body, size), f"result = (c0, steps{', ran, lost' if counters else ''})"]
    body += [f"if steps > {_WORTH_CACHING}: remember(known, n, result)"]
    if flow.loops and not counters:
        cells = ["*m.values()"] * flow.footprint.has_far_cells + [f"c{cell}" for cell in flow.footprint.cells]
        start += ["began = clock()"]
        body += [f"if clock() - began > {SLOW_CALL_SECONDS}: note_slow(listing.flow.program, [{', '.join(cells)}])"]
    body += ["return result"]
    return printer.function("n, limit, room, base, known=known", start, body)


def print_part(flow: Flow, settings: Settings) -> Listing:
    """A function from all the named cells to a `PartResult`. If it can reach far cells, they all begin as 0."""
    printer, size, loop = _Printer(flow, settings), own_steps(flow.body), flow.body[0]
    cells = "".join(f"c{cell}, " for cell in flow.footprint.cells)
    start = [f"{cells} = cells", f"steps = {size}", "if steps > limit: raise Handover", *_fresh_far_cells(flow)]
    if not isinstance(loop, Loop):
        kept = "0, 0"
    elif loop.is_flat:
        kept = f"steps // {loop.size} - 1, steps - {loop.size}"
    else:
        kept = f"i{loop.lpb.index} - 1, b{loop.lpb.index}"
    return printer.function(
        "cells, n, limit, room", start, [*printer.nodes(flow.body, size), f"return ({cells}), steps, {kept}"]
    )


def _fresh_far_cells(flow: Flow) -> list[str]:
    return ["m = {}", "get = m.get", *_journal(flow)] if flow.footprint.has_far_cells else []


def _journal(flow: Flow) -> list[str]:
    if only_rotates(flow):
        return [f"journal = Tape(m, listing.flow.footprint.cells, region_limits, {flow.footprint.depth})"]
    return ["journal = []", "note = journal.append", "slots = near.slots"] if flow.footprint.has_far_cells else []


def _reads_steps(loop: Loop) -> bool:
    """Whether a stop condition needs `steps` to be up to date in the loop's last block."""
    needed = count_uses([*loop.last.needed(), *loop.rollback.needed()])
    return any(value.opcode in (Opcode.POSITION, Opcode.ITERATION) for value in needed)


class _Printer:
    def __init__(self, flow: Flow, settings: Settings) -> None:
        self._flow = flow
        self._settings = settings
        self._blocks = BlockPrinter(flow, settings)
        self._ahead: dict[int, int] = {}
        self._outside: dict[int, int] = {}
        self._inductions: dict[int, Induction] = {}

    def function(self, parameters: str, start: list[str], body: list[str]) -> Listing:
        lines = [*start, "at = 0", "try:", *indented(body), "except FAILURES:"]
        lines += [" suspended.append((listing, locals()))", " raise"]
        source = "\n".join([f"def run({parameters}, near=near, listing=listing):", *indented(lines)])
        return Listing(self._flow, source, self._ahead, self._outside, self._inductions)

    def nodes(self, nodes: Sequence[Node], ahead: int) -> list[str]:
        """`ahead` is what `steps` has counted in advance when they begin."""
        lines: list[str] = []
        for node in nodes:
            if isinstance(node, Loop):
                lines += self._loop(node, ahead)
                continue
            self._ahead[node.exit.number] = ahead
            checks, _, changes, can_exit = self._blocks.print(node, ahead)
            # A loop marks its first block, as its test of the limit can hand over there too.
            is_marked = not node.exit.number or node.exit.at - 1 in node.exit.loops
            lines += [*([f"at = {node.exit.number}"] if can_exit and not is_marked else []), *checks, *changes]
            ahead -= node.size
        return lines

    def _loop(self, loop: Loop, outside: int) -> list[str]:
        index, size, counters = loop.lpb.index, loop.size, self._settings.counters
        self._outside[index] = outside
        if induction := self._induction(loop):
            self._inductions[index] = induction
        body = [*self.nodes(loop.body[:-1], outside + size), *self._last_block(loop, outside + loop.last.size)]
        mark = [f"at = {loop.first.exit.number}"]
        lines = [f"e{index} = steps", *([] if loop.is_flat else [f"i{index} = 0"])]
        head = self._saves(loop)
        if len(loop.body) == 1:
            lines += mark
        else:
            head += mark
        if induction:
            cell, stride = induction
            values = f"range(d{index}, d{index} + (limit - steps) // {size} * {stride}, {stride})"
            lines += [f"d{index} = c{cell}", f"c{cell} -= {stride}", f"for c{cell} in {values}:", *indented(body)]
            lines += ["else:", f" c{cell} += {stride}", " raise Handover"]
            lines += [f"steps += (int(c{cell} - d{index}) // {stride} + 1) * {size}"]
        elif loop.is_flat and index == self._flow.footprint.root:
            lines += [f"for steps in range({size}, limit + 1, {size}):", *indented([*head, *body])]
            lines += [*head, f"steps += {size}", "raise Handover"]
        else:
            lines += ["while True:", *indented([*head, f"if (steps := steps + {size}) > limit: raise Handover", *body])]
        if loop.is_flat and counters:
            one = 1 << counters.shift(self._flow.program, index)
            lines += [f"ran += (steps - e{index}) // {size} * {one:#x}", f"lost += {one:#x}"]
        return lines

    def _saves(self, loop: Loop) -> list[str]:
        index = loop.lpb.index
        lines = [f"s{cell}_{index} = c{cell}" for cell in loop.saves]
        lines += [f"k{index} = len(journal)"] if loop.has_effects else []
        if not loop.is_flat:
            lines += [f"i{index} += 1", f"b{index} = steps"]
            if counters := self._settings.counters:
                one = 1 << counters.shift(self._flow.program, index)
                lines += [f"r{index} = ran", f"l{index} = lost", f"ran += {one:#x}"]
        return lines

    def _induction(self, loop: Loop) -> Induction | None:
        """In a long loop of one block, a cell that moves by a constant can count the iterations as well."""
        is_long = loop.lpb.index == self._flow.footprint.root or loop.lpb in self._settings.long_loops
        if is_long and len(loop.body) == 1 and isinstance(loop.counter, range) and not _reads_steps(loop):
            for cell, value in loop.last.changes.items():
                base, stride = value.split()
                if base.opcode is Opcode.CELL and base.number == cell:
                    return Induction(cell, stride)
        return None

    def _last_block(self, loop: Loop, ahead: int) -> list[str]:
        index, block = loop.lpb.index, loop.last
        self._ahead[block.exit.number] = ahead
        induction, is_root = self._inductions.get(index), index == self._flow.footprint.root
        assigned = {cell: value for cell, value in block.changes.items() if not induction or cell != induction.cell}
        checks, repeats, changes, can_exit = self._blocks.print(block, ahead, loop.repeats, assigned)
        undo = self._blocks.print(loop.rollback, ahead)
        rollback = [*undo.checks, *undo.changes]
        if loop.has_effects:
            undone = f"journal.undo(k{index})" if self._blocks.has_tape else f"undo(m, journal, k{index})"
            rollback.append(f"if len(journal) > k{index}: {undone}")
        if self._settings.counters and not loop.is_flat:
            rollback.append(f"lost = l{index} + ran - r{index}")
        rollback = ["raise Handover"] if is_root else [*rollback, "break"]
        if len(loop.body) > 1 and (can_exit or is_root or undo.can_exit):
            (checks if can_exit else rollback).insert(0, f"at = {block.exit.number}")
        return [*checks, f"if not {repeats}:", *indented(rollback), *changes]
