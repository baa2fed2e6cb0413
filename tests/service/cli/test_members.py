import json
import math

import polars as pl
import pytest

from shearbook.files.workbooks import read_sheets
from tests.support import floor
from tests.support.beams import csv_rows
from tests.support.member_tables import CASES
from tests.support.processes import run

FORCES = ("--forces", floor.FORCES, "--models", "ec2_2004")
SCHEDULE = "Mark,Size,Span (m),Bottom,Links,wEd (kN/m)\n=B1,300x550,6,5H20,H10@200,50\n"
GIVEN = ("--set", "cover_mm=30", "--set", "concrete=C30/37", "--models", "ec2_2004")


def test_the_floor_is_checked_designed_and_checked_again(tmp_path):
    checked = run("members", floor.SCHEDULE, *FORCES, "--format", "json")
    results = {one["name"]: one for one in json.loads(checked.stdout)}
    failing = {name: one["governing"]["check"] for name, one in results.items() if one["verdict"] != "pass"}
    assert failing == {"B6": "resistance", "B11": "spacing_along", "G3": "resistance", "S6": "resistance"}
    assert (checked.returncode, len(results), {"L2/B1", "Roof/B1"} <= results.keys()) == (1, 30, True)
    assert "left out: Dead." in checked.stderr
    assert checked.stderr.endswith("30 members: 26 pass, 4 fail.\n")
    # S1 spans 6 m, with d = 500 - 30 - 8 - 10 and H8 at 300 mm. Eq. 6.8, at cot θ = 2.5.
    capacity = 2 * math.pi * 16 / 300 * 0.9 * 452 * 500 / 1.15 * 2.5 / 1000
    assert results["S1"]["utilisation"] == pytest.approx((1.35 * 13.5 + 1.5 * 7.5) * 3 / capacity)

    written = tmp_path / "designed.xlsx"
    design = ("--solve", "stirrups", "--diameters", "8,10", "--max-zones", "3", "--write-schedule", written)
    designed = run("members", floor.SCHEDULE, *FORCES, *design, "--format", "csv")
    again = run("members", written, *FORCES, "--format", "csv")
    assert (designed.returncode, again.returncode) == (0, 0)
    designs, checks = (csv_rows(one.stdout.encode()) for one in (designed, again))
    assert all(one["stirrup_zones"].startswith("0-") for one in designs)
    assert [(one["name"], one["utilisation"]) for one in checks] == [
        (one["name"], one["utilisation"]) for one in designs
    ]


def test_the_floors_forces_obey_statics():
    assert floor.FORCES.read_text() == floor.forces_text()
    step = {name: pl.col(name).diff().over("Unique Name", "Output Case") for name in ("Station", "M3", "V2")}
    forces = pl.read_csv(floor.FORCES, skip_rows=1, skip_rows_after_header=1, infer_schema_length=None)
    unbalanced = forces.select(step["M3"] + (pl.col("V2") - step["V2"] / 2) * step["Station"]).to_series()
    assert unbalanced.abs().max() < 0.05


def test_the_table_and_the_files(tmp_path):
    forces, names = tmp_path / "forces.csv", ("out.xlsx", "stations.csv", "sheets.html", "mapping.json")
    forces.write_text("name,x_mm,v_ed_kn\nB7,0,10\n")
    save, stations, report, mapping = (tmp_path / name for name in names)
    table = f"{SCHEDULE}B2,300x550,6,5H20,H10@400,50\nB3,300x550,6,5H20,H10@200,\n"
    files = ("--stations", stations, "--report", report, "--units", "us", "--save-mapping", mapping)
    shown = run("members", "-", "--forces", forces, *GIVEN, *files, stdin=table)
    lines = [" ".join(line.split()) for line in shown.stdout.splitlines()]
    assert lines[1].startswith("2 =B1 ec2_2004 pass 0.390 resistance")
    assert "spacing_along fails: 400 mm against a limit of 375 mm" in shown.stdout
    assert ("B3 ec2_2004 incomplete" in lines[3], "has no forces" in shown.stdout) == (True, True)
    assert (shown.returncode, shown.stderr.splitlines()[-1].startswith("NOT CHECKED.")) == (1, True)
    assert {one["name"] for one in csv_rows(stations.read_bytes())} == {"'=B1", "B2"}
    assert "kip" in report.read_text()

    saved = run(
        "members",
        "-",
        "--mapping",
        mapping,
        *GIVEN[-2:],
        "--output",
        save,
        "--only",
        "noncompliant",
        stdin=table,
    )
    assert (saved.stdout, read_sheets(save.read_bytes(), None)["Results"].height) == ("", 3)


@pytest.mark.parametrize(
    ("row", "options", "code"),
    [
        ("", ("--set", "ec2_2004.gamma_s=1.5", "--set", "fyw_mpa=250"), 1),
        ("B2,300x550,6,5H20,H10@200,\n", (), 4),
        ("B2,300x550,6,5H20,H10@400,50\nB3,wide,6,5H20,H10@200,50\n", (), 3),
        ("B3,wide,6,5H20,H10@200,50\n", ("--dry-run",), 3),
    ],
)
def test_the_exit_code_follows_the_verdict(row, options, code):
    assert run("members", "-", *GIVEN, *options, stdin=SCHEDULE + row).returncode == code


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("members", "-"), "--set 'cover_mm=?' --set 'concrete=?'"),
        (("members", floor.SCHEDULE, *FORCES, "--combinations", "SLS*"), '--combinations: "SLS*" matches no'),
        (
            ("members", floor.SCHEDULE, "--write-schedule", floor.SCHEDULE),
            "must not be the file of the schedule",
        ),
        (("members", "-", "--max-zones", "2"), "--max-zones is for a design"),
        (("members", "-", "--solve", "stirrups", "--legs", "2,x"), "--legs: "),
        (("check", CASES / "schedule-bars.csv"), "`shearbook members`"),
    ],
)
def test_a_mistake_is_named(arguments, said):
    refused = run(*arguments, stdin=SCHEDULE)
    assert (refused.returncode, said in refused.stderr) == (2, True), refused.stderr
