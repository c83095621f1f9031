"""Debugger commands given on the command line."""

import click

from debugger.cli.batch import ScriptLine
from debugger.cli.flags import SCRIPT
from debugger.cli.options import with_flags
from debugger.cli.streams import warn
from engines.textfile import read_text

script_options = with_flags(*SCRIPT)


class ScriptedCommand(click.Command):
    """Passes `-ex` and the lines of `-x` files as one `script`, in the order given."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        order = [parameter.name for parameter in self.make_parser(ctx).parse_args(list(args))[2]]
        rest = super().parse_args(ctx, args)
        if not ctx.resilient_parsing:
            commands, files = iter(ctx.params.pop("commands")), iter(ctx.params.pop("command_files"))
            ctx.params["script"] = script = []
            for name in order:
                if name == "commands":
                    script.append(ScriptLine(next(commands), ""))
                elif name == "command_files":
                    lines = read_text(path := next(files), ctx.params["encoding"], warn).split("\n")
                    script += [ScriptLine(text, f"{path}:{number}: ") for number, text in enumerate(lines, 1)]
        return rest
