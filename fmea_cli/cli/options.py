"""Every option, declared once. Values arrive as text, and `sheets.settings` reads them."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import typer

from fmea_cli.engines.registry import AUTO, ENGINES
from fmea_cli.model.options import CHOICES, COMMAND_OPTIONS, flag
from fmea_cli.model.text import listed

FORMATS = ("table", "csv", "tsv", "json", "jsonl", "markdown")
CI_FORMATS = ("junit", "github")
BATCH_COMMANDS = ("rank", "plan", "check", "inspect", "summary")

Paths = Annotated[list[str], typer.Argument(metavar="PATH...", help="Files, folders, globs, or - for standard input.")]
File = Annotated[str, typer.Argument(metavar="FILE", help="A sheet, or - for standard input.")]


class _Option(NamedTuple):
    value: str | None
    """What its value is called; None for a switch."""
    help: str
    repeats: bool = False


_PANELS = {
    "Reading": {
        "sheet": _Option("NAME", "Read only this tab.", True),
        "header_row": _Option("N", "The row of the column labels, if it is not found."),
        "column": _Option("FIELD=HEADER", "Name a field's column by header or letter: severity=F.", True),
        "with_": _Option("FILE", "A side table: Actions, Experts, Scales and so on.", True),
        "encoding": _Option("NAME", "The encoding of a text file, such as cp1252."),
        "scale": _Option("MAX", "The top of the rating scale. Default: 10."),
        "words": _Option("WHAT", 'What "High" grades under Detection or Recoverability: {}.'),
    },
    "Engine": {
        "engine": _Option("NAME", "The method: {}."),
        "by": _Option("UNIT", "Money engines: score each {}."),
        "mission_time": _Option("T", "time-dependent: the length of the mission, in the rates' unit."),
        "loss": _Option("SHAPE", "time-dependent: how loss grows with time: {}."),
        "exact": _Option(None, "time-dependent: rank by the exact risk, in which a fixed cause can return."),
        "weights": _Option("S,O,D", "grey, fuzzy-grey: the weights of the three factors."),
        "zeta": _Option("Z", "grey, srpn, fuzzy-grey: the distinguishing coefficient. Default: 0.5."),
        "as_published": _Option(None, "fuzzy-grey: follow the paper's tables, not its equations."),
        "occurrence_scale": _Option("NAME", "The probability that each O stands for: {}."),
        "threshold": _Option("N", "Mark the scores above this as critical."),
    },
    "Plan": {
        "budget": _Option("N", "The money to spend: 25000, 25,000 or 25k. A shell mangles an unquoted $.", True),
        "sweep": _Option(None, "Show value against budget."),
        "objective": _Option("NAME", "What to maximise: {}."),
        "slope": _Option("M", "critical-index: the weight of profit against priority. Default: 1."),
        "policy": _Option("PR,SR,PT,IL", "critical-index: four scores from 1 to 10 that set the slope."),
        "time_limit": _Option("SECONDS", "How long to search for each plan. Default: 30."),
    },
    "Gates": {
        "max_score": _Option("N", "Fail on a line that scores above this."),
        "max_ap": _Option("LEVEL", "Fail on a line whose Action Priority is above this: {}."),
        "ignore": _Option("RULE", "Leave out a rule's findings.", True),
        "today": _Option("DATE", "The day by which actions are overdue, such as 2026-03-31."),
        "fail_on_increase": _Option(None, "Fail if the risk of any line rose."),
    },
    "Sampling": {
        "samples": _Option("N", "How many samples to draw. Default: 2000."),
        "seed": _Option("N", "The seed of the random numbers. Default: 1."),
        "spread": _Option("X", "The factor by which amounts may be off either way. Default: 1.5."),
    },
    "Output": {
        "format": _Option("NAME", "How to print: {}."),
        "top": _Option("N", "Show only the first N rows; 0 shows all. A table shows 25 by default."),
        "output": _Option("FILE", "Write to a file, in the format of its extension, such as .xlsx."),
        "output_dir": _Option("DIR", "Write a file for each input: xlsx, or as --format says."),
        "force": _Option(None, "Replace an existing output file."),
    },
    "Run": {
        "strict": _Option(None, "Exit with 1 on any warning."),
        "jobs": _Option("N", "How many files to work on at once. Default: automatic."),
        "config": _Option("FILE", "Use this in place of the nearest fmea.toml."),
        "quiet": _Option(None, "Print no notes, warnings or progress."),
        "verbose": _Option(None, "List every note, and show the traceback of an error."),
    },
}
_OWN_HELP = {
    ("sensitivity", "top"): "How many places count as the top. Default: 5. With 0, the table shows every line.",
    ("sensitivity", "budget"): "Also show how often each action is chosen for this money.",
    ("template", "output"): "The file to write: .xlsx or .csv.",
}


def formats_of(command: str) -> tuple[str, ...]:
    return FORMATS + CI_FORMATS * (command == "check")


def _names(command: str) -> tuple[str, ...]:
    if command == "template":
        return ("output", "force", "quiet", "verbose")
    batch = ("output_dir", "jobs") * (command in BATCH_COMMANDS)
    return (*COMMAND_OPTIONS[command], *batch, "format", "output", "force", "config", "quiet", "verbose")


def completer(choices: tuple[str, ...]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [choice for choice in choices if choice.startswith(incomplete)]

    return complete


def _parameter(command: str, panel: str, name: str, option: _Option) -> inspect.Parameter:
    choices = (CHOICES | {"engine": (AUTO, *ENGINES), "format": formats_of(command)}).get(name, ())
    text = _OWN_HELP.get((command, name)) or option.help.format(listed(choices, "or")) + " Repeatable." * option.repeats
    declared = typer.Option(
        flag(name),
        *["-o"] * (name == "output"),
        metavar=option.value,
        help=text,
        rich_help_panel=panel,
        show_default=False,
        autocompletion=completer(choices) if choices else None,
    )
    kind: Any = bool if option.value is None else (list[str] if option.repeats else str) | None
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, declared])


def with_options(command: Callable[..., int]) -> Callable[..., int]:
    """Put the command's share of the options in the place of its `**flags`, for Typer to read."""
    wanted = _names(command.__name__)
    arguments = [p for p in inspect.signature(command).parameters.values() if p.kind is not p.VAR_KEYWORD]
    parameters = arguments + [
        _parameter(command.__name__, panel, name, option)
        for panel, options in _PANELS.items()
        for name, option in options.items()
        if name in wanted
    ]

    def run(**values: Any) -> int:
        return command(**{name: value for name, value in values.items() if value not in (None, False, [])})

    run.__doc__ = command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
