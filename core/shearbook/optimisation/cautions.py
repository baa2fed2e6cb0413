"""An optimum's warnings, as codes and messages."""

from collections import Counter
from collections.abc import Iterator, Sequence

from shearbook.beam.fields import FLANGES
from shearbook.beam.mix_supply import filled
from shearbook.design.remedies import NOT_MADE
from shearbook.optimisation.outcome import MemberChoice, Solution
from shearbook.optimisation.space import Space

TENDONS = "tendons_per_kg"
# These stay as they are given while the width or the depth varies.
OF_THE_SECTION = (*(name for pair in FLANGES for name in pair), "skin_steel_mm2", "duct_widths_mm")


def _is_estimated(space: Space, design: Solution) -> bool:
    supplies = (*(member.supply for member in space.pour), *(cast.mix for cast in space.concretes))
    mixes = {supply.mix_id: supply for supply in supplies if supply}
    cast = [(one.beam, one.mix_id) for one in design.beams]
    cast += [(one.member, one.mix_id) for one in design.members or ()]
    whole = (filled(fields, mixes.get(mix_id or "")) for fields, mix_id in cast)
    return any(fields.get("fr_source") == "estimated" for fields in whole)


def _of_best(space: Space, best: Solution) -> Iterator[tuple[str, str]]:
    notices = [notice for beam in best.beams for notice in beam.warnings]
    for code in ("bending_fails_first", "bars_fit_not_checked"):
        if said := [notice for notice in notices if notice.code == code]:
            yield code, f"For {len(said):,} of the best design's beams: {said[0].message}"
    of_members = [notice for member in best.members or () for notice in member.warnings]
    for kind, some in (("beams", notices), ("members", of_members)):
        for message, count in Counter(notice.message for notice in some if notice.code == NOT_MADE).items():
            yield NOT_MADE, f"For {count:,} of the best design's {kind}: {message}"
    if lacking := sum(
        beam.torsion_bars_mm2 is not None and not beam.beam.keys() >= {"skin_steel_mm2", "as2_mm2"}
        for beam in best.beams
    ):
        yield (
            "torsion_bars_not_priced",
            f"For {lacking:,} of the best design's beams: the torque needs longitudinal bars, and only those "
            "given as skin_steel_mm2, as2_mm2 and tension bars are in the cost and the carbon.",
        )
    if _is_estimated(space, best):
        yield (
            "estimated_residual_strength",
            "The best design's fibre strengths are estimated. They must be tested before it is built.",
        )


def _of_real_sections(space: Space) -> Iterator[tuple[str, str]]:
    search = space.search
    given = {name for member in space.members for name, value in member.fields.items() if value}
    if (search.b_mm or search.h_mm) and (kept := [name for name in OF_THE_SECTION if name in given]):
        yield "fields_unchanged", f"These do not follow the width or the depth: {', '.join(kept)}."
    if "t_ed_knm" in given and search.ductile:
        yield "ductility_without_torque", "`ductile` is judged for the shear alone, without the torque."
    if "prestress_kn" not in given:
        return
    rates = {"cost": search.prices, "carbon": search.carbon}
    if lacking := [name for name, one in rates.items() if one.tendons_per_kg is None]:
        yield (
            "tendons_not_priced",
            f"Without {TENDONS}, tendons are left out of the {' and the '.join(lacking)}.",
        )
    if search.b_mm or search.fck_mpa or search.mixes:
        yield (
            "prestress_unchanged",
            "The prestress stays as given. Its losses, and the stresses at transfer and in service, are not "
            "checked for a new width or concrete.",
        )


def no_comparison(plain: Sequence[MemberChoice]) -> str:
    """`plain` are the members at their best without fibres."""
    missed = [use for member in plain for use in member.violations]
    causes = dict.fromkeys(f"{use.constraint} by {use.model}" for use in missed)
    said = "Nothing is feasible without fibres, so there is no saving to show."
    if causes:
        said += f" {sum(bool(one.violations) for one in plain):,} of the members miss {', '.join(causes)}."
    if any(use.constraint == "tested_range" for use in missed):
        said += " If that model is only for fibre concrete, optimise by one for plain concrete to compare."
    return said


def cautions(space: Space, best: Solution | None, *, is_whole: bool) -> Iterator[tuple[str, str]]:
    yield from _of_best(space, best) if best else ()
    search, members = space.search, space.members
    for name, rates in (("prices", search.prices), ("carbon", search.carbon)):
        if missing := [rate for rate, value in rates if value is None and rate != TENDONS]:
            yield f"example_{name}", f"These rates in `{name}` are only examples: {', '.join(missing)}."
    if unmeasured := sum(not (member.length_mm or "span_mm" in member.fields) for member in members):
        yield (
            "assumed_length",
            f"Beams with no length or span count as one metre: {unmeasured:,} here.",
        )
    if search.b_mm or search.h_mm:
        yield "actions_unchanged", "The actions stay as given: they do not follow the beam's own weight."
    yield from _of_real_sections(space)
    if len({(m.whole.get("fcm_mpa"), m.whole.get("fck_mpa")) for m in space.pour}) > 1:
        yield (
            "strengths_differ",
            "Unless the chosen concrete sets a strength, the beams keep theirs, which differ.",
        )
    undosed = (m.has_fibres and not m.whole.keys() & {"vf_pct", "fibre_dosage_kg_m3"} for m in space.pour)
    if any(concrete.mix is None and concrete.dosage is None for concrete in space.concretes) and any(undosed):
        yield "fibres_not_priced", "Fibres that have no dosage are in neither the cost nor the carbon."
    if not is_whole:
        yield (
            "front_thinned",
            "The front is too long to keep whole. Its two ends are exact; between them it is a sample.",
        )
