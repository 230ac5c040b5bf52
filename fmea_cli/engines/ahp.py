"""Weights from pairwise judgements (Saaty's analytic hierarchy process)."""

from collections.abc import Sequence
from typing import NamedTuple

from fmea_cli.model.address import place
from fmea_cli.model.errors import InputError
from fmea_cli.model.notes import Note
from fmea_cli.model.report import ROW, Bar, Heading, Report, View
from fmea_cli.model.study import Pairwise, Study
from fmea_cli.model.text import figure, listed, name_key, suggestion

ACCEPTABLE_CR = 0.10
HEADINGS = (Heading("name", "Name", "text"), Heading("weight", "Weight"), ROW._replace(priority=0))
_RANDOM_INDEX = (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)
"""Saaty 1980, for 3 to 15 names."""


class Priorities(NamedTuple):
    weights: list[float]
    lambda_max: float
    ci: float
    cr: float


def priorities(matrix: Sequence[Sequence[float]]) -> Priorities:
    import numpy as np

    size = len(matrix)
    eigenvalues, eigenvectors = np.linalg.eig(np.array(matrix, dtype=float))
    principal = int(np.argmax(eigenvalues.real))
    vector = np.abs(eigenvectors[:, principal].real)
    lambda_max = max(float(eigenvalues[principal].real), float(size))
    ci = round((lambda_max - size) / (size - 1), 14)
    cr = ci / _RANDOM_INDEX[min(size, 15) - 3] if size > 2 else 0.0
    return Priorities((vector / vector.sum()).tolist(), lambda_max, ci, cr)


def _inconsistency(table: Pairwise, found: Priorities) -> Note:
    """The judgement that lies furthest from the ratio of the weights."""
    weights, size = found.weights, range(len(table.names))
    i, j = max(
        ((i, j) for i in size for j in size if i != j),
        key=lambda pair: round(table.matrix[pair[0]][pair[1]] * weights[pair[1]] / weights[pair[0]], 9),
    )
    message = (
        f"The judgements are inconsistent: CR is {found.cr:.3f}, above {ACCEPTABLE_CR:.2f}. Most out of line is "
        f"{table.names[i]} against {table.names[j]}: judged {figure(table.matrix[i][j], 3)}, where the weights "
        f"give {figure(weights[i] / weights[j], 3)}. Reconsider it."
    )
    return Note("inconsistent-judgements", "error", message, None, table.cells[i][j])


def weights_report(table: Pairwise) -> Report:
    found = priorities(table.matrix)
    data: dict[str, Sequence[object]] = {"name": table.names, "weight": found.weights, "row": table.rows}
    report = Report("weights", table.file, table.sheet, HEADINGS, data, range(len(table.names)))
    report.summary = {"lambda_max": found.lambda_max, "ci": found.ci, "cr": found.cr}
    report.notes = list(table.notes)
    report.failed = found.cr > ACCEPTABLE_CR
    if report.failed:
        report.notes.append(_inconsistency(table, found))
    if len(table.names) > 15:
        report.notes.append(Note("random-index", "info", "Saaty's random index ends at 15 names; that value is used."))
    bar = Bar("weight", "", found.weights, max(found.weights))
    report.views = [View(HEADINGS, data, report.order, bar=bar, whole=True)]
    verdict = "inconsistent" if report.failed else "consistent enough"
    report.closing = [f"Largest eigenvalue {found.lambda_max:.4f}, CI {found.ci:.4f}, CR {found.cr:.4f}: {verdict}."]
    return report


def weights_for(study: Study, names: Sequence[str], notes: list[Note]) -> list[float] | None:
    """Weights for these names (S, O and D, criteria, or SWOT variables) from a Pairwise table, if one has them."""
    if study.side.pairwise_faults:
        raise study.side.pairwise_faults[0]
    wanted = [name_key(name) for name in names]
    for table in study.side.pairwise:
        for labels in (table.names, table.dimensions):
            keys = [name_key(label) for label in labels]
            if set(wanted) <= set(keys):
                found = priorities(table.matrix)
                where = place(table.file, table.sheet)
                message = (
                    f"The weights of {listed(list(names))} come from the Pairwise table {where} (CR {found.cr:.3f})."
                )
                notes.append(Note("pairwise-weights", "info", message))
                if found.cr > ACCEPTABLE_CR:
                    note = _inconsistency(table, found)
                    notes.append(Note(note.code, "warning", f"{where} {note.cell}: {note.message}"))
                chosen = [found.weights[keys.index(key)] for key in wanted]
                return [weight / sum(chosen) for weight in chosen]
        shared = set(wanted) & {name_key(name) for name in table.names}
        if len(shared) >= 2 and 2 * len(shared) > len(table.names):
            absent = next(name for name in names if name_key(name) not in shared)
            others = [name for name in table.names if name_key(name) not in shared]
            message = f'The Pairwise table has no "{absent}".{suggestion(absent, others) or " Add it."}'
            raise InputError(message, table.file, table.sheet)
    return None


def dimension_weights(study: Study, given: Sequence[float], default: Sequence[float], notes: list[Note]) -> list[float]:
    """The weights of S, O and D, scaled to sum to 1: as given, else from a Pairwise table, else the default."""
    weights = given or weights_for(study, "SOD", notes) or default
    return [weight / sum(weights) for weight in weights]
