"""The two shapes of a command: each input by itself, or a fixed set of inputs together."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from fmea_cli.cli import batch, streams
from fmea_cli.cli.delivery import Delivery
from fmea_cli.cli.job import Done, Job
from fmea_cli.cli.paths import Input, expand
from fmea_cli.cli.request import Request, read_request
from fmea_cli.model.address import STANDARD_INPUT
from fmea_cli.model.errors import UsageError
from fmea_cli.output import atomic
from fmea_cli.pipeline import Outcome


def run_each(command: str, paths: Sequence[str], flags: dict[str, Any]) -> int:
    """For files, folders and globs."""
    request = read_request(command, flags)
    return _run(request, expand(paths, request.output_dir))


def run_one(command: str, path: str, flags: dict[str, Any]) -> int:
    return _run(read_request(command, flags), [Input(path)])


def run_together(command: str, paths: list[str], flags: dict[str, Any], produce: Callable[..., Outcome]) -> int:
    """`produce` is given a book for each path."""
    job = _job(read_request(command, flags), paths, alone=True)

    def work() -> Done:
        books = [job.open(path) for path in paths]
        return job.finish(books, produce(*books))

    return Delivery(job.request, alone=True).run([job.guarded(work, Input(paths[-1]))])


def _run(request: Request, inputs: list[Input]) -> int:
    job = _job(request, [item.path for item in inputs], alone=len(inputs) == 1)
    results = batch.results(job.process, inputs, request.jobs)
    if not job.alone and not request.quiet:
        results = streams.with_progress(results, len(inputs), request.command.capitalize(), prints=True)
    return Delivery(request, job.alone).run(results)


def _job(request: Request, paths: list[str], alone: bool) -> Job:
    paths = [*paths, *request.options.with_]
    if paths.count(STANDARD_INPUT) > 1 or (STANDARD_INPUT in request.options.with_ and not alone):
        raise UsageError("standard input can be read only once. Save the other sheet to a file.")
    read = frozenset(atomic.identity(0 if path == STANDARD_INPUT else path) for path in paths if request.file_format)
    if request.output:
        atomic.check_target(request.output, read, request.force)
    if request.output_dir and os.path.isfile(request.output_dir):
        raise UsageError("--output-dir needs a folder, and this is a file.", request.output_dir)
    return Job(request, read, alone)
