"""Why each action is in a plan, or is not."""

from decimal import Decimal

from fmea_cli.model.text import amount, listed
from fmea_cli.planning.planner import Planner


class Reasons:
    def __init__(self, planner: Planner, chosen: set[int], budget: Decimal) -> None:
        self.planner = planner
        self.chosen = chosen
        self.budget = budget
        self.left = budget - planner.spent(chosen)
        self.holder = {number: item for item in chosen for number in planner.problem.sets_of[item]}

    def all(self) -> list[str | None]:
        items = range(len(self.planner.actions))
        return [self._why_in(item) if item in self.chosen else self._why_out(item) for item in items]

    def _short(self, item: int) -> str:
        action = self.planner.actions[item]
        return action.id or action.name

    def _why_in(self, item: int) -> str | None:
        needing = [other for other in self.planner.problem.required_by[item] if other in self.chosen]
        if self.planner.actions[item].must:
            return "a Must"
        return f"required by {self._short(needing[0])}" if needing else None

    def _why_out(self, item: int) -> str:
        planner, problem = self.planner, self.planner.problem
        if problem.values[item] <= 0:
            loses = "profitability" in planner.figures and planner.figures["profitability"][item] < 0
            return "loses money" if loses else "gains nothing"
        if item in planner.blocked:
            return "requires an action that is left out"
        bundle = problem.closure([item]) - self.chosen
        extra = (
            f" with {listed([self._short(other) for other in sorted(bundle - {item})], limit=3)}"
            if len(bundle) > 1
            else ""
        )
        rival = next(
            (self.holder[n] for member in sorted(bundle) for n in problem.sets_of[member] if n in self.holder), None
        )
        if (cost := planner.spent(bundle)) > self.budget:
            return f"too dear: costs more than the whole budget{extra}"
        if rival is not None:
            return f"an alternative was chosen: {self._short(rival)}"
        if cost > self.left:
            return f"too dear: {amount(float(cost - self.left))} more than is left{extra}"
        return f"gains nothing{extra}" if problem.clash(bundle) is None else "requires its own alternative"
