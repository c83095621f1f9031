"""Hands each request to its handler, in order, but for those that cannot wait for a long run to end."""

import traceback
from collections.abc import Callable
from functools import partial
from typing import BinaryIO

from debugger.core.errors import CommandError, Interrupt
from debugger.core.session import Session
from debugger.dap.breakpoints import FILTERS, EditorBreakpoints
from debugger.dap.connection import Connection
from debugger.dap.editor import Editor
from debugger.dap.evaluation import Evaluation
from debugger.dap.inbox import Inbox
from debugger.dap.inspection import Inspection
from debugger.dap.requests import Request
from debugger.dap.running import Runner
from debugger.dap.sources import Sources
from debugger.dap.transport import Json
from engines.errors import LdbgError, quoted

Handler = Callable[[Request], Json | None]

CAPABILITIES: Json = {
    "supportsBreakpointLocationsRequest": True,
    "supportsClipboardContext": True,
    "supportsCompletionsRequest": True,
    "supportsConditionalBreakpoints": True,
    "supportsConfigurationDoneRequest": True,
    "supportsDataBreakpoints": True,
    "supportsDelayedStackTraceLoading": True,
    "supportsEvaluateForHovers": True,
    "supportsExceptionFilterOptions": True,
    "supportsExceptionInfoRequest": True,
    "supportsHitConditionalBreakpoints": True,
    "supportsLogPoints": True,
    "supportsRestartRequest": True,
    "supportsSetVariable": True,
    "supportsStepBack": True,
    "supportsTerminateRequest": True,
    "exceptionBreakpointFilters": FILTERS,
}
_ABANDON_THE_RUN = ("disconnect", "terminate", "restart")


class Adapter:
    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._inbox = Inbox(incoming)
        self._editor = Editor(outgoing)
        self._is_connected = True
        self._is_paused = False
        connection = Connection(self._editor)
        sources = Sources(connection)
        breakpoints = EditorBreakpoints(connection, sources)
        inspection = Inspection(connection, sources)
        self._runner = runner = Runner(connection, breakpoints, self._poll)
        evaluation = Evaluation(connection, breakpoints, runner)
        self._at_any_time: dict[str, Handler] = {
            "threads": inspection.threads,
            "source": sources.content,
            "breakpointLocations": sources.breakpoint_locations,
            "setBreakpoints": breakpoints.set_in_source,
            "setDataBreakpoints": breakpoints.set_on_data,
            "setExceptionBreakpoints": breakpoints.set_filters,
        }
        self._handlers: dict[str, Handler] = self._at_any_time | {
            "initialize": self._initialize,
            "launch": runner.launch,
            "configurationDone": runner.configuration_done,
            "restart": runner.restart,
            "terminate": runner.terminate,
            "disconnect": self._disconnect,
            "continue": partial(runner.forward, Session.resume),
            "next": partial(runner.forward, Session.next),
            "stepIn": partial(runner.forward, Session.step),
            "stepOut": partial(runner.forward, Session.finish),
            "stepBack": partial(runner.backward, Session.back),
            "reverseContinue": partial(runner.backward, Session.reverse_resume),
            "pause": lambda request: None,
            "exceptionInfo": runner.exception_info,
            "stackTrace": inspection.stack_trace,
            "scopes": inspection.scopes,
            "variables": inspection.variables,
            "setVariable": inspection.set_variable,
            "dataBreakpointInfo": inspection.data_breakpoint_info,
            "evaluate": evaluation.evaluate,
            "completions": evaluation.completions,
        }

    def serve(self) -> None:
        """Answer requests until the editor disconnects or goes away."""
        while self._is_connected:
            request = self._inbox.take()
            self._is_paused = self._runner.is_abandoned = False
            self._handle(request)

    def _poll(self) -> None:
        """Answer what cannot wait for long work. A request that interrupts stays queued, to stop all before it."""
        for request in self._inbox.waiting():
            is_refused = request.problem or request.command not in self._handlers
            if is_refused or request.command in self._at_any_time:
                self._inbox.remove(request)
                self._handle(request)
            elif request.command in _ABANDON_THE_RUN:
                self._runner.is_abandoned = True
                raise Interrupt
            elif request.command == "pause" and not self._is_paused:
                self._is_paused = True
                self._editor.respond(request)
                raise Interrupt

    def _handle(self, request: Request) -> None:
        self._guarded(request, partial(self._answer, request))
        for sequel in request.afterwards:
            self._guarded(request, sequel)

    def _answer(self, request: Request) -> None:
        if request.problem or request.command not in self._handlers:
            raise CommandError(request.problem or f"unknown request {quoted(request.command)}")
        self._editor.respond(request, self._handlers[request.command](request))

    def _guarded(self, request: Request, work: Callable[[], object]) -> None:
        try:
            work()
        except LdbgError as error:
            self._editor.refuse(request, str(error))
        except Interrupt:
            self._editor.refuse(request, "cancelled")
        except BrokenPipeError:
            raise
        except Exception as error:
            # One fault must not cost the user their place in a long run.
            traceback.print_exc()
            self._editor.refuse(request, f"internal error: {error!r}")
            if request.command not in self._at_any_time:
                self._runner.settle()

    def _initialize(self, request: Request) -> Json:
        self._editor.learn(request.arguments)
        request.afterwards.append(lambda: self._editor.event("initialized"))
        return CAPABILITIES

    def _disconnect(self, request: Request) -> None:
        self._is_connected = False
