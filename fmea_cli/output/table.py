"""Lay a view out as a table that fits the terminal.

Rich's own tables squeeze numbers along with text, cannot drop a column, and take about a millisecond a row,
which is too slow for `--top 0` on a large sheet. So Rich measures and colours here, and this module arranges.
"""

from collections.abc import Iterator, Sequence

from fmea_cli.model.report import Bar, Heading, View
from fmea_cli.output import safe
from fmea_cli.output.figures import NUMERIC, visible_columns
from fmea_cli.output.screen import Screen
from fmea_cli.output.wrap import width, wrap

_GAP = "  "
_COMFORTABLE = 17
_NARROWEST = 8
_MOST_LINES = 6
_PADDED_UP_TO = 120
_EIGHTHS = " ▏▎▍▌▋▊▉"


class _Column:
    def __init__(self, heading: Heading, cells: list[str]) -> None:
        self.heading = heading
        self.cells = cells
        self.wraps = heading.style == "text"
        self.longest = max(map(width, cells))
        self.width = max(self.longest, width(heading.title))

    def least(self, text_width: int) -> int:
        """The width it can do with, when its title and any text in it are wrapped."""
        title = max((width(word) for word in self.heading.title.replace("-", "- ").split()), default=0)
        if self.wraps or self.longest > 24:
            return min(self.width, max(text_width, title))
        return max(self.longest, title)


def table_lines(view: View, rows: Sequence[int], screen: Screen) -> Iterator[str]:
    columns = [
        _Column(heading, cells if heading.style in NUMERIC else [screen.plain(safe.one_line(cell)) for cell in cells])
        for heading, cells in visible_columns(view, rows)
    ]
    bar = None
    if view.bar and view.bar.full > 0:
        size = (8 if (screen.width or 200) < 100 else 12) * (2 if view.bar.start else 1)
        bar = _Column(Heading("bar", view.bar.title, "label", 2), [_bar(view.bar, row, size, screen) for row in rows])
        keys = [column.heading.key for column in columns]
        columns.insert(keys.index(view.bar.after) + 1 if view.bar.after in keys else len(keys), bar)
    if screen.width:
        columns = _fit(columns, screen.width)
    else:
        for column in columns:
            column.width = min(column.width, _PADDED_UP_TO)
    titles = [wrap(column.heading.title, column.width) for column in columns]
    height = max(map(len, titles))
    titles = [[""] * (height - len(title)) + title for title in titles]
    yield from _row(columns, titles, ["title"] * len(columns), screen)
    yield screen.paint(_GAP.join(("─" if screen.unicode else "-") * column.width for column in columns), "quiet")
    for at in range(len(rows)):
        cells = [_lines(column, column.cells[at], screen, view.whole) for column in columns]
        roles = ["bar" if c is bar else c.cells[at] if c.heading.style == "level" else "" for c in columns]
        yield from _row(columns, cells, roles, screen)


def _fit(columns: list[_Column], room: int) -> list[_Column]:
    """Drop the least needed columns until the text has room to breathe, then share out what is left."""

    def spare(text_width: int) -> int:
        return room - sum(column.least(text_width) for column in columns) - len(_GAP) * (len(columns) - 1)

    def comfortable() -> int:
        return _COMFORTABLE + room // 40 - 2 + 12 * any(c.heading.key == "message" for c in columns)

    while spare(comfortable()) < 0 and (last := max(column.heading.priority for column in columns)) > 1:
        group = [column for column in columns if column.heading.priority == last]
        columns = [column for column in columns if column not in (group[:1] if group[0].wraps else group)]
    text_width = next((size for size in range(room, _NARROWEST, -1) if spare(size) >= 0), _NARROWEST)
    left = spare(text_width)
    for column in columns:
        least = column.least(text_width)
        grows = column.width - least <= left
        left -= (column.width - least) * grows
        column.width = column.width if grows else least
    return columns


def _lines(column: _Column, cell: str, screen: Screen, whole: bool) -> list[str]:
    if not screen.width or len(cell) * 2 <= column.width:
        return [cell]
    lines = wrap(cell if whole else cell[: column.width * (_MOST_LINES + 1)], column.width)
    if len(lines) > _MOST_LINES and not whole:
        return [*lines[: _MOST_LINES - 1], screen.plain("…")]
    return lines


def _row(columns: list[_Column], cells: list[list[str]], roles: list[str], screen: Screen) -> Iterator[str]:
    for line in range(max(map(len, cells))):
        parts = []
        for column, lines, role in zip(columns, cells, roles, strict=True):
            text = lines[line] if line < len(lines) else ""
            padding = " " * (column.width - (len(text) if role == "bar" else width(text)))
            text = screen.paint(text, role)
            parts.append(padding + text if column.heading.style in NUMERIC else text + padding)
        yield _GAP.join(parts).rstrip()


def _bar(bar: Bar, row: int, size: int, screen: Screen) -> str:
    end = min(max(bar.end[row] or 0, 0), bar.full) / bar.full * size
    block = "█" if screen.unicode else "#"
    if bar.start is not None:
        first = min(int((bar.start[row] - 1) / bar.full * size), size - 1)
        filled = max(round(end) - first, 1)
        dot = "·" if screen.unicode else "."
        return dot * first + block * filled + dot * (size - first - filled)
    whole, eighths = divmod(max(round(end * 8), end > 0), 8)
    return (block * whole + _EIGHTHS[eighths]).rstrip() if screen.unicode else block * round(end)
