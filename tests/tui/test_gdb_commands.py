"""gdb's commands on screen."""

from tests.support.driver import driving


async def test_formats_watches_and_reverse_finish(cube):
    async with driving(cube, n=7, size=(100, 30)) as app:
        await app.command("watch $0 / 100")
        await app.press("c", "c")
        await app.sees("after $0 / 100 changes (3 → 0)")
        await app.command("p/x $0, $1")
        await app.sees("$0 = 0x22", "$1 = 0x157")
        await app.press("F")
        await app.sees("step 1 of 15")
