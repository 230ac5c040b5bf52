"""CSV and its relatives, and the way in for Markdown."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from fmea_cli.model.errors import InputError, NoFmeaError
from fmea_cli.model.grid import MAX_CELLS, MAX_ROWS, Grid, check_size
from fmea_cli.model.notes import Note
from fmea_cli.sheets.files import markdown
from fmea_cli.sheets.files.encoding import decode

MAX_FIELD = 1 << 20
_DELIMITERS = ",;\t|"


def read(data: bytes, encoding: str | None, recognise: Callable[[str], float]) -> tuple[Grid, list[Note]]:
    text, notes = decode(data, encoding, recognise)
    text = text.replace("\0", "").rstrip("\x1a")
    if not text or text.isspace():
        raise NoFmeaError("the file is empty. Save or export the sheet again.")
    if re.match(r"\s*<(\?xml|!doctype html|html|table|meta)", text[:200], re.IGNORECASE):
        raise InputError("this is HTML or XML, not a workbook. Open it in Excel and save it as .xlsx.")
    if markdown.holds_table(text):
        return markdown.read(text), notes
    csv.field_size_limit(MAX_FIELD)
    # Excel hides this line, so the row below it is row 1.
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _merit(text[: 1 << 16], mark, recognise))
    records = _records(text.replace("\r\r\n", "\n"), delimiter)
    grid = Grid.from_records(None, records)
    grid.decimal_comma = delimiter == ";"
    return grid, notes + _swallowed_rows(text, grid, delimiter)


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _records(text: str, delimiter: str) -> list[list[str]]:
    records: list[list[str]] = []
    reader = _reader(text, delimiter)
    rows = cells = 0
    try:
        for record in reader:
            records.append(record)
            cells += len(record)
            if cells > MAX_CELLS or len(records) > MAX_ROWS:
                rows = rows + any(record) if rows else sum(map(any, records))
                check_size(None, max(rows, len(records) // 2), 1)
                check_size(None, 1, cells)
    except csv.Error:
        raise InputError(
            f"a field holds more than {MAX_FIELD:,} characters, which is the limit. "
            'Look for a quotation mark (") that is never closed.',
            cell=f"row {len(records) + 1}",
        ) from None
    return records


def _merit(sample: str, delimiter: str, recognise: Callable[[str], float]) -> tuple[int, int]:
    """A good delimiter yields a row of labels, and failing that, records of one length."""
    if delimiter not in sample:
        return 0, 0
    records = [record for record in islice(_reader(sample, delimiter), 60) if len(record) > 1]
    if not records:
        return 0, 0
    length, count = Counter(map(len, records)).most_common(1)[0]
    if not any(other in sample for other in _DELIMITERS.replace(delimiter, "")):
        return 1, length * count
    labels = 0
    for record in records:
        if (
            labels := max(labels, sum(cell in ("S", "O", "D") or recognise(cell) > 0.7 for cell in record[:60] if cell))
        ) >= 3:
            break
    return min(labels, 3) if labels > 1 else 0, length * count


def _swallowed_rows(text: str, grid: Grid, delimiter: str) -> list[Note]:
    """An opening quotation mark that is never closed turns the rows after it into one field."""
    if '"' not in text or not grid.lengths:
        return []
    usual = Counter(length for length in grid.lengths if length > 1).most_common(1)
    full = max(usual[0][0] if usual else 0, *grid.lengths[:3], 3) - 1
    notes = []
    for row, record in enumerate(grid.rows):
        if "\n" not in "".join(record):
            continue
        for column, cell in enumerate(record):
            if any(
                line.count(delimiter) >= full and re.search(rf"{re.escape(delimiter)}\d+\b", line)
                for line in cell.splitlines()[1:]
            ):
                message = (
                    "This cell seems to hold whole rows, which are then not ranked. "
                    'Look for a quotation mark (") that is never closed.'
                )
                where = grid.address(row, column)
                notes.append(Note("unclosed-quote", "warning", message, grid.row_numbers[row], where))
    return notes
