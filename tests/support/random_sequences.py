"""Seeded random LODA programs in the shapes of real ones: counted loops, searches and sums, and near misses of them."""

from engines.limits import Limits
from engines.loda.library import Library
from engines.loda.parser import parse

CALLED = {
    "A000001": "mov $1,$0\nlpb $1\ndiv $1,2\nadd $2,1\nlpe\nmod $2,2\nmov $0,$2",
    "A000002": "mod $0,3\nequ $0,1",
}
STATE = ["$4", "$5", "$6", "$7"]
COUNTDOWN = ["sub $1,1"] * 4 + ["sub $1,2", "trn $1,1", "trn $1,3", "max $1,2 / sub $1,1", "sub $1,2 / max $1,3"]
SEARCH = [
    "sub $0,$3 / sub $1,$0",
    "sub $1,$0 / sub $0,$3",
    "sub $0,$3 / sub $1,$0 / sub $1,1",
    "sub $0,$3 / mov $2,$0 / max $2,0 / equ $2,$0 / mul $1,$2 / sub $1,1",
    "sub $0,$3 / mov $2,$0 / max $2,0 / equ $2,$0 / sub $1,1 / mul $1,$2",
    "sub $0,$3 / mov $2,$0 / geq $2,1 / mul $1,$2 / trn $1,2",
    "mov $2,$0 / geq $2,0 / sub $0,$3 / mul $1,$2 / sub $1,1",
    "sub $1,$3 / sub $1,1",
]
NEAR_MISSES = [
    *("add $4,$0", "add $5,$1", "mov $6,$1", "mov $7,$0", "mul $4,$1", "add $1,$3", "add $0,$3", "sub $0,1"),
    *(
        "mov $3,$2",
        "add $0,0",
        "mod $6,$1",
        "add $1,$2",
        "max $1,0",
        "mov $8,$1",
        "mul $1,$3",
        "sub $0,$1",
        "add $1,$0",
    ),
]


def work(rng, targets, sources):
    lines = []
    for _ in range(rng.randint(1, 4)):
        target, source = rng.choice(targets), rng.choice([*sources, 1, 2, 3, 7, -2])
        roll = rng.random()
        if roll < 0.1:
            lines += [f"mov $9,{source}", "mod $9,30", "lpb $9", f"add {target},$9", "div $9,2", "lpe"]
        elif roll < 0.2:
            lines += [f"gcd {target},0", f"seq {target},{rng.choice([1, 2])}"]
        else:
            lines.append(
                f"{rng.choice(['add'] * 5 + ['mov', 'sub', 'mul', 'gcd', 'max', 'dif', 'mod'])} {target},{source}"
            )
    return lines


def loop_body(rng):
    kind = rng.choice(["counted", "search", "search", "sum"])
    if kind == "counted":
        return [*work(rng, STATE, STATE), *(["rol $4,3"] if rng.random() < 0.2 else []), rng.choice(COUNTDOWN)]
    if kind == "search":
        hit = rng.choice(["mod $3,3", "seq $3,2", "seq $3,1", "mod $3,3 / equ $3,0", "mod $3,4 / sub $3,1"])
        return ["add $8,1", "mov $3,$8", hit, *work(rng, STATE, [*STATE, "$3"]), rng.choice(SEARCH)]
    totals = [f"{rng.choice(['add', 'add', 'sub', 'mul', 'max', 'gcd', 'bxo', 'trn'])} {cell},$3" for cell in STATE[:2]]
    lines = ["mov $3,$1", *work(rng, ["$3"], ["$1", "$7"]), *totals[: rng.randint(1, 2)]]
    lines.insert(rng.choice([0, len(lines)]), rng.choice(COUNTDOWN))
    return lines


def case(rng):
    """A program and its library."""
    lines = [f"mov {cell},{rng.randint(0, 5)}" for cell in STATE] + ["mov $1,$0"]
    lines += rng.sample(["pow $1,2", "add $1,5", "mul $1,3", "div $1,2", "pow $1,3", "mod $1,9"], rng.randint(0, 2))
    lines += rng.choice([[], [], [], ["mov $7,$0", "mod $7,2"], ["mov $6,$0"], ["mod $0,7"], ["sub $0,2"]])
    for _ in range(rng.choice([1, 1, 1, 2])):
        body = " / ".join(loop_body(rng)).split(" / ")
        if rng.random() < 0.3:
            body.insert(rng.choice([0, len(body), rng.randrange(len(body))]), rng.choice(NEAR_MISSES))
        lines += ["lpb $1", *body, "lpe", "add $1,$0"]
        if rng.random() < 0.3:
            lines += ["mov $9,$0", "gcd $9,4096", "seq $9,1", *work(rng, STATE, [*STATE, "$9"]) * 3]
    lines += [f"{rng.choice(['add', 'bxo'])} $0,${cell}" for cell in rng.sample(range(1, 10), rng.randint(0, 6))]
    if rng.random() < 0.2:
        del lines[max(at for at, line in enumerate(lines) if line == "lpe") + 1 :]
    limits = Limits(max_steps=rng.choice([700, 4000]), max_digits=rng.choice([150, 400, 5000]))
    return parse("\n".join(lines), "main.asm"), Library(texts=CALLED, limits=limits)


TABLE = [
    "mov $9,10 / add $9,$2 / mov $$9,$4",
    "mov $9,9 / add $9,$2 / add $5,$$9",
    "mov $8,$2 / lpb $8 / mov $9,9 / add $9,$8 / add $4,$$9 / sub $8,1 / lpe",
    "mov $8,$2 / mod $8,5 / lpb $8 / mov $9,10 / add $9,$8 / sub $$9,$6 / sub $8,1 / lpe",
    "rol $4,$2",
    "ror $6,$2",
    "mov $8,$2 / mod $8,4 / fil $10,$8",
    "mov $9,$2 / mod $9,3 / add $9,10 / clr $$9,2",
]
TABLE_NEAR_MISSES = [
    *("add $4,$$2", "mov $$2,1", "mov $9,$1 / add $9,10 / mov $$9,2", "rol $1,$2", "add $10,$1", "mov $3,$1"),
    *("mov $9,$2 / mod $9,3 / add $5,$$9", "mov $8,$2 / lpb $8 / sub $8,3 / add $6,$$8 / lpe", "sub $1,$$2"),
]


def table_program(rng):
    """A counted loop that fills cells at computed addresses, or a near miss of one."""
    lines = [f"mov {cell},{rng.randint(0, 5)}" for cell in STATE] + ["mov $1,$0"]
    lines += rng.choice(
        [[], [], [], [], ["mov $7,$0", "mod $7,2"], ["mov $12,$0"], ["mov $9,$0 / add $9,20 / mov $$9,1"]]
    )
    body = [*rng.sample(TABLE, rng.randint(1, 3)), *work(rng, STATE, [*STATE, "$2"]), rng.choice(COUNTDOWN)]
    body += rng.sample(TABLE_NEAR_MISSES + NEAR_MISSES, rng.random() < 0.3)
    lines += ["lpb $1", "add $2,1", *body, "lpe"]
    lines += rng.choice([[], ["mov $0,$4"], ["add $0,$$2", "add $0,$5"]])
    return "\n".join(lines).replace(" / ", "\n")


def table_case(rng):
    """A program that calls such a one, A000003, for many arguments in some order; and its library."""
    argument = rng.choice(["mov $2,$0", "mov $2,$1", "mov $2,$1 / mul $2,7 / mod $2,19"])
    text = f"lpb $0 / add $1,1 / {argument} / seq $2,3 / add $3,$2 / sub $0,1 / lpe / mov $0,$3"
    limits = Limits(max_steps=20_000, max_digits=rng.choice([400, 5000]), max_cells=rng.choice([26, 30, 5000, 5000]))
    texts = CALLED | {"A000003": table_program(rng)}
    return parse(text.replace(" / ", "\n"), "main.asm"), Library(texts=texts, limits=limits)
