"""What a reader of a result should know about how it came about."""

from typing import Literal, NamedTuple

Level = Literal["info", "warning", "error"]


class Note(NamedTuple):
    """One remark. `row` and `cell` always refer to the FMEA's own tab."""

    code: str
    level: Level
    message: str
    row: int | None = None
    cell: str | None = None


class Problem(NamedTuple):
    """Why a cell that is not blank gave no value."""

    message: str
    number: float | None = None
    """The number found, when its only fault is to be out of range."""
    pending: bool = False
    """It awaits a value: TBD, or a formula that fails on cells not yet filled."""
