"""What every result of a table says about how its columns were read."""

import re
from collections.abc import Iterator, Sequence

from shearbook.beam.fields import NUMBERS, nearest_field
from shearbook.files.headers import plain_name
from shearbook.result import Notice
from shearbook.tables.axial import AXIAL_OPTIONS, program_of
from shearbook.tables.options import ReadOptions
from shearbook.tables.refusals import COLUMNS_NAMED, why_unused
from shearbook.tables.survey import Survey, as_fraction
from shearbook.tables.symbols import parted
from shearbook.tables.table import UNREAD_FORCE, Heading, describe
from shearbook.tables.unread import ANY_FORCE, MINOR_SHEAR

# A wrong unit in these can still give a beam that is possible.
DOUBTFUL_UNITS = ("mm", "mm²", "kN", "kN·m")


def table_warnings(headings: Sequence[Heading], survey: Survey, options: ReadOptions) -> tuple[Notice, ...]:
    """The gravest comes first."""
    numbered = [one for one in headings if one.place in survey.has_numbers]
    remarks = [f"Column {describe(one)} {one.remark}." for one in headings if one.remark]
    remarks += [
        f"Column {describe(one)} is read in %, but its values look like fractions. If they are, "
        + (f"give the option {as_fraction(one)}." if one.letter else "multiply them by 100.")
        for one in survey.fractions(in_percent=True)
    ]
    return (
        *_unread_force(numbered),
        *_axial_sign(headings, numbered, options),
        *_unread_stirrups(headings, numbered),
        *_strength(numbered, options),
        *[Notice(code="doubtful_column", message=" ".join(remarks[:COLUMNS_NAMED]))] * bool(remarks),
        *_envelope(headings),
        *heading_warnings(headings),
    )


def _remedy(heading: Heading, field: str) -> str:
    if not heading.letter:
        return f"If it holds {field}, name it so."
    return f"Give the option column={heading.letter}:{field} or column={heading.letter}:ignore."


def _unread_force(numbered: Sequence[Heading]) -> Iterator[Notice]:
    kinds = ("v_ed_kn", MINOR_SHEAR, ANY_FORCE, "n_ed_kn")
    forces = [one for kind in kinds for one in numbered if one.may_hold == kind][:COLUMNS_NAMED]
    if forces and not any(one.field in ("v_ed_kn", "v_test_kn") for one in numbered):
        message = (
            "No shear force was read, so no beam has a verdict. What looks like a force is not used: "
            f"{'; '.join(map(describe, forces))}. {_remedy(forces[0], 'v_ed_kn')}"
        )
        yield Notice(code=UNREAD_FORCE, message=message)


def _axial_sign(
    headings: Sequence[Heading], numbered: Sequence[Heading], options: ReadOptions
) -> Iterator[Notice]:
    has_axial = any(one.field == "n_ed_kn" for one in headings)
    for one in numbered:
        code, said = "assumed_axial_sign", None
        remedy = AXIAL_OPTIONS if one.letter else "With compression as positive, name it n_ed_kn."
        if one.field == "n_ed_kn" and not one.axial:
            said = f"is read with compression as positive, unlike in most analysis programs. {remedy}"
        elif one.axial == "tension-positive" and not options.axial:
            program = program_of([heading.text for heading in headings])
            code, said = "axial_sign_converted", f"is read with tension as positive, as {program} writes it."
        elif not (has_axial or one.field or one.choice) and re.match(r"\s*[NP]\s*($|[(\[])", one.text):
            said = f"is not used, but may be an axial force. {remedy}"
        if said:
            yield Notice(code=code, message=f"Column {describe(one)} {said}")


def _unread_stirrups(headings: Sequence[Heading], numbered: Sequence[Heading]) -> Iterator[Notice]:
    has_amount = any(one.field in ("asw_mm2", "rho_w_pct", "stirrups") for one in headings)
    unused = [one for one in numbered if not (one.field or one.choice)][:COLUMNS_NAMED]
    if unused and not has_amount and any(one.field == "fyw_mpa" for one in numbered):
        message = (
            "The table gives the stirrups' strength but no amount, so every beam is taken to have none. "
            f"The amount may be in a column that is not used: {'; '.join(map(describe, unused))}. "
            "Name it asw_mm2 or rho_w_pct."
        )
        yield Notice(code="unread_stirrups", message=message)


def _strength(numbered: Sequence[Heading], options: ReadOptions) -> Iterator[Notice]:
    by_field = {one.field: one for one in numbered}
    fck = by_field.get("fck_mpa")
    is_in_doubt = options.fc == "mean" or ("v_test_kn" in by_field and not options.fc)
    if fck and is_in_doubt and not fck.choice and "fcm_mpa" not in by_field:
        remedy = f"give the option column={fck.letter}:fcm_mpa" if fck.letter else "name it fcm_mpa"
        message = (
            f"Column {describe(fck)} is read as fck, so the mean is 8 MPa more. If it was measured, {remedy}."
        )
        yield Notice(code="assumed_characteristic_strength", message=message)


def _envelope(headings: Sequence[Heading]) -> Iterator[Notice]:
    has_steps = any(parted(one.text)[0] == "steptype" and not one.choice for one in headings)
    if has_steps and any(one.field in ("m_ed_knm", "n_ed_kn") for one in headings):
        message = (
            "Each row is checked by itself. The forces of an envelope's Max or Min row are not concurrent."
        )
        yield Notice(code="envelope_rows", message=message)


def heading_warnings(headings: Sequence[Heading]) -> Iterator[Notice]:
    """Every result carries these, since a misspelt input may be one that lowers the capacity."""
    unknown = [heading for heading in headings if not (heading.field or heading.why_unused)]
    unused = [(one, None if one.may_hold else nearest_field(plain_name(one.text))) for one in unknown]
    unused.sort(key=lambda pair: pair[1] is None)
    named = [
        describe(heading) + (f", whose nearest field is {nearest}" if nearest else "")
        for heading, nearest in unused[:COLUMNS_NAMED]
    ]
    if len(unused) > COLUMNS_NAMED:
        named.append(f"and {len(unused) - COLUMNS_NAMED} more")
    said = [f"These columns are not beam fields, so they are not used: {'; '.join(named)}."] * bool(unused)
    said += why_unused(headings)
    if said:
        yield Notice(code="unused_columns", message=" ".join(said[:COLUMNS_NAMED]))
    assumed = [
        f"{describe(heading)} as {heading.field}"
        for heading in headings
        if heading.field in NUMBERS and not heading.unit and NUMBERS[heading.field].unit in DOUBTFUL_UNITS
    ]
    if assumed:
        yield Notice(
            code="assumed_units",
            message=f"These columns name no unit, and were read so: {'; '.join(assumed)}.",
        )
