"""Fields that a mix supplies to its beams. A beam's own fields win."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from shearbook.columns import Beams, known
from shearbook.result import Frozen, Notice
from shearbook.sheet import Kind, Note

# A beam that gives one field of a group takes none of it from the mix, so that the two cannot disagree.
GROUPS = (
    ("fcm_mpa", "fck_mpa"),
    ("vf_pct", "fibre_dosage_kg_m3"),
    *((f"fr{j}_mpa", f"fr{j}k_mpa") for j in range(1, 5)),
)
RIVALS = {name: group for group in GROUPS for name in group} | {
    # The models prefer a stress to a curve, and a curve to bending tests.
    "fibre_stress_mpa": ("fibre_stress_mpa", "tension_curve", "fr1_mpa", "fr1k_mpa", "fr3_mpa", "fr3k_mpa"),
    "tension_curve": ("tension_curve", "fr1_mpa", "fr1k_mpa", "fr3_mpa", "fr3k_mpa"),
    "fr_source": ("fr_source", "fr3_mpa", "fr3k_mpa"),
    "fpc_mpa": ("fpc_mpa", "tension_curve"),
}


class Supply(Frozen):
    mix_id: str
    mix_revision: int
    fields: dict[str, Any]
    warnings: list[Notice]


def filled(own: Mapping[str, Any], supply: Supply | None) -> dict[str, Any]:
    """One beam's fields, with those that it takes from its mix."""
    supplied = supply.fields.items() if supply else ()
    return {
        name: value for name, value in supplied if own.keys().isdisjoint(RIVALS.get(name, (name,)))
    } | dict(own)


def merge(own: Beams, supplied: Beams, supply: Supply) -> tuple[Beams, list[Note]]:
    """`supplied` is the supply's fields as a batch of one."""
    everyone = np.ones(own.size, dtype=bool)
    source = f"revision {supply.mix_revision} of mix {supply.mix_id}"
    message = (
        f"Where the beam has none of its own, these come from {source}: "
        f"{', '.join(supplied.columns) or 'nothing'}."
    )
    notes = [Note(Kind.ASSUMPTION, Notice(code="from_mix", message=message), everyone)]
    notes += [Note(Kind.WARNING, notice, everyone) for notice in supply.warnings]
    columns = dict(own.columns)
    for name, [value] in supplied.columns.items():
        has_own = np.logical_or.reduce([known(own.given(rival)) for rival in RIVALS.get(name, (name,))])
        columns[name] = np.where(
            has_own, own.given(name), value + len(own.curves) * (name == "tension_curve")
        )
        message = f"The mix's {name} is not used, because the beam's own fields win."
        notes.append(Note(Kind.WARNING, Notice(code="mix_overridden", message=message), has_own))
    return Beams(own.size, columns, [*own.curves, *supplied.curves]), notes
