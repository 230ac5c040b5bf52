"""`fmea sensitivity`."""

from typing import Any

from fmea_cli.cli.options import File


def sensitivity(file: File, **flags: Any) -> int:
    """Show how far each rank moves when the inputs are uncertain.

    Example: fmea sensitivity sheet.xlsx --top 5
    """
    from fmea_cli.cli.running import run_one

    return run_one("sensitivity", file, flags)
