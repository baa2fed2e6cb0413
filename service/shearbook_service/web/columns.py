"""The lists from which a column's field and unit are chosen, and the option that a choice stands for."""

from collections.abc import Mapping

from shearbook.beam import fields as beam
from shearbook.files.units import plain_unit
from shearbook.members import fields as member
from shearbook.tables.chosen import IGNORE
from shearbook.tables.symbols import stem

Lists = Mapping[str, Mapping[str, str]]  # labels by value, under their groups' titles

_KEYS = {"name": "Name or label", "storey": "Storey", "unique_name": "Unique name"}
_TYPED_ONLY = {
    "size": "Size, width first",
    "size_depth_first": "Size, depth first",
    "section": "Name of the section",
    "material": "Grades of concrete and steel",
    "stirrup_zones": "Stirrups in any number of zones",
    "top_zones": "Top bars in any number of zones",
    "bottom_zones": "Bottom bars in any number of zones",
    "point_loads": "Point loads",
}
_IN_PARTS = {
    f"{steel} {part}": f"{name}: {said}"
    for steel, name, parts in (
        ("top", "Top bars", ("count", "size")),
        ("bottom", "Bottom bars", ("count", "size")),
        ("stirrups", "Stirrups", ("size", "spacing", "legs")),
    )
    for part, said in {"count": "number", "size": "diameter", "spacing": "spacing", "legs": "legs"}.items()
    if part in parts
}
# A schedule reads these as parts of its notation.
_AS_PARTS = ("stirrup_diameter_mm", "stirrup_spacing_mm", "stirrup_legs", "bar_diameter_mm")
_FORCES = {
    "v_ed_kn": "Shear force",
    "m_ed_knm": "Bending moment",
    "n_ed_kn": "Axial force",
    "t_ed_knm": "Torque",
}
BEAMS: Lists = {title: {one.name: one.label for one in group} for title, group in beam.GROUPS.items()}
SCHEDULE: Lists = {
    "Identity": _KEYS,
    **{
        title: {one.name: "Length" if one is member.LENGTH else one.label for one in group}
        for title, group in member.GROUPS.items()
    },
    "Several values in one cell": _TYPED_ONLY,
    "Reinforcement in parts": _IN_PARTS,
    "Forces in the member's row": _FORCES
    | {"v_min_kn": "Least shear force", "m_max_knm": "Greatest moment", "m_min_knm": "Least moment"},
    **{
        title: along
        for title, labels in BEAMS.items()
        if title != "Identity"
        if (
            along := {name: labels[name] for name in labels if name in member.ALONG and name not in _AS_PARTS}
        )
    },
}
FORCES: Lists = {
    "Whose they are": _KEYS,
    "Case": {
        "combination": "Load combination",
        "load_case": "Unfactored load case",
        "case_type": "Kind of case",
        "envelope": "Max or min of an envelope",
        "step_number": "Number of the step",
    },
    "Forces": {
        "x_mm": "Station along the member",
        **_FORCES,
        "v_minor_kn": "Shear about the minor axis",
        "m_minor_knm": "Moment about the minor axis",
    },
}
UNITS: Lists = {
    title: {plain_unit(name): name for name in names.split(", ")}
    for title, names in {
        "Length": "mm, cm, m, in, ft",
        "Force": "kN, N, MN, kip, lbf, tonf, kgf, daN",
        "Moment": "kN·m, kN·cm, N·m, N·mm, MN·m, kip·ft, kip·in, lbf·ft, lbf·in, tonf·m, kgf·m, kgf·cm",
        "Line load": "kN/m, kip/ft, lbf/ft, tonf/m, kgf/m",
        "Stress": "MPa, GPa, kPa, psi, ksi, kgf/cm², kN/cm²",
        "Area": "mm², cm², m², in²",
        "Ratio": "%, ‰, fraction",
        "Other": "kg/m³, lb/yd³, degrees",
    }.items()
}


# A reader gives columns these fields, which cannot be chosen.
_ONLY_READ = {
    "fc_mpa": "Strength, mean or characteristic",
    "shear_kn": "Shear force",
    "torque_knm": "Torque",
    "hogging_knm": "Hogging moment",
    "sagging_knm": "Sagging moment",
    "location": "End-I, Middle or End-J",
}


def label_of(value: str, lists: Lists) -> str:
    groups = (*lists.values(), _ONLY_READ)
    return next((group[value] for group in groups if value in group), value.replace("_", " ").capitalize())


def as_heading(field: str, unit: str) -> str:
    """Without a unit in its name, so that one which the file does not state is not assumed in silence."""
    if field == IGNORE:
        return field
    symbol = "w_ed" if field == "w_ed_kn_m" else stem(field)
    return f"{symbol} ({unit})" if unit else symbol
