"""The forms of a mix and of a laboratory's file, from the core's declarations."""

from dataclasses import replace
from functools import cache

from shearbook.beam.fields import FIELDS, NUMBERS, Choice, Number, Text
from shearbook.laboratory import ages
from shearbook.laboratory.evaluation import KINDS
from shearbook.laboratory.kinds import astm_c1609, compression, en14651, pullout, sizes, splitting
from shearbook.laboratory.mix import DECLARED_FIELDS
from shearbook.members.fields import Flag
from shearbook_service.web.forms import Field, Layout, layout

MIX_FIELDS: dict[str, Field] = {
    **{name: FIELDS[name] for name in DECLARED_FIELDS},
    "name": Text("name", "Name of the mix"),
    "use_estimate": Flag("use_estimate", "Estimate fR1 and fR3 until there are bending tests"),
}
MIX_LAYOUT = layout(
    {"More about the mix": list(MIX_FIELDS.values())},
    {
        "Concrete and fibres": (
            "name",
            "fck_mpa",
            "fibre_dosage_kg_m3",
            "fibre_length_mm",
            "fibre_diameter_mm",
            "fibre_shape",
        )
    },
)

TITLES = {
    "en14651": "EN 14651 bending",
    "astm_c1609": "ASTM C1609 bending",
    "direct_tension": "Direct tension",
    "pullout": "Pull-out",
    "shear_friction": "Shear friction",
    "compression": "Compression",
    "splitting": "Splitting",
}
_AREAS = (sizes.DIAMETER, sizes.SIDE, sizes.AREA)
_SIZES: dict[str, tuple[Field, ...]] = {
    "en14651": (en14651.WIDTH, en14651.LIGAMENT, en14651.SPAN),
    "astm_c1609": (astm_c1609.WIDTH, astm_c1609.DEPTH, astm_c1609.SPAN, NUMBERS["fck_mpa"]),
    "direct_tension": _AREAS,
    "pullout": (pullout.BAR, pullout.BOND_LENGTH),
    "shear_friction": (),
    "compression": (Choice("shape", "Shape", tuple(compression.STRENGTH_BY_SHAPE)), *_AREAS),
    "splitting": (sizes.DIAMETER, splitting.LENGTH),
}
_OF_THE_FILE = (
    Text("sheet", "Sheet of a workbook"),
    Text("encoding", "Encoding, such as cp1250"),
    Choice("failed", "It failed where the record stops", ("yes",)),
)
PROPERTIES: dict[str, Field] = {
    **FIELDS,
    **{one.name: one for kind in KINDS.values() for one in kind.properties},
    "aci318_accepted": Flag("aci318_accepted", "Accepted by ACI 318"),
}


@cache
def upload_layout(kind: str) -> Layout:
    channels = {one.name: one for need in reversed(KINDS[kind].needs) for one in reversed(need.channels)}
    columns: list[Field] = []
    for name, channel in reversed(channels.items()):
        spoken = "CMOD" if name == "cmod" else name.replace("_", " ")
        columns += [
            Text(f"{name}_column", f"Heading or letter of the {spoken}"),
            Choice(f"{name}_unit", f"Unit of the {spoken}", tuple(channel.units)),
        ]
    # A size in the file comes before the default, so the form must not promise that.
    own = [replace(one, default=None) if isinstance(one, Number) else one for one in _SIZES[kind]]
    return Layout(
        {"Specimen": [Text("name", "Name of the specimen"), ages.AGE, *own]},
        {"If the file leaves a doubt": [*columns, *_OF_THE_FILE]},
    )
