"""One file through one command, for both the command line and the Python interface.

Each command's module is imported when it runs, so that a plain ranking starts quickly.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from fmea_cli.engines import registry
from fmea_cli.model.errors import FmeaError, InputError, NoRowsError
from fmea_cli.model.notes import Note
from fmea_cli.model.options import Options
from fmea_cli.model.report import Heading, Report, Track
from fmea_cli.model.study import Study
from fmea_cli.model.text import name_key, quoted
from fmea_cli.sheets.book import Book


class Outcome(NamedTuple):
    reports: list[Report]
    errors: list[FmeaError]


def no_progress(steps: range, _: str) -> Iterable[int]:
    return steps


def run(command: str, book: Book, flags: Options, defaults: Options, track: Track = no_progress) -> Outcome:
    if command == "inspect":
        from fmea_cli.review.inspection import inspect_reports

        return Outcome(inspect_reports(book), [] if book.studies else [book.why_no_fmea()])
    if command == "weights":
        return _weights(book)
    if command == "check":
        return _check(book, flags, defaults)
    # Sampling plans is slow, so a budget that is merely stored does not ask for it.
    options = book.options._replace(budget=flags.budget) if command == "sensitivity" else book.options
    return _each_study(book.require_studies(), _producer(command, options, track))


def _check(book: Book, flags: Options, defaults: Options) -> Outcome:
    from fmea_cli.review import check, gates

    options, notes = gates.guarded_options(book, flags, defaults)
    unseen = book.unrated_tabs() if gates.any_gate(options) else []
    studies = book.studies if unseen else book.require_studies()
    outcome = _each_study(studies, lambda study: [check.check_report(study, options)], every=True)
    outcome.errors.extend(unseen)
    if outcome.reports:
        outcome.reports[0].notes[:0] = notes
    return outcome


Producer = Callable[[Study], Sequence[Report | FmeaError]]


def _producer(command: str, options: Options, track: Track) -> Producer:
    if command == "plan":
        from fmea_cli.planning.report import plan_reports

        return lambda study: plan_reports(study, options)
    if command == "summary":
        from fmea_cli.review.summary import summary_report

        return lambda study: [summary_report(study, options)]
    if command == "compare":
        from fmea_cli.review.compare import compare_report

        return lambda study: [compare_report(study, options)]
    if command == "sensitivity":
        from fmea_cli.review.sensitivity import sensitivity_report

        return lambda study: [sensitivity_report(study, options, track)]
    from fmea_cli.engines.ranking import rank_report

    return lambda study: [rank_report(registry.run(study, options), options)]


def _each_study(studies: Sequence[Study], produce: Producer, every: bool = False) -> Outcome:
    """One tab's fault costs only that tab. For a gate, `every` tab must give a result."""
    results: list[Report | FmeaError] = []
    for study in studies:
        try:
            results += produce(study)
        except FmeaError as error:
            # A misspelt setting is the likeliest reason for a missing one.
            hints = [note.message for note in study.notes if note.code == "ignored-setting"]
            results.append(type(error)(" ".join([error.message, *hints[:1]]), *error.args[1:]) if hints else error)
    reports = [result for result in results if isinstance(result, Report)]
    errors = list({str(result): result for result in results if isinstance(result, FmeaError)}.values())
    if reports and not every:
        # A tab with nothing to work on is worth a warning, beside tabs that have.
        idle = [error for error in errors if isinstance(error, NoRowsError)]
        errors = [error for error in errors if error not in idle]
        for fault in idle:
            reason = " ".join(filter(None, (fault.cell, fault.message)))
            message = f"Tab {quoted(fault.sheet)} is left out: {reason}"
            reports[0].notes.append(Note("unranked-tab", "warning", message))
    return Outcome(reports, errors)


def _weights(book: Book) -> Outcome:
    from fmea_cli.engines.ahp import weights_report

    wanted = set(map(name_key, book.options.sheet))
    tables = [table for table in book.side.pairwise if not wanted or name_key(table.sheet) in wanted]
    faults: list[FmeaError] = [
        fault for fault in book.side.pairwise_faults if not wanted or name_key(fault.sheet) in wanted
    ]
    if not tables and not faults:
        raise InputError(
            "no pairwise matrix found. It needs the same names across its first row and down "
            "its first column. `fmea template pairwise -o FILE` writes one.",
            book.source.name,
        )
    return Outcome([weights_report(table) for table in tables], faults)


def ranking_for(book: Book) -> list[Report]:
    """The ranking that goes into a workbook beside a plan."""
    return _each_study(book.studies, _producer("rank", book.options, no_progress)).reports


def explain(book: Book, row: int) -> Outcome:
    from fmea_cli.engines.explain import explain_report

    studies = book.require_studies()
    holding = [study for study in studies if row in study.rows] or studies[:1]
    return _each_study(holding, lambda study: [explain_report(registry.run(study, book.options), row)])


def diff(old: Book, new: Book) -> Outcome:
    """Tabs are paired by name; if that leaves one on each side, it was renamed."""
    from fmea_cli.review.diff import diff_report

    before = {name_key(study.sheet): study for study in old.require_studies()}
    after = {name_key(study.sheet): study for study in new.require_studies()}
    gone, added = before.keys() - after.keys(), after.keys() - before.keys()
    if len(gone) == len(added) == 1:
        before[added.pop()] = before.pop(gone.pop())

    def produce(study: Study) -> list[Report]:
        key = name_key(study.sheet)
        if study is not after.get(key):
            return [diff_report((study, old.options), None)]
        return [diff_report((before[key], old.options) if key in before else None, (study, new.options))]

    return _each_study([*after.values(), *(before[key] for key in before if key not in after)], produce, every=True)


def flat_headings(command: str, engine: str | None) -> list[Heading]:
    """Every column that a command can give, so that one CSV header serves files not yet read."""
    if command == "plan":
        from fmea_cli.planning.report import HEADINGS

        return list(HEADINGS)
    if command != "rank":
        return []
    from fmea_cli.engines.ranking import CRITICAL, ID
    from fmea_cli.model.report import NAME_HEADINGS, RANK

    engines = registry.ENGINES.values() if engine in (None, registry.AUTO) else [registry.engine_named(engine or "")]
    return [RANK, *NAME_HEADINGS, *(heading for kind in engines for heading in kind.headings), CRITICAL, ID]
