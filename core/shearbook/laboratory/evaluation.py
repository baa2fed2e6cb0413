"""The one way in for a laboratory's file, of any kind of test and in any form."""

from collections.abc import Collection, Mapping

import numpy as np
from pydantic import Field

from shearbook.beam.fields import FIELDS
from shearbook.beam.json_values import read_curve
from shearbook.errors import InputError
from shearbook.files import grid, workbooks
from shearbook.files.strict_json import looks_like_json, parse_json
from shearbook.laboratory import ages, statements, summaries
from shearbook.laboratory.choosing import NO_COLUMN
from shearbook.laboratory.code_pages import read_text, with_plain_digits
from shearbook.laboratory.columns import option_names
from shearbook.laboratory.kinds import (
    astm_c1609,
    compression,
    direct_tension,
    en14651,
    pullout,
    shear_friction,
    size_checks,
    splitting,
)
from shearbook.laboratory.kinds.kind import Kind, Properties
from shearbook.laboratory.options import Options
from shearbook.laboratory.readings import read_channels
from shearbook.result import Chart, Frozen, Notice

KINDS = {
    module.KIND.id: module.KIND
    for module in (en14651, astm_c1609, direct_tension, pullout, shear_friction, compression, splitting)
}
REPORTED = "As given in the laboratory's report"
# Raise it whenever a file that was accepted gives another number, or none.
VERSION = 2
OF_EVERY_KIND = ("name", "sheet", "encoding", "failed", ages.AGE.name)


class Measured(Frozen):
    name: str | None
    properties: Properties = Field(description="Named as beam fields where one fits.")
    age_days: float | None = Field(default=None, description="At the test, if it was set or is in the file.")


class Evaluation(Frozen):
    kind: str
    method: str
    specimens: list[Measured]
    warnings: list[Notice]
    assumptions: list[Notice]
    evaluation_version: int = Field(default=1, description="Of the rules by which the file was read.")


def evaluate(kind_id: str | None, content: bytes, given: Mapping[str, str] | None = None) -> Evaluation:
    """`given` holds the specimen's size, and names columns or units that the file leaves in doubt."""
    if kind_id not in KINDS:
        raise InputError(f"must be one of {', '.join(KINDS)}", code="unknown_kind", field="kind")
    kind: Kind = KINDS[kind_id]
    options = Options(given or {}, options_of(kind))
    with np.errstate(all="ignore"):
        method, found = _read(kind, content, options)
    reported = [properties.pop(ages.AGE.name, None) for _, properties in found]
    for _, properties in found:
        _refuse_impossible(kind, properties, options)
    days = ages.of_specimens(
        len(found), options, [age if isinstance(age, float) else None for age in reported]
    )
    specimens = [
        Measured(
            name=name or options.given.get("name"),
            properties=kind.complete(properties, options),
            age_days=age,
        )
        for (name, properties), age in zip(found, days, strict=True)
    ]
    options.warnings += ages.pooling_warnings((one.age_days, one.properties) for one in specimens)
    warnings, assumptions = (
        list(dict.fromkeys(notices)) for notices in (options.warnings, options.assumptions)
    )
    return Evaluation(
        kind=kind.id,
        method=method,
        specimens=specimens,
        warnings=warnings,
        assumptions=assumptions,
        evaluation_version=VERSION,
    )


def options_of(kind: Kind) -> list[str]:
    return [*OF_EVERY_KIND, *kind.options, *option_names(kind.needs)]


def curve_of(kind_id: str, content: bytes, given: Mapping[str, str]) -> Chart | None:
    """The curve that `evaluate` reads its values from. A report's values and a single strength have none."""
    options = Options(given, options_of(KINDS[kind_id]))
    with np.errstate(all="ignore"):
        _read(KINDS[kind_id], content, options)
    return options.curve


def _read(kind: Kind, content: bytes, options: Options) -> tuple[str, list[summaries.Named]]:
    reported = None
    if content.startswith(workbooks.SIGNATURES):
        cells = grid.of_workbook(content, options.given.get("sheet"))
    elif looks_like_json(text := read_text(content, options)):
        reported = summaries.of_json(parse_json(text), kind)
    else:
        cells = grid.of_text(with_plain_digits(text))
    if not reported and kind is compression.KIND:
        options.stated += statements.of_cubes(cells)
    if not reported and len(cells.rows) <= 2 * summaries.LONGEST_PREAMBLE:
        reported = summaries.of_grid(cells, kind, options)
    if reported:
        _warn_of_unused(kind, (), options)
        return REPORTED, reported
    readings = read_channels(cells, kind.needs, options)
    _warn_of_unused(kind, readings, options)
    specimens = kind.evaluate(readings, options)
    size_checks.warn_of_unread(options)
    return kind.method, [(None, found) for found in specimens]


def _warn_of_unused(kind: Kind, channels: Collection[str], options: Options) -> None:
    """A unit that was set for a column that is not read converts nothing."""
    for name in option_names(kind.needs):
        channel = name.rpartition("_")[0]
        if options.given.get(name, NO_COLUMN) != NO_COLUMN and channel not in channels:
            options.warn("option_not_used", f"{name} is set, but no {channel} is read from this file.")


def _refuse_impossible(kind: Kind, properties: Properties, options: Options) -> None:
    read = " ".join(notice.message for notice in options.assumptions if notice.code == "column_used")
    if not properties:
        reasons = " ".join(notice.message for notice in options.warnings)
        message = f"The file gives no value of {kind.id} for one of its specimens. {reasons} {read}".strip()
        raise InputError(message, code="no_data")
    for number in kind.properties:
        value = properties.get(number.name)
        if isinstance(value, float | int) and not number.least <= value <= number.greatest:
            message = (
                f"comes out at {value:.4g}, but must be {number.allowed}. Check the units and sizes. {read}"
            )
            raise InputError(message.rstrip(". "), code="impossible_result", field=number.name)
    if "tension_curve" in properties and read_curve(properties["tension_curve"]) is None:
        message = f"must be {FIELDS['tension_curve'].allowed}. Check the units. {read}"
        raise InputError(message.rstrip(". "), code="impossible_result", field="tension_curve")
