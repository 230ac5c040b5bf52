"""Everything a user can set, by flag, Settings table, `fmea.toml` or keyword."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple


class Options(NamedTuple):
    """None, or an empty collection, means that the option was not given."""

    sheet: tuple[str, ...] = ()
    header_row: int | None = None
    column: tuple[tuple[str, str], ...] = ()
    with_: tuple[str, ...] = ()
    encoding: str | None = None
    scale: int | None = None
    words: str | None = None

    engine: str | None = None
    by: str | None = None
    mission_time: float | None = None
    loss: str | None = None
    exact: bool | None = None
    weights: tuple[float, ...] = ()
    zeta: float | None = None
    as_published: bool | None = None
    occurrence_scale: str | None = None
    threshold: float | None = None

    budget: tuple[Decimal, ...] = ()
    sweep: bool | None = None
    objective: str | None = None
    slope: float | None = None
    policy: tuple[float, ...] = ()
    time_limit: float | None = None

    max_score: float | None = None
    max_ap: str | None = None
    ignore: tuple[str, ...] = ()
    today: date | None = None
    fail_on_increase: bool | None = None

    samples: int | None = None
    seed: int | None = None
    spread: float | None = None
    top: int | None = None
    strict: bool | None = None

    known_columns: tuple[tuple[str, str], ...] = ()
    """Column names from `fmea.toml`: used where a sheet has them, and no error where it has not."""
    vocabulary: tuple[tuple[str, str, str], ...] = ()
    """Further terms from `fmea.toml`: section, meaning, term."""

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None and value != ()}

    def over(self, fallback: "Options") -> "Options":
        """These options, with `fallback` supplying what they leave open."""
        given = self.given()
        if "slope" in given or "policy" in given:
            fallback = fallback._replace(slope=None, policy=())
        return fallback._replace(**given)


CHOICES = {
    "words": ("risk", "ability"),
    "by": ("mode", "cause"),
    "loss": ("constant", "linear", "quadratic"),
    "occurrence_scale": ("aiag-2", "aiag-3", "aiag-4"),
    "objective": ("auto", "reduction", "profit", "critical-index", "swot", "coverage"),
    "max_ap": ("L", "M"),
}
ENGINE_OPTIONS = (
    "by",
    "mission_time",
    "loss",
    "exact",
    "weights",
    "zeta",
    "as_published",
    "occurrence_scale",
    "threshold",
)
PLAN_OPTIONS = ("budget", "objective", "slope", "policy")
METHOD_OPTIONS = ("engine", "scale", "words", *ENGINE_OPTIONS, *PLAN_OPTIONS)
"""What a workbook's own Settings table may set. The gates are not among them."""

READING_OPTIONS = ("sheet", "header_row", "column", "with_", "encoding", "scale", "words")
_SCORING = (*READING_OPTIONS, "engine", *(name for name in ENGINE_OPTIONS if name != "threshold"))
_PLANNING = (*PLAN_OPTIONS, "time_limit")
COMMAND_OPTIONS = {
    "read": READING_OPTIONS,
    "rank": (*_SCORING, "threshold", "top", "strict"),
    "plan": (*_SCORING, *_PLANNING, "sweep", "top", "strict"),
    "check": (*_SCORING, "max_score", "max_ap", "ignore", "today", "top", "strict"),
    "inspect": (*READING_OPTIONS, "top", "strict"),
    "explain": (*_SCORING, "top", "strict"),
    "compare": (*(name for name in _SCORING if name != "engine"), "top", "strict"),
    "sensitivity": (*_SCORING, "samples", "seed", "spread", *_PLANNING, "top", "strict"),
    "diff": (*_SCORING, "fail_on_increase", "top", "strict"),
    "summary": (*_SCORING, "today", "top", "strict"),
    "weights": ("sheet", "encoding", "top", "strict"),
}


def flag(name: str) -> str:
    return "--" + name.rstrip("_").replace("_", "-")
