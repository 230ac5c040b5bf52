"""Tell a file's type by its content, and hand it to the reader for that type."""

import io
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from fmea_cli.model.address import STANDARD_INPUT
from fmea_cli.model.errors import FmeaError, InputError, NoFmeaError
from fmea_cli.model.grid import Grid
from fmea_cli.model.source import Source

if TYPE_CHECKING:
    from zipfile import ZipFile

MAX_FILE_BYTES = 200 * 10**6
MAX_UNPACKED_BYTES = 10**9

_OLE = b"\xd0\xcf\x11\xe0"
_OLD_BIFF = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08\x08\x00")
_PROTECTED = "the workbook is password-protected. Save a copy without the password."
_DAMAGED = "the workbook is damaged or truncated. Copy it again, or open and save it in a spreadsheet program."


def read_bytes(path: str) -> bytes:
    too_large = InputError("larger than 200 MB, which is the limit. Split the file.", path)
    try:
        if path == STANDARD_INPUT:
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                if size > MAX_FILE_BYTES:
                    raise too_large
                data = file.read() if size else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("no such file. Check the name and the folder.", path) from None
    except IsADirectoryError:
        raise InputError("this is a folder. Name one file in it.", path) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be opened ({reason}). Check its name and permissions.", path) from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def load(name: str, data: bytes, encoding: str | None, recognise: Callable[[str], float]) -> Source:
    """Read a file's grids. `recognise` scores a cell as a column label, to choose among encodings."""
    try:
        if not data:
            raise NoFmeaError("the file is empty. Save or export the sheet again.")
        if data.startswith((b"PK\x03\x04", b"PK\x05\x06", _OLE, *_OLD_BIFF)):
            kind, grids = _workbook(data)
            return Source(name, kind, data, grids, [])
        from fmea_cli.sheets.files import text

        grid, notes = text.read(data, encoding, recognise)
        return Source(name, "text", data, [grid], notes)
    except FmeaError as error:
        raise type(error)(error.message, name, error.sheet, error.cell) from error.__cause__


def _workbook(data: bytes) -> tuple[str, list[Grid]]:
    try:
        if data.startswith(b"PK"):
            from zipfile import ZipFile

            return _archive(ZipFile(io.BytesIO(data)), data)
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(_PROTECTED)
        from fmea_cli.sheets.files import xls

        return "xls", xls.read(data)
    except (FmeaError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        # Broken files fail in these libraries in countless ways, and calamine's panics are no Exception.
        raise InputError(_PROTECTED if "encrypted" in str(error) else _DAMAGED) from error


def _archive(archive: "ZipFile", data: bytes) -> tuple[str, list[Grid]]:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError("unpacks to more than 1 GB, which is the limit. Split the workbook.")
    names = archive.namelist()
    if "content.xml" in names:
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(_PROTECTED)
        from fmea_cli.sheets.files import ods

        return "ods", ods.read(archive)
    if "encrypted-package" in names:
        raise InputError(_PROTECTED)
    if "xl/workbook.bin" in names:
        raise InputError("binary workbooks (.xlsb) are not read. Save it as .xlsx.")
    if not any(name.lower().startswith("xl") for name in names):
        raise NoFmeaError("this archive is not a spreadsheet. Give an xlsx, xls, ods, CSV or Markdown file.")
    from fmea_cli.sheets.files import xlsx

    return "xlsx", xlsx.read(archive, data)
