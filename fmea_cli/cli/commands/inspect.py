"""`fmea inspect`."""

from typing import Any

from fmea_cli.cli.options import Paths


def inspect(paths: Paths, **flags: Any) -> int:
    """Show how each tab was read, and which engines it can feed.

    Example: fmea inspect sheet.xlsx
    """
    from fmea_cli.cli.running import run_each

    return run_each("inspect", paths, flags)
