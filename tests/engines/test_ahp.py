import pytest
from pytest import approx

from tests.support import BASIC, by, text_file


def test_weights_and_consistency(fmea):
    matrix = [[1, 4, 3, 7], [1 / 4, 1, 1 / 3, 3], [1 / 3, 3, 1, 5], [1 / 7, 1 / 3, 1 / 5, 1]]
    weights = [1.0] * 4
    for _ in range(100):
        grown = [sum(a * w for a, w in zip(row, weights, strict=True)) for row in matrix]
        weights = [value / sum(grown) for value in grown]
    run = fmea("weights", text_file(",A,B,C,D\nA,1,4,3,7\nB,,1,1/3,3\nC,,,1,5\nD,,,,1\n"), "--format", "json")
    assert list(by(run.result, "name", "weight").values()) == approx(weights)
    assert run.result["summary"]["cr"] == approx((sum(grown) - 4) / 3 / 0.9)
    assert run.code == 0


def test_inconsistent_judgements_fail_and_the_worst_is_named(fmea):
    run = fmea("weights", text_file(",A,B,C,D\nA,1,2,4,1/8\nB,,1,2,4\nC,,,1,2\nD,,,,1\n"))
    assert run.code == 1
    assert "E2" in run.err and "D against A" in run.err


@pytest.mark.parametrize(
    ("rows", "cell"), [("A,1,3\nB,3,1", "B3"), ("A,2,3\nB,,1", "B2"), ("A,1,\nB,,1", "C2"), ("A,1,-2\nB,,1", "C2")]
)
def test_bad_judgement(fmea, rows, cell):
    run = fmea("weights", text_file(f",A,B\n{rows}\n"))
    assert run.code == 2 and f"{cell}:" in run.err


def test_rows_may_be_in_another_order(fmea):
    run = fmea("weights", text_file(",A,B,C\nC,,,1\nA,1,2,4\nB,,1,2\n"), "--format", "json")
    assert by(run.result, "name", "weight") == approx({"A": 4 / 7, "B": 2 / 7, "C": 1 / 7})


def test_pairwise_table_supplies_weights_unless_they_are_given(fmea):
    table = text_file(",Detection,Severity,Occurrence\nDetection,1,1/4,1/2\nSeverity,,1,2\nOccurrence,,,1\n", "p.csv")
    command = "rank", text_file(BASIC), "--engine", "grey", "--with", table, "--format", "json"
    assert fmea(*command).result["settings"]["weights"] == approx([4 / 7, 2 / 7, 1 / 7])
    assert fmea(*command, "--weights", "1,1,2").result["settings"]["weights"] == [0.25, 0.25, 0.5]
