"""Programs that many tests use. In all of them ` / ` stands for a line break."""

from pathlib import Path

from debugger.core.options import Options
from debugger.core.session import Session
from debugger.languages.loading import load

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
DATA = ROOT / "tests" / "data"

# With n = 7: step 1 gives 343, step 2 enters, and iterations of 3 steps end at 5, 8, 11 and 14.
CUBE_DIGIT = "pow $0,3 / lpb $0 / mov $1,$0 / div $0,10 / lpe / mov $0,$1"
# 3n + 5 steps, of which the last iteration's 3 are rolled back; a(n) = 2n.
DOUBLE = "lpb $0 / sub $0,1 / add $1,2 / lpe / mov $0,$1"
# 3 steps to set $0, 2 for the label, and 12 for each round but the last, which skips its GOTO and has 10.
COUNT_TO_ZERO = "ASSIGN 0 3 / LABEL 1 / OUTNUM VALUE 0 / AND ASSIGN 0 SUBTRACT VALUE 0 1 GOTO 1"


def session_for(path, **options):
    return Session(load(str(path), Options(**options), lambda notice: None))
