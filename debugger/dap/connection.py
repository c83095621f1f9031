"""What the handlers of requests share: the editor, and the session once there is one."""

from debugger.core.errors import CommandError
from debugger.dap.editor import Editor
from debugger.dap.requests import Arguments
from debugger.dap.session import EditorSession


class Connection:
    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.launched: EditorSession | None = None

    @property
    def session(self) -> EditorSession:
        if self.launched is None:
            raise CommandError("no program has been launched")
        return self.launched

    def in_frame(self, arguments: Arguments) -> EditorSession:
        """The session with a request's frame selected. Ids count from 1, the innermost."""
        self.session.select_frame(max(0, arguments.count("frameId") - 1))
        return self.session
