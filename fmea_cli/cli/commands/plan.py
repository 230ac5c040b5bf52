"""`fmea plan`."""

from typing import Any

from fmea_cli.cli.options import Paths


def plan(paths: Paths, **flags: Any) -> int:
    """Choose the best corrective actions that a budget buys.

    Example: fmea plan sheet.xlsx --budget 25000
    """
    from fmea_cli.cli.running import run_each

    return run_each("plan", paths, flags)
