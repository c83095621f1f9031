"""The Profile tab and the heat gutter. The run is counted in the background."""

from collections.abc import Sequence
from dataclasses import dataclass
from time import perf_counter

from debugger.analysis.profile import Profile, summary, take_profile
from debugger.core.debuggee import AnyDebuggee
from debugger.core.replies import Answer, Reply
from debugger.core.run_loop import Edit, Poll
from debugger.languages.registry import language_of
from debugger.tui.controller import Controller
from debugger.tui.drawer import REPORT_SECONDS, CallBack, Tab
from debugger.tui.panes.profile import ProfileRows
from debugger.tui.panes.source import Marks
from debugger.tui.rows import note

_PROFILE = Tab("Profile", "Esc closes")


@dataclass(frozen=True)
class ShowProfile(Answer):
    """The run to count."""

    debuggee: AnyDebuggee
    edits: Sequence[Edit]


def ask_for_profile(screen: Controller, argument: str) -> None:
    screen.submit(lambda context: Reply([], answer=ShowProfile(context.debuggee, context.session.timeline.edits)))


def show_profile(screen: Controller, answer: ShowProfile) -> None:
    drawer, debuggee = screen.workbench.drawer, answer.debuggee

    def done(profile: Profile) -> None:
        drawer.set_caption(_PROFILE, summary(profile))
        drawer.fill({_PROFILE.title: ProfileRows(profile, debuggee)})
        hottest = max((count.runs for count in profile.counts), default=0)
        drawer.mark(_PROFILE, Marks(heat={count.place: count for count in profile.counts}, hottest=hottest))

    def work(poll: Poll, call_back: CallBack) -> None:
        due = perf_counter() + REPORT_SECONDS

        def report(position: int) -> None:
            nonlocal due
            poll(position)
            if perf_counter() > due:
                call_back(drawer.fill, {_PROFILE.title: note(f"Counting the whole run: {position:,} steps so far…")})
                due = perf_counter() + REPORT_SECONDS

        call_back(done, take_profile(language_of(debuggee).profiler(debuggee, False), report, answer.edits))

    drawer.open(_PROFILE, note("Counting the whole run…"))
    drawer.in_background(_PROFILE, work)
