"""`fmea template`."""

from typing import Annotated, Any

import typer

from fmea_cli.cli import streams
from fmea_cli.model.errors import UsageError

_KINDS = "An engine's name; or actions, swot or pairwise, for a sheet with that side table."


def template(engine: Annotated[str, typer.Argument(metavar="ENGINE", help=_KINDS)] = "rpn", **flags: Any) -> int:
    """Write a starter sheet, with help and example rows.

    Example: fmea template expected-loss -o losses.xlsx
    """
    from fmea_cli.output import atomic
    from fmea_cli.output.templates.writing import write_template

    if not (path := flags.get("output")):
        raise UsageError(f"a template needs a file to go to. Pass -o {engine}.xlsx, say.")
    atomic.check_target(path, (), "force" in flags)
    write_template(engine, path)
    if "quiet" not in flags:
        streams.say("wrote", path)
    return 0
