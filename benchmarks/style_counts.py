"""Counts the habits of public programs, by which `ldbg fix` ranks mends: python -m benchmarks.style_counts CORPUS"""

import json
import random
from collections import Counter, defaultdict
from pathlib import Path

import click

from debugger.languages.loda.fix.code import draft_of
from debugger.languages.loda.fix.style import CALLEES, COUNTS_PATH, choices
from engines.loda.parser import parse
from engines.loda.program import CONSTANT

_PROGRAMS = 8000
_MOST_OPERATIONS = 60
_LEAST_COUNT = 3
_MOST_CALLEES = 40


@click.command()
@click.argument("corpus", type=click.Path(exists=True, path_type=Path))
def main(corpus: Path) -> None:
    """Write style.json again, from a sample of a checkout of loda-programs."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for path in random.Random(0).sample(sorted(corpus.glob("oeis/*/A*.asm")), _PROGRAMS):
        draft = draft_of(parse(path.read_text(encoding="utf-8"), path.name))
        if len(draft.code) > _MOST_OPERATIONS:
            continue
        for contexts, outcome in choices(draft):
            for context in contexts:
                counts[context][outcome] += 1
        counts[CALLEES].update(str(op.source) for op in draft.code if op.name == "seq" and op.source_kind == CONSTANT)
    rows = []
    for context, seen in sorted(counts.items()):
        common = seen.most_common(_MOST_CALLEES if context == CALLEES else None)
        if kept := {outcome: count for outcome, count in common if count >= _LEAST_COUNT}:
            rows.append(f"{json.dumps(context)}: {json.dumps(kept)}")
    Path(COUNTS_PATH).write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
