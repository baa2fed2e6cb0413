"""Results as CSV, in which a user's text cannot become a spreadsheet formula."""

import csv
import io

import polars as pl

FORMULA = r"^\s*[=+\-@]"
# These start with Shearbook's own words. A user's column of such a name is renamed.
OWN_TEXT = (
    "model",
    "status",
    "governed_by",
    "warnings",
    "assumptions",
    "verdict",
    "failed_checks",
    "not_checked",
)
SIGNED_NUMBER = r"^\s*[+-][\d.,]*([eE][+-]?\d+)?\s*$"


def to_csv(frame: pl.DataFrame, *, with_headings: bool = True, bom: bool = False) -> bytes:
    """Without the byte order mark `bom`, Excel takes the text for its own code page."""
    headings = io.StringIO()
    headings.write("\ufeff" * (bom and with_headings))
    if with_headings:
        csv.writer(headings, lineterminator="\r\n").writerow(_as_text(pl.Series(frame.columns)))
    # Named by position, because Polars reads a name such as "^a$" as a pattern.
    safe = pl.DataFrame({str(index): _as_text(column) for index, column in enumerate(frame)})
    content = io.BytesIO()
    content.write(headings.getvalue().encode())
    safe.write_csv(content, include_header=False, line_terminator="\r\n")
    return content.getvalue()


def _as_text(column: pl.Series) -> pl.Series:
    if column.dtype != pl.String or column.name in OWN_TEXT:
        return column
    column = column.alias("cells")
    if not (is_like := column.str.contains(FORMULA)).any():
        return column
    risky = (is_like & ~column.str.contains(SIGNED_NUMBER)).fill_null(False)
    return ("'" + column).zip_with(risky, column) if risky.any() else column
