"""Roles to styles, for any theme. Every role also has a word or a symbol, so colour is never the only signal."""

from collections.abc import Iterable
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.app import App
from textual.color import Color
from textual.strip import Strip

from debugger.core.text import plain
from debugger.tui.rows import Part


@lru_cache(maxsize=4)
def _styles(colours: tuple[str, ...]) -> dict[str, Style]:
    ink, paper, blue, green, amber, red = map(Color.parse, colours)
    violet = blue if ink.ansi is not None else blue.blend(red, 0.55)

    def text(colour: Color, **effects: bool) -> Style:
        return Style(color=colour.rich_color, **effects)  # type: ignore[arg-type]

    def tint(colour: Color, strength: float) -> Style:
        if paper.ansi is not None:
            return Style(underline=strength > 0.2)
        return Style(bgcolor=paper.blend(colour, strength).rich_color)

    return {
        "": Style(color=ink.rich_color, bgcolor=paper.rich_color),
        "dim": text(ink.blend(paper, 0.3)) if ink.ansi is None else Style(dim=True),
        "faint": text(ink.blend(paper, 0.53)) if ink.ansi is None else Style(dim=True),
        "frame": text(paper.blend(ink, 0.35)) if ink.ansi is None else Style(),
        "plain": Style(),
        "strong": Style(bold=True),
        "title": text(blue, bold=True),
        "keyword": text(blue),
        "control": text(violet, bold=True),
        "number": text(violet),
        "next": text(blue, bold=True),
        "read": text(blue),
        "written": text(green, bold=True),
        "good": text(green),
        "undone": text(amber, bold=True),
        "warning": text(amber),
        "error": text(red, bold=True),
        "match": Style(reverse=True),
        "on-bar": tint(ink, 0.1),
        "on-matching": tint(ink, 0.07),
        "on-cursor": tint(ink, 0.14),
        "error-on-cursor": text(red, bold=True) + tint(ink, 0.14),
        "on-next": tint(blue, 0.24),
        "on-undone": tint(amber, 0.18),
        "on-error": tint(red, 0.24),
        "on-jump": tint(green, 0.16),
    }


def paint(app: App[object], parts: Iterable[Part], width: int, background: str = "") -> Strip:
    """The one way that text reaches the screen. It is cut or padded to `width`."""
    names = ("foreground", "background", "text-primary", "text-success", "text-warning", "text-error")
    variables = app.theme_variables
    # A row may be far longer than any screen, and the cache must not hold on to it.
    shown = tuple((text[: 2 * width + 2], role) for text, role in parts)
    return _painted(tuple(variables[name] for name in names), shown, width, background)


@lru_cache(maxsize=1024)
def _painted(colours: tuple[str, ...], parts: tuple[Part, ...], width: int, background: str) -> Strip:
    """Rows that scroll, or whose pane moves, are drawn again as they were."""
    styles = _styles(colours)
    base = styles[""] + styles[background] if background else styles[""]
    segments, used = [], 0
    for text, role in parts:
        if used > width:
            break
        shown = plain(text).replace("\n", "␊")
        if role == "faint" and background not in ("", "plain"):
            # Faint text is lost on a tinted row.
            role = "dim"
        segments.append(Segment(shown, base + styles[role] if role else base))
        used += cell_len(shown)
    strip = Strip(segments)
    if used > width > 1 and strip.crop(width, used).text.strip():
        return Strip([*strip.crop(0, width - 1), Segment("…", base + styles["dim"])], width)
    return strip.adjust_cell_length(width, base)
