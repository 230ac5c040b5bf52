"""How the columns and tabs that we add to a workbook are told from the user's own.

The marks are cell text, which survives any program that saves the workbook, and moves with its column.
"""

import re
from copy import copy

from fmea_cli.model.grid import Grid
from fmea_cli.model.version import WORKBOOK_FORMAT

COLUMN_MARK = " [fmea]"
TAB_MARK = f" [fmea format {WORKBOOK_FORMAT}]"
_FIRST_HEADER = "Rank" + COLUMN_MARK
_THOROUGH_ROWS = 40
_HEADER_WITHIN = 5000


def is_our_header(value: object) -> bool:
    return isinstance(value, str) and value.endswith(COLUMN_MARK)


def our_columns(grid: Grid) -> dict[int, int]:
    """The position of each column of ours, with the position of its header's row."""
    return {
        column: at
        for at, row in enumerate(grid.rows[:_HEADER_WITHIN])
        if at < _THOROUGH_ROWS or _FIRST_HEADER in row
        for column, value in enumerate(row)
        if is_our_header(value)
    }


def without_our_columns(grid: Grid) -> Grid:
    """The tab as it was before it was annotated, so that it reads the same."""
    if not (columns := our_columns(grid)):
        return grid
    bare = copy(grid)
    bare.rows = [row.copy() for row in grid.rows]
    for column, header in columns.items():
        for row in bare.rows[header:]:
            row[column] = ""
    return bare


def tab_format(first_cell: object) -> int | None:
    """The format version of a tab of ours, given its cell A1; None for a user's tab."""
    found = re.search(r" \[fmea format (\d{1,6})\]$", first_cell) if isinstance(first_cell, str) else None
    return int(found[1]) if found else None
