"""Runs commands on a thread of its own, so that the screen stays alive. Only this thread touches the session."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Thread
from time import perf_counter, sleep
from typing import Any, NamedTuple

from textual.message import Message

from debugger.core.context import Context
from debugger.core.debuggee import AnyDebuggee
from debugger.core.errors import Interrupt
from debugger.core.replies import Reply
from debugger.core.report import describe_stop, display_lines
from debugger.core.saved import Store
from debugger.core.session import Session
from debugger.tui.view import Attention, Presenter, View
from engines.errors import LdbgError

_REPORT_SECONDS = 0.1
_LOOK_AHEAD_SECONDS = 0.01
_LOOKS_AHEAD = 12
_VIEW_SECONDS = 0.005
"""What a view has no time for is filled in once it is on screen."""
_FULLER_VIEW_SECONDS = 0.024
_PAUSE_SECONDS = 0.005
_DRAWING_SECONDS = 0.08
_MOST_WAITS = 10
_MOST_REFINEMENTS = 30


class Job(NamedTuple):
    work: Callable[[Context], Reply]
    echo: str = ""
    """The line that was typed, if one was."""
    attention: Attention = Attention()
    cell: int | None = None
    is_upkeep: bool = False
    """Whether the app asked for it by itself, so that Esc is not meant for it."""
    pauses_before: int = 0
    """How many pauses came before it was queued. Any later one interrupts it."""


class Look(NamedTuple):
    """Asks for another view of the same state, as the user is looking elsewhere."""

    attention: Attention
    future: object
    """That of the view which the cursor was in. In another, its place may not exist."""


@dataclass
class Running(Message):
    position: int
    steps_per_second: float | None
    """The speed; None once the run has been paused, while the view is being made."""


@dataclass
class Done(Message):
    job: Job | None
    """The job that was done; None for a fuller view of the same state."""
    reply: Reply
    error: LdbgError | None
    view: View


@dataclass
class Crashed(Message):
    error: BaseException


class Backend:
    def __init__(
        self, debuggee: AnyDebuggee, presenter: Presenter[Any], store: Store, post: Callable[[Message], object]
    ) -> None:
        self._debuggee = debuggee
        self._presenter = presenter
        self._store = store
        self._post = post
        self._jobs: SimpleQueue[Job | Look | None] = SimpleQueue()
        presenter.is_awaited = lambda: not self._jobs.empty()
        self._pauses = self._pauses_before_job = 0
        self._is_drawn = False
        self._is_interruptible = self._is_closed = False
        self._reported = (0.0, 0)
        self._thread = Thread()
        self._future: tuple[object, ...] = ()
        self._looks_left = self._visited = 0
        self._cell: int | None = None

    def start(self, attention: Attention, before_reload: Callable[[], object]) -> Done:
        """Returns the first view, which is made on the caller's thread so that the first screen has it."""
        context = Context(Session(self._debuggee, self._poll), has_screen=True)
        context.session.before_reload = before_reload
        self._store.load(context.session)
        self._presenter.attention = attention
        job = Job(lambda context: Reply([], context.session.stop))
        first = Done(job, job.work(context), None, self._view(context.session, _FULLER_VIEW_SECONDS))
        self._thread = Thread(target=self._serve, args=(context, first.view), daemon=True)
        self._thread.start()
        return first

    def submit(self, job: Job | Look) -> None:
        self._jobs.put(job._replace(pauses_before=self._pauses) if isinstance(job, Job) else job)

    def view_is_drawn(self) -> None:
        self._is_drawn = True

    def pause(self) -> int:
        """Interrupt the running job, and drop those that wait, but for upkeep. Returns how many were dropped."""
        waiting = []
        with suppress(Empty):
            while True:
                if isinstance(job := self._jobs.get_nowait(), Job):
                    waiting.append(job)
        self._pauses += 1
        upkeep = [job for job in waiting if job.is_upkeep]
        for job in upkeep:
            self.submit(job)
        return len(waiting) - len(upkeep)

    def close(self) -> None:
        """What was typed before still takes effect and is saved, if it is quick."""
        if not self._thread.is_alive():
            return
        self._jobs.put(None)
        self._thread.join(0.1)
        self._is_closed = True
        self._thread.join(1)

    def _poll(self, position: int) -> None:
        if self._is_closed or (self._is_interruptible and self._pauses != self._pauses_before_job):
            # Once only, so that the command can still say where it stopped.
            self._is_interruptible = False
            self._post(Running(position, None))
            # Lets the screen say so before this thread is busy again.
            sleep(_PAUSE_SECONDS)
            raise Interrupt
        now, (then, before) = perf_counter(), self._reported
        if self._is_interruptible and now - then > _REPORT_SECONDS:
            self._post(Running(position, abs(position - before) / (now - then)))
            self._reported = now, position

    def _serve(self, context: Context, view: View) -> None:
        try:
            while job := self._next_job(context.session, view):
                view = self._do(job, context) if isinstance(job, Job) else self._look(job, context.session, view)
            # Commands that the screen does itself are in the console's history too.
            self._store.save(context.session)
        except Interrupt:
            pass
        except BaseException as error:
            self._post(Crashed(error))

    def _next_job(self, session: Session, view: View) -> Job | Look | None:
        """While none comes, fill in what the view had no time for."""
        due = 0.0
        for attempt in range(_MOST_REFINEMENTS):
            if view.shown.is_complete and not self._looks_left:
                break
            # The first wait leaves the interpreter to the screen, until it has drawn that view.
            for _ in range(_MOST_WAITS):
                with suppress(Empty):
                    return self._jobs.get(timeout=0 if attempt else _DRAWING_SECONDS)
                if attempt or self._is_drawn:
                    break
            self._look_ahead(session)
            if self._jobs.empty():
                view = self._view(session, _FULLER_VIEW_SECONDS)
            with suppress(Empty):
                # Drawing this view would hold up the one that the key asks for.
                return self._jobs.get_nowait()
            is_last = attempt == _MOST_REFINEMENTS - 1 or (view.shown.is_complete and not self._looks_left)
            # Drawing every one of them would take as long as making them.
            if is_last or perf_counter() > due:
                self._post(Done(None, Reply([]), None, view))
                due = perf_counter() + _REPORT_SECONDS
        return self._jobs.get()

    def _look(self, look: Look, session: Session, view: View) -> View:
        if look.future == view.future:
            self._presenter.attention = look.attention
        view = self._view(session, _VIEW_SECONDS)
        self._post(Done(None, Reply([]), None, view))
        return view

    def _do(self, job: Job, context: Context) -> View:
        session, reply, error = context.session, Reply([]), None
        context.cursor = job.attention.cursor or session.selected_frame().place
        context.is_in_companion = job.attention.is_in_companion
        context.selected_cell = self._cell if job.cell is None else job.cell
        context.visited = self._visited
        self._pauses_before_job = job.pauses_before
        self._is_interruptible, self._reported = True, (perf_counter(), session.position)
        try:
            reply = job.work(context)
        except LdbgError as refusal:
            error = refusal
        except Interrupt:
            reply = Reply(["paused"])
        self._is_interruptible = False
        self._store.save(session)
        # After a move the cursor follows the run again, and in a program that was read anew its place may be gone.
        keeps_cursor = reply.stop is None and session.debuggee is self._debuggee
        self._presenter.attention = job.attention if keeps_cursor else job.attention._replace(cursor=None)
        self._debuggee = session.debuggee
        view = self._view(session, _VIEW_SECONDS)
        self._is_drawn = False
        self._post(Done(job, reply, error, view))
        return view

    def _look_ahead(self, session: Session) -> None:
        """For the timeline's sake, spend a few idle moments on finding the end of a new run."""
        if self._looks_left:
            is_over = session.timeline.look_ahead(_LOOK_AHEAD_SECONDS)
            self._looks_left = 0 if is_over else self._looks_left - 1

    def _view(self, session: Session, seconds: float) -> View:
        timeline, debuggee = session.timeline, session.debuggee
        future = (timeline, *timeline.edits)
        if future != self._future:
            self._future, self._looks_left, self._visited = future, _LOOKS_AHEAD, 0
            self._look_ahead(session)
        self._visited = max(self._visited, timeline.position)
        cursor = self._presenter.attention.cursor
        if cursor and cursor.program != session.selected_frame().program:
            self._presenter.attention = self._presenter.attention._replace(cursor=None)
        shown = self._presenter.present(session, perf_counter() + seconds)
        self._cell = shown.cell
        return View(
            debuggee,
            future,
            timeline.position,
            timeline.furthest,
            timeline.failure.position if timeline.failure else timeline.end,
            session.stop,
            describe_stop(session),
            any(edit.position <= timeline.position for edit in timeline.edits),
            session.is_outdated,
            shown,
            debuggee.sources(),
            self._presenter.attention,
            display_lines(session),
        )
