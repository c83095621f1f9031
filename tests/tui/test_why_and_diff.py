"""`why` and `ldbg diff --debug` on screen."""

from debugger.languages.loda.diff.beside import Counterpart
from tests.support.driver import driving
from tests.support.programs import DOUBLE, session_for


async def test_steering_is_marked_and_opens_into_the_counter(write):
    async with driving(write("p.asm", DOUBLE), "continue", "why", n=1, size=(120, 40)) as app:
        await app.sees("▸ steered: iteration 2 rolled back ← $0 went negative: 0 → -1")
        assert "›" in app.line_with("sub $0,1")
        assert "»" in app.line_with("add $1,2")
        await app.press(*["down"] * 4, "right")
        await app.sees("$0 = -1 ← sub $0,1 step 5")


async def test_a_folded_row_unfolds(write):
    async with driving(write("p.asm", "mov $1,7 / mov $2,$1 / mov $3,$2 / mov $0,$3"), "continue", "why") as app:
        await app.sees("mov $0,$3, after 2 copies")
        await app.press("right")
        await app.sees("$3 = 7 ← mov $3,$2 step 3")


async def test_a_wasted_line_is_told_at_once(write):
    async with driving(write("p.asm", "add $0,1 / sub $1,8"), "continue") as app:
        await app.press("y")
        await app.sees("fed by line 1", "wasted: line 2 can never affect the result")


async def test_the_key_explains_an_error(write):
    async with driving(write("p.asm", "mov $1,0 / div $0,$1"), "continue") as app:
        await app.press("y")
        await app.sees("division by zero ← div $0,$1", "$1 = 0 ← mov $1,0")


async def test_the_values_of_a_stand_beside_those_of_b(write):
    a = Counterpart(session_for(write("a.asm", DOUBLE), n=3).debuggee, 14)
    b = write("b.asm", DOUBLE.replace("add $1,2", "add $1,3"))
    async with driving(b, "goto 3", n=3, counterpart=a, size=(120, 40)) as app:
        await app.sees("≠ A: 2")
        await app.press("c")
        await app.sees("≠ A: 6")


async def test_an_element_of_an_array_that_differs_has_a_row_of_its_own(write):
    fill = "mov $1,10 / lpb $0 / sub $0,1 / mov $$1,4 / add $1,1 / lpe / mov $1,13 / mov $$1,"
    a = Counterpart(session_for(write("a.asm", f"{fill}7"), n=8).debuggee, 40)
    async with driving(write("b.asm", f"{fill}0"), "continue", n=8, counterpart=a) as app:
        await app.sees("≠ A: 7")
        assert "$13" in app.line_with("≠ A: 7")
