"""Turns a table's forces to Shearbook's signs: sagging and compression are positive."""

from collections.abc import Sequence

import polars as pl

from shearbook.errors import InputError
from shearbook.members.reading.force_headings import ForceLayout
from shearbook.members.reading.options import MemberOptions
from shearbook.result import Notice
from shearbook.tables.axial import AXIAL_OPTIONS
from shearbook.tables.symbols import parted
from shearbook.tables.table import describe

HOGGING = "moments=hogging-positive"
CLEAR_RISE = 0.01  # of a diagram's greatest moment


def signed(
    frame: pl.DataFrame, layout: ForceLayout, options: MemberOptions, diagram: Sequence[str]
) -> tuple[pl.DataFrame, list[Notice]]:
    """`diagram` names the columns that tell one member's combination from the next."""
    turned, notices = [], []
    if axial := layout.column("n_ed_kn"):
        column = f"Column {describe(axial)} of the forces"
        if not axial.axial and (frame["n_ed_kn"].fill_nan(0) != 0).any():
            message = f"{column} is an axial force whose sign is not known. {AXIAL_OPTIONS}"
            raise InputError(message, code="ambiguous_sign")
        if axial.axial == "tension-positive":
            turned.append("n_ed_kn")
        if turned and not options.axial:
            message = f"{column} is read with tension as positive, as {layout.program} writes it."
            notices.append(Notice(code="axial_sign_converted", message=message))
        elif not turned and layout.program and options.axial and parted(axial.text)[0] in ("p", "n"):
            message = f"{column} is read with compression as positive, but {layout.program} has tension so."
            notices.append(Notice(code="axial_sign_overruled", message=message))
    if moment := layout.column("m_ed_knm"):
        column = f"Column {describe(moment)} of the forces"
        if options.moments == "hogging-positive":
            turned.append("m_ed_knm")
        if not (options.moments or layout.program or moment.text.lower() == moment.field):
            if _is_upside_down(frame, diagram):
                message = (
                    f"{column} is mostly greater at a member's ends than between them, "
                    f"so hogging may be positive. Give the option {HOGGING} or moments=sagging-positive."
                )
                raise InputError(message, code="ambiguous_sign")
            message = f"{column} is read with sagging as positive. If it is not, give the option {HOGGING}."
            notices.append(Notice(code="assumed_moment_sign", message=message))
    return frame.with_columns((0 - pl.col(name)).alias(name) for name in turned), notices


def _is_upside_down(frame: pl.DataFrame, diagram: Sequence[str]) -> bool:
    """Under gravity, a sagging-positive moment lies above the chord between its ends."""
    x, moment = pl.col("x_mm"), pl.col("m_ed_knm")
    start, end = moment.get(x.arg_min()), moment.get(x.arg_max())
    chord = start + (end - start) * (x.mean() - x.min()) / (x.max() - x.min())
    finite = frame.filter(x.is_finite() & moment.is_finite())
    rise = finite.group_by(diagram).agg(rise=(moment.mean() - chord) / moment.abs().max())["rise"].fill_nan(0)
    return bool((rise < -CLEAR_RISE).sum() > (rise > CLEAR_RISE).sum())
