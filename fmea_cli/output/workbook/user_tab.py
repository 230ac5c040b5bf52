"""One of the user's tabs, from which our old columns are taken and to which new ones are added."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fmea_cli.model.address import address, column_index
from fmea_cli.model.errors import OutputError
from fmea_cli.model.grid import Grid
from fmea_cli.model.marks import COLUMN_MARK, our_columns
from fmea_cli.model.study import Study
from fmea_cli.output.workbook.cells import Cell, cell_markup, colour_scale
from fmea_cli.output.workbook.drawings import covered_columns
from fmea_cli.output.workbook.editor import Editor
from fmea_cli.output.workbook.markup import Document, as_utf8, with_attributes
from fmea_cli.output.workbook.new_tab import MAX_COLUMNS, MAX_ROWS, column_markup
from fmea_cli.output.workbook.sheet_rows import SheetRows, has_content, has_formula
from fmea_cli.output.workbook.styles import HEADER

NOT_RANKED = "not ranked"
_OUR_WORDS = {NOT_RANKED, "H", "M", "L", "yes", "no", "I", "II", "III", "IV"}
_BEFORE_COLUMNS = ("sheetPr", "dimension", "sheetViews", "sheetFormatPr")
_BEFORE_FORMATS = (
    *("sheetData", "sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState"),
    *("dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting"),
)
_MERGED = re.compile(rb"""\sref\s*=\s*["']([^"']*)""")
_RANGE = re.compile(r"\$?([A-Z]*)\$?(\d*)(?::\$?([A-Z]*)\$?(\d*))?")
_FEW_HIDDEN = 100
"""More hidden columns than this are the unused rest of the sheet, and ours may be shown among them."""


class AddedColumn(NamedTuple):
    title: str
    cells: dict[int, Cell]
    """By row number."""
    width: float
    rising: bool | None = None
    """For a column with a colour scale, whether a higher value is a higher risk."""


def annotate_tab(editor: Editor, part: str, grid: Grid, study: Study | None, columns: Sequence[AddedColumn]) -> None:
    old = {grid.column_indexes[column]: (column, row) for column, row in our_columns(grid).items()}
    if not old and not columns:
        return
    starts = ([min(old)] if old else []) + ([study.last_column + 1] if study else [])
    tab = _UserTab(editor, part, min(starts))
    for column, header in old.values():
        tab.clear(grid, column, header, study)
    tab.drop_colour_scales(set(old))
    if study and columns:
        tab.add(study, columns, starts)
    tab.save()


class _UserTab:
    def __init__(self, editor: Editor, part: str, first_column: int) -> None:
        self.editor, self.part = editor, part
        data, rows = _hollowed(as_utf8(editor.parts.read(part)), b"sheetData")
        data, self.merges = _hollowed(data, b"mergeCells")
        self.shell = Document(data)
        """All but the rows and merges, which are too many to parse as a tree."""
        self.sheet = SheetRows(rows, self.shell.prefix, first_column)

    def clear(self, grid: Grid, column: int, header: int, study: Study | None) -> None:
        """Empty one of our columns. A formula, a remark, or a figure apart from the table is the user's."""
        index, last = grid.column_indexes[column], study.last_row if study else MAX_ROWS
        values: dict[int, Any] = {grid.row_numbers[at]: grid.rows[at][column] for at in range(header, len(grid.rows))}
        top = grid.row_numbers[header]
        while values.get(last + 1, "") != "":
            last += 1
        for number, row in self.sheet.rows.items():
            if (cell := row.cells.get(index)) is None or number > last or has_formula(cell):
                continue
            value = values.get(number, "")
            in_header = study is not None and number in study.header_rows
            only_styled = not has_content(cell) and (in_header or number > top)
            if number == top or only_styled or type(value) in (float, int) or value in _OUR_WORDS:
                row.set(index, None)

    def drop_colour_scales(self, columns: set[int]) -> None:
        self.shell.remove(
            node
            for node in self.shell.root.all("conditionalFormatting")
            if all(rule.attributes.get("type") == "colorScale" for rule in node.children)
            and all(set(_area(area)[1]) <= columns for area in node.attributes.get("sqref", "A1").split())
        )

    def add(self, study: Study, columns: Sequence[AddedColumn], starts: list[int]) -> None:
        numbers = sorted({*study.header_rows, *(number for column in columns for number in column.cells)})
        first = self._free_run(len(columns), starts, numbers)
        if first is None:
            raise OutputError("no free columns are left beside the table. Clear some.", study.file, study.sheet)
        styles, header = self.editor.styles, study.header_rows[-1]
        for index, column in enumerate(columns, first):
            cells = dict.fromkeys(study.header_rows, Cell(None, HEADER)) | column.cells
            cells[header] = Cell(column.title + COLUMN_MARK, HEADER)
            for number, cell in cells.items():
                markup = cell_markup(address(number, index), cell.value, cell.style, styles)
                self.sheet.row(number).set(index, self.shell.own(markup))
            if column.rising is not None:
                area = f"{address(header + 1, index)}:{address(numbers[-1], index)}"
                taken = re.findall(rb"""\spriority=["'](\d+)""", self.shell.data)
                scale = colour_scale(area, 1 + max(map(int, taken), default=0), column.rising)
                self.shell.insert(self.shell.own(scale), _BEFORE_FORMATS)
        self._set_widths(first, [column.width for column in columns])
        self._extend_dimension(numbers[-1], first + len(columns) - 1)

    def _free_run(self, size: int, starts: list[int], numbers: list[int]) -> int | None:
        """Where our columns stood, if they still fit there; else the first room right of the table."""
        taken = set(self._taken_columns(numbers))
        places = (*starts, *range(starts[-1], MAX_COLUMNS))
        return next((at for at in places if at + size <= MAX_COLUMNS and taken.isdisjoint(range(at, at + size))), None)

    def _taken_columns(self, numbers: list[int]) -> Iterator[int]:
        root = self.shell.root
        for row in self.sheet.rows.values():
            yield from (column for column, cell in row.cells.items() if has_content(cell))
        for merge in _MERGED.findall(self.merges):
            rows, columns = _area(merge.decode())
            at = bisect_left(numbers, rows.start)
            if at < len(numbers) and numbers[at] in rows:
                yield from columns
        for node in root.grandchildren("cols"):
            span = range(int(node.attributes["min"]) - 1, int(node.attributes["max"]))
            if node.attributes.get("hidden") in ("1", "true") and len(span) <= _FEW_HIDDEN:
                yield from span
        yield from covered_columns(self.editor.parts, self.part)

    def _set_widths(self, first: int, widths: list[float]) -> None:
        """Ranges in `cols` may not overlap, so one that reaches into our columns is cut around them."""
        shell, last = self.shell, first + len(widths)
        entries = {at + 1: shell.own(column_markup(at, width)) for at, width in enumerate(widths, first)}
        for node in shell.root.grandchildren("cols"):
            low, high = int(node.attributes["min"]), int(node.attributes["max"])
            for start, stop in ((low, min(high, first)), (max(low, last + 1), high)):
                if (start, stop) == (low, high):
                    entries[start] = shell.markup(node)
                elif start <= stop:
                    tag = with_attributes(shell.data[node.start : node.inner], min=start, max=stop)
                    entries[start] = tag + shell.data[node.inner : node.end]
        shell.remove(shell.root.all("cols"))
        markup = b"".join(entry for _, entry in sorted(entries.items()))
        shell.insert(shell.own("<cols>") + markup + shell.own("</cols>"), _BEFORE_COLUMNS)

    def _extend_dimension(self, last_row: int, last_column: int) -> None:
        if node := self.shell.root.find("dimension"):
            rows, columns = _area(node.attributes.get("ref", "A1"))
            corner = address(max(rows.stop - 1, last_row, *self.sheet.rows), max(columns.stop - 1, last_column))
            self.shell.apply([self.shell.retagged(node, ref=f"{address(rows.start, columns.start)}:{corner}")])

    def save(self) -> None:
        data, position = self.shell.data, 0
        pieces: list[bytes] = []
        contents = {"sheetData": self.sheet.pieces(), "mergeCells": iter([self.merges])}
        for node in self.shell.root.children:
            pieces += [data[position : node.inner], *contents.get(node.name, ())]
            position = node.inner
        self.editor.parts.write(self.part, b"".join([*pieces, data[position:]]))


def _hollowed(data: bytes, name: bytes) -> tuple[bytes, bytes]:
    """The XML without what one element holds, and that content."""
    opening = re.search(rb"<((?:[\w.-]+:)?)%b\b[^>]*>" % name, data)
    if opening is None or opening[0].endswith(b"/>"):
        return data, b""
    end = data.rindex(b"</%b%b" % (opening[1], name))
    return data[: opening.end()] + data[end:], data[opening.end() : end]


def _area(reference: str) -> tuple[range, range]:
    """The row numbers and column indexes in B2, B2:C9, B:C or 2:9."""
    found = _RANGE.match(reference.upper())
    assert found is not None
    left, top = found[1], found[2]
    right, bottom = (left, top) if found[3] is None else (found[3], found[4])
    columns = range(column_index(left or "A"), column_index(right) + 1 if right else MAX_COLUMNS)
    return range(int(top or 1), int(bottom or MAX_ROWS) + 1), columns
