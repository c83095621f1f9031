"""The History pane."""

from tests.support.driver import driving
from tests.support.programs import DOUBLE


async def test_its_steps_do_not_depend_on_how_far_the_screen_has_looked_ahead(write):
    async with driving(write("p.asm", DOUBLE), "history $1", n=10**9) as app:
        await app.sees("$1 over steps 0 to 100,000, linear", "66666┤", "least to greatest")
    async with driving(write("p.asm", DOUBLE), "goto 6000000", "goto 5", "history $1", n=10**9) as app:
        await app.sees("$1 over steps 0 to 6,000,000, sampled", "4000000┤")


async def test_its_mark_follows_the_step(write):
    async with driving(write("p.asm", DOUBLE), "goto 150", "history $1", n=99, size=(120, 36)) as app:
        await app.sees("step 0 step 150 302")
        await app.press("s")
        await app.sees("step 0 step 151 302")
