"""`ldbg dap`"""

import os
from contextlib import suppress

import click

from debugger.cli.streams import warn


@click.command("dap")
def command() -> int:
    """Serve an editor with the Debug Adapter Protocol.

    The editor starts this command, and talks to it on stdin and stdout. It opens no port.
    """
    from debugger.dap.adapter import Adapter

    if os.isatty(0):
        warn("ldbg: waiting for an editor's requests on stdin; Ctrl-C leaves")
    # The protocol gets descriptors of its own, so that not even a path such as /dev/stdin can reach it.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    with suppress(BrokenPipeError), outgoing:
        Adapter(incoming, outgoing).serve()
    return 0
