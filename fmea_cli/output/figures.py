"""A column's values as text for people, with the decimal points in line."""

from collections.abc import Sequence
from math import floor, log10
from typing import Any

from fmea_cli.model.report import Heading, View
from fmea_cli.model.text import figure

DEFAULT_TOP = 25
NUMERIC = ("count", "number", "precise", "money", "percent")


def visible_rows(view: View, top: int | None, default: int | None) -> Sequence[int]:
    limit = top if top is not None else None if view.whole else default
    return view.order[:limit] if limit else view.order


def visible_columns(view: View, rows: Sequence[int]) -> list[tuple[Heading, list[str]]]:
    """The columns that are meant for people and have something in them."""
    columns = [(h, formatted(h, [view.data[h.key][row] for row in rows])) for h in view.headings if h.priority]
    return [(heading, cells) for heading, cells in columns if any(cells)]


def formatted(heading: Heading, values: Sequence[Any]) -> list[str]:
    if heading.style == "flag":
        return ["" if value is None else "yes" if value else "no" for value in values]
    if heading.style == "percent":
        return ["" if value is None else _percent(value) for value in values]
    if heading.style == "precise":
        return ["" if value is None else value if isinstance(value, str) else figure(value, 10) for value in values]
    if heading.style in ("number", "money"):
        numbers = [value for value in values if value is not None]
        places = decimals(numbers, heading.style == "money")
        pattern = ".3e" if places is None else f",.{places}f"
        return [
            "" if value is None else format(value + 0, pattern) if value or places is not None else "0"
            for value in values
        ]
    return ["" if value is None else str(value) for value in values]


def _percent(share: float) -> str:
    """Rounding must not turn "nearly always" into "always"."""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def decimals(numbers: Sequence[float], money: bool = False) -> int | None:
    """How many decimals suit a whole column, or None when only scientific notation does."""
    sizes = {abs(number) for number in numbers if number}
    if not sizes:
        return 0
    least, most = min(sizes), max(sizes)
    if most >= 1e15:
        return None
    for places in (0, 2) if money else (0, 1, 2):
        if all(abs(round(size, places) - size) <= 1e-12 * size for size in sizes):
            return places
    if money and least >= 0.1:
        return 2
    places = max(3 - floor(log10(most)), 1 - floor(log10(least)), 0)
    return places if places <= 6 else None
