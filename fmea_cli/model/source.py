"""An input file."""

from typing import NamedTuple

from fmea_cli.model.grid import Grid
from fmea_cli.model.notes import Note


class Source(NamedTuple):
    """A file's bytes and the grids in them."""

    name: str
    kind: str
    """xlsx (which covers xlsm), xls, ods, text or frame."""
    data: bytes
    grids: list[Grid]
    notes: list[Note]

    @property
    def has_macros(self) -> bool:
        """Judged by the names of the parts, which a zip archive does not compress."""
        return self.kind == "xlsx" and (b"vbaProject.bin" in self.data or b"/macrosheets/" in self.data)
