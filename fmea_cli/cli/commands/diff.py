"""`fmea diff`."""

from typing import Annotated, Any

import typer


def diff(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The earlier revision, or - for standard input.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The later revision.")],
    **flags: Any,
) -> int:
    """Show what changed between two revisions.

    Example: fmea diff old.xlsx new.xlsx --fail-on-increase
    """
    from fmea_cli import pipeline
    from fmea_cli.cli.running import run_together

    return run_together("diff", [old, new], flags, pipeline.diff)
