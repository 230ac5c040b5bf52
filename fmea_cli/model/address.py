"""Cell addresses as a spreadsheet program shows them."""

from functools import cache

STANDARD_INPUT = "-"


@cache
def column_letter(index: int) -> str:
    """Return A for 0, Z for 25, AA for 26."""
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


@cache
def column_index(letters: str) -> int:
    """Return 0 for A, 25 for Z, 26 for AA."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def address(row: int, column: int) -> str:
    """Name a cell by its row number (from 1) and column index (from 0)."""
    return f"{column_letter(column)}{row}"


def split_address(cell: str) -> tuple[int, int]:
    """Return the row number and column index of a cell such as `F17` or `$F$17`."""
    cell = cell.replace("$", "")
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :]), column_index(letters)


def place(file: str | None, sheet: str | None = None, cell: str | None = None) -> str:
    """Say where something is, as in `line.xlsx [PFMEA] F17`."""
    file = "standard input" if file == STANDARD_INPUT else file
    return " ".join(part for part in (file, sheet and f"[{sheet}]", cell) if part)
