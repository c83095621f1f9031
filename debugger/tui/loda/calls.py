"""The Calls pane."""

from debugger.languages.loda.debuggee import LodaDebuggee
from debugger.tui.loda.scene import LodaScene
from debugger.tui.rows import Line, Listing, Rows


def call_rows(scene: LodaScene) -> Rows:
    session, debuggee = scene.session, scene.session.debuggee
    assert isinstance(debuggee, LodaDebuggee)
    frames = list(debuggee.descriptions.stack(session.timeline.machine))
    lines = [
        Line(
            [
                (" ▶ " if number == session.frame else "   ", "next"),
                (frame.title, "strong" if number == session.frame else ""),
                (f" line {debuggee.locations.line_label(frame.place)}" if frame.place else "", "dim"),
            ]
        )
        for number, frame in enumerate(frames)
    ]
    return Listing(lines, [f"frame {number}" for number in range(len(frames))], session.frame)
