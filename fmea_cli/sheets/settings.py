"""Read the value of an option, whether it comes from a flag, a keyword, `fmea.toml` or a Settings table."""

import codecs
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from fmea_cli.model.errors import UsageError
from fmea_cli.model.fields import FMEA_FIELDS
from fmea_cli.model.notes import Note
from fmea_cli.model.options import CHOICES, METHOD_OPTIONS, Options, flag
from fmea_cli.model.table import Table
from fmea_cli.model.text import listed, plain, quoted, suggestion
from fmea_cli.sheets import cells
from fmea_cli.sheets.numbers import LARGEST, parse_number
from fmea_cli.sheets.vocabulary import vocabulary

Parser = Callable[[Any], Any]


class _Wanted(ValueError):
    """Its text says what the value should have been."""


def _float(value: Any, wanted: str, allowed: Callable[[float], bool]) -> float:
    number = None
    if isinstance(value, str):
        found = parse_number(value)
        number = found.value if found else None
    elif not isinstance(value, bool) and hasattr(value, "__float__"):
        number = float(value)
    if number is None or not math.isfinite(number) or abs(number) > LARGEST or not allowed(number):
        raise _Wanted(wanted)
    return int(number) if number == int(number) and abs(number) < 1e15 else number


def _number(wanted: str, allowed: Callable[[float], bool]) -> Parser:
    return lambda value: _float(value, wanted, allowed)


def _whole(least: int, most: int) -> Parser:
    wanted = f"a whole number from {least} to {most:,}"
    return _number(wanted, lambda number: least <= number <= most and number == int(number))


def _choice(choices: tuple[str, ...]) -> Parser:
    def parse(value: Any) -> str:
        typed = re.sub(r"[ _]", "-", plain(value).strip()).casefold()
        for choice in choices:
            if typed == choice.casefold():
                return choice
        raise _Wanted(listed(choices, "or"))

    return parse


def _switch(value: Any) -> bool:
    text = plain(value).casefold()
    for answer, meaning in ((True, "yes"), (False, "no")):
        if vocabulary().means(meaning, text) or text == ("on" if answer else "off"):
            return answer
    raise _Wanted("yes or no")


def _many(value: Any) -> list[Any]:
    return [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)


def _list(size: int, wanted: str, allowed: Callable[[float], bool]) -> Parser:
    def parse(value: Any) -> tuple[float, ...]:
        parts = _many(value)
        if isinstance(value, str):
            parts = value.split(";") if ";" in value else re.split(r"\s*,\s*|\s+", value.strip())
        numbers = tuple(_float(part.strip() if isinstance(part, str) else part, wanted, allowed) for part in parts)
        if len(numbers) != size or not any(numbers):
            raise _Wanted(wanted)
        return numbers

    return parse


def _budgets(value: Any) -> tuple[Decimal, ...]:
    wanted = "an amount of 0 or more, such as 25000, 25,000 or $25k"
    budgets = []
    for one in _many(value):
        if isinstance(one, str) and re.fullmatch(r"\D*[1-9]\d{0,2}\.\d{3}[^\dkKM]*", one):
            raise _Wanted("an amount without a point between thousands, or with two decimals: this one could be either")
        if isinstance(one, str) and re.match(r",?00", one):
            raise _Wanted("the amount without a $, which the shell takes away together with the first digit")
        budgets.append(Decimal(repr(_float(one, wanted, lambda number: number >= 0))))
    return tuple(dict.fromkeys(budgets))


def _columns(value: Any) -> tuple[tuple[str, str], ...]:
    texts = [f"{field}={header}" for field, header in value.items()] if isinstance(value, Mapping) else _many(value)
    return tuple(_column(plain(text)) for text in texts)


def _column(text: str) -> tuple[str, str]:
    typed, _, header = text.partition("=")
    if not header.strip():
        raise _Wanted("FIELD=HEADER or FIELD=LETTER, such as severity=F")
    return field_named(typed), header.strip()


def field_named(typed: str) -> str:
    """The field for its own name, or for its canonical label."""
    names = {_slug(field.label): name for name, field in FMEA_FIELDS.items()} | {n: n for n in FMEA_FIELDS}
    names |= {"s": "severity", "o": "occurrence", "d": "detection", "cost": "action_cost"}
    if _slug(typed) not in names:
        raise UsageError(f"{quoted(typed)} is not a field.{suggestion(typed, FMEA_FIELDS)}")
    return names[_slug(typed)]


def _slug(text: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", text.lower()))


def _encoding(value: Any) -> str:
    try:
        b"a".decode(value, "replace")
        return codecs.lookup(value).name
    except (LookupError, TypeError, ValueError):
        raise _Wanted("the name of an encoding, such as utf-8, cp1252 or shift_jis") from None


def _date(value: Any) -> date:
    try:
        return (
            value
            if isinstance(value, date) and not isinstance(value, datetime)
            else date.fromisoformat(str(value)[:10])
        )
    except ValueError:
        raise _Wanted("a date such as 2026-03-31") from None


def _names(value: Any) -> tuple[str, ...]:
    return tuple(os.fspath(one) if isinstance(one, os.PathLike) else plain(one) for one in _many(value))


_POSITIVE = _number("a number above 0", lambda number: number > 0)
_ANY = _number("a number", lambda number: True)
PARSERS: dict[str, Parser] = {
    **{name: _choice(choices) for name, choices in CHOICES.items()},
    **dict.fromkeys(("exact", "as_published", "sweep", "fail_on_increase", "strict"), _switch),
    **dict.fromkeys(("sheet", "with_", "ignore"), _names),
    "header_row": _whole(1, 1_048_576),
    "column": _columns,
    "encoding": _encoding,
    "scale": _whole(2, 1000),
    "engine": lambda value: re.sub(r"[ _]", "-", plain(value).strip().casefold()),
    "mission_time": _POSITIVE,
    "weights": _list(3, "three numbers of 0 or more for S, O and D, not all 0, such as 5,3,2", lambda n: n >= 0),
    "zeta": _number("a number above 0 and at most 1", lambda number: 1e-9 <= number <= 1),
    "threshold": _ANY,
    "budget": _budgets,
    "slope": _number("a number of 0 or more", lambda number: number >= 0),
    "policy": _list(4, "four scores from 1 to 10, such as 3,4,6,6", lambda number: 1 <= number <= 10),
    "time_limit": _number("a number of seconds above 0", lambda number: 0 < number <= 1e6),
    "max_score": _ANY,
    "today": _date,
    "samples": _whole(1, 1_000_000),
    "seed": _whole(0, 2**32 - 1),
    "spread": _number("a factor from 1 to 1,000", lambda number: 1 <= number <= 1000),
    "top": _whole(0, 10**9),
}


def parse_option(name: str, value: Any, spelling: str) -> Any:
    """`spelling` is what the user called the option, for the error."""
    try:
        return PARSERS[name](value)
    except _Wanted as wanted:
        typed = ", ".join(map(plain, _many(value)))
        raise UsageError(f"{spelling} is {quoted(typed)}. Give {wanted}.") from None


def parse_flags(values: Mapping[str, Any]) -> Options:
    given = {name: value for name, value in values.items() if value is not None}
    options = Options(**{name: parse_option(name, value, flag(name)) for name, value in given.items()})
    if options.slope is not None and options.policy:
        raise UsageError("--slope and --policy both set the strategy line. Give one of them.")
    return options


def read_settings(table: Table) -> tuple[Options, list[Note]]:
    """The method parameters in a Settings table. A table with none of our names is someone else's."""
    from difflib import get_close_matches

    values: dict[str, Any] = {}
    notes = []
    ours = False
    for line in range(len(table)):
        typed, value = cells.as_text(table.get("setting", line)) or "", table.get("value", line)
        name = _slug(typed)
        ours |= bool(get_close_matches(name, PARSERS, n=1, cutoff=0.85))
        if name not in METHOD_OPTIONS:
            reason = (
                f"is not a method parameter, so a sheet cannot set it. Pass {flag(name)} instead."
                if name in PARSERS
                else f"is not a setting.{suggestion(typed, [n.replace('_', ' ') for n in METHOD_OPTIONS])}"
            )
            notes.append(table.note("ignored-setting", "warning", "setting", line, f"{quoted(typed)} {reason}"))
            continue
        try:
            parsed = parse_option(name, value, typed)
        except UsageError as error:
            raise table.error("value", line, error.message) from None
        if name == "budget":
            parsed = (*values.get(name, ()), *parsed)
        elif values.get(name, parsed) != parsed:
            raise table.error("value", line, f"{typed} is set twice, to different values. Keep one.")
        elif isinstance(value, str) and (number := parse_number(value)) and number.ambiguous:
            message = f"{typed} {quoted(value)} was read as {plain(parsed)}. Write it without a thousands mark."
            notes.append(table.note("ambiguous-number", "warning", "value", line, message))
        values[name] = parsed
    return Options(**values), notes if ours else []
