"""Users' text on its way to a terminal."""

_REPLACEMENT = "\ufffd"
_VISIBLE = {
    **{code: chr(0x2400 + code) for code in range(0x20) if chr(code) != "\n"},
    ord("\t"): " ",
    0x7F: "␡",
    **dict.fromkeys(range(0x80, 0xA0), _REPLACEMENT),
    # Line separators and direction overrides would rearrange the text around them.
    **dict.fromkeys((*range(0x2028, 0x202F), *range(0x2066, 0x206A)), _REPLACEMENT),
    **dict.fromkeys(range(0xD800, 0xE000), _REPLACEMENT),
}


def plain(text: str) -> str:
    """The text with each control character but the newline shown as a symbol, one for one."""
    return text if text.isprintable() else text.translate(_VISIBLE)


def shortened(text: str, width: int) -> str:
    """One line of at most `width` characters."""
    line = " ".join(text[: 4 * width].split())
    return line if len(line) <= width and len(text) <= 4 * width else line[: width - 1] + "…"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def table(rows: list[list[str]], alignment: str) -> list[str]:
    """Rows as aligned lines. `alignment` has `<` or `>` for each column."""
    widths = [max(len(row[column]) for row in rows) for column in range(len(alignment))]
    return [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, alignment, widths, strict=True)).rstrip()
        for row in rows
    ]
