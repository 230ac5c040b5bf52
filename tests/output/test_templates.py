import openpyxl
import pytest

import fmea_cli
from fmea_cli.engines.registry import ENGINES
from tests.support import noted


@pytest.mark.parametrize("extension", ["xlsx", "csv"])
@pytest.mark.parametrize("engine", ENGINES)
def test_every_template_ranks_as_it_is(fmea, engine, extension):
    fmea("template", engine, "-o", path := f"t.{extension}")
    by_name = engine if extension == "csv" and engine in ("ap", "grey") else None
    result = fmea_cli.rank(path, engine=by_name)
    assert (result.engine, noted(result, "warning")) == (engine, [])
    assert len(result.rows) >= 2


@pytest.mark.parametrize(("name", "objective"), [("actions", "reduction"), ("swot", "swot")])
def test_side_table_templates_plan_as_they_are(fmea, name, objective):
    fmea("template", name, "-o", "t.xlsx")
    for kind in ("rpn", "actions", "swot"):
        fmea("template", kind, "-o", f"{kind}.csv")
    attached = fmea_cli.plan("rpn.csv", with_={"actions.csv", f"{name}.csv"}, budget=3000)
    assert fmea_cli.plan("t.xlsx").summary["objective"] == attached.summary["objective"] == objective


def test_help_and_validation(fmea):
    fmea("template", "rpn", "-o", "t.xlsx")
    tab = openpyxl.load_workbook("t.xlsx")["FMEA"]
    assert all(cell.comment for cell in tab[1])
    assert [(rule.formula1, rule.formula2) for rule in tab.data_validations.dataValidation if "D9" in rule] == [
        ("1", "10")
    ]


def test_pairwise_template_is_consistent(fmea):
    fmea("template", "pairwise", "-o", "t.xlsx")
    assert fmea("weights", "t.xlsx").code == 0
