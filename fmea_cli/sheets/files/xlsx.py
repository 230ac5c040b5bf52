"""xlsx and xlsm: calamine for the values, after a scan for what it hides or cannot survive."""

import io
import warnings
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from fmea_cli.model.grid import MAX_CELLS, Grid, check_size
from fmea_cli.ooxml.package import Package, refuse_doctype
from fmea_cli.sheets.files.xlsx_scan import Scan, scan

_SMALL_BOX = 4_000_000


def read(archive: ZipFile, data: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    package = Package(archive)
    for name in archive.namelist():
        if name.endswith(".xml") and name.count("/") <= 1:
            with archive.open(name) as part:
                refuse_doctype(part.read(4096))
    tabs = [tab for tab in package.tabs() if tab.relationship.kind == "worksheet"]
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = []
    for tab in tabs:
        with archive.open(tab.relationship.part) as part:
            found = scan(part, tab.name)
        # calamine allocates the whole box around the values, and aborts the process when it cannot.
        box = found.height * found.width
        if found.trusted and box <= min(MAX_CELLS, max(_SMALL_BOX, 10 * found.cells)):
            rows = workbook.get_sheet_by_name(tab.name).to_python(skip_empty_area=False)
            grids.append(_dense(tab.name, rows, found))
        else:
            grids.append(Grid.from_cells(tab.name, _sparse_rows(data, tab.name, found), found.merges))
    return grids


def _dense(name: str, rows: list[list[Any]], found: Scan) -> Grid:
    if found.unseen:
        width = max(len(rows[0]) if rows else 0, 1 + max(column for _, column in found.unseen))
        rows += [[] for _ in range(len(rows), 1 + max(row for row, _ in found.unseen))]
        for row in rows:
            row += [""] * (width - len(row))
        for (row_index, column), value in found.unseen.items():
            rows[row_index][column] = value
    if len(rows) > 1_000_000:
        return Grid.from_cells(name, enumerate(list(enumerate(row)) for row in rows), found.merges)
    check_size(name, len(rows), len(rows[0]) if rows else 0)
    return Grid(name, rows, found.merges)


def _sparse_rows(data: bytes, name: str, found: Scan) -> Iterator[tuple[int, list[tuple[int, Any]]]]:
    import openpyxl

    unseen: dict[int, dict[int, Any]] = {}
    for (row, column), value in found.unseen.items():
        unseen.setdefault(row, {})[column] = value
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sheet: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)[name]
        sheet.reset_dimensions()
        for row, values in enumerate(sheet.iter_rows(values_only=True)):
            if values:
                cells = {column: value for column, value in enumerate(values) if value is not None}
                yield row, list((cells | unseen.get(row, {})).items())
