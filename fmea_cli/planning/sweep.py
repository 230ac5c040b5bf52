"""Value against budget: what a little more money would buy."""

from typing import Any

from fmea_cli.model.report import Bar, Heading, Report, View
from fmea_cli.model.text import listed


def show_sweep(reports: list[Report]) -> None:
    """People see one table of value against budget, and in full only the plans for budgets that they gave."""
    if not reports:
        return
    data: dict[str, list[Any]] = {
        key: [r.summary[key] for r in reports] for key in ("budget", "spent", "value", "chosen")
    }
    data |= {
        "gain": [None],
        "change": [],
        "status": [None if r.summary["status"] == "optimal" else "not proved" for r in reports],
    }
    previous: dict[int, str] = {}
    for at, report in enumerate(reports):
        picked = report.order[: report.summary["chosen"]]
        names = {
            item: report.data["id"][item] or report.data["action"][item] or f"row {report.data['row'][item]}"
            for item in picked
        }
        moves = [
            (verb, [one[item] for item in one if item not in other])
            for verb, one, other in (("adds", names, previous), ("drops", previous, names))
        ]
        data["change"].append("; ".join(f"{verb} {listed(which, limit=4)}" for verb, which in moves if which) or None)
        data["gain"] += [data["value"][at] - data["value"][at - 1]] if at else []
        previous = names
    headings = (
        Heading("budget", "Budget", "money"),
        Heading("spent", "Spent", "money"),
        Heading("chosen", "Actions", "count", 2),
        Heading("value", "Value"),
        Heading("gain", "Gain"),
        Heading("change", "What the extra money buys", "text"),
        Heading("status", "Status", "label"),
    )
    bar = Bar("value", "", data["value"], max(data["value"]))
    sweep = View(headings, data, range(len(reports)), "Value against budget", bar, whole=True)
    for report in reports:
        if report.settings["swept"]:
            report.views, report.closing = [], []
    if reports[-1].settings["swept"] and any(report.views for report in reports):
        reports[-1].intro = []
    reports[-1].views = [*(reports[-1].views or ()), sweep]
