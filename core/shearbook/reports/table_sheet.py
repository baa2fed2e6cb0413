"""What the report of a file of beams says."""

from collections.abc import Mapping, Sequence

from shearbook.beam.fields import NOTATION
from shearbook.beam.record import record_of, to_columns
from shearbook.checking import check_screened
from shearbook.errors import InputError
from shearbook.files.lines import ROW
from shearbook.reports import beam_sheet, verdicts
from shearbook.reports import document as doc
from shearbook.reports.document import Block
from shearbook.reports.options import DEFAULT_OPTIONS, SheetOptions
from shearbook.reports.units import force, unit_of
from shearbook.settings import Settings
from shearbook.sheet.model import Model
from shearbook.tables.cells import read_beams
from shearbook.tables.table import Table, notices_of

MOST_BEAMS_FROM_A_FILE = 100


def of_table(
    table: Table,
    models: Sequence[Model],
    settings: Settings,
    file: Mapping[str, str],
    options: SheetOptions = DEFAULT_OPTIONS,
) -> Block:
    if table.cells.height > MOST_BEAMS_FROM_A_FILE:
        message = (
            f"A report may have {MOST_BEAMS_FROM_A_FILE} beams, and the file has {table.cells.height:,}."
        )
        raise InputError(message, code="report_too_large")
    screened, sheets, summary = read_beams(table), list[Block](), []
    units, is_alone = options.units, table.cells.height == 1
    signed = options.sign_off()
    about_file = doc.section(
        "About the file", doc.bullets(notice.message for notice in table.layout.warnings)
    )
    # A file of one beam has no summary for these to follow.
    after_checks = [signed, *about_file] if is_alone else []
    for index, (row, name, faults) in enumerate(
        zip(table.cells[ROW], table.texts("name"), screened.reasons, strict=True)
    ):
        sheets.append(doc.heading(f"Row {row}: {name}" if name else f"Row {row}", new_page=True))
        if faults:
            summary.append([row, name, "", "", "", "invalid"])
            sheets.append(
                doc.verdict("bad", "Invalid", " ".join(notice.message for notice in notices_of(faults)))
            )
            sheets += after_checks
            continue
        alone = Table(table.layout, table.cells.slice(index, 1))
        beam = read_beams(alone)
        fields = record_of(beam.beams, 0)
        results = check_screened(to_columns(fields), beam.notes, None, models, settings, curves=True)
        fields |= {one.source: alone.texts(one.source)[0] for one in beam.origins if one.source in NOTATION}
        demand = fields.get("v_ed_kn")
        for r in results:
            numbers = [force(r.design_kn, units), verdicts.utilisation(r)]
            summary.append([row, name, r.model, *numbers, verdicts.with_cause(r)])
        compared = beam_sheet.side_by_side(results, demand, units=units)
        sheets += [*beam_sheet.findings(results, units), *after_checks]
        sheets += beam_sheet.body(fields, None, results, settings, units, compared, origins=beam.origins)
    origin = doc.origin(file)
    if is_alone:
        title = table.texts("name")[0] or "Beam"
        return doc.document(title, "Shear calculation", doc.FOOTER, [*sheets[1:], *origin])
    numbers = [f"Design, {unit_of('kN', units)[0]}", "Utilisation"]
    rows = doc.table(
        ["Row", "Beam", "Model", *numbers, "Verdict"], summary, right=numbers, wide=["Beam", "Verdict"]
    )
    blocks = [rows, signed, *about_file, *origin, *sheets]
    return doc.document("Shear calculations", f"{table.cells.height} beams", doc.FOOTER, blocks)
