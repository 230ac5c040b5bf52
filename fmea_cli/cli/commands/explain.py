"""`fmea explain`."""

from typing import Annotated, Any

import typer

from fmea_cli.cli.options import File


def explain(
    file: File,
    row: Annotated[int, typer.Argument(metavar="ROW", help="The row number, as the spreadsheet shows it.")],
    **flags: Any,
) -> int:
    """Show one score's arithmetic, from its cells to the result.

    Example: fmea explain sheet.xlsx 12
    """
    from fmea_cli import pipeline
    from fmea_cli.cli.running import run_together

    return run_together("explain", [file], flags, lambda book: pipeline.explain(book, row))
