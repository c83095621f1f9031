"""`fix` on screen."""

from pathlib import Path

from tests.support.driver import driving

# a(n) = 2n, but for the 3 on line 4.
SLIPPED = b"; 0,2,4,6,8,10,12,14,16,18,20,22\r\nlpb $0\r\n  sub $0,1\r\n  add $1,3 ; twice\r\nlpe\r\nmov $0,$1\r\n"


async def test_enter_applies_a_mend_and_undo_takes_it_back(write):
    path = Path(write("double.asm", SLIPPED))
    async with driving(path, n=5) as app:
        await app.press("c", "M")
        await app.sees("1. line 4: change 'add $1,3' to 'add $1,2'", "confirmed on all 12 terms", "not proof")
        assert path.read_bytes() == SLIPPED
        await app.press("enter")
        await app.sees("mended line 4", "a(5) = 10")
        assert path.read_bytes() == SLIPPED.replace(b"$1,3", b"$1,2")
        await app.press("M")
        await app.sees("nothing to mend")
        await app.press("escape", "U")
        await app.sees("undone: mended line 4")
        assert path.read_bytes() == SLIPPED


async def test_without_terms_it_says_what_is_missing(write):
    async with driving(write("bare.asm", "add $0,1")) as app:
        await app.press("M")
        await app.sees("--against")
