"""Sheets in which several experts rate each line, one row per expert."""

from typing import NamedTuple

from fmea_cli.model.notes import Note
from fmea_cli.model.study import Study
from fmea_cli.model.text import name_key, quoted, suggestion


class Panel(NamedTuple):
    groups: list[list[int]]
    """The rows of each rated line."""
    weights: list[float]
    """The weight of each row's expert."""
    notes: list[Note]


def read_panel(study: Study) -> Panel:
    if not study.has("expert"):
        return Panel([[line] for line in range(len(study))], [1.0] * len(study), [])
    experts = [name_key(study.required("expert", line)) for line in range(len(study))]
    weights, notes = _weights(study, experts)
    return Panel(_groups(study, experts), weights, notes)


def _groups(study: Study, experts: list[str]) -> list[list[int]]:
    """Effects tell lines apart only where they must: experts seldom word them alike."""
    for names in (("item", "mode", "cause"), ("item", "mode", "cause", "effect")):
        groups: dict[int, dict[str, int]] = {}
        clash = None
        for line, first in enumerate(study.group(*names)):
            earlier = groups.setdefault(first, {}).setdefault(experts[line], line)
            clash = clash or ((earlier, line) if earlier != line else None)
        if clash is None:
            return [list(group.values()) for group in groups.values()]
    assert clash is not None
    earlier, line = clash
    raise study.error(
        "expert",
        line,
        f"{quoted(study.get('expert', line))} has already rated {quoted(study.title(line))} in row "
        f"{study.rows[earlier]}. Keep one row for each expert and line.",
    )


def _weights(study: Study, experts: list[str]) -> tuple[list[float], list[Note]]:
    table = study.side.one("experts")
    if table is None:
        return [1.0] * len(study), [Note("equal-experts", "info", "With no Experts table, all experts weigh the same.")]
    notes = table.relay(table.use(["weight"]), study)
    known: dict[str, float] = {}
    for line, name in enumerate(table.values("expert")):
        weight = table.required("weight", line)
        if known.setdefault(name_key(name), weight) != weight:
            raise table.error("weight", line, f"{quoted(name)} is listed twice, with different weights. Keep one.")
    for line, expert in enumerate(experts):
        if expert not in known:
            name = study.get("expert", line)
            hint = suggestion(name, table.values("expert"))
            raise study.error("expert", line, f"{quoted(name)} is not in the Experts table.{hint}")
    if not any(known[expert] for expert in experts):
        raise table.error("weight", 0, "The experts' weights sum to 0. Give at least one a weight above 0.")
    return [known[expert] for expert in experts], notes
