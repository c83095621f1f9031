"""A program that came on stdin has no file."""

from debugger.languages.arguments import PipedProgram
from tests.support.driver import driving


async def test_it_cannot_be_edited_or_mended():
    async with driving(PipedProgram.holding(b"; 0,2,4,6,8,10,12,14\nmul $0,3\n"), n=1) as app:
        await app.press("e")
        await app.sees("a program from stdin has no source file to edit")
        await app.command("fix")
        await app.sees("change 'mul $0,3' to 'mul $0,2'")
        await app.press("enter")
        await app.sees("a program from stdin has no source file to change")
