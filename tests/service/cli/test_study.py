import json

import pytest

from tests.support.beams import EXAMPLES, check, csv_rows
from tests.support.processes import run

DRAWN = {
    "b_mm": 300,
    "h_mm": 550,
    "cover_mm": 30,
    "bars": "4H20",
    "concrete": "C30/37",
    "stirrups": "H10@200",
}
DRAWN |= {"v_ed_kn": 100, "a_mm": 1500}


def test_a_table_and_a_figure(tmp_path):
    sweep = ("--field", "a_over_d", "--values", "2,3,6", "--models", "kwak2002", "--quantity", "stress")
    ended = run("study", EXAMPLES, "--beam", "Kwak FNB2-3", *sweep, "--figure", tmp_path / "study.svg")
    assert (ended.returncode, "a/d from 1 to 5" in ended.stdout) == (0, True)
    assert "kwak2002" in (tmp_path / "study.svg").read_text()
    refused = run("study", EXAMPLES, *sweep)
    assert (refused.returncode, refused.stderr[:26]) == (2, "--beam: must name one beam")


def test_d_follows_h_and_a_doubtful_column_withholds_the_pass():
    table = f"{','.join(DRAWN)},Torsion note\n{','.join(map(str, DRAWN.values()))},40\n"
    sweep = ("--field", "h_mm", "--values", "550,700", "--models", "ec2_2004", "--format")
    row = csv_rows(run("study", "-", *sweep, "csv", stdin=table).stdout.encode())[1]
    assert float(row["design_kn"]) == pytest.approx(check("ec2_2004", DRAWN, h_mm=700).design_kn)
    assert (row["verdict"], "unread_column" in row["warnings"]) == ("incomplete", True)
    found = json.loads(run("study", "-", *sweep, "json", stdin=json.dumps([DRAWN])).stdout)
    assert found["points"][1]["verdict"] == "pass"
