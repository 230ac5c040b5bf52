"""OpenDocument spreadsheets. calamine gives neither their merges nor their errors, and expands repeats."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from fmea_cli.model.grid import Grid, Merge, Unsaved, check_size
from fmea_cli.ooxml.package import refuse_doctype

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"

Cells = list[tuple[int, Any]]


def read(archive: ZipFile) -> list[Grid]:
    with archive.open("content.xml") as part:
        refuse_doctype(part.read(1 << 16))
    grids = []
    with archive.open("content.xml") as part:
        events = iterparse(part, ("start", "end"))
        for event, element in events:
            if event == "start" and element.tag == _TABLE + "table":
                name = element.get(_TABLE + "name", "")
                merges: list[Merge] = []
                grids.append(Grid.from_cells(name, _rows(events, element, name, merges), merges))
    return grids


def _rows(
    events: Iterator[tuple[str, Element]], table: Element, name: str, merges: list[Merge]
) -> Iterator[tuple[int, Cells]]:
    row = 0
    for event, element in events:
        if element is table:
            return
        if event == "end" and element.tag == _TABLE + "table-row":
            repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
            if cells := _cells(element, row, name, merges):
                check_size(name, repeats, len(cells))
                yield from ((row + offset, cells) for offset in range(repeats))
            row += repeats
            element.clear()


def _cells(element: Element, row: int, name: str, merges: list[Merge]) -> Cells:
    cells: Cells = []
    column = 0
    for cell in element:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        height = int(cell.get(_TABLE + "number-rows-spanned", 1))
        width = int(cell.get(_TABLE + "number-columns-spanned", 1))
        if height > 1 or width > 1:
            merges.append(Merge(row, column, row + height - 1, column + width - 1))
        if (value := _value(cell)) != "":
            check_size(name, 1000, len(cells) + repeats)
            cells += [(column + offset, value) for offset in range(repeats)]
        column += repeats
    return cells


def _value(cell: Element) -> Any:
    kind = cell.get(_OFFICE + "value-type")
    text = "\n".join(_text(child) for child in cell if child.tag == _TEXT + "p")
    if cell.get(_CALC + "value-type") == "error":
        return text or "#VALUE!"
    if kind in ("float", "percentage", "currency") and (number := cell.get(_OFFICE + "value")):
        return float(number)
    if kind == "date" and (moment := cell.get(_OFFICE + "date-value")):
        return datetime.fromisoformat(moment) if "T" in moment else date.fromisoformat(moment[:10])
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true"
    if kind is None and len(cell) == 0 and (formula := cell.get(_TABLE + "formula")):
        return Unsaved(formula.removeprefix("of:"))
    return text or cell.get(_OFFICE + "string-value", "")


def _text(element: Element) -> str:
    if element.tag == _TEXT + "s":
        return " " * min(int(element.get(_TEXT + "c", 1)), 1000)
    if element.tag == _TEXT + "tab":
        return "\t"
    if element.tag == _TEXT + "line-break":
        return "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
