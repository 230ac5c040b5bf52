"""`fmea weights`."""

from typing import Any

from fmea_cli.cli.options import File


def weights(file: File, **flags: Any) -> int:
    """Derive weights from a pairwise matrix, and test its consistency.

    Example: fmea weights pairwise.csv
    """
    from fmea_cli.cli.running import run_one

    return run_one("weights", file, flags)
