"""How usual a program looks, by counts of what public programs do.

A program is read as a series of small choices: which opcode follows which, whether it keeps the target, what its
source is, whether its result is ever read. `style.json` counts each outcome in each context, and
`python -m benchmarks.style_counts` writes it. Costs are negative natural logarithms of probabilities, so they add up.
"""

import json
import os
from collections.abc import Iterator
from functools import cache
from math import log

from debugger.languages.loda.fix.code import Draft, Instruction, Liveness, written_cells
from engines.loda.program import CONSTANT, DIRECT, INDIRECT

Choice = tuple[tuple[str, ...], str]
"""Contexts from the widest to the narrowest, and the outcome."""

COUNTS_PATH = os.path.join(os.path.dirname(__file__), "style.json")
CALLEES = "callee"
"""The context whose outcomes are the A-numbers that are called most."""
_SMALL_CONSTANTS = range(-3, 13)
_UNSEEN = 0.01
_SMOOTHING = 20
"""A context counts as much as the next wider one when it was seen this often."""
_ONE_OF_THE_CELLS = log(4)
_START = Instruction("start", DIRECT, 0, CONSTANT, 0)


@cache
def counts() -> dict[str, dict[str, int]]:
    with open(COUNTS_PATH, encoding="utf-8") as file:
        table: dict[str, dict[str, int]] = json.load(file)
    return table


@cache
def choice_cost(contexts: tuple[str, ...], outcome: str) -> float:
    probability = _UNSEEN
    for context in contexts:
        seen = counts().get(context, {})
        probability = (seen.get(outcome, 0) + _SMOOTHING * probability) / (sum(seen.values()) + _SMOOTHING)
    return -log(probability)


def form_cost(name: str, source: str) -> float:
    """Of an opcode with a class of source, wherever it stands."""
    return choice_cost(("opcode",), name) + choice_cost((f"source {name}",), source)


def source_class(each: Instruction) -> str:
    if each.source_kind == CONSTANT:
        return str(each.source) if -100 < each.source < 100 and int(each.source) in _SMALL_CONSTANTS else "large"
    return "$$" if each.source_kind == INDIRECT else "self" if each.source == each.target else "$"


def style_cost(draft: Draft) -> float:
    cost = sum(choice_cost(*choice) for choice in choices(draft))
    for previous, each in zip((_START, *draft.code), draft.code, strict=False):
        link = _link(previous, each)
        cost += _ONE_OF_THE_CELLS * (link in ("reads", "up", "down"))
        if each.source_kind != CONSTANT:
            cost += _ONE_OF_THE_CELLS * (link != "reads" and each.source != each.target)
        elif source_class(each) == "large":
            is_known = each.name == "seq" and each.source.bit_length() < 32 and str(each.source) in counts()[CALLEES]
            cost += 4 if is_known else log(2) * each.source.bit_length() + 1
    return cost


def choices(draft: Draft) -> Iterator[Choice]:
    code = draft.code
    liveness, written = Liveness(code), written_cells(code)
    written_so_far: set[int] = {0}
    loops: list[int] = []
    first_use = next((each for each in code if 0 in each.cells), _START)
    yield ("offset",), str(draft.offset)
    yield ("first use", f"first use {max(-1, min(draft.offset, 3))}"), f"{first_use.name} {source_class(first_use)}"
    for index, (previous, each) in enumerate(zip((_START, *code), code, strict=False)):
        link, name = _link(previous, each), each.name
        after = previous.name + "$" * (previous.source_kind != CONSTANT)
        place = "inside" if loops else "outside"
        yield ("link", f"link {after} {place}"), link
        if name == "lpe":
            start = loops.pop()
            counter = code[start].target
            writes = [other for other in code[start + 1 : index] if other.target == counter and other.is_plain]
            yield ("counter",), f"{writes[-1].name} {source_class(writes[-1])}" if writes else "unwritten"
            continue
        yield ("opcode", f"opcode {link}", f"opcode {link} {after}"), name
        yield (f"source {name}", f"source {name} {after if link == 'same' else link}"), source_class(each)
        if written is not None and each.source_kind != CONSTANT:
            state = "set" if each.source in written_so_far else "set later" if each.source in written else "never set"
            yield (f"read {place}",), state
        if name == "lpb":
            loops.append(index)
        if each.target_kind == DIRECT:
            yield (f"target {place}", f"target {place} {name}"), "set" if each.target in written_so_far else "fresh"
        if each.is_plain:
            yield ("result",), "read" if liveness.is_live(index + 1, each.target) else "dead"
        written_so_far.update(each.region or ())


def _link(previous: Instruction, each: Instruction) -> str:
    """How an instruction's operands follow from those of the one before."""
    if each.target_kind != DIRECT:
        return "lpe" if each.name == "lpe" else "indirect"
    if each.target == previous.target:
        return "same"
    if each.source_kind != CONSTANT and each.source == previous.target:
        return "reads"
    if previous.source_kind != CONSTANT and each.target == previous.source:
        return "source"
    return "next" if each.target == previous.target + 1 else "up" if each.target > previous.target else "down"
