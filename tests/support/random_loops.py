"""Seeded random LODA programs that aim at each form of loop in a reading, and at the idioms of mined programs."""

CELLS = 7
OPERATIONS = [
    *["mov", "mov", "mov", "add", "add", "add", "sub", "sub", "mul", "mul", "div", "mod", "trn", "equ", "neq"],
    *["max", "min", "gcd", "dif", "dir", "lex", "leq", "geq", "ban", "bor", "bxo"],
]
# C is the counter, and X and Y are any cells.
COUNTED = ["sub C,1", "sub C,1", "trn C,1", "sub C,2", "trn C,3", "add C,1 / sub C,4", "sub C,1 / trn C,1"]
ONCE = ["mov C,0", "mov C,2", "mov C,X", "equ C,3", "mod C,2", "mul C,0"]
TESTED = [
    *["div C,2", "div C,X", "dif C,X", "dir C,X", "dif C,2", "mod C,X", "trn C,X", "sub C,X", "add C,X", "nrt C,2"],
    *["mov X,C / mod X,3 / sub C,X", "equ X,Y / mul C,X / sub C,1", "neq X,0 / sub C,X", "leq X,Y / mul C,X"],
    *["min C,X / sub C,1", "gcd C,X", "dir C,2 / div C,2", "sub C,1 / div C,X", "max C,X / sub C,2", "dgs C,3"],
    *["mov X,C / trn X,3 / sub C,X", "add X,1 / sub C,X", "mul C,2 / div C,3", "sub C,1 / dif C,X", "bin C,X"],
]
IDIOMS = [
    *["add X,1", "add X,1", "sub X,2", "add X,C", "mov X,C / add X,1 / mul Y,X", "mov X,$0 / sub X,C / add Y,X"],
    *["mov X,Y / dif X,C / neq X,Y", "gcd X,C / equ X,C", "gcd X,C / div X,C", "trn X,Y / equ X,0", "min X,1"],
    *["mov X,Y / max X,0 / equ X,Y", "mov X,-1 / bin X,C", "mov X,0 / pow X,C", "mod X,5 / fac X,C", "gcd X,0"],
    *["mov $8,X / mov X,Y / mov Y,$8", "rol $1,4", "ror $2,3", "fil X,2", "div X,-1", "div X,2 / div X,3"],
    *["mod X,7 / bin Y,X", "mod X,4 / pow Y,X", "equ X,Y / mul X,C / add Y,X", "mov $8,C / mul C,Y / mov C,$8"],
    *["mod X,6 / max X,0 / seq X,1", "gcd X,12 / seq X,2 / div X,2", "leq X,Y / mul X,$0 / sub Y,X"],
]
POINTERS = [
    *["mov $9,C / add $9,12 / mov $$9,X", "mov $9,C / add $9,11 / add X,$$9", "mov $9,C / add $9,12 / add $$9,X"],
    *["mov $9,X / gcd $9,6 / mov Y,$$9", "mov $9,X / gcd $9,4 / sub $$9,Y", "add $12,X", "mov X,$13", "mov $13,C"],
    *["mov $9,X / gcd $9,6 / rol $11,$9", "mov $9,X / mod $9,3 / fil $13,$9", "mov $9,X / mod $9,4 / clr $5,$9"],
    *["mov $9,X / gcd $9,2 / mod Y,5 / max Y,0 / seq Y,$9", "mov $9,X / mod $9,4 / ror $14,$9"],
]
CALLEES = {"A000001": "mul $0,3\nsub $0,7", "A000002": "#offset 1\nlpb $0\nadd $1,$0\ndiv $0,2\nlpe\nmov $0,$1"}


def cell(rng):
    return f"${rng.randrange(CELLS)}"


def filled(rng, pattern, counter):
    return pattern.replace("C", counter).replace("X", cell(rng)).replace("Y", cell(rng)).split(" / ")


def piece(rng, counter, depth, pointers):
    roll = rng.random()
    if depth and roll < 0.25:
        return loop(rng, depth - 1, pointers)
    if roll < 0.6:
        return filled(rng, rng.choice(POINTERS if rng.random() < pointers else IDIOMS), counter)
    name = rng.choice(OPERATIONS)
    is_constant = rng.random() < (0.8 if name in ("div", "mod") else 0.4)
    return [f"{name} {cell(rng)},{rng.choice([1, 1, 2, 3, 5, -1, -3]) if is_constant else cell(rng)}"]


def loop(rng, depth, pointers):
    counter = rng.choice([cell(rng), f"${20 + depth}"])
    pieces = [piece(rng, counter, depth, pointers) for _ in range(rng.randint(0, 5))]
    step = filled(rng, rng.choice(rng.choice([COUNTED, COUNTED, TESTED, TESTED, ONCE])), counter)
    pieces.insert(rng.randint(0, len(pieces)), step)
    start = rng.choice(["mov C,$0", "mov C,$0", "mov C,X", "mov C,$0 / sub C,3", "mov C,9", "mov C,X / gcd C,24"])
    head = rng.choice([counter] * 16 + [f"{counter},2", f"{counter},3"])
    if rng.random() < pointers / 4:
        head = rng.choice([f"{counter},{cell(rng)}", f"${cell(rng)}", f"{counter},18"])
    ending = [f"add {cell(rng)},{counter}"] if rng.random() < 0.2 else []
    return [*filled(rng, start, counter), f"lpb {head}", *(line for each in pieces for line in each), "lpe", *ending]


def source(rng):
    pointers = rng.choice([0, 0, 0, 0.5])
    lines = [f"#offset {rng.choice([0, 0, 1, 2, -2])}"]
    lines += [f"mov {cell(rng)},{rng.choice([1, 2, 3, 7, -1, '$0', '$0'])}" for _ in range(rng.randint(0, 5))]
    for _ in range(rng.randint(1, 2)):
        lines += loop(rng, 2, pointers) + piece(rng, "$0", 0, pointers)
    for each in rng.sample(range(1, CELLS), rng.randint(1, 4)):
        lines += ["mul $0,3", f"add $0,${each}"]
    return "\n".join(lines)
