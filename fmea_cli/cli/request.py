"""A command line, read and checked before any sheet is opened."""

import os
from typing import Any, NamedTuple

from fmea_cli import usage
from fmea_cli.cli.options import formats_of
from fmea_cli.config import load_config
from fmea_cli.model.errors import UsageError
from fmea_cli.model.options import Options
from fmea_cli.model.text import listed, quoted
from fmea_cli.sheets.settings import parse_flags

WORKBOOK = "xlsx"
EXTENSIONS = {
    WORKBOOK: (".xlsx", ".xlsm"),
    "csv": (".csv",),
    "tsv": (".tsv",),
    "json": (".json",),
    "jsonl": (".jsonl", ".ndjson"),
    "markdown": (".md", ".markdown"),
    "junit": (".xml",),
    "table": (".txt",),
    "github": (".log",),
}


class Request(NamedTuple):
    command: str
    flags: Options
    defaults: Options
    """From `fmea.toml`."""
    format: str | None
    """What goes to standard output; None when the result goes to a text file instead."""
    file_format: str | None
    """What goes into `output`, or into each file in `output_dir`."""
    output: str | None
    output_dir: str | None
    force: bool
    jobs: int | None
    quiet: bool
    verbose: bool

    @property
    def options(self) -> Options:
        return self.flags.over(self.defaults)

    @property
    def top(self) -> int | None:
        """How many rows to give. For sensitivity, --top says where the top ends, and cuts nothing off."""
        return None if self.command == "sensitivity" and self.flags.top else self.flags.top


def read_request(command: str, values: dict[str, Any]) -> Request:
    flags = parse_flags({name: value for name, value in values.items() if name in Options._fields})
    defaults = load_config(values.get("config"))
    usage.validate(command, flags, defaults)
    output, folder = values.get("output"), values.get("output_dir")
    if "" in (output, folder):
        raise UsageError("-o and --output-dir need a name, and this one is empty.")
    output = None if output == "-" else output
    if output and folder:
        raise UsageError("-o writes one file and --output-dir one for each input. Give one of them.")
    named = _format(command, values.get("format"))
    file_format = _file_format(command, output, named) if output else (named or WORKBOOK) if folder else None
    return Request(
        command,
        flags,
        defaults,
        None if output and file_format != WORKBOOK else named or "table",
        file_format,
        output,
        folder,
        "force" in values,
        _jobs(values.get("jobs")),
        "quiet" in values,
        "verbose" in values,
    )


def _format(command: str, typed: str | None) -> str | None:
    name = typed and {"md": "markdown"}.get(typed.lower(), typed.lower())
    if name is None or name in formats_of(command):
        return name
    workbook = " For a workbook, pass -o FILE.xlsx." * (name in ("xlsx", "xlsm", "excel"))
    raise UsageError(f"--format is {quoted(typed)}. Give {listed(formats_of(command), 'or')}.{workbook}")


def _file_format(command: str, path: str, named: str | None) -> str:
    extension = os.path.splitext(path)[1].lower()
    possible = {name: EXTENSIONS[name] for name in (WORKBOOK, *formats_of(command))}
    implied = next((name for name, extensions in possible.items() if extension in extensions), None)
    if implied == WORKBOOK or (implied and named in (None, implied)):
        return implied
    if named and implied in (None, "table", "github") and extension not in (".xls", ".ods"):
        return named
    if implied:
        raise UsageError(f"the extension asks for {implied}, and --format for {named}. Drop --format.", path)
    known = listed([extensions[0] for extensions in possible.values()], "or")
    raise UsageError(f"-o picks the format by extension. End the name in {known}.", path)


def _jobs(typed: str | None) -> int | None:
    if typed is None or typed in ("auto", "0"):
        return None
    if not (typed.isascii() and typed.isdigit() and len(typed) < 5):
        raise UsageError(f"--jobs is {quoted(typed)}. Give a whole number, such as 4.")
    return int(typed)
