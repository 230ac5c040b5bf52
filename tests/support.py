"""Ways to make small sheets, and to look at what a command gave."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

import pytest
from xlsxwriter import Workbook

from fmea_cli.model.address import split_address

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_sheets"
PROCESS = SAMPLES / "process_fmea.xlsx"
BASIC = """
    Failure mode,Cause,Severity,Occurrence,Detection
    Leak,Worn seal,8,3,4
    Crack,Overload,9,2,7
    Noise,Dry bearing,3,6,2
"""
needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="uses links, signals or limits of Linux and macOS")


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def result(self):
        (result,) = self.json["results"]
        return result


def process(*arguments, **options):
    """Run a command line in a process of its own."""
    done = subprocess.run([sys.executable, "-m", "fmea_cli", *map(str, arguments)], capture_output=True, **options)
    return Run(done.returncode, done.stdout.decode(), done.stderr.decode())


def text_file(text, name="sheet.csv", encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(dedent(text).removeprefix("\n").encode(encoding))
    return name


def cells(text):
    """Rows from text with | between cells, and with digits as numbers."""
    lines = dedent(text).removeprefix("\n").splitlines()
    return [[int(c) if c.isdecimal() else c.replace("\\n", "\n") for c in line.split("|")] for line in lines]


def workbook(name="sheet.xlsx", merges=(), **tabs):
    """`merges` are on the first tab."""
    with Workbook(name, {"default_date_format": "yyyy-mm-dd"}) as book:
        for title, rows in tabs.items():
            sheet = book.add_worksheet(title)
            for merge in merges if len(book.worksheets()) == 1 else ():
                sheet.merge_range(merge, "")
            for at, row in enumerate(cells(rows) if isinstance(rows, str) else rows):
                sheet.write_row(at, 0, row)
    return name


def convert(path, extension):
    """Have LibreOffice open a file and save it into the folder `converted`."""
    profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", extension, "--outdir", "converted", str(path)]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return Path("converted", f"{Path(path).stem}.{extension}")


def by(result, key, *fields):
    """Some fields of a result's rows, by another."""
    rows = result["rows"] if isinstance(result, dict) else result.rows
    return {row[key]: row[fields[0]] if len(fields) == 1 else tuple(map(row.get, fields)) for row in rows}


def noted(result, level=None):
    """The code and cell of each note."""
    notes = result["notes"] if isinstance(result, dict) else result.notes
    for note in notes:
        assert not (note["cell"] and note["row"]) or split_address(note["cell"])[0] <= note["row"]
    return [(note["code"], note["cell"]) for note in notes if level in (None, note["level"])]
