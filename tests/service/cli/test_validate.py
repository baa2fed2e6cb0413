import json

import pytest

from tests.support.beams import beams_as_tested, csv_rows, mari_csv
from tests.support.processes import run

TESTS = json.dumps(beams_as_tested(4, 1.1))


def test_each_format(tmp_path):
    def printed(*options):
        return run("validate", "-", "--models", "mari2014", *options, stdin=TESTS).stdout

    [row] = json.loads(printed("--format", "json", "--figures", tmp_path))
    assert (row["model"], row["n"], row["mean"]) == ("mari2014", 4, pytest.approx(1.1))
    assert (tmp_path / "mari2014.svg").read_text().startswith("<?xml")
    assert float(csv_rows(printed("--format", "csv").encode())[0]["fractile_5"]) == pytest.approx(1.1)
    assert "the empirical one needs 20" in printed()


def test_a_table_without_loads():
    refused = run("validate", "-", stdin=mari_csv(2).decode())
    assert (refused.returncode, refused.stderr[:10]) == (2, "v_test_kn:")


def test_an_invalid_row_sets_the_exit_code():
    ended = run("validate", "-", stdin=json.dumps([*beams_as_tested(4, 1.1), {"b_mm": 1}]))
    assert (ended.returncode, "recommended" in ended.stdout) == (3, True)


def test_rows_suspects_and_the_counts_within_range(tmp_path):
    # Marí's characteristic value is 0.81 of his mean, and the design value 0.54.
    [low], [lowest] = beams_as_tested(1, 0.7), beams_as_tested(1, 0.4)
    tests = [low, low, lowest | {"recycled_aggregate_pct": 100}, lowest | {"failure": "flexure"}]
    rows, suspects = tmp_path / "rows.csv", tmp_path / "suspects.csv"
    options = ("--models", "mari2014,ec2_2004", "--format", "csv", "--rows", rows, "--suspects", suspects)
    summary = csv_rows(run("validate", "-", *options, stdin=json.dumps(tests)).stdout.encode())[0]
    counts = ("below_characteristic", "below_design", "ok_n", "ok_below_characteristic", "ok_below_design")
    assert [int(summary[name]) for name in counts] == [3, 1, 2, 2, 0]
    assert [
        (row["counted"], row["below_design"], row["suspect"][:9]) for row in csv_rows(rows.read_bytes())[::2]
    ] == [("true", "false", ""), ("true", "false", "duplicate"), ("true", "true", ""), ("false", "", "")]
    assert [(row["row"], row["code"]) for row in csv_rows(suspects.read_bytes())] == [("2", "duplicate")]
    assert run("validate", rows, "--rows", rows).returncode == 2
