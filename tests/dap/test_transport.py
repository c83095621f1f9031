import errno
from types import SimpleNamespace

import pytest

from debugger.dap.transport import write_frame


def test_a_closed_pipe_on_windows_is_a_closed_pipe():
    def write(data):
        raise OSError(errno.EINVAL, "Invalid argument")

    with pytest.raises(BrokenPipeError):
        write_frame(SimpleNamespace(write=write), {})
