"""Excel 97-2003 workbooks, through xlrd, which unlike calamine tells an error value from a blank."""

import io
from typing import Any

import xlrd

from fmea_cli.model.grid import Grid, Merge


def read(data: bytes) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
    grids = []
    for sheet in book.sheets():
        rows = (
            (row, [(column, _value(cell, book.datemode)) for column, cell in enumerate(sheet.row(row))])
            for row in range(sheet.nrows)
        )
        merges = [Merge(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        grids.append(Grid.from_cells(sheet.name, rows, merges))
    return grids


def _value(cell: Any, date_mode: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        except OverflowError:
            return cell.value
        return moment if cell.value % 1 else moment.date()
    return cell.value
