"""Columns that are not used but look as if they matter. A row that one could fail gets no pass."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl

from shearbook.arrays import Column, Mask, known
from shearbook.beam.columns import Beams
from shearbook.beam.fields import FLANGES, MATERIALS, NOTATION, PRESTRESS_FIELDS, TEXT_LENGTH
from shearbook.beam.mix_supply import STRENGTHS
from shearbook.beam.notation.stirrups import WIDEST_CM
from shearbook.beam.notes import Kind, Note
from shearbook.beam.screening import AGREEMENT
from shearbook.files import units
from shearbook.files.headers import plain_name
from shearbook.files.numbers import filled, read_numbers
from shearbook.result import Notice
from shearbook.tables.later_fields import lookalike
from shearbook.tables.survey import NOT_ZERO
from shearbook.tables.symbols import likeliest_factor, parted
from shearbook.tables.table import Heading, Table, describe

LOWERING = ("t_ed_knm", "z_mm", "prestress_kn", "ap_mm2", "duct_widths_mm")
OF_THE_DEPTH = ("cover_mm", "stirrup_diameter_mm", "tendon_depth_mm")
# The numbers that each notation stands in for.
NUMBERS_OF = {
    "bars": ("as_mm2", "rho_pct"),
    "stirrups": ("asw_mm2", "rho_w_pct"),
    "concrete": STRENGTHS,
    "steel": ("fy_mpa",),
}
ANY_FORCE, MINOR_SHEAR, MINOR_MOMENT = (
    "a force",
    "the shear about the other axis",
    "the moment about the other axis",
)
MINOR = (MINOR_SHEAR, MINOR_MOMENT)
# Shearbook's own: the stresses on the gross section, in MPa, up to which the other axis is let pass.
SLIGHT_SHEAR, SLIGHT_BENDING = 0.1, 1.0
_WHERE = r"(ed|sd|u|d|f|max|min|env|left|right|mid|start|end|i|j|pos|neg|sag|hog|top|bot|uls|span|support)"
# By a heading's plain symbol: what it may hold, and the kind of its unit.
ACTIONS = (
    (r"v3|vy(ed)?", MINOR_SHEAR, "kN"),
    (r"m2|mz(ed)?", MINOR_MOMENT, "kN·m"),
    (
        rf"(max|min)?(v[z2]?{_WHERE}+|v(ed|sd|u|z|2|comb).*|v[lb]|qz?|sf|f[yz])|.*querkraft.*|"
        r"(?!.*(span|link|reinf|rebar|steel|stress|area|modul|check|ratio|combo|stirrup|case)).*shear.*",
        "v_ed_kn",
        "kN",
    ),
    (rf"(max|min)?(b?m[y3]?{_WHERE}+|m[y3]|bm)|.*moment{_WHERE}*", "m_ed_knm", "kN·m"),
    (
        rf"(max|min)?([np]{_WHERE}+|[nf]x)|.*(axial|normalforce|normalkraft).*|tension|compression",
        "n_ed_kn",
        "kN",
    ),
)
NO_ACTION = re.compile(
    r"^(phi)?[vmnpt](r|c|s|n|uc|us)(?!ight|tart|pan|upport|ag|d|eg|omb|eismic)|capacity|resist|strength|pred|calc|crack|inertia|"
    r"^phi|^[vmnt]r[dk]|lim|allow|prov|bal|^(mean|characteristic|design|flexure)$|^(parts|details)|test|exp"
)


def suspected(heading: Heading, stated: str) -> Heading:
    """An unused column, with what it may hold. `stated` is its cell in the row of units."""
    symbol, unit = parted(heading.text)
    unit = unit or (stated if stated not in ("", *units.NONE) else None)
    update: dict[str, object] = {"may_hold": lookalike(plain_name(heading.text[:TEXT_LENGTH]))}
    if not update["may_hold"] and not NO_ACTION.search(symbol):
        by_unit = [
            (r"[npt]", "n_ed_kn", "kN"),
            (r"v.*", "v_ed_kn", "kN"),
            (r".*", ANY_FORCE, "kN"),
            (r".*", "m_ed_knm", "kN·m"),
        ]
        for pattern, action, quantity in (
            *ACTIONS,
            *(one for one in by_unit if unit in units.FACTORS[one[2]]),
        ):
            factors = units.FACTORS[quantity]
            if re.fullmatch(pattern, symbol) and (unit in factors or unit not in units.KNOWN):
                update = {"may_hold": action, "unread_factor": likeliest_factor(unit, factors)}
                break
    return heading.model_copy(update=update)


def beside_program_forces(heading: Heading) -> Heading:
    """Beside V2 or Vz, a bare N or P is no count."""
    is_axial = not (heading.field or heading.choice) and heading.text.strip() in ("N", "P")
    return heading.model_copy(update={"may_hold": "n_ed_kn"}) if is_axial else heading


def has_any(beams: Beams, names: tuple[str, ...]) -> Mask:
    rows: Mask = np.logical_or.reduce([known(beams.given(name)) for name in names])
    return rows


def matters(name: str, beams: Beams) -> Mask:
    """The rows whose capacity this field could lower."""
    if name in (*LOWERING, *NOTATION, *MATERIALS):
        return np.ones(beams.size, dtype=bool)
    if name in PRESTRESS_FIELDS:
        return beams.has_tendons | beams.has_ducts
    if any(name in pair for pair in FLANGES):
        # Without its flange, the web would take the whole of a compression.
        is_compressed: Mask = beams.has_tendons | (beams.axial_n != 0)
        return is_compressed
    return beams.has_torque & (name in OF_THE_DEPTH)


def doubts(table: Table, beams: Beams) -> Iterator[Note]:
    for heading, cells in table.columns():
        if heading.doubt:
            notice = Notice(code="doubtful_unit", message=f"Column {describe(heading)} {heading.doubt}.")
            values = beams.given(heading.field or "")
            is_spacing = heading.field == "stirrup_spacing_mm"
            yield Note(Kind.DOUBT, notice, values <= WIDEST_CM if is_spacing else np.abs(values) > 0)
        if not (name := heading.may_hold):
            continue
        if not (rows := _rows_at_risk(name, heading, cells, table, beams)).any():
            continue
        message = f"Column {describe(heading)} may hold {name}, which could fail the beam, but is not used."
        if heading.letter:
            ignore = f"column={heading.letter}:ignore"
            is_minor = name in MINOR
            read = f"Give the option column={heading.letter}:{name} or {ignore}."
            message += f" Check that separately, and give the option {ignore}." if is_minor else f" {read}"
        yield Note(Kind.DOUBT, Notice(code="unread_column", message=message), rows)


def _rows_at_risk(name: str, heading: Heading, cells: pl.Series, table: Table, beams: Beams) -> Mask:
    def sizes() -> Column:
        """A cell that is no number has no bound."""
        factor = heading.unread_factor or _factor_beside(name, table)
        return np.abs(read_numbers(cells, table.layout.decimal_mark, grouped=True, factor=factor))

    if cells.dtype.is_nested() or cells.dtype in (pl.Object, pl.Binary, pl.Duration):
        return np.zeros(beams.size, dtype=bool)
    rows, is_loaded = matters(name, beams), known(beams.v_ed_kn)
    if name in NOTATION:
        is_filled: Mask = filled(cells).is_not_null().to_numpy() & (name in ("stirrups", "steel"))
        return rows & is_filled & ~has_any(beams, NUMBERS_OF[name])
    if name == "m_max_knm":
        rows = is_loaded & ~known(beams.m_ed_knm)
    elif name in (action for _, action, _ in ACTIONS):
        rows = _adds_to_the_load(name, sizes(), beams) & (is_loaded | (name == "v_ed_kn"))
    elif name == "z_mm":
        # A level or a coordinate is seldom the size of a lever arm, in mm, cm, inches or m.
        ratio = sizes() / beams.d_mm
        rows &= np.any([(ratio * size > 0.3) & (ratio * size < 1) for size in (1, 10, 25.4, 1000)], axis=0)
    if rows.any():
        rows = rows & filled(cells).str.contains(NOT_ZERO).fill_null(False).to_numpy()
    return rows


def _adds_to_the_load(action: str, sizes: Column, beams: Beams) -> Mask:
    if action == "v_ed_kn":
        return sizes > (1 + AGREEMENT) * beams.shear_kn
    if action == "m_ed_knm":
        return ~(sizes <= (1 + AGREEMENT) * np.abs(beams.m_ed_knm))
    if action == "n_ed_kn":
        return ~np.isclose(sizes, np.abs(beams.n_ed_kn), rtol=AGREEMENT)
    if action == MINOR_SHEAR:
        return 1000 * sizes > SLIGHT_SHEAR * beams.b_mm * beams.h_mm
    return 6e6 * sizes > SLIGHT_BENDING * beams.b_mm**2 * beams.h_mm


def _factor_beside(name: str, table: Table) -> float:
    """An action with no unit is likely to have that of its like."""
    like = {MINOR_SHEAR: "v_ed_kn", MINOR_MOMENT: "m_ed_knm"}.get(name, name)
    return next((one.factor for one in table.layout.headings if one.field == like), 1)
