from itertools import groupby, pairwise

import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from shearbook import Settings
from shearbook.members.result import Envelope, Zone
from shearbook.reports import document as doc
from shearbook.reports import envelope_diagram, member_sheet
from shearbook.reports.drawing import WIDTH
from shearbook.reports.elevation import LEFT, RIGHT
from shearbook.reports.plotting import BLUE, RED
from shearbook.reports.rendering import render
from tests.support.members_on_sheets import SPAN, WEAK, Figure, figures, traced


def drawn(fields, *models):
    return figures(member_sheet.of_member(fields, traced(fields, *models), Settings()))


def changed(**parts):
    [block] = envelope_diagram.figures([traced(WEAK)[0].model_copy(update=parts)], None, "si")
    assert render(doc.document("", "", "", [block]), "pdf")
    return Figure(block)


def x_mm(on_page):
    return (on_page - LEFT) / (RIGHT - LEFT) * 6000


def test_the_diagram_read_against_its_axes_gives_the_hand_calculation():
    """The figures are those at the head of test_member_sheets.py. 300 − 0.1·x is 179 at x = 1210."""
    figure = drawn(WEAK)[0]
    level = {said: y - 3.5 for said, x, y in figure.texts() if x < LEFT}

    def read(line):
        return [(x_mm(x), 200 * (y - level["0"]) / (level["200"] - level["0"])) for x, y in line]

    [resistance] = map(read, figure.lines(stroke=BLUE, stroke_width="2.4"))
    [demand] = map(read, figure.lines(stroke_width="1.3"))
    assert all(kn == pytest.approx(abs(300 - x / 10), abs=1) for x, kn in demand)
    steps = [(x, one, other) for (x, one), (_, other) in pairwise(resistance) if abs(one - other) > 1]
    assert steps == [pytest.approx((600, 557, 179), abs=1), pytest.approx((4500, 179, 557), abs=1)]
    [[(start, _), (stop, _)]] = figure.lines(stroke=RED, stroke_width="4")
    assert (x_mm(start + 1), x_mm(stop - 1)) == pytest.approx((600, 1210), abs=1)
    ticks = [x_mm(line[0][0]) for line in figure.lines(stroke=BLUE, stroke_width="1")]
    assert ticks == pytest.approx([0, 600, 4500, 6000], abs=1)
    assert {"FAILS", "H8@300", "3,900", "240 / 179 kN = 1.341 at x = 600"} <= figure.labels


def test_a_pass_has_no_red_and_another_failure_is_marked():
    assert not drawn(SPAN)[0].lines(stroke=RED)
    figure = drawn(SPAN | {"bottom": "4H25"})[0]
    assert "FAILS" not in figure.labels
    assert "bending at 3,000" in figure.caption
    assert "Another check fails" in figure.labels


def test_stretches_that_fail_or_have_no_result():
    envelope = Envelope(
        x_mm=[0, 1000, 2000, 3000, 3000, 4000, 5000, 6000],
        shear_kn=[300, 100, 100, 100, 250, 250, 100, 100],
        demand_kn=[300, 100, 100, 100, 250, 250, 100, 100],
        design_kn=[200, 200, None, 200, 200, 9000, None, 50],
    )
    assert envelope_diagram.failing(envelope) == [(0, 500), (3000, 3000 + 1000 * 50 / 8800), (6000, 6000)]
    assert envelope_diagram.unknown(envelope) == [(1000, 3000), (4000, 6000)]
    figure = changed(envelope=envelope)
    assert "no result" in figure.labels
    assert "off the scale; it reaches 9,000.0 kN" in figure.caption
    assert not any(1001 < x_mm(x) < 2999 for line in figure.lines(stroke_width="2.4") for x, _ in line)


@pytest.mark.parametrize(
    ("ends", "notation", "label"),
    [
        ([0, 6000], "H10@{}", "H10@100"),
        ([0, 10, 20, 5990, 6000], "2L-H12@{0} + 2L-H8@{0}", "2L-H12@101 + 2L-H8@101"),
        ([0, 10, 20, 30, 40, 50, 3000, 5950, 5960, 5970, 5980, 5990, 6000], "2L-H10@{}", "Z12"),
        (range(0, 6001, 60), "H10@{}", "Z1"),
        ([0, 3000, 6000], "<b>&\x00{}" + "x" * 150, "Z2"),
        ([0, 6000], "<b>&\x00{}", "<b>&\ufffd100"),
    ],
)
def test_the_zones_labels_neither_touch_nor_leave_the_page(ends, notation, label):
    zones = [
        Zone(
            from_mm=start,
            to_mm=stop,
            **dict.fromkeys(("top", "bottom", "stirrups"), notation.format(100 + n)),
        )
        for n, (start, stop) in enumerate(pairwise(ends))
    ]
    figure = changed(reinforcement=zones, envelope=None)
    assert label in figure.labels
    font = FontProperties("DejaVu Sans")
    for _, line in groupby(sorted(figure.texts(), key=lambda text: text[:0:-1]), lambda text: text[2]):
        edges = [0.0]
        for said, x, _ in line:
            width = TextPath((0, 0), said, size=10, prop=font).get_extents().width
            edges += (
                [x, x + width] if said in ("Top", "Bottom", "Stirrups") else [x - width / 2, x + width / 2]
            )
        assert [*edges, WIDTH] == sorted([*edges, WIDTH])


def test_a_cantilever_has_a_free_end_and_no_bars_that_were_not_given():
    fields = {"b_mm": 300, "h_mm": 500, "cover_mm": 30, "concrete": "C30/37", "length_mm": 2000}
    fields |= {
        "free_end": "end",
        "support_start_mm": 150,
        "w_ed_kn_m": 40,
        "top": "4H25",
        "stirrups": "H8@200",
    }
    elevation, section = drawn(fields)[:2]
    assert {"free end", "not given", "4H25"} <= elevation.labels
    assert len(elevation.lines(stroke_width="2")) == 1
    assert "support's face is dashed, at x = 150." in elevation.caption
    assert "hogging" in section.caption


def test_models_share_an_elevation_three_at_a_time():
    models = ["ec2_2004", "ec2_2023", "aci318_19", "mc2010_loa2"]
    titles = [
        [said.split(":")[0] for said, *_ in one.texts() if ": " in said] for one in drawn(SPAN, *models)
    ]
    assert titles[:2] == [models[:3], models[3:]]
