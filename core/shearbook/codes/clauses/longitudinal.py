"""The force that bending and shear put in the tension bars, and the bending check."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shearbook.arrays import Column, Mask, constant, first_known, is_absent, known
from shearbook.beam import statics
from shearbook.beam.columns import Beams
from shearbook.beam.screening import AGREEMENT
from shearbook.codes.clauses.routes import Route, least_pull
from shearbook.mechanics.bending import Strength
from shearbook.sheet import Sheet
from shearbook.sheet.checks import Finding, Reasons, bracketed, exceeds
from shearbook.sheet.steps import Term

LEAST_BARS = 0.0013  # of b·d: EN 1992-1-1:2004, 9.2.1.1(1)
GREATEST_PULL = 1.5  # of the shear force on a chord, by a truss with cot θ = 3
NO_FORCE = "The code has no such force. The bars must run on for d or 12 diameters, which is not checked."
NO_PEAK = "It needs m_max_knm: the bars suffice only if the moment rises little beyond this section."


@dataclass(frozen=True)
class Chord:
    lever_arm: Term
    bare_pull: Term  # ΔF_td where the beam carries its force without stirrups
    routes: Sequence[Route] = ()
    factor: float = 1  # on the bars' design strength
    cap_doubts: Reasons = ()  # where the code may not allow the cap of m_max_knm
    with_torque: tuple[Mask, Term] | None = None  # ΔF_td, where a torque shares the strut angle
    uncapped: Mask | None = None  # where the code is known not to allow that cap

    @property
    def times(self) -> str:
        return f"{self.factor:g}·" * (self.factor != 1)


class Tie(NamedTuple):
    """The tension bars' check, with its terms in N."""

    finding: Finding
    least: Column  # F_td, for any value of what is missing
    most: Column
    limit: Column
    stress: Term  # at which bars are counted
    other_chord: Term  # its compression


class Moments(NamedTuple):
    """In N·mm, and NaN where they are not known."""

    here: Column
    peak: Column  # m_max_knm
    by_statics: Column  # the greatest that the shear force causes, where neither of those is given


def read_moments(beam: Beams, sheet: Sheet) -> Moments:
    absent = constant(np.nan, beam.size)
    here = absent if is_absent(beam.m_ed_knm) else 1e6 * np.abs(beam.m_ed_knm)
    peak = by_statics = absent
    if "m_max_knm" in beam.columns:
        peak = 1e6 * np.abs(beam.m_max_knm)
        contradicts = peak < here * (1 - AGREEMENT)
        # The other sign may be the other face's peak, unless it is plainly this moment's size.
        contradicts |= (beam.m_max_knm * beam.m_ed_knm < 0) & (peak > here * (1 + AGREEMENT))
        sheet.warn(
            contradicts,
            "m_max_ignored",
            "m_max_knm is below m_ed_knm or of the other sign, so it is not used.",
        )
        peak = np.where(contradicts | (peak == 0), np.nan, np.maximum(peak, first_known(here, 0)))
        sheet.moment("M_top = M_max", peak, ref="m_max_knm", cases=lambda: {"max(M_max, M_Ed)": known(here)})
    if (rows := ~known(here) & ~known(peak)).any():
        by_statics = np.where(rows, beam.shear_n * statics.moment_arm(beam), np.nan)
        sheet.moment(
            "M_top = V_Ed·a", by_statics, ref="statics", cases=lambda: {"V_Ed·L/4": beam.under_uniform_load}
        )
        sheet.assume(
            known(by_statics),
            "assumed_greatest_moment",
            "m_ed_knm was not given: the bars are checked for the greatest moment of a simple span.",
        )
    return Moments(here, peak, by_statics)


@dataclass(frozen=True)
class Bars:
    """The tension bars of each beam, with the moments on them and their bending strength."""

    beam: Beams
    moments: Moments
    strength: Strength

    @property
    def _is_at_peak(self) -> Mask:
        return self.moments.here >= self.moments.peak * (1 - AGREEMENT)

    def flag_span(self, sheet: Sheet) -> None:
        """The section may pass while the member that the beam describes does not."""
        beam, strength, (here, peak, _) = self.beam, self.strength.moment, self.moments
        if beam.columns.keys() & {"a_mm", "a_over_d", "span_mm", "m_max_knm"}:
            greatest = first_known(peak, beam.shear_n * statics.loading_arm(beam))
            sheet.warn(
                exceeds(greatest, strength) & (here <= strength) & known(beam.v_ed_kn),
                "bending_fails_first",
                "The greatest moment, m_max_knm or else what v_ed_kn causes over the span, is more than "
                "these bars carry. Check that section too.",
            )

    def bending(self, clause: str) -> Finding:
        beam, here = self.beam, self.moments.here
        least = most = here / 1e6
        if not known(here).all():
            greatest = first_known(self.moments.peak, first_known(self.moments.by_statics, np.inf))
            least, most = first_known(least, 0), first_known(here, greatest) / 1e6
        lacking = [(~known(here), "It needs m_ed_knm.")]
        found = bracketed("bending", clause, "kN·m", (least, most), self.strength.moment / 1e6, lacking)
        if "n_ed_kn" not in beam.columns:
            return found
        other_face = -beam.axial_n / 2 - first_known(here, 0) / (0.9 * beam.d_mm)
        stretched = exceeds(other_face, LEAST_BARS * beam.b_mm * beam.d_mm * self.strength.fy)
        stretched &= ~(other_face + GREATEST_PULL * beam.shear_n <= beam.as2_mm2 * self.strength.fy)
        said = (
            "With this m_ed_knm, the tension n_ed_kn needs more than the least bars at the other face too, "
            "and only one face is described, or as2_mm2 may be too little."
        )
        return replace(found, not_checked=[*found.not_checked, (stretched, said)])

    def force(self, sheet: Sheet, chord: Chord | None, bare: Column, relied_on: Mask, clause: str) -> Tie:
        """`bare` is the resistance without stirrups, and `relied_on` marks the beams whose stirrups count."""
        beam, has_moment = self.beam, known(self.moments.here)
        if chord is None:
            return self._by_bending(sheet.only(beam.has_torque), clause)
        z = sheet.step(f"z_t = {chord.lever_arm[1]}", chord.lever_arm[0], "mm", ref=clause)
        pull, axial = self._pull(sheet, chord, bare, relied_on, clause), _axial_share(beam, sheet, z)
        limit, other_chord = self._limit(sheet, chord, clause), self._other_chord(z, pull, axial)
        # At the peak only bending counts, so the cap takes the real lever arm where that is the longer.
        z_peak = self.strength.moment / (limit + axial[0] if "n_ed_kn" in beam.columns else limit)
        longest = (
            np.where(beam.has_tendons, 2 * beam.d_mm, beam.d_mm) if beam.has_tendons.any() else beam.d_mm
        )
        np.fmin(np.fmax(z_peak, z, out=z_peak), longest, out=z_peak)
        least, most = self._least_and_most(pull, z, z_peak, axial[0])
        if chord.uncapped is not None:
            here, peak, by_statics = self.moments
            greatest = first_known(here, first_known(peak, first_known(by_statics, np.inf)))
            most = np.where(chord.uncapped, np.maximum(greatest / z + pull - axial[0], 0), most)
            least = np.where(chord.uncapped & has_moment, most, least)
        lacking = [(~has_moment, "It needs m_ed_knm."), (has_moment, NO_PEAK)]
        found = bracketed("tension_bars", clause, "kN", (least / 1000, most / 1000), limit / 1000, lacking)
        if doubts := [(rows, said) for rows, said in chord.cap_doubts if rows.any()]:
            here, peak, _ = self.moments
            whole = first_known(here, peak) / z + pull - axial[0]
            needs_cap = exceeds(whole, limit) & ~found.fails
            found = replace(
                found, not_checked=[*((needs_cap & rows, said) for rows, said in doubts), *found.not_checked]
            )
        if sheet.traced:
            self._write_force(sheet, found, z_peak, axial[1], chord.uncapped)
        stress = chord.factor * self.strength.fy if beam.has_torque.any() else self.strength.fy
        return Tie(found, least, most, limit, (stress, f"{chord.times}f_yd"), other_chord)

    def _pull(self, sheet: Sheet, chord: Chord, bare: Column, relied_on: Mask, ref: str) -> Column:
        rows, (twisted, formula) = chord.with_torque or (None, chord.bare_pull)
        unless = sheet if rows is None else sheet.only(~rows)
        pull = least_pull(self.beam, unless, chord.routes, chord.bare_pull, bare, relied_on, ref)
        if rows is None:
            return pull
        return np.where(rows, sheet.force(f"ΔF_td = {formula}", twisted, ref=ref, where=rows), pull)

    def _limit(self, sheet: Sheet, chord: Chord, ref: str) -> Column:
        beam, limit = self.beam, self.beam.as_mm2 * self.strength.fy
        if self.strength.tendon_force is not None:
            share, formula = tendon_share(beam, (chord.lever_arm[0], "z_t"))
            sheet.step(
                f"k_p = {formula}", share, ref="the tendons' share in this chord", where=beam.has_tendons
            )
            limit = np.maximum(limit + share * self.strength.tendon_force, 0)
        limit *= chord.factor
        with_tendons = f"{chord.times}max(A_s·f_yd + k_p·A_p·σ_p, 0)"
        return sheet.force(
            f"F_Rd = {chord.times}A_s·f_yd", limit, ref=ref, cases=lambda: {with_tendons: beam.has_tendons}
        )

    def _other_chord(self, z: Column, pull: Column | None, axial: Term) -> Term:
        """Only torsion asks for it. The prestress's help is left out."""
        if not self.beam.has_torque.any():
            return z, ""
        force = first_known(self.moments.here, 0) / z + self.beam.axial_n - axial[0]
        written = f"M_T/z_t + N_Ed − {axial[1]}" if "n_ed_kn" in self.beam.columns else "M_T/z_t"
        return (force, written) if pull is None else (force - pull, f"{written} − ΔF_td")

    def _by_bending(self, sheet: Sheet, clause: str) -> Tie:
        """For a code with no such force. Torsion may use what bending leaves of the bars."""
        beam, nothing, every = (
            self.beam,
            constant(np.nan, self.beam.size),
            np.ones(self.beam.size, dtype=bool),
        )
        found = Finding("tension_bars", clause, "kN", nothing, nothing, ~every, [(every, NO_FORCE)])
        if not beam.has_torque.any():
            return Tie(found, nothing, nothing, nothing, (nothing, ""), (nothing, ""))
        z, ref = 0.9 * beam.d_mm, "what bending takes of the steel"
        limit = self._limit(sheet, Chord((sheet.step("z_t = 0.9·d", z, "mm", ref=ref), ""), (z, "")), ref)
        here, peak, by_statics = self.moments
        least, most = (
            first_known(here, 0),
            first_known(here, first_known(peak, first_known(by_statics, np.inf))),
        )
        # Bars that hold an axial tension are in use at any moment.
        held = np.clip(-beam.axial_n / 2, 0, limit)
        share = (limit - held) / self.strength.moment
        formulas = {"M_Ed": known(here), "M_top": ~known(here)}
        line = "{0} + (F_Rd − {0})·{1}/M_Rd"
        sheet.force(
            "F_td",
            held + share * most,
            ref=ref,
            cases=lambda: (
                {line.format("min(−N_Ed/2, F_Rd)", m): rows & (held > 0) for m, rows in formulas.items()}
                | {f"F_Rd·{m}/M_Rd": rows for m, rows in formulas.items()}
            ),
        )
        other_chord = self._other_chord(z, None, _axial_share(beam, sheet, z))
        return Tie(
            found, held + share * least, held + share * most, limit, (self.strength.fy, "f_yd"), other_chord
        )

    def _least_and_most(
        self, pull: Column, z: Column, z_peak: Column, axial: Column
    ) -> tuple[Column, Column]:
        """Only at the peak itself, where the struts fan, may the cap go below the shear's own pull."""
        here, peak, by_statics = self.moments
        least, most = np.maximum(here / z_peak, pull), here / z + pull
        if not (is_absent(peak) and known(here).all()):
            cap = first_known(peak, by_statics) / z_peak
            capped = np.fmin(most, np.where(self._is_at_peak, cap, np.maximum(cap, pull)))
            most = first_known(capped, np.inf)
            least = np.where(known(here), np.where(known(peak), most, least), np.fmin(pull, peak / z_peak))
        if "n_ed_kn" in self.beam.columns:
            return np.maximum(least - axial, 0), np.maximum(most - axial, 0)
        return least, most

    def _write_force(
        self, sheet: Sheet, found: Finding, z_peak: Column, axial: str, uncapped: Mask | None
    ) -> None:
        here, peak, by_statics = map(known, self.moments)
        is_least = found.fails & ~(here & peak)
        cases = {
            "max(M_Ed/z_M, ΔF_td)": is_least & here,
            "min(ΔF_td, M_top/z_M)": is_least & peak,
            "ΔF_td": is_least,
            "min(M_Ed/z_t + ΔF_td, M_top/z_M)": self._is_at_peak,
            "min(M_Ed/z_t + ΔF_td, max(M_top/z_M, ΔF_td))": here & peak,
            "max(M_top/z_M, ΔF_td)": peak | by_statics,
            "M_Ed/z_t + ΔF_td": here,
        }
        if uncapped is not None:
            whole = {"ΔF_td + M_Ed/z_t": uncapped & here, "ΔF_td + M_top/z_t": uncapped & ~is_least}
            cases = whole | cases
        bars = "F_Rd"
        if "n_ed_kn" in self.beam.columns:
            bars, cases = (
                f"(F_Rd + {axial})",
                {f"max({one} − {axial}, 0)": rows for one, rows in cases.items()},
            )
        capped = peak | by_statics | is_least & here
        sheet.step(
            f"z_M = min(max(M_Rd/{bars}, z_t), d)",
            z_peak,
            "mm",
            ref="the lever arm in bending",
            where=capped,
            cases=lambda: {
                "2·d": z_peak == 2 * self.beam.d_mm,
                f"max(M_Rd/{bars}, z_t)": self.beam.has_tendons,
            },
        )
        sheet.step("F_td", found.demand, "kN", ref=found.clause, cases=lambda: cases)


def tendon_share(beam: Beams, lever_arm: Term) -> Term:
    """Of the tendons' force, what the tension chord takes. It is negative above the other chord."""
    z, written = lever_arm
    return np.minimum(1 - (beam.d_mm - beam.tendon_depth) / z, 1), f"min(1 − (d − d_p)/{written}, 1)"


def _axial_share(beam: Beams, sheet: Sheet, z: Column) -> Term:
    """What the tension chord takes of the axial force: half, unless a flange makes it worse."""
    if not (beam.has_flanges.any() and "n_ed_kn" in beam.columns):
        return beam.axial_n / 2, "N_Ed/2"
    by_levers = beam.axial_n * (1 - (beam.d_mm - beam.section.centroid) / z)
    share = np.where(beam.has_flanges, np.minimum(beam.axial_n / 2, by_levers), beam.axial_n / 2)
    formula = "min(N_Ed/2, N_Ed·(1 − (d − y_cg)/z_t))"
    ref = "the tension chord's share"
    return sheet.force("N_t = N_Ed/2", share, ref=ref, cases=lambda: {formula: beam.has_flanges}), "N_t"
