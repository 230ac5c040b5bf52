"""`fmea summary`."""

from typing import Any

from fmea_cli.cli.options import Paths


def summary(paths: Paths, **flags: Any) -> int:
    """Give one row for each FMEA, and totals.

    Example: fmea summary sheets/
    """
    from fmea_cli.cli.running import run_each

    return run_each("summary", paths, flags)
