"""The reports of `fmea inspect`: how each tab was read."""

from collections.abc import Sequence
from typing import Any

from fmea_cli.engines import registry
from fmea_cli.engines.ranking import all_notes
from fmea_cli.model import fields
from fmea_cli.model.address import column_letter
from fmea_cli.model.errors import FmeaError
from fmea_cli.model.notes import Note
from fmea_cli.model.options import Options
from fmea_cli.model.report import Heading, Report, View
from fmea_cli.model.study import Study
from fmea_cli.model.text import counted, listed, row_ranges
from fmea_cli.sheets.book import Book, OtherTab

HEADINGS = (
    Heading("column", "Column", "label"),
    Heading("header", "Header", "text"),
    Heading("field", "Field", "label"),
    Heading("filled", "Values", "count"),
    Heading("unreadable", "Unreadable", "count", 2),
)


def inspect_reports(book: Book) -> list[Report]:
    """The FMEA tabs first, then the others."""
    reports = [_study_report(study, book.options) for study in book.studies]
    return reports + [_other_report(book.source.name, tab) for tab in book.others]


def _table(file: str, sheet: str | None, rows: list[tuple[Any, ...]]) -> Report:
    rows = [(column_letter(index), *rest) for index, *rest in sorted(rows, key=lambda row: row[0])]
    data: dict[str, Sequence[Any]] = {h.key: [row[at] for row in rows] for at, h in enumerate(HEADINGS)}
    report = Report("inspect", file, sheet, HEADINGS, data, range(len(rows)))
    report.views = [View(HEADINGS, data, report.order, whole=True)]
    return report


def _study_report(study: Study, options: Options) -> Report:
    rows: list[tuple[Any, ...]] = [
        (
            column.index,
            column.header,
            name,
            sum(value is not None for value in column.values),
            len(column.problems) or None,
        )
        for name, column in study.columns.items()
    ]
    report = _table(study.file, study.sheet, rows + [(at, text, None, None, None) for at, text in study.unused.items()])
    report.notes = list(study.notes)
    try:
        engine = registry.run(study, options)
        report.engine, report.notes, report.settings = engine.name, all_notes(engine), engine.settings
    except FmeaError as error:
        report.notes.append(
            Note("cannot-rank", "warning", error.message, None, error.cell if error.sheet == study.sheet else None)
        )
    lacks = {name: lacking for name, kind in registry.ENGINES.items() if (lacking := kind.lacks(study))}
    reasons: dict[str, list[int]] = {}
    for row, reason in study.skipped:
        reasons.setdefault(reason, []).append(row)
    side = sorted(study.side.tables) + ["pairwise"] * bool(study.side.pairwise)
    report.summary = {
        "role": "FMEA",
        "header_rows": study.header_rows,
        "lines": len(study),
        "skipped": [skipped._asdict() for skipped in study.skipped],
        "side_tables": side,
        "engines": [name for name in registry.ENGINES if name not in lacks],
        "lacks": lacks,
    }
    report.intro = [
        f"Header in {row_ranges(study.header_rows)}; "
        f"{counted(len(study), 'line')} in rows {study.rows[0]} to {study.rows[-1]}."
    ]
    report.closing = [f"Skipped {row_ranges(numbers)}: {reason}." for reason, numbers in reasons.items()]
    report.closing += [f"Side tables: {listed(side)}."] if side else []
    report.closing += [f"Has the columns for: {listed(report.summary['engines']) or 'no engine'}."]
    report.closing += [f"{name} lacks {listed(lacking)}." for name, lacking in lacks.items()]
    return report


def _other_report(file: str, tab: OtherTab) -> Report:
    layout = tab.layout if tab.layout and len(tab.layout.columns) >= 2 else None
    rows: list[tuple[Any, ...]] = []
    if layout:
        names = {column.index: name for name, column in layout.columns.items()}
        indexes = layout.grid.column_indexes
        rows = [(indexes[c.index], c.header, names.get(c.index), None, None) for c in layout.evidence if c.parts]
    report = _table(file, tab.name, rows)
    header = [layout.grid.row_numbers[layout.band.anchor]] if layout else []
    report.summary = {"role": tab.role, "header_rows": header}
    report.intro = [f"Not ranked: {tab.role}."]
    if layout and tab.role == "no FMEA":
        absent = [fields.label(name) for name in ("mode", *fields.RATINGS[:3]) if name not in layout.columns]
        report.intro += (
            [f"The likeliest header is in row {header[0]}, and has no {listed(absent, 'or')}."] if absent else []
        )
    return report
