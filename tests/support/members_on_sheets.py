"""Members for the tests of their sheets, and what a person would see in a figure."""

from xml.etree import ElementTree

from shearbook import Settings
from shearbook.calculation.catalogue import select_models
from shearbook.members.checking import check_schedule
from shearbook.members.schedule import Schedule

SPAN = {
    **{"name": "B1", "b_mm": 350, "h_mm": 600, "cover_mm": 30, "concrete": "C40/50", "length_mm": 6000},
    **{"top": "2H16", "bottom": "4H32", "w_ed_kn_m": 100, "start_zone_mm": 1500, "end_zone_mm": 1500},
    **{"stirrups_start": "H10@150", "stirrups_mid": "H8@280", "stirrups_end": "H10@150"},
}
WEAK = SPAN | {"name": "B2", "concrete": "C30/37", "start_zone_mm": 600, "stirrups_mid": "H8@300"}


def traced(fields, *models, forces=None, supply=None):
    chosen = select_models(models or ["ec2_2004"])
    return check_schedule(Schedule.of([fields], [forces]), chosen, Settings(), supply, traced=True)


def blocks(document, kind):
    return [block for block in document["blocks"] if block["type"] == kind]


class Figure:
    def __init__(self, block):
        self.caption, self.root = block["caption"], ElementTree.fromstring(block["svg"])
        self.labels = {one.text for one in self.root.iterfind(".//{*}text")}

    def lines(self, **attributes):
        """Those that are not in the legend."""
        return [
            [tuple(map(float, point.split(","))) for point in one.get("points").split()]
            for one in self.root.iterfind("{*}polyline")
            if all(one.get(name.replace("_", "-")) == value for name, value in attributes.items())
        ]

    def texts(self):
        """Each with its anchor's place; without those that are turned or in the legend."""
        return [(one.text, float(one.get("x")), float(one.get("y"))) for one in self.root.iterfind("{*}text")]


def figures(document):
    return [Figure(block) for block in blocks(document, "figure")]
