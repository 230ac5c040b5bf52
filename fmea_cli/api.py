"""The Python interface: the commands as functions, with their flags as keywords."""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Union

from fmea_cli import pipeline, usage
from fmea_cli.config import load_config
from fmea_cli.model.errors import UsageError
from fmea_cli.model.options import COMMAND_OPTIONS, Options
from fmea_cli.model.report import Heading, Report
from fmea_cli.model.study import Study
from fmea_cli.model.text import suggestion
from fmea_cli.sheets.book import Book, open_source
from fmea_cli.sheets.settings import parse_flags

if TYPE_CHECKING:
    from pandas import DataFrame

Sheet = Union[str, "os.PathLike[str]", "DataFrame"]


class Result:
    """What a command found, in the fields of its JSON output.

    A workbook with several FMEA tabs, or a plan for several budgets, gives several `parts`. `rows` and `notes`
    then hold those of all parts, and `summary` holds each part's summary under `"parts"`.
    """

    def __init__(self, reports: Sequence[Report], top: int | None = None, strict: bool = False) -> None:
        self._reports = reports
        self._top = top
        self._strict = strict

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        return [lead | row for report in self._reports for lead in [report.lead()] for row in report.records(self._top)]

    @property
    def notes(self) -> list[dict[str, Any]]:
        return [note._asdict() | {"sheet": report.sheet} for report in self._reports for note in report.notes]

    @property
    def summary(self) -> dict[str, Any]:
        if len(self._reports) == 1:
            return self._reports[0].summary
        return {"parts": [report.lead() | report.summary for report in self._reports]}

    @property
    def parts(self) -> list["Result"]:
        return [Result([report], self._top, self._strict) for report in self._reports]

    @property
    def engine(self) -> str | None:
        """None when the parts were ranked by different engines."""
        engines = {report.engine for report in self._reports}
        return engines.pop() if len(engines) == 1 else None

    @property
    def passed(self) -> bool:
        """False where the command would exit with 1."""
        return not any(report.fails(self._strict) for report in self._reports)

    def to_frame(self) -> "DataFrame":
        import pandas as pd

        keys = [key for report in self._reports for key in (*report.lead(), *(h.key for h in report.headings))]
        return pd.DataFrame(self.rows, columns=list(dict.fromkeys(keys)))

    def __repr__(self) -> str:
        return f"<Result of {self._reports[0].command}: {len(self.rows)} rows, {len(self.notes)} notes>"


def read(source: Sheet, **keywords: Any) -> Result:
    """The lines of an FMEA as they were read: `row`, then a value for each field found."""
    book, _, _ = _open("read", source, keywords)
    return Result([_lines(study) for study in book.require_studies()])


def rank(source: Sheet, **keywords: Any) -> Result:
    """Order the failures by risk, as `fmea rank` does."""
    return _run("rank", source, keywords)


def plan(source: Sheet, **keywords: Any) -> Result:
    """Choose the best actions that `budget` buys, as `fmea plan` does."""
    return _run("plan", source, keywords)


def check(source: Sheet, **keywords: Any) -> Result:
    """Audit the sheet, as `fmea check` does. The rows are the findings."""
    return _run("check", source, keywords)


def _open(command: str, sheet: Sheet, keywords: dict[str, Any]) -> tuple[Book, Options, Options]:
    config = keywords.pop("config", None)
    keywords = {_ALIASES.get(name, name): value for name, value in keywords.items() if value is not None}
    for name in keywords.keys() - set(COMMAND_OPTIONS[command]):
        raise UsageError(f"{command}() has no keyword {name}.{suggestion(name, COMMAND_OPTIONS[command])}")
    flags, defaults = parse_flags(keywords), load_config(config and os.fspath(config))
    usage.validate(command, flags, defaults)
    if isinstance(sheet, str | os.PathLike):
        source = open_source(os.fspath(sheet), flags.over(defaults))
    elif hasattr(sheet, "to_numpy") and hasattr(sheet, "columns"):
        from fmea_cli.sheets.files import frame

        source = frame.read(sheet)
    else:
        raise UsageError(f"{command}() takes a path or a pandas DataFrame, not a {type(sheet).__name__}.")
    return Book(source, flags, defaults), flags, defaults


_ALIASES = {"with": "with_", "columns": "column"}


def _run(command: str, sheet: Sheet, keywords: dict[str, Any]) -> Result:
    book, flags, defaults = _open(command, sheet, keywords)
    reports, errors = pipeline.run(command, book, flags, defaults)
    if errors:
        raise errors[0]
    switched_on = flags._replace(exact=flags.exact or None, as_published=flags.as_published or None)
    usage.refuse_unused_in(switched_on, reports)
    return Result(reports, flags.top, bool(book.options.strict))


def _lines(study: Study) -> Report:
    names = sorted(study.columns, key=lambda name: study.columns[name].index)
    data = {"row": study.rows, **{name: study.values(name) for name in names}}
    if "due" in data:
        data["due"] = [readings[0] if readings and len(readings) == 1 else None for readings in study.values("due")]
    notes = [*study.notes, *study.use(names)]
    for name in names:
        problems = study.columns[name].problems.items()
        notes += [study.note("unreadable-rating", "warning", name, line, problem.message) for line, problem in problems]
    summary = {
        "lines": len(study),
        "header_rows": study.header_rows,
        "columns": {n: study.columns[n].header for n in names},
    }
    headings = [Heading(name, name) for name in data]
    return Report("read", study.file, study.sheet, headings, data, range(len(study)), summary=summary, notes=notes)
