"""What each template holds."""

import csv
import tomllib
from importlib.resources import files
from typing import Any, NamedTuple

from fmea_cli.model.errors import UsageError
from fmea_cli.model.text import listed, quoted


class Sheet(NamedTuple):
    name: str
    rows: list[list[str]]


class Template(NamedTuple):
    sheets: list[Sheet]
    csv: Sheet
    help: dict[str, str]
    """By header."""
    choices: dict[str, str]
    """By header, separated by commas."""


def _catalogue() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("templates.toml").read_text("utf-8"))


def names() -> list[str]:
    return list(_catalogue()["templates"])


def template(name: str) -> Template:
    catalogue = _catalogue()
    entry = catalogue["templates"].get(name.lower().replace("_", "-").replace("s-rpn", "srpn"))
    if entry is None:
        raise UsageError(f"{quoted(name)} is not a template. Give {listed(names(), 'or')}.")

    def sheet(key: str) -> Sheet:
        table = catalogue["tables"][key]
        return Sheet(table["tab"], list(csv.reader(table["rows"].splitlines())))

    sheets = [sheet(key) for key in entry["tables"]]
    if settings := entry.get("settings"):
        sheets.append(
            Sheet("Settings", [["Setting", "Value"], *([key, str(value)] for key, value in settings.items())])
        )
    return Template(sheets, sheet(entry.get("csv", entry["tables"][0])), catalogue["help"], catalogue["choices"])
