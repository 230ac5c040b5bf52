"""`fmea check`."""

from typing import Any

from fmea_cli.cli.options import Paths


def check(paths: Paths, **flags: Any) -> int:
    """Audit a sheet and apply risk gates. Exits with 1 on any error.

    Example: fmea check sheet.xlsx --max-score 250
    """
    from fmea_cli.cli.running import run_each

    return run_each("check", paths, flags)
