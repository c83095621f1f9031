"""What a search for mends found, in words."""

from collections.abc import Sequence
from difflib import SequenceMatcher

from debugger.core.text import counted, shortened, table
from debugger.languages.loda.fix.findings import Failure, Findings, Mend
from engines.loda.program import Program
from engines.numbers import brief

_FEW_TERMS = 10
_FEW_VALUES = 3
_FEW_EXCEPTIONS = 4
_WIDEST_LINE = 100


def report_lines(program: Program, findings: Findings) -> list[str]:
    return [*diagnosis_lines(program, findings), *result_lines(program, findings)]


def diagnosis_lines(program: Program, findings: Findings) -> list[str]:
    """What is wrong, which is known before the search. A called program that is at fault comes first."""
    lines = []
    for callee in findings.callees:
        lines.append(f"{callee.name}, which is called, fails its own header: {_failure(callee.failure)}")
        lines.append(f"  The fault may lie there. Mend that first: ldbg fix {callee.path}")
    total = len(findings.terms)
    if findings.failure:
        return [*lines, f"{program.path}: {_failure(findings.failure)}"]
    if findings.right == total:
        return [f"{program.path}: nothing to mend; it gives {_all(total)}"]
    found = (
        f"nothing to mend in the first {counted(findings.right, 'term')}" if findings.right else "no term was reached"
    )
    return [f"{program.path}: {found}; the other {total - findings.right:,} need more --seconds or --max-steps"]


def result_lines(program: Program, findings: Findings) -> list[str]:
    if not findings.failure:
        return []
    lines = []
    for rank, mend in enumerate(findings.mends, 1):
        lines += ["", f"{rank}. {mend.summary}", *patch_lines(program, mend), f"   {confirmation(findings, mend)}"]
    if findings.mends:
        return [*lines, "", *caveats(findings)]
    more = "" if findings.is_exhausted else " More --seconds may find one."
    lines = ["", f"No mend among {counted(findings.tried, 'edit')}, tried in {findings.seconds:.1f} s.{more}"]
    if findings.suspects is None:
        return [*lines, "There was no time to rank the lines."]
    if not findings.suspects:
        return [*lines, "No single edit that was tried makes more terms right."]
    rows = [
        [f"  line {change.line}", f"{before} → {right} of {compared}", change.summary]
        for change, right, before, compared in findings.suspects
    ]
    return [*lines, "The lines at which one edit makes most terms right:", *table(rows, "<<<")]


def patch_lines(program: Program, mend: Mend) -> list[str]:
    """The changed lines, marked `-` and `+`, with a line of context. Numbers are those of the faulty program."""
    old, new = program.lines, mend.source.removesuffix("\n").split("\n")
    width, lines = len(str(len(old))), list[str]()

    def row(number: object, mark: str, text: str) -> str:
        cut = text if len(text) <= _WIDEST_LINE or mark != " " else text[: _WIDEST_LINE - 1] + "…"
        return f"   {number:>{width}} {mark} {cut}".rstrip()

    for group in SequenceMatcher(None, old, new).get_grouped_opcodes(1):
        lines += [row("⋮", " ", "")] if lines else []
        for tag, start, stop, new_start, new_stop in group:
            lines += [row(index + 1, " " if tag == "equal" else "-", old[index]) for index in range(start, stop)]
            lines += [] if tag == "equal" else [row("", "+", text) for text in new[new_start:new_stop]]
    return lines


def confirmation(findings: Findings, mend: Mend) -> str:
    total, count = len(findings.terms), len(mend.confirmed)
    if count == total:
        return f"confirmed on {_all(total)}, n = {_ranges(mend.confirmed)}"
    return f"confirmed on only {count:,} of {total:,} terms, n = {_ranges(mend.confirmed)}; the others take too long"


def caveats(findings: Findings) -> list[str]:
    """What to bear in mind about the mends."""
    lines = ["This is evidence, not proof: a mend may be wrong for terms that are not known."]
    terms, advice = findings.terms, "so an edit can fit by chance; give more with --against BFILE."
    count = min((len(mend.confirmed) for mend in findings.mends), default=len(terms))
    commonest = max(map(terms[:200].count, terms[:200]))
    if count < _FEW_TERMS:
        lines.append(f"Warning: only {counted(count, 'term')} to go by, {advice}")
    elif len(set(terms)) <= _FEW_VALUES and len(terms) - commonest < _FEW_EXCEPTIONS:
        lines.append(f"Warning: the terms are nearly all the same, {advice}")
    return lines


def _all(count: int) -> str:
    return "the 1 expected term" if count == 1 else f"all {count:,} terms"


def _failure(failure: Failure) -> str:
    if failure.got is None:
        return f"a({failure.n}) fails: {failure.cause}"
    return f"a({failure.n}) = {brief(failure.got, 60)}, expected {brief(failure.expected, 60)}"


def _ranges(numbers: Sequence[int]) -> str:
    """Such as `0 to 9, 12`, from ascending numbers."""
    spans: list[list[int]] = []
    for number in numbers:
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return shortened(", ".join(str(first) if first == last else f"{first} to {last}" for first, last in spans), 60)
