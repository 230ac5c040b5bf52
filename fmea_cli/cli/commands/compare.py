"""`fmea compare`."""

from typing import Any

from fmea_cli.cli.options import File


def compare(file: File, **flags: Any) -> int:
    """Show the ranks from every engine, side by side.

    Example: fmea compare sheet.xlsx
    """
    from fmea_cli.cli.running import run_one

    return run_one("compare", file, flags)
