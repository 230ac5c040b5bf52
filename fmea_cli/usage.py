"""Refuse options that are wrong whatever the sheets hold, or that turn out to have had no effect."""

from collections.abc import Iterable, Sequence

from fmea_cli.engines import registry
from fmea_cli.model.errors import UsageError
from fmea_cli.model.options import ENGINE_OPTIONS, Options, flag
from fmea_cli.model.report import Report
from fmea_cli.model.text import listed

_CONDITIONAL = (*ENGINE_OPTIONS, "slope", "policy", "spread")
"""Options that have an effect only with some engines or objectives."""


def validate(command: str, flags: Options, defaults: Options) -> None:
    try:
        _validate_names(command, defaults)
    except UsageError as error:
        raise UsageError(error.message, "fmea.toml") from None
    _validate_names(command, flags.over(defaults))
    if flags.engine and flags.engine != registry.AUTO:
        engine = registry.engine_named(flags.engine)
        possible = {*engine.options, *_CONDITIONAL[len(ENGINE_OPTIONS) :], *["threshold"] * engine.rising}
        refuse_unused(flags, possible, [engine.name])
    if command == "plan" and flags.by == "mode":
        raise UsageError("a plan values each action cause by cause, so --by mode has no effect. Drop it.")
    if command == "sensitivity" and not flags.budget and (flags.objective or flags.time_limit):
        raise UsageError("--objective and --time-limit have an effect only with --budget. Add it, or drop them.")


def _validate_names(command: str, options: Options) -> None:
    if options.engine and options.engine != registry.AUTO:
        registry.engine_named(options.engine)
    if command == "check":
        from fmea_cli.review.check import validate as validate_rules

        validate_rules(options)


def refuse_unused(flags: Options, used: Iterable[str], engines: Iterable[str]) -> None:
    """A flag that nothing used must not seem to have had an effect."""
    for name in sorted(flags.given().keys() & set(_CONDITIONAL) - set(used)):
        takers = [engine.name for engine in registry.ENGINES.values() if name in engine.options]
        where = {
            "threshold": "engines whose score rises with risk",
            "slope": "--objective critical-index",
            "policy": "--objective critical-index",
            "spread": "money, rates and probabilities, not to ratings",
            "occurrence_scale": "fuzzy-grey, and to expected-loss on an S/O/D sheet",
        }.get(name) or f"--engine {listed(takers, 'or')}"
        ran = listed(sorted(set(engines)))
        raise UsageError(f"{flag(name)} has no effect on this run ({ran}). It applies to {where}.")


def refuse_unused_in(flags: Options, reports: Sequence[Report]) -> None:
    used = (name for report in reports for name in report.used)
    refuse_unused(flags, used, (name for report in reports for name in report.engines()))
