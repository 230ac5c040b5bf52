"""`fmea rank`."""

from typing import Any

from fmea_cli.cli.options import Paths


def rank(paths: Paths, **flags: Any) -> int:
    """Order the failures by risk.

    Example: fmea rank sheet.xlsx -o annotated.xlsx
    """
    from fmea_cli.cli.running import run_each

    return run_each("rank", paths, flags)
