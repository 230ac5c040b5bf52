"""The pipe tables of a Markdown file. Each line of the file is a row, so prose gives blank rows."""

import itertools
import re

from fmea_cli.model.grid import Grid

_RULE = re.compile(r"[ \t>]*+\|?(?:[ \t]*+:?-++:?[ \t]*+(?:\||$))++[ \t]*+")
_EMPHASIS = re.compile(r"(?<![\w\\*])(\*{1,3}|_{1,3}|`)(?=[^\s*_`])([^*_`]{1,2000}+)(?<=[^\s\\])\1(?![\w*])")
_LINK = re.compile(r"(?<!\\)\[([^\[\]]*+)\]\([^()]*+\)")


def _lines(text: str) -> list[str]:
    return re.split(r"\r\n?|\n", text)


def _is_rule(line: str) -> bool:
    return "|" in line and _RULE.fullmatch(line) is not None


def holds_table(text: str) -> bool:
    if "|" not in text or not re.search(r"-:?[ \t]*\||\|[ \t]*:?-", text):
        return False
    lines = _lines(text)
    return any("|" in above and _is_rule(line) for above, line in itertools.pairwise(lines))


def read(text: str) -> Grid:
    lines = _lines(re.sub(r"<!--.*?(?:-->|\Z)", lambda found: "\n" * found[0].count("\n"), text, flags=re.S))
    records: list[list[str]] = [[] for _ in lines]
    breaks = []
    for number, line in enumerate(lines):
        if number and _is_rule(line) and "|" in lines[number - 1]:
            breaks.append(number - 1)
        elif "|" in line:
            # Rows that a blank line parts from their table are still its rows to whoever typed them.
            in_table = number and (records[number - 1] or _is_rule(lines[number - 1]))
            heads_table = number + 1 < len(lines) and _is_rule(lines[number + 1])
            if in_table or heads_table or (breaks and line.lstrip().startswith("|")):
                records[number] = _cells(line)
    grid = Grid.from_records(None, records)
    starts = {number + 1 for number in breaks}
    grid.breaks = [row for row, number in enumerate(grid.row_numbers) if number in starts]
    return grid


def _cells(line: str) -> list[str]:
    line = line.strip().lstrip("> ")
    cells = re.split(r"(?<!\\)\|", line)
    if line.startswith("|"):
        del cells[0]
    if cells and not cells[-1]:
        del cells[-1]
    return [_plain(cell.strip()) for cell in cells]


def _plain(cell: str) -> str:
    if not re.search(r"[*_`<\[\\&]", cell):
        return cell
    from html import unescape

    cell = re.sub(r"(?<!\\)<br\s*/?>", "\n", cell, flags=re.IGNORECASE)
    cell = re.sub(r"(?<!\\)</?(?:b|i|u|em|strong|span|font|mark)\b[^<>]*>", "", cell, flags=re.IGNORECASE)
    cell = re.sub(r"(?<!\\)\[\^\w+\]", "", cell).strip()
    cell = _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", cell))
    return re.sub(r"\\([!-/:-@\[-`{-~])|&#?\w+;", lambda found: found[1] or unescape(found[0]), cell)
