"""Launching, moving and ending, and the events that tell the editor of them."""

from collections.abc import Callable
from enum import Enum, auto

from debugger.core.breakpoints import Breakpoint
from debugger.core.errors import CommandError, Interrupt
from debugger.core.report import describe_stop
from debugger.core.session import Session, Stop, StopReason
from debugger.core.text import plain
from debugger.dap.breakpoints import EditorBreakpoints
from debugger.dap.connection import Connection
from debugger.dap.editor import THREAD
from debugger.dap.launch import Launch, current_folder, entering, read_launch
from debugger.dap.requests import Arguments, Request
from debugger.dap.session import EditorSession
from debugger.dap.transport import Json
from debugger.languages.loading import load

Move = Callable[[Session], Stop]

_REASONS = {
    StopReason.MOVED: "step",
    StopReason.END: "step",
    StopReason.START: "entry",
    StopReason.BREAKPOINT: "breakpoint",
    StopReason.DBG: "breakpoint",
    StopReason.ERROR: "exception",
}
_NEED_WORDS = (
    StopReason.END,
    StopReason.ERROR,
    StopReason.DBG,
    StopReason.INPUT,
    StopReason.STEP_LIMIT,
    StopReason.END_OF_TRACE,
)
"""Not every editor shows a stop's description, so these go to the console too."""


class _State(Enum):
    """What the editor believes."""

    STARTING = auto()
    RUNNING = auto()
    STOPPED = auto()
    ENDED = auto()


def _filter_hit(session: Session, breakpoint: Breakpoint) -> str:
    """The name of a breakpoint's kind, if editors know that kind as an exception filter."""
    kind = session.debuggee.breakpoint_kind(breakpoint.condition)
    return kind.name if kind and kind.editor_filter else ""


def _reason(session: Session) -> str:
    reasons = (
        "exception" if _filter_hit(session, each) else "data breakpoint" if each.noun == "watch" else "breakpoint"
        for each in session.stop.breakpoints
    )
    return min(reasons, default=_REASONS.get(session.stop.reason, "pause"))


class Runner:
    def __init__(self, connection: Connection, breakpoints: EditorBreakpoints, poll: Callable[[], None]) -> None:
        self._connection = connection
        self._editor = connection.editor
        self._breakpoints = breakpoints
        self._poll = poll
        self._state = _State.STARTING
        self._is_configured = False
        self._start_folder = current_folder()
        self.is_abandoned = False
        """Whether the current move was interrupted to end or restart the run, so that its stop is no news."""

    # Launching

    def launch(self, request: Request) -> None:
        if self._connection.launched:
            raise CommandError("a program has been launched already", hint="restart it instead")
        self._load(read_launch(request.arguments, self._start_folder))
        request.afterwards.append(self._start_if_ready)

    def configuration_done(self, request: Request) -> None:
        self._is_configured = True
        request.afterwards.append(self._start_if_ready)

    def restart(self, request: Request) -> None:
        """Reads the files again. If they no longer load, the old run stays."""
        session = self._connection.session
        request.afterwards += [self._start_if_ready, self.settle]
        given = request.arguments.optional("arguments", dict)
        self._load(read_launch(Arguments(given), self._start_folder) if given else session.launch)
        self._state = _State.STARTING

    def _load(self, launch: Launch) -> None:
        with entering(launch.folder):
            debuggee = load(launch.program, launch.options, self._notify, lambda position: self._poll())
            session = EditorSession(debuggee, launch, self._editor, self._poll)
            if session.stop.reason is StopReason.INTERRUPTED:
                raise Interrupt
        old, self._connection.launched = self._connection.launched, session
        self._breakpoints.move_over(old)
        self._breakpoints.report_changes()

    def _notify(self, notice: str) -> None:
        if self._connection.launched:
            self._connection.launched.send_output()
        self._editor.say(notice)

    def _start_if_ready(self) -> None:
        session = self._connection.launched
        if session is None or not self._is_configured or self._state is not _State.STARTING:
            return
        has_hit = session.stop_here() is not None
        if session.launch.stop_on_entry:
            self.announce_stop("entry")
        elif has_hit:
            self.announce_stop()
        else:
            self.announce_move()
            self._run(Session.resume)

    # Moving

    def require_stopped(self) -> None:
        if self._state in (_State.STARTING, _State.ENDED):
            raise CommandError(f"the program has {'ended' if self._state is _State.ENDED else 'not started'}")

    def forward(self, move: Move, request: Request) -> Json | None:
        """From the end, or from an error, there is nowhere to go but out."""
        self.require_stopped()
        session = self._connection.session
        is_over = session.machine.finished or session.stop.reason is StopReason.ERROR
        request.afterwards.append(self._exit if is_over else lambda: self._run(move))
        return {"allThreadsContinued": True} if move is Session.resume else None

    def backward(self, move: Move, request: Request) -> None:
        self.require_stopped()
        request.afterwards.append(lambda: self._run(move))

    def _run(self, move: Move) -> None:
        session, self._state = self._connection.session, _State.RUNNING
        launch, reason = session.launch, move(session).reason
        is_done = reason is StopReason.END and move is Session.resume and not launch.stop_at_end
        is_fatal = reason is StopReason.ERROR and not (self._breakpoints.stops_on_error and launch.is_debugging)
        if is_done or is_fatal:
            self._tell_why()
            self._exit()
        else:
            self._stop()

    def _stop(self) -> None:
        stop = self._connection.session.stop
        if stop.reason in _NEED_WORDS or stop.error or self._connection.session.machine.finished:
            self._tell_why()
        self.settle()

    def _tell_why(self) -> None:
        session = self._connection.session
        session.send_output()
        if session.stop.reason is StopReason.ERROR:
            self._editor.say(str(session.stop.error), "stderr")
        else:
            self._editor.say(describe_stop(session))

    def announce_move(self) -> None:
        """Tell the editor of a move that it did not ask for with a button."""
        if self._state is not _State.RUNNING:
            self._state = _State.RUNNING
            self._editor.event("continued", {"threadId": THREAD, "allThreadsContinued": True})

    def settle(self) -> None:
        """Tells an editor that still waits for a move to end that it has."""
        if self._state is _State.RUNNING and not self.is_abandoned:
            self.announce_stop()

    def announce_stop(self, reason: str = "") -> None:
        session, self._state = self._connection.session, _State.STOPPED
        session.send_output()
        body: Json = {
            "reason": reason or _reason(session),
            "threadId": THREAD,
            "allThreadsStopped": True,
        }
        if words := plain(describe_stop(session)):
            body |= {"description": words, "text": words}
        if ids := self._breakpoints.ids(session.stop.breakpoints):
            body["hitBreakpointIds"] = ids
        self._editor.event("stopped", body)

    def exception_info(self, request: Request) -> Json:
        session = self._connection.session
        if session.stop.reason is StopReason.ERROR and session.stop.error:
            name, description = "runtime error", session.stop.error.summary()
        elif _reason(session) == "exception" and (event := session.last_event()):
            name = _filter_hit(session, session.stop.breakpoints[0])
            description = session.debuggee.descriptions.describe(event)
        else:
            raise CommandError("the program has not stopped at an error or a rollback")
        return {"exceptionId": name, "description": plain(description), "breakMode": "always"}

    # Ending

    def terminate(self, request: Request) -> None:
        request.afterwards.append(self._end)

    def _exit(self) -> None:
        self._editor.event("exited", {"exitCode": int(self._connection.session.stop.reason is StopReason.ERROR)})
        self._end()

    def _end(self) -> None:
        if self._state is not _State.ENDED:
            self._state = _State.ENDED
            self._editor.event("terminated")
